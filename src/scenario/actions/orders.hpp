// The file of orders to single vehicles.
#pragma once

#include <string>

#include "reading/cursor.hpp"

namespace kilopost::input {

/// After the classes.
void read_orders(const Cursor& orders);

/// The file that reads back as the scenario's orders.
std::string orders_csv(const Scenario& scenario);

/// Seconds that read back as that step.
std::string seconds_text(Step step, const Time& time);

}  // namespace kilopost::input
