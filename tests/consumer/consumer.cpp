// Usage: consumer SCENARIO FOLDER TABLE COLUMN [KEY=VALUE]...
// Runs a scenario through the installed API, and prints a `name value` line for all that it reads.
#include <cstdio>
#include <kilopost/api.hpp>

int main(int argc, char** argv) try {
  namespace api = kilopost::api;
  const std::vector<std::string> words(argv, argv + argc);
  const api::Scenario scenario(words.at(1), {words.begin() + 5, words.end()});
  double done = 0;
  api::RunOptions options;
  options.progress = [&](double fraction) { done = fraction; };
  const api::Results results = scenario.run(words.at(2), options);

  std::printf("version %s\ndone %g\n", api::version().c_str(), done);
  for (const auto& [name, value] : results.summary()) {
    std::printf("%s %.17g\n", name.c_str(), value);
  }
  for (const std::string& name : results.texts("detectors", "detector")) {
    std::printf("detector %s\n", name.c_str());
  }
  for (const double value : results.numbers(words.at(3), words.at(4))) {
    std::printf("cell %.17g\n", value);
  }
  return 0;
} catch (const kilopost::api::InputError& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
