// Collective operations for steering a job, outside the step.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "kilopost/parallel/world.hpp"

namespace kilopost {

/// A rank that has to wait calls `meanwhile` now and then.
void barrier(const World& world, const std::function<void()>& meanwhile = {});

/// Gives every rank the text of rank `from`.
std::string broadcast(const World& world, std::string text, int from = 0);

/// Gives every rank the text of the lowest rank whose text is not empty.
std::string first_text(const World& world, const std::string& text);

/// Joins the ranks' values, equally many from each, on the root. The others get none.
std::vector<double> gather(const World& world, std::span<const double> values);

/// The ranks that pass the same `group`, in their present order.
World split(const World& world, int group);

/// The ranks that share this one's memory.
World split_by_node(const World& world);

}  // namespace kilopost
