// Any YAML is a scenario or bad input, and a resolved scenario resolves to itself.
// Seed it with the scenarios under inputs/.
#include <cstdint>
#include <cstdlib>

#include "kilopost/text/encoding.hpp"
#include "kilopost/text/yaml/parse.hpp"
#include "resolve.hpp"

namespace {

std::string resolved(const std::string& text) {
  using namespace kilopost::input;
  Errors errors;
  FileStore files;
  Node tree = parse_yaml(decode(text, "fuzz.yaml"), place_of_file("fuzz.yaml"), errors);
  return resolve(std::move(tree), files, errors).resolved_yaml;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(reinterpret_cast<const char*>(data), size);
  if (text.find("file") != std::string::npos) return 0;  // it would read from the disk
  std::string first;
  try {
    first = resolved(text);
  } catch (const kilopost::InputError&) {
    return 0;
  }
  if (resolved(first) != first) std::abort();
  return 0;
}
