// From a document to a scenario with its resolved text.
#pragma once

#include "kilopost/scenario/load.hpp"
#include "reading/file_store.hpp"

namespace kilopost::input {

/// Throws InputError, with `errors` and whatever else it finds.
LoadedScenario resolve(Node tree, FileStore& files, Errors& errors, std::uint64_t seed_offset = 0,
                       Node* as_read = nullptr);

/// The tree of a scenario's file, after each `KEY=VALUE`.
Node read_overridden(const std::filesystem::path& file, const std::vector<std::string>& overrides,
                     Errors& errors);

}  // namespace kilopost::input
