// The manual against the tables of keys.
#include <map>
#include <sstream>

#include "fixture.hpp"
#include "keys/keys.hpp"
#include "kilopost/scenario/study.hpp"

namespace kilopost {
namespace {

using input::KeySpec;
using Defaults = std::map<std::string, std::string>;  // by dotted key

std::string page(const std::string& name) {
  std::ostringstream text;
  text << std::ifstream(KILOPOST_SOURCE_DIR "/docs/" + name).rdbuf();
  return text.str();
}

Defaults documented_keys(const std::string& name) {
  Defaults keys;
  std::istringstream lines(page(name));
  bool in_table = false;
  for (std::string line; std::getline(lines, line);) {
    in_table = line.starts_with("| Key | Default |") || (in_table && line.starts_with("|"));
    if (!in_table || !line.starts_with("| `")) continue;
    const std::size_t bar = line.find('|', 1);
    const std::string fallback = line.substr(bar + 2, line.find('|', bar + 1) - bar - 3);
    for (std::size_t open = line.find('`'); open < bar;) {
      const std::size_t close = line.find('`', open + 1);
      keys[line.substr(open + 1, close - open - 1)] = fallback;
      open = line.find('`', close + 1);
    }
  }
  return keys;
}

void collect_keys(const KeySpec& holder, const std::string& prefix, Defaults& keys) {
  for (const KeySpec& key : holder.keys) {
    const std::string path = prefix + std::string(key.name);
    if (holder.name.empty() && prefix.ends_with("variants.") &&
        keys.contains("classes.NAME." + std::string(key.name))) {
      continue;
    }
    keys[path] = key.required ? "required" : key.fallback;
    if (key.form == KeySpec::Form::map && path != "road.on_ramps.inflow") {
      collect_keys(key, path + ".", keys);
    }
    if (key.is_list()) collect_keys(key.keys[0], path + ".", keys);
    if (key.form == KeySpec::Form::named) collect_keys(key.keys[0], path + ".NAME.", keys);
    if (key.form == KeySpec::Form::curve) {
      collect_keys(key.keys[1], path == "road.grade" ? path + "." : "SERIES.", keys);
    }
  }
}

void expect_documented(const KeySpec& root, const std::string& name) {
  Defaults keys;
  collect_keys(root, "", keys);
  Defaults documented = documented_keys(name);
  for (const auto& [path, fallback] : keys) {
    EXPECT_TRUE(documented.contains(path)) << name << " lacks " << path;
    EXPECT_TRUE(fallback.empty() || documented[path] == fallback)
        << name << ": " << path << " is " << fallback;
  }
  for (const auto& [path, fallback] : documented) {
    EXPECT_TRUE(keys.contains(path)) << name << " has " << path << ", which is no key";
  }
}

using Manual = InputFolder;

TEST_F(Manual, ListsEveryKeyWithItsDefault) {
  expect_documented(input::scenario_keys(), "scenario.md");
  expect_documented(input::study_keys(), "study-files.md");
}

TEST_F(Manual, ItsExamplesLoad) {
  const auto example = [](const std::string& name) {
    const std::string text = page(name);
    const std::size_t begin = text.find("```yaml\n") + 8;
    return text.substr(begin, text.find("```", begin) - begin);
  };
  write("merge.yaml", example("scenario.md"));
  EXPECT_EQ(Study(write("study.yaml", example("study-files.md"))).combinations(), 30);
}

}  // namespace
}  // namespace kilopost
