#include "kilopost/output/differences.hpp"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include <map>
#include <utility>

namespace kilopost {
namespace {

/// The values of a key before and now. Its place among its siblings is part of a value only for
/// classes and varied keys, whose order decides ids, draws and rows.
using Values = std::map<std::string, std::pair<std::string, std::string>>;
using Side = std::string Values::mapped_type::*;

void flatten(const YAML::Node& node, const std::string& path, Side side, Values& values) {
  // An alias may refer to its own parent.
  if (path.size() > 4096) throw YAML::Exception(node.Mark(), "it is nested too deeply");
  const std::string prefix = path + '.';
  if (node.IsMap()) {
    std::string order;
    for (const auto& member : node) {
      flatten(member.second, prefix + member.first.Scalar(), side, values);
      order += (order.empty() ? "" : ", ") + member.first.Scalar();
    }
    if (path == ".classes" || path == ".vary") values[path].*side = order;
  } else if (node.IsSequence()) {
    std::size_t index = 0;
    for (const auto& item : node) flatten(item, prefix + std::to_string(index++), side, values);
  } else if (node.IsScalar()) {
    values[path].*side = node.Scalar();
  }
}

std::string_view shown(const std::string& value) {
  return value.empty() ? std::string_view("not set") : value;
}

}  // namespace

std::vector<std::string> yaml_differences(const std::string& before, const std::string& now,
                                          const std::string& ignored_key) {
  if (before == now) return {};
  Values values;
  try {
    flatten(YAML::Load(before), "", &Values::mapped_type::first, values);
  } catch (const YAML::Exception& error) {
    return {std::string("the earlier input cannot be read: ") + error.what()};
  }
  flatten(YAML::Load(now), "", &Values::mapped_type::second, values);
  std::vector<std::string> lines;
  for (const auto& [path, value] : values) {
    const std::string key = path.substr(path.empty() ? 0 : 1);
    if (value.first == value.second || key == ignored_key) continue;
    lines.push_back(
        fmt::format("{}: was {}, is now {}", key, shown(value.first), shown(value.second)));
  }
  return lines;
}

std::vector<std::string> file_differences(const Fingerprints& before, const Fingerprints& now) {
  std::vector<std::string> lines;
  for (const auto& [name, hash] : now) {
    const auto earlier = before.find(name);
    if (name.starts_with("inputs/") && earlier != before.end() && earlier->second != hash) {
      lines.push_back(name + ": its contents have changed");
    }
  }
  return lines;
}

}  // namespace kilopost
