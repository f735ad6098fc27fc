#pragma once

#include "kernels.hpp"
#include "pack.hpp"

namespace kilopost::KILOPOST_WIDTH {

std::size_t wish_any(const StepInfo& info, const Neighbourhood& around, LaneView lane,
                     WishEvent* wishes);

}  // namespace kilopost::KILOPOST_WIDTH
