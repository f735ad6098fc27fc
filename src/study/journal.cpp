#include "kilopost/study/journal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <nlohmann/json.hpp>

#include "kilopost/output/files.hpp"
#include "kilopost/output/folder.hpp"
#include "kilopost/scenario/load.hpp"

namespace kilopost {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

constexpr int format = 1;

std::int64_t bytes_in_whole_lines(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::int64_t bytes = 0;
  for (std::string line; std::getline(file, line) && !file.eof();) bytes += std::ssize(line) + 1;
  return bytes;
}

RunRecord::Number number_from(const Json& pair) {
  const Json& value = pair.at(1);
  RunRecord::Number number = {pair.at(0).get<std::string>(), std::nan("")};
  if (value.is_number_integer()) {
    number.value = value.get<std::int64_t>();
  } else if (!value.is_null()) {
    number.value = value.get<double>();
  }
  return number;
}

}  // namespace

std::string encode_record(const RunRecord& record) {
  Json line = {{"format", format}, {"run", record.run}, {"seed", record.seed}};
  line["values"] = record.values;
  line["summary"] = Json::array();
  for (const RunRecord::Number& number : record.numbers) {
    std::visit(
        [&](auto value) {
          line["summary"].push_back(Json::array({number.name, value}));
        },
        number.value);
  }
  if (record.failure) line["failure"] = *record.failure;
  return line.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::optional<RunRecord> decode_record(std::string_view line) {
  try {
    const Json fields = Json::parse(line);
    if (fields.at("format") != format || !fields.at("run").is_number_unsigned() ||
        !fields.at("seed").is_number_unsigned()) {
      return std::nullopt;
    }
    RunRecord record = {fields.at("run"), fields.at("seed"), fields.at("values"), {}, {}};
    for (const Json& pair : fields.at("summary")) record.numbers.push_back(number_from(pair));
    if (fields.contains("failure")) record.failure = fields.at("failure").get<std::string>();
    return record;
  } catch (const Json::exception&) {
    return std::nullopt;
  }
}

std::string describe_failure(const SweepShape& shape, const RunRecord& record) {
  std::string varied;
  for (std::size_t i = 0; i < shape.keys.size(); ++i) {
    if (!record.values[i].empty()) {
      varied += fmt::format("{}={}, ", shape.keys[i], record.values[i]);
    }
  }
  return fmt::format("run {} ({}replication {}, seed {}) failed: {}", record.run, varied,
                     record.run % shape.replications, record.seed, record.failure.value_or(""));
}

fs::path journal_of(const fs::path& folder, Shard shard) {
  return folder / file_name::journals /
         fmt::format("shard-{}-of-{}.jsonl", shard.index, shard.count);
}

std::vector<fs::path> journals_in(const fs::path& folder) {
  std::vector<fs::path> files;
  if (!fs::is_directory(folder / file_name::journals)) return files;
  for (const fs::path& file : fs::directory_iterator(folder / file_name::journals)) {
    if (is_journal(file)) files.push_back(file);
  }
  std::ranges::sort(files);
  return files;
}

void require_no_live_sweep(const fs::path& folder) {
  for (const fs::path& journal : journals_in(folder)) {
    if (FileLock(journal, 3).granted()) continue;
    throw InputError(journal.string() + " is in use by another sweep");
  }
}

void read_journal(const fs::path& file,
                  const std::function<void(const RunRecord&, std::int64_t)>& visit) {
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw std::runtime_error("cannot read " + file.string());
  std::int64_t offset = 0;
  for (std::string line; std::getline(stream, line) && !stream.eof();) {
    if (const auto record = decode_record(line)) visit(*record, offset);
    offset += std::ssize(line) + 1;
  }
}

JournalWriter::JournalWriter(const fs::path& file)
    : bytes_(bytes_in_whole_lines(file)), file_(World(), file, bytes_) {}

void JournalWriter::append(const std::string& line) {
  file_.write_at(bytes_, line + '\n');
  bytes_ += std::ssize(line) + 1;
}

}  // namespace kilopost
