#include "actions/orders.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <iterator>

#include "input_limits.hpp"
#include "kilopost/scenario/actions.hpp"
#include "kilopost/text/characters.hpp"
#include "kilopost/text/csv/table.hpp"
#include "kilopost/text/suggestion.hpp"
#include "parts/steps.hpp"

namespace kilopost {
namespace input {
namespace {

constexpr std::string_view to_driver = "driver";

struct OrderBounds {
  Dimension dimension;
  double low;
  double high;
};

// Both by Order::Kind.
constexpr std::array<std::string_view, 4> order_names = {"acceleration", "desired_speed",
                                                         "time_gap", "lane"};
constexpr std::array<OrderBounds, 4> order_bounds = {{{Dimension::acceleration, -20, 20},
                                                      {Dimension::speed, 0.1, top_speed},
                                                      {Dimension::duration, 0.1, 20},
                                                      {Dimension::whole, 1, max_lanes}}};

bool anyone_changes_lane(const Scenario& scenario) {
  return std::ranges::any_of(scenario.classes, [](const VehicleClass& each) {
    return std::ranges::any_of(
        each.variants, [](const Variant& variant) { return variant.lane_change.model != nullptr; });
  });
}

void read_order_rows(const Cursor::File& file, Reading& reading) {
  static const CsvColumnKind time_kind = {{"time"}, Dimension::duration};
  CsvTable table(file.text, file.place, time_kind, reading.errors);
  const auto times = table.require(time_kind);
  const auto ids = table.require({{"id"}, Dimension::whole});
  const auto kinds = table.require({{"order"}});
  const auto values = table.require({{"value"}});
  if (!times || !ids || !kinds || !values) return;
  std::vector<Order>& orders = reading.scenario.actions.orders;
  while (table.next_row(true)) {
    const double seconds = table.quantity(*times).value;
    const double id = table.quantity(*ids).value;
    const std::string name = fold(table.cell(*kinds));
    const auto kind =
        static_cast<std::size_t>(std::ranges::find(order_names, name) - order_names.begin());
    if (kind == order_names.size()) {
      table.fail(*kinds, quote(name) + " is no order" + suggestion(name, order_names));
      continue;
    }
    const double value =
        same_but_for_case(table.cell(*values), to_driver)
            ? Order::hand_back
            : table.quantity({values->index, order_bounds.at(kind).dimension}).value;
    if (std::isnan(seconds + id) || std::isnan(value)) continue;
    if (seconds < 0 || seconds > max_time) {
      table.fail(*times, "it is before the start, or more than 30 years after it");
    } else if (id < 0 || id > 0x1p44) {
      table.fail(*ids, "no vehicle has such an id");
    } else {
      const Order order{first_step_from(seconds, reading.scenario.time),
                        static_cast<std::int64_t>(id), static_cast<Order::Kind>(kind), value};
      const std::string fault = why_no_order(reading.scenario, order);
      if (!fault.empty()) table.fail(*values, fault);
      if (!orders.empty() && order.at < orders.back().at) {
        table.fail(*times, "it goes back; put the rows in order");
      }
      orders.push_back(order);
    }
  }
}

}  // namespace

void read_orders(const Cursor& orders) {
  if (!orders || !orders.open()) return;
  if (const std::optional<Cursor::File> file = orders["file"].file()) {
    read_order_rows(*file, orders.reading());
  }
  Actions& actions = orders.scenario().actions;
  actions.takes_orders = !actions.orders.empty();
}

std::string seconds_text(Step step, const Time& time) {
  return fmt::format("{:.15g}", static_cast<double>(step) * time.step);
}

std::string orders_csv(const Scenario& scenario) {
  std::string text = "time_s,id,order,value\n";
  for (const Order& order : scenario.actions.orders) {
    fmt::format_to(
        std::back_inserter(text), "{},{},{},{}\n", seconds_text(order.at, scenario.time), order.id,
        name_of(order.kind),
        order.value == Order::hand_back ? std::string(to_driver) : fmt::to_string(order.value));
  }
  return text;
}

}  // namespace input

std::string_view name_of(Order::Kind kind) {
  return input::order_names.at(static_cast<std::size_t>(kind));
}

std::string why_no_order(const Scenario& scenario, const Order& order) {
  if (scenario.road.is_cellular()) return "cellular vehicles take no orders";
  if (order.value == Order::hand_back) return {};
  const auto [dimension, low, high] = input::order_bounds.at(static_cast<std::size_t>(order.kind));
  if (!(order.value >= low && order.value <= high)) {
    return fmt::format("{} is outside the range of {} to {}", input::show(order.value, dimension),
                       input::show(low, dimension), input::show(high, dimension));
  }
  if (order.kind != Order::Kind::lane) return {};
  if (order.value != std::floor(order.value)) return "a lane is a whole number";
  return input::anyone_changes_lane(scenario) ? "" : "no class has a `lane_change` model";
}

}  // namespace kilopost
