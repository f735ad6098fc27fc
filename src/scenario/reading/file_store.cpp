#include "reading/file_store.hpp"

#include <fmt/format.h>

#include <system_error>
#include <utility>

#include "input_limits.hpp"
#include "kilopost/text/characters.hpp"
#include "kilopost/text/text_file.hpp"

namespace kilopost::input {

namespace fs = std::filesystem;

FileStore::Mention FileStore::mention(const Node& path) {
  return {path.place.source.get(), path.place.line, path.place.column, path.text};
}

std::string FileStore::unused_name(const fs::path& source) {
  std::string name = source.filename().string();
  // Folded, since the results may be moved to a file system that ignores case.
  for (std::size_t number = names_.size() + 1; !names_.insert(fold(name)).second; ++number) {
    name = fmt::format("{}-{}{}", source.stem().string(), number, source.extension().string());
  }
  return "inputs/" + name;
}

const std::string& FileStore::read(const Node& path) {
  const std::lock_guard lock(mutex_);
  if (const auto known = by_mention_.find(mention(path)); known != by_mention_.end()) {
    return known->second->text;
  }
  const fs::path named = path_named_by(path);
  std::error_code unresolved;
  fs::path source = fs::canonical(named, unresolved);
  if (unresolved) source = named;
  auto found = by_path_.find(source);
  if (found == by_path_.end()) {
    File file{read_text_file(named, max_csv_bytes), unused_name(named)};
    files_.push_back({source, file.copy});
    found = by_path_.emplace(source, std::move(file)).first;
  }
  by_mention_[mention(path)] = &found->second;
  return found->second.text;
}

void FileStore::relocate(Node& tree, std::set<std::string_view>& copies) const {
  for (Node& item : tree.items) relocate(item, copies);
  if (!tree.is_scalar()) return;
  const auto known = by_mention_.find(mention(tree));
  if (known != by_mention_.end()) tree.text = *copies.insert(known->second->copy).first;
}

std::vector<InputFile> FileStore::relocate(Node& tree) const {
  std::set<std::string_view> copies;
  if (!files_.empty()) relocate(tree, copies);
  std::vector<InputFile> used = files_;
  std::erase_if(used, [&](const InputFile& file) { return !copies.contains(file.copy); });
  return used;
}

}  // namespace kilopost::input
