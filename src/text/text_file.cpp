#include "kilopost/text/text_file.hpp"

#include <fmt/format.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <system_error>
#include <utility>

#include "kilopost/text/encoding.hpp"
#include "kilopost/text/input_error.hpp"

namespace kilopost::input {

std::string read_text_file(const std::filesystem::path& path, std::size_t limit) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError(fmt::format("{}: cannot be read: {}", path.string(), cause));
  };
  const auto check_size = [&](std::uintmax_t size) {
    if (size > limit) refuse(fmt::format("it is larger than the limit of {} MiB", limit >> 20U));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  if (!file) refuse(std::generic_category().message(errno));
  std::string bytes;
  std::error_code has_no_size;  // as a pipe
  if (const std::uintmax_t size = std::filesystem::file_size(path, has_no_size); !has_no_size) {
    check_size(size);
    bytes.reserve(size);
  }
  std::array<char, 16384> block{};
  while (const std::size_t size = std::fread(block.data(), 1, block.size(), file.get())) {
    check_size(bytes.size() + size);
    bytes.append(block.data(), size);
  }
  if (std::ferror(file.get()) != 0) refuse(std::generic_category().message(errno));
  return decode(std::move(bytes), path.string());
}

}  // namespace kilopost::input
