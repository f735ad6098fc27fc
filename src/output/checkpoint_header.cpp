#include <algorithm>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "kilopost/output/checkpoint.hpp"
#include "kilopost/output/files.hpp"

namespace kilopost {
namespace {

using Json = nlohmann::ordered_json;

void require(bool condition, const char* otherwise) {
  if (!condition) throw std::runtime_error(otherwise);
}

std::int64_t count_in(const Json& value) {
  require(value.is_number_unsigned() && value.get<std::int64_t>() >= 0,
          "its header has a number that is no count");
  return value;
}

std::vector<Column> columns_from(const Json& list, std::int64_t width) {
  std::vector<Column> columns;
  for (const Json& item : list) {
    const std::int64_t count = count_in(item.at("count"));
    require(count <= width, "its header has more columns than a row");
    width -= count;
    columns.push_back({.name = item.at("name"),
                       .unit = item.at("unit"),
                       .count = static_cast<int>(count),
                       .labels = item.value("labels", std::vector<std::string>())});
  }
  require(width == 0, "its header has fewer columns than a row");
  return columns;
}

Json json_of(const std::vector<Column>& columns) {
  Json list = Json::array();
  for (const Column& column : columns) {
    list.push_back({{"name", column.name}, {"unit", column.unit}, {"count", column.count}});
    if (!column.labels.empty()) list.back()["labels"] = column.labels;
  }
  return list;
}

CheckpointHeader header_from(const Json& document, std::int64_t words_left) {
  CheckpointHeader header;
  header.version = document.at("version");
  header.step = count_in(document.at("step"));
  header.context.scenario = document.at("scenario");
  header.context.inputs = document.at("inputs").get<Fingerprints>();
  header.context.rules = document.value("rules", Revisions());
  for (const auto& [name, bytes] : document.at("files").items()) {
    header.context.marks[name] = count_in(bytes);
  }
  for (const Json& item : document.at("tables")) {
    require(item.at("checksum").is_number_unsigned(), "its header lacks a checksum");
    CheckpointHeader::Table table = {item.at("name"), count_in(item.at("rows")),
                                     count_in(item.at("width")), item.at("checksum")};
    require(table.width > 0 && table.width < (1LL << 31) && table.rows <= words_left / table.width,
            "its header describes more than the file holds");
    words_left -= table.rows * table.width;
    if (item.contains("columns")) table.columns = columns_from(item.at("columns"), table.width);
    header.tables.push_back(std::move(table));
  }
  return header;
}

}  // namespace

std::string encode_header(const CheckpointHeader& header) {
  Json document;
  document["version"] = header.version;
  document["step"] = header.step;
  document["scenario"] = header.context.scenario;
  document["inputs"] = header.context.inputs;
  document["files"] = header.context.marks;
  document["rules"] = header.context.rules;
  document["tables"] = Json::array();
  for (const CheckpointHeader::Table& table : header.tables) {
    document["tables"].push_back({{"name", table.name},
                                  {"rows", table.rows},
                                  {"width", table.width},
                                  {"checksum", table.checksum}});
    if (!table.columns.empty()) document["tables"].back()["columns"] = json_of(table.columns);
  }
  const std::string text = document.dump(1);
  return fingerprint(text) + '\n' + text;
}

CheckpointHeader decode_header(std::string_view text, std::int64_t file_bytes) {
  const std::size_t line_end = text.find('\n');
  const std::string_view body = text.substr(line_end + 1);
  require(text.substr(0, line_end) == fingerprint(body), "its header fails its checksum");
  const auto shallow = [](int depth, Json::parse_event_t, const Json&) {
    require(depth < 8, "its header is nested too deeply");
    return true;
  };
  try {
    return header_from(Json::parse(body, shallow), file_bytes / 8);
  } catch (const Json::exception& error) {
    throw std::runtime_error(std::string("its header is malformed: ") + error.what());
  }
}

}  // namespace kilopost
