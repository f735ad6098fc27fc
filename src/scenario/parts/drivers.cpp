#include "parts/drivers.hpp"

#include <map>
#include <utility>

#include "parts/variants.hpp"
#include "reading/document.hpp"

namespace kilopost::input {
namespace {

Node classes_of(const std::string& drivers, Errors& errors) {
  static const std::map<std::string, const char*> texts{
#include "drivers_yaml.inc"
  };
  const Place origin{
      std::make_shared<const TextSource>(TextSource{"drivers: " + drivers, {}, false})};
  return parse_document(texts.at(drivers), origin, errors);
}

}  // namespace

void take_drivers(const Cursor& root) {
  if (!root.has("drivers")) return;
  const Cursor drivers = root["drivers"];
  const std::optional<std::size_t> chosen = drivers.choice();
  // After a slip in the name, any of them spares the errors of classes that are only half there.
  const std::string name(drivers.key().choices[chosen.value_or(0)]);
  drivers.node().kind = Node::Kind::null;
  Node& own = root["classes"].node();
  if (!own.is_null() && !own.is_map()) return;

  std::vector<Node> merged = classes_of(name, root.reading().errors).items;
  for (Node& ready : merged) {
    Node* changes = own.find(ready.key);
    if (changes == nullptr) continue;
    if (changes->is_map()) {
      inherit(ready, *changes);
      if (changes->find("share") == nullptr) changes->put("share", *ready.find("share"));
    }
    ready = std::move(*changes);
    own.items.erase(own.items.begin() + (changes - own.items.data()));
  }
  std::erase_if(merged, [](const Node& each) { return each.is_null(); });
  own.kind = Node::Kind::map;
  own.items.insert(own.items.begin(), merged.begin(), merged.end());
}

}  // namespace kilopost::input
