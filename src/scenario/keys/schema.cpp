// The JSON Schema of a scenario. Editors check keys and shapes with it; units, and bounds on values
// that carry one, are left to the reader.
#include <nlohmann/json.hpp>

#include "keys/keys.hpp"
#include "kilopost/scenario/describe.hpp"

namespace kilopost {
namespace {

using input::Dimension;
using input::KeySpec;
using Json = nlohmann::ordered_json;
using Form = KeySpec::Form;

/// `partial` is for classes and variants, either of which may leave to the other what is required.
Json schema_of(const KeySpec& key, bool partial);

Json types(std::initializer_list<const char*> names) {
  return {{"type", std::vector<std::string>(names.begin(), names.end())}};
}

Json any_of(Json::array_t forms) { return {{"anyOf", std::move(forms)}}; }

Json quantity_schema(const KeySpec& key) {
  if (key.dimension == Dimension::flow || key.dimension == Dimension::density) {
    return types({"string"});
  }
  Json schema = types({key.dimension == Dimension::whole ? "integer" : "number", "string"});
  if (!key.in_cells) {
    schema["minimum"] = key.low;
    schema["maximum"] = key.high;
  }
  return schema;
}

Json distribution_schema() {
  const Json pair = {
      {"type", "array"}, {"items", types({"number", "string"})}, {"minItems", 2}, {"maxItems", 2}};
  return {{"type", "object"},
          {"properties", {{"normal", pair}, {"uniform", pair}}},
          {"additionalProperties", false},
          {"minProperties", 1},
          {"maxProperties", 1}};
}

Json map_schema(const KeySpec& key, bool partial) {
  Json schema = {{"type", "object"}, {"additionalProperties", false}};
  for (const KeySpec& child : key.keys) {
    Json property = schema_of(child, partial);
    if (!child.required) property = any_of({std::move(property), types({"null"})});
    property["description"] = child.meaning;
    if (child.form == Form::flag) {
      property["default"] = child.fallback == "true";
    } else if (!child.fallback.empty()) {
      property["default"] = child.fallback;
    }
    schema["properties"][std::string(child.name)] = std::move(property);
    if (child.required && !partial) schema["required"].push_back(child.name);
  }
  return schema;
}

Json shape_of_each(const std::vector<KeySpec>& keys, Json::array_t forms, bool partial) {
  for (const KeySpec& form : keys) {
    forms.push_back(schema_of(form, partial));
    if (!form.meaning.empty()) forms.back()["description"] = form.meaning;
  }
  return any_of(std::move(forms));
}

Json schema_of(const KeySpec& key, bool partial) {
  switch (key.form) {
    case Form::quantity:
      return quantity_schema(key);
    case Form::drawn:
      return any_of({quantity_schema(key), {{"$ref", "#/definitions/distribution"}}});
    case Form::choice:
      return {{"enum", key.choices}};
    case Form::flag:
      return types({"boolean"});
    case Form::seed:
      return {{"type", "integer"}, {"minimum", 0}};
    case Form::text:
      return types({"string", "number"});
    case Form::file:
      return types({"string"});
    case Form::map:
      return map_schema(key, partial);
    case Form::list:
      return {{"type", "array"}, {"items", schema_of(key.keys[0], partial)}};
    case Form::times:
      return any_of(
          {{{"type", "array"}, {"items", schema_of(key.keys[0], partial)}}, types({"boolean"})});
    case Form::named:
      return {{"type", "object"}, {"additionalProperties", schema_of(key.keys[0], true)}};
    case Form::curve:
      return shape_of_each(key.keys, {quantity_schema(key)}, false);
    case Form::model:
      return {{"$ref", "#/definitions/" + std::string(key.name)}};
    case Form::paths:
      break;
  }
  return types({"object"});
}

}  // namespace

std::string scenario_schema() {
  const KeySpec& root = input::scenario_keys();
  Json schema = {{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", root.meaning}};
  schema.update(schema_of(root, false));
  for (const char* key : {"drivers", "classes"}) schema["anyOf"].push_back({{"required", {key}}});
  schema["definitions"]["distribution"] = distribution_schema();
  for (const KeySpec& key : root.find("classes")->keys[0].keys) {
    if (key.form != Form::model) continue;
    schema["definitions"][std::string(key.name)] = shape_of_each(key.keys, {}, true);
  }
  return schema.dump(2) + "\n";
}

}  // namespace kilopost
