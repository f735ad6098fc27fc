#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

namespace kilopost::input {

/// A file or pipe of at most `limit` bytes, as decode() gives it. Throws InputError.
std::string read_text_file(const std::filesystem::path& path, std::size_t limit);

}  // namespace kilopost::input
