// All of api.hpp. Run it beside inputs/ and results/.
// It prints only what it reads from results/, never a number of a new simulation.
#include <cmath>
#include <cstdio>
#include <kilopost/api.hpp>

namespace {

namespace api = kilopost::api;

void require(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

void require_refusal(const std::function<void()>& action, const char* what) {
  try {
    action();
  } catch (const api::InputError& error) {
    const std::runtime_error& base = error;
    require(*base.what() != '\0', "a refusal names its cause");
    return;
  }
  throw std::logic_error(what);
}

void show_column(const api::Results& results, const std::string& table, const std::string& column) {
  const std::vector<double> values = results.numbers(table, column);
  double sum = 0;
  for (const double value : values) sum += std::isnan(value) ? 0 : value;
  std::printf("%s.%s %zu %.9g\n", table.c_str(), column.c_str(), values.size(), sum);
}

void read_results() {
  const api::Results results(std::filesystem::path("results/corridor"));
  const std::filesystem::path& folder = results.folder();
  require(folder.filename() == "corridor", "folder");
  const std::map<std::string, double>& summary = results.summary();
  for (const auto& [name, value] : summary) std::printf("%s %.9g\n", name.c_str(), value);
  show_column(results, "detectors", "speed_km_h");
  show_column(results, "trips", "travel_time_s");
  show_column(results, "collisions", "time_s");
  show_column(results, "final_state", "position_m");
  show_column(results, "field", "flow_veh_h");
  show_column(results, "trajectories", "class");
  const std::vector<std::string> lanes = results.texts("detectors", "lane");
  std::printf("lanes %s %s\n", lanes.front().c_str(), lanes.back().c_str());

  for (const char* other : {"cells", "sweep/runs/7", "scaling/runs/2x1-1", "calibration/best"}) {
    const api::Results run(std::filesystem::path("results") / other);
    std::printf("%s %.9g\n", other, run.summary().at("speed_km_h"));
  }
  require_refusal([&] { (void)results.numbers("trips", "class"); }, "text is no number");
  require_refusal([] { (void)api::Results("inputs"); }, "no results");
}

void simulate() {
  const std::string version = api::version();
  require(version.find('.') != std::string::npos, "version");
  const api::Scenario plain("results/cells/scenario.yaml");
  require(plain.run("scratch/cells").summary().at("vehicles.initial") == 60, "the saved scenario");

  api::Scenario scenario = plain;
  scenario = api::Scenario("inputs/lane.json", {"seed=1234", "road.speed_limit=80"});
  const std::string& yaml = scenario.yaml();
  require(yaml.find("seed: 1234") != std::string::npos, "yaml");
  const std::vector<std::string>& warnings = scenario.warnings();
  require(!warnings.empty(), "a speed of 80 without a unit");

  double done = 0;
  api::RunOptions options;
  require(options.threads == 0 && !options.overwrite && !options.progress, "default options");
  options.progress = [&](double fraction) { done = fraction; };
  require_refusal([&] { scenario.run("scratch/cells", options); }, "results are kept");
  const api::Results results = scenario.run("scratch/cells", {2, true, options.progress});
  require(done == 1 && results.summary().at("vehicles.initial") == 0, "overwrite");
  require_refusal([] { (void)api::Scenario("inputs/lane.json", {"road.lnes=2"}); }, "a bad key");
}

}  // namespace

int main() try {
  read_results();
  simulate();
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
