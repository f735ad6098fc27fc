// The ready-made drivers: the files of src/scenario/drivers, which the build embeds.
#pragma once

#include "reading/cursor.hpp"

namespace kilopost::input {

/// Puts the classes of `drivers` under the scenario's own, and drops the key. The resolved scenario
/// then has their values, and so repeats its run whatever later becomes of them.
void take_drivers(const Cursor& root);

}  // namespace kilopost::input
