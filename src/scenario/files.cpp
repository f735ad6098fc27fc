#include "files.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>
#include <utility>

#include "encoding.hpp"
#include "limits.hpp"
#include "text.hpp"

namespace kilopost::input {
namespace {

namespace fs = std::filesystem;

std::string read_text(const fs::path& path, std::size_t limit) {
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
  if (const std::uintmax_t size = fs::file_size(path, has_no_size); !has_no_size) {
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

}  // namespace

Node read_yaml_file(const fs::path& file, Errors& errors) {
  Node root = parse_yaml(read_text(file, max_yaml_bytes), place_of_file(file), errors);
  if (root.is_map()) return root;
  throw InputError(fmt::format("{}: {}; expected lines of `key: value`", root.place.text(),
                               root.is_null() ? "the file is empty" : "not a scenario or a study"));
}

fs::path path_named_by(const Node& scalar) {
  const fs::path& folder = scalar.place.source->folder;
  std::error_code ignored;
  if (scalar.text.find('\\') == std::string::npos || fs::exists(folder / scalar.text, ignored)) {
    return folder / scalar.text;
  }
  std::string portable = scalar.text;  // written on Windows
  replace_all(portable, "\\", "/");
  return folder / portable;
}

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
    File file{read_text(named, max_csv_bytes), unused_name(named)};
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
