// `kilopost models`.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "commands.hpp"
#include "kilopost/models/catalog.hpp"
#include "kilopost/scenario/describe.hpp"
#include "text_table.hpp"

namespace kilopost {
namespace {

std::string parameter_table(std::span<const Parameter> parameters) {
  if (parameters.empty()) return "  It has no parameters.\n";
  TextRows rows = {{"parameter", "unit", "default", "range", "meaning"}};
  for (const Parameter& parameter : parameters) {
    const ParameterText text = describe_parameter(parameter);
    rows.push_back({std::string(parameter.name), text.unit, text.fallback, text.range,
                    std::string(parameter.meaning)});
  }
  return text_table("<<<<<", rows);
}

std::string_view key_of(Role role) {
  constexpr std::array keys{"following", "lane_change", "grade_response", "powertrain"};
  return keys.at(static_cast<std::size_t>(role));
}

std::string describe_model(const ModelInfo& model) {
  return fmt::format("{} ({}, {})\n  {}\n  Source: {}\n\n{}", model.name, key_of(model.role),
                     model.family == Family::cellular ? "cellular" : "continuous", model.summary,
                     model.source, parameter_table(model.parameters));
}

}  // namespace

ExitStatus models_command(const Invocation& call) {
  std::vector<std::pair<std::string_view, std::string>> pages;
  for (const ModelInfo& model : all_models()) pages.emplace_back(model.name, describe_model(model));
  pages.emplace_back("vehicle", "vehicle (keys that stand directly in a continuous class)\n\n" +
                                    parameter_table(vehicle_parameters()));
  pages.emplace_back("assist", "assist (keys under a class's `assist`)\n\n" +
                                   parameter_table(assist_parameters()));

  const std::optional<std::string>& wanted = call.arguments.model;
  std::vector<std::string_view> names;
  std::vector<std::string_view> shown;
  for (const auto& [name, page] : pages) {
    names.push_back(name);
    if (!wanted || *wanted == name) shown.push_back(page);
  }
  if (shown.empty()) {
    throw Refusal(
        fmt::format("there is no model `{}`; choose from {}", *wanted, fmt::join(names, ", ")));
  }
  call.print(fmt::format("{}", fmt::join(shown, "\n")));
  return exit_done;
}

}  // namespace kilopost
