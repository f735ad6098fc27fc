// `kilopost init`: lists the examples, or copies one with the files that it names.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "commands.hpp"
#include "kilopost/output/files.hpp"
#include "kilopost/scenario/study.hpp"
#include "text_table.hpp"

namespace kilopost {
namespace {

namespace fs = std::filesystem;

/// Files by their name, such as `papers/sag`.
using Examples = std::map<std::string, fs::path>;
/// Texts by the name of their file.
using Copies = std::map<fs::path, std::string>;

/// Found from the program's own place, so that an installation can be moved.
fs::path examples_folder() {
  const fs::path program = fs::read_symlink("/proc/self/exe").parent_path();
  const fs::path installed = (program / KILOPOST_INSTALLED_EXAMPLES).lexically_normal();
  for (const fs::path& folder : {program / "kilopost-examples", installed}) {
    if (fs::is_directory(folder)) return folder;
  }
  throw InputError(installed.string() + ": the examples are not installed");
}

Examples find_examples() {
  const fs::path folder = examples_folder();
  Examples examples;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    const fs::path& file = entry.path();
    if (file.extension() != ".yaml") continue;
    examples[file.lexically_relative(folder).replace_extension().string()] = file;
  }
  return examples;
}

/// The first sentence of the comment that opens the file, cut to fit a line.
std::string synopsis(const fs::path& file) {
  constexpr std::size_t longest = 76;
  std::istringstream lines(read_file(file));
  std::string text;
  for (std::string line; std::getline(lines, line) && line.starts_with("# ");) {
    text += line.substr(2) + ' ';
  }
  text.resize(std::min(text.size(), text.find(". ")));
  return text.size() > longest ? text.substr(0, text.rfind(' ', longest - 4)) + " ..." : text;
}

std::string listing(const Examples& examples) {
  TextRows rows;
  for (const auto& [name, file] : examples) rows.push_back({name, synopsis(file)});
  return text_table("<<", rows) + "\n`kilopost init NAME` copies one of them to this folder.\n";
}

/// The folders of a name may be left out where the rest is unique, or is a paper's scenario.
fs::path example_named(const Examples& examples, std::string wanted) {
  if (wanted.ends_with(".yaml")) wanted.resize(wanted.rfind('.'));
  if (examples.contains("papers/" + wanted)) return examples.at("papers/" + wanted);
  std::vector<std::string> matches;
  for (const auto& [name, file] : examples) {
    if (('/' + name).ends_with('/' + wanted)) matches.push_back(name);
  }
  if (matches.size() == 1) return examples.at(matches.front());
  if (matches.empty()) {
    throw InputError(fmt::format("no example is named `{}`; `kilopost init` lists them", wanted));
  }
  throw InputError(fmt::format("`{}` could be {}", wanted, fmt::join(matches, " or ")));
}

/// Adds a file and all that it names, with those paths changed so that they can lie side by side.
/// It works on the text, which keeps the comments.
void add_copies(const fs::path& file, Copies& copies) {
  const auto [copy, is_new] = copies.try_emplace(file.filename(), read_file(file));
  if (!is_new || file.extension() != ".yaml") return;
  std::string& text = copy->second;
  for (const std::string_view key : {"scenario: ", "file: "}) {
    for (auto at = text.find(key); at != std::string::npos; at = text.find(key, at)) {
      at += key.size();
      const std::size_t size = std::min(text.find_first_of(" ,}\n", at), text.size()) - at;
      const fs::path named = file.parent_path() / text.substr(at, size);
      if (!fs::is_regular_file(named)) continue;  // words in a comment
      text.replace(at, size, named.filename().string());
      add_copies(named, copies);
    }
  }
}

/// Returns what to tell the user. A file that is already there with the same text is left alone.
std::string copy_example(const fs::path& example, const fs::path& folder) {
  Copies copies;
  add_copies(example, copies);
  for (const auto& [name, text] : copies) {
    const fs::path target = folder / name;
    if (!fs::exists(fs::symlink_status(target))) continue;
    if (!fs::is_regular_file(target) || read_file(target) != text) {
      throw InputError(target.string() +
                       ": is in the way; move it, or name another folder with -o");
    }
  }
  if (!folder.empty()) make_folder(folder);
  std::string told;
  for (const auto& [name, text] : copies) {
    const fs::path target = folder / name;
    const bool is_there = fs::exists(target);
    if (!is_there) write_atomically(fs::absolute(target), text);
    told += fmt::format("{} {}\n", is_there ? "kept" : "wrote", target.string());
  }
  const fs::path copy = folder / example.filename();
  return told + fmt::format("\nNext: kilopost {} {} -o results/{}\n",
                            is_study(copy) ? "sweep" : "run", copy.string(), copy.stem().string());
}

}  // namespace

ExitStatus init_command(const Invocation& call) {
  const Arguments& arguments = call.arguments;
  refuse_together(call.world, [&] {
    if (!call.world.is_root()) return;
    const Examples examples = find_examples();
    call.print(arguments.example
                   ? copy_example(example_named(examples, *arguments.example), arguments.folder)
                   : listing(examples));
  });
  return exit_done;
}

}  // namespace kilopost
