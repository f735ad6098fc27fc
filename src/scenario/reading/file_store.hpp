// The files that a scenario names: each is read once, and given a name under inputs/.
#pragma once

#include <filesystem>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "kilopost/scenario/load.hpp"
#include "kilopost/text/yaml/node.hpp"

namespace kilopost::input {

/// Safe to share between threads.
class FileStore {
 public:
  /// The file's text, as long as the store lives. Throws InputError.
  const std::string& read(const Node& path);

  /// Points each path in the tree that was read at its copy, and gives those files. Only once all
  /// has been read.
  std::vector<InputFile> relocate(Node& tree) const;
  /// Of one of those.
  [[nodiscard]] const std::string& text_of(const InputFile& file) const {
    return by_path_.at(file.source).text;
  }
  [[nodiscard]] const std::vector<InputFile>& files() const { return files_; }

 private:
  struct File {
    std::string text;
    std::string copy;
  };
  using Mention = std::tuple<const TextSource*, std::size_t, std::size_t, std::string>;
  static Mention mention(const Node& path);
  void relocate(Node& tree, std::set<std::string_view>& copies) const;
  std::string unused_name(const std::filesystem::path& source);

  std::mutex mutex_;
  std::map<std::filesystem::path, File> by_path_;
  std::map<Mention, const File*> by_mention_;
  std::set<std::string> names_;
  std::vector<InputFile> files_;
};

}  // namespace kilopost::input
