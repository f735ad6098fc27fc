// Any bytes, as each kind of CSV file that a scenario names, give a scenario or are bad input.
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cstdint>
#include <cstdlib>

#include "kilopost/text/characters.hpp"
#include "kilopost/text/yaml/parse.hpp"
#include "resolve.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace kilopost::input;
  static constexpr std::array uses = {
      "road: {length: 9 km}\nclasses: {car: {following: {model: replay, file: FILE}}}",
      "road: {length: 9 km, grade: {file: FILE}}\nclasses: {car: {following: {model: idm}}}",
      "road: {length: 9 km}\ninflow: {flow: {file: FILE}}\nclasses: {car: {following: {model: "
      "gm}}}",
      "road: {length: 9 km, lanes: 2, boundary: ring}\ninitial: {file: FILE}\n"
      "classes: {car: {following: {model: idm}}}",
      "road: {length: 90 cells}\ninitial: {file: FILE}\nclasses: {car: {following: {model: "
      "nasch}}}"};
  static const int file = memfd_create("fuzz.csv", 0);
  if (size == 0) return 0;
  if (ftruncate(file, 0) != 0 || pwrite(file, data + 1, size - 1, 0) < 0) std::abort();

  std::string text = std::string("time: {duration: 1 h}\n") + uses[data[0] % uses.size()];
  replace_all(text, "FILE", "/proc/self/fd/" + std::to_string(file));
  Errors errors;
  FileStore files;
  try {
    resolve(parse_yaml(text, place_of_file("fuzz.yaml"), errors), files, errors);
  } catch (const kilopost::InputError&) {
    return 0;
  }
  return 0;
}
