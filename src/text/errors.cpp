#include "kilopost/text/errors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "kilopost/text/input_error.hpp"

namespace kilopost::input {
namespace {

std::string line_for(const Place& place, std::string_view key, std::string_view cause) {
  return fmt::format("{}: {}{}{}", place.text(), key, key.empty() ? "" : ": ", cause);
}

}  // namespace

std::string Place::text() const {
  return line > 0 && source->has_lines ? fmt::format("{}:{}", source->name, line) : source->name;
}

Place place_of_file(const std::filesystem::path& file) {
  return {std::make_shared<const TextSource>(TextSource{file.string(), file.parent_path()})};
}

void Errors::add(const Place& place, std::string_view key, std::string_view cause) {
  add({place.source->name, place.line, line_for(place, key, cause)});
}

void Errors::add(std::string message) { add({{}, 0, std::move(message)}); }

void Errors::add(Error error) {
  ++count_;
  const auto same = [&](const Error& other) { return other.message == error.message; };
  if (overflowed_ || std::any_of(shown_.begin(), shown_.end(), same)) return;
  overflowed_ = shown_.size() == max_errors_shown;
  if (!overflowed_) shown_.push_back(std::move(error));
}

void Errors::warn(const Place& place, std::string_view key, std::string_view cause) {
  if (warnings_.size() < max_warnings_shown && warned_of_.emplace(place.source.get(), key).second) {
    warnings_.push_back(line_for(place, key, cause));
  }
}

bool Errors::is_full() const { return overflowed_; }

std::vector<std::string> Errors::messages() const {
  std::vector<Error> sorted = shown_;
  std::stable_sort(sorted.begin(), sorted.end(), [](const Error& a, const Error& b) {
    return std::tie(a.file, a.line) < std::tie(b.file, b.line);
  });
  std::vector<std::string> lines;
  lines.reserve(sorted.size() + 1);
  for (Error& error : sorted) lines.push_back(std::move(error.message));
  if (overflowed_) lines.emplace_back("more errors follow these");
  return lines;
}

void Errors::throw_if_any() const {
  if (count_ == 0) return;
  std::string text;
  for (const std::string& line : messages()) text.append(text.empty() ? "" : "\n").append(line);
  throw InputError(text);
}

}  // namespace kilopost::input
