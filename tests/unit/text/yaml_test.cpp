#include <gmock/gmock.h>

#include "kilopost/text/input_error.hpp"
#include "kilopost/text/yaml/parse.hpp"
#include "kilopost/text/yaml/write.hpp"

namespace kilopost::input {
namespace {

using testing::HasSubstr;

/// The tree on one line, or else what is wrong with the text.
std::string reread(const std::string& yaml) {
  try {
    Errors errors;
    const Node tree = parse_yaml(yaml, place_of_file("s.yaml"), errors);
    errors.throw_if_any();
    return to_flow_yaml(tree);
  } catch (const InputError& error) {
    return error.what();
  }
}

TEST(Yaml, ExpandsAliasesAndMergeKeys) {
  EXPECT_EQ(reread("a: &a {p: 1, q: 2}\nb: {<<: *a, q: 3}"), "{a: {p: 1, q: 2}, b: {q: 3, p: 1}}");
}

TEST(Yaml, QuotesWhatAnotherReaderWouldTakeForSomethingElse) {
  EXPECT_EQ(reread("no: 6:30\n7: 'null'"), R"({"no": "6:30", "7": "null"})");
}

TEST(Yaml, NamesTheCauseOfBrokenText) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {",", "not valid YAML"},
      {"a:\n\tb: 1\n\tc: 2", "not tabs"},
      {"a:\n  b: 1\n  b: 2", "s.yaml:3: a.b: duplicate key; it is also on line 2"},
      {"a: 1\n---\na: 2", "s.yaml:3: a second YAML document"},
      {"a: &a [*a]", "cannot contain itself"},
      {"a: " + std::string(40, '[') + std::string(40, ']'), "nested more than 32 deep"}};
  for (const auto& [yaml, message] : cases) EXPECT_THAT(reread(yaml), HasSubstr(message));
}

TEST(Yaml, RefusesRunawayAliases) {
  std::string yaml = "a0: &a0 " + std::string(100'000, 'x') + "\n";
  for (int level = 1; level < 20; ++level) {
    const std::string alias = "*a" + std::to_string(level - 1);
    const std::string name = "a" + std::to_string(level);
    yaml += name + ": &" + name + " [" + alias + ", " + alias + ", " + alias + "]\n";
  }
  EXPECT_THAT(reread(yaml), HasSubstr("with the aliases expanded"));
}

}  // namespace
}  // namespace kilopost::input
