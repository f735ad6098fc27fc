// Waiting for another rank or thread without holding a core that it may need.
#pragma once

#include <functional>

namespace kilopost {

/// Asks until the answer is yes: at first without a pause, and then sleeping in between for a
/// small part of the time waited so far.
void wait_until(const std::function<bool()>& is_over);

}  // namespace kilopost
