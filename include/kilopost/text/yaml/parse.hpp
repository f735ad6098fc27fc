// From YAML or JSON to a tree.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "kilopost/text/yaml/node.hpp"

namespace kilopost::input {

inline constexpr std::size_t max_nesting = 32;
inline constexpr std::size_t max_yaml_values = 4'000'000;  // with aliases expanded

/// Duplicate keys go to `errors`. Throws InputError for what is not YAML or is past the limits.
Node parse_yaml(const std::string& text, const Place& origin, Errors& errors);

/// The value of `--set KEY=VALUE`, with KEY as its key; none after an error.
std::optional<Node> parse_override(const std::string& text, Errors& errors);

/// The slip of syntax that made a member of a map with this odd key; empty if none shows.
std::string_view why_mistyped(const Node& member);

}  // namespace kilopost::input
