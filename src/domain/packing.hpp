// Plain structs as words, which is how they travel between ranks and into checkpoints.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "kilopost/road/scale.hpp"

namespace kilopost {

template <class Record>
inline constexpr std::size_t words_in = sizeof(Record) / sizeof(Word);

template <class Record>
void append_record(std::vector<Word>& words, const Record& record) {
  const auto own = std::bit_cast<std::array<Word, words_in<Record>>>(record);
  words.insert(words.end(), own.begin(), own.end());
}

template <class Record>
Record record_at(const Word* words) {
  std::array<Word, words_in<Record>> own{};
  std::copy_n(words, own.size(), own.begin());
  return std::bit_cast<Record>(own);
}

}  // namespace kilopost
