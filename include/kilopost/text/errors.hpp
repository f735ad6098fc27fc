// Where a value was written, and the errors and doubts found so far.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace kilopost::input {

inline constexpr std::size_t max_errors_shown = 100;
inline constexpr std::size_t max_warnings_shown = 20;

/// A file, or one `--set`.
struct TextSource {
  std::string name;
  std::filesystem::path folder;  // what its paths are relative to
  bool has_lines = true;
};

struct Place {
  std::shared_ptr<const TextSource> source;
  std::size_t line = 0;  // from 1; 0 for the file as a whole
  std::size_t column = 0;

  /// `file:line`
  [[nodiscard]] std::string text() const;
  bool operator==(const Place&) const = default;
};

Place place_of_file(const std::filesystem::path& file);

/// Collects errors, so that all of a file's are reported at once.
class Errors {
 public:
  void add(const Place& place, std::string_view key, std::string_view cause);
  /// Adds text that already names its place. A repeat is dropped.
  void add(std::string message);

  /// For what is valid, but seldom meant. One is kept for each key of each file.
  void warn(const Place& place, std::string_view key, std::string_view cause);
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  [[nodiscard]] std::size_t count() const { return count_; }
  /// Whether more would only be counted, so that a long search may stop.
  [[nodiscard]] bool is_full() const;
  /// By file and line.
  [[nodiscard]] std::vector<std::string> messages() const;
  /// Throws InputError.
  void throw_if_any() const;

 private:
  struct Error {
    std::string file;
    std::size_t line = 0;
    std::string message;
  };
  void add(Error error);

  std::vector<Error> shown_;
  std::size_t count_ = 0;  // repeats included
  bool overflowed_ = false;
  std::vector<std::string> warnings_;
  std::set<std::pair<const TextSource*, std::string>> warned_of_;
};

}  // namespace kilopost::input
