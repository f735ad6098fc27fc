#include "kilopost/output/reports.hpp"

#include <unistd.h>

#include <array>
#include <cmath>
#include <cstdlib>
#include <ctime>
#include <map>
#include <nlohmann/json.hpp>

#include "kilopost/output/csv.hpp"
#include "kilopost/output/files.hpp"
#include "kilopost/parallel/machine.hpp"

namespace kilopost {
namespace {

using Json = nlohmann::ordered_json;

constexpr int format = 1;

std::string text_of(const Json& document) {
  return document.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string iso_time(std::time_t time) {
  std::tm parts{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&time, &parts));
  return text.data();
}

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

Json provenance_json(const Provenance& provenance) {
  const BuildInfo build = build_info();
  const char* job = std::getenv("SLURM_JOB_ID");
  Json record;
  record["format"] = format;
  record["version"] = build.version;
  record["commit"] = build.commit;
  record["compiler"] = build.compiler;
  record["mpi"] = mpi_library();
  record["command_line"] = provenance.command_line;
  record["host"] = host_name();
  record["slurm_job"] = job == nullptr ? Json() : Json(job);
  record["started"] = iso_time(provenance.started);
  record["ranks"] = provenance.ranks;
  record["threads"] = provenance.threads;
  record["simd"] = provenance.simd;
  record["inputs"] = provenance.inputs;
  record["rules"] = provenance.rules;
  record["changed_rules"] = provenance.changed_rules;
  return record;
}

void add_performance(Json& record, const Performance& performance) {
  record["ranks_used"] = performance.ranks_used;
  record["threads_used"] = performance.threads_used;
  record["from_s"] = to_millionths(performance.from_s);
  record["to_s"] = to_millionths(performance.to_s);
  record["updates"] = performance.updates;
  record["setup_seconds"] = performance.setup_seconds;
  record["loop_seconds"] = performance.loop_seconds;
  record["total_seconds"] = performance.total_seconds;
  record["updates_per_second"] = performance.updates_per_second();
  for (const PhaseSpread& phase : performance.phases) {
    record["phases"][phase.name] = {{"min", phase.min}, {"mean", phase.mean}, {"max", phase.max}};
  }
  for (const RankReport& rank : performance.domains) {
    record["domains"].push_back({{"from_m", rank.from_m},
                                 {"to_m", rank.to_m},
                                 {"vehicles", rank.vehicles},
                                 {"blocks", rank.blocks},
                                 {"peak_memory_bytes", rank.peak_memory_bytes}});
  }
}

void add_numbers(const Json& node, const std::string& prefix,
                 std::map<std::string, double>& numbers) {
  for (const auto& [key, value] : node.get_ref<const Json::object_t&>()) {
    if (value.is_object()) {
      add_numbers(value, prefix + key + '.', numbers);
    } else {
      numbers[prefix + key] = value.is_null() ? std::nan("") : value.get<double>();
    }
  }
}

}  // namespace

std::string summary_json(const Summary& summary) {
  Json document;
  document["format"] = format;
  // An ordered object searches its members one by one, which thousands of detectors would feel.
  std::map<std::vector<std::string>, std::size_t> places;
  for (const SummaryNumber& number : summary) {
    Json* node = &document;
    std::vector<std::string> path;
    for (const std::string& key : number.path) {
      path.push_back(key);
      auto& members = node->get_ref<Json::object_t&>();
      const auto [place, is_new] = places.try_emplace(path, members.size());
      if (is_new) members.emplace_back(key, Json::object());
      node = &std::next(members.begin(), static_cast<std::ptrdiff_t>(place->second))->second;
    }
    std::visit([&](auto value) { *node = value; }, number.value);  // NaN is written as null
  }
  return text_of(document);
}

std::map<std::string, double> recorded_summary(const std::filesystem::path& record) {
  try {
    const Json document = Json::parse(read_file(record));
    if (document.at("format") != format) throw std::runtime_error("its format is not known");
    std::map<std::string, double> numbers;
    add_numbers(document, "", numbers);
    numbers.erase("format");
    return numbers;
  } catch (const std::exception& error) {
    throw InputError(record.string() + ": not the summary of a finished run: " + error.what());
  }
}

std::string run_json(const Provenance& provenance, std::string_view status,
                     const std::optional<Performance>& performance) {
  Json record = provenance_json(provenance);
  record["status"] = status;
  if (performance) add_performance(record, *performance);
  return text_of(record);
}

std::string sweep_json(const Provenance& provenance, const SweepShape& shape,
                       const std::string& first_scenario) {
  Json record = provenance_json(provenance);
  record["keys"] = shape.keys;
  record["combinations"] = shape.combinations;
  record["replications"] = shape.replications;
  record["runs"] = shape.combinations * shape.replications;
  record["keep_outputs"] = shape.keep_outputs;
  record["first_scenario"] = first_scenario;
  return text_of(record);
}

SweepShape recorded_shape(const std::filesystem::path& record) {
  try {
    const Json document = Json::parse(read_file(record));
    if (document.at("format") != format) throw std::runtime_error("its format is not known");
    return {document.at("keys"), document.at("combinations"), document.at("replications"),
            document.at("keep_outputs")};
  } catch (const std::exception& error) {
    throw InputError(record.string() + ": not the record of a sweep: " + error.what());
  }
}

Revisions recorded_rules(const std::filesystem::path& record) {
  try {
    return Json::parse(read_file(record)).value("rules", Revisions());
  } catch (const Json::exception& error) {
    throw InputError(record.string() + ": not the record of a sweep: " + error.what());
  }
}

void record_changed_rules(const std::filesystem::path& record,
                          const std::vector<std::string>& changes) {
  Json document = Json::parse(read_file(record));
  document["changed_rules"] = changes;
  write_atomically(record, text_of(document));
}

Fingerprints recorded_inputs(const std::filesystem::path& record) {
  if (!std::filesystem::is_regular_file(record)) return {};
  try {
    return Json::parse(read_file(record)).at("inputs").get<Fingerprints>();
  } catch (const Json::exception&) {
    return {};
  }
}

}  // namespace kilopost
