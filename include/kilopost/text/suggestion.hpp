// What was probably meant by a misspelt word.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace kilopost::input {

/// The candidate that `word` is most likely a slip for; empty if none is near.
std::string_view nearest(std::string_view word, std::span<const std::string_view> candidates);

/// The end of a message about an unknown word: the nearest candidate, or else all of them.
std::string suggestion(std::string_view word, std::span<const std::string_view> candidates);

std::string joined(std::span<const std::string_view> words);

}  // namespace kilopost::input
