// What a resumed run or sweep says of traffic rules that are not those it began with.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "kilopost/measure/snapshot.hpp"
#include "kilopost/study/job.hpp"

namespace kilopost {

/// Those of a job's record. A record of release dfe5248 has none.
Revisions began_with(Revisions recorded);

/// A phrase for each rule that is gone, or is in use and is new or revised. `in_use` is asked only
/// if some rule differs.
std::vector<std::string> changed_rules(const Revisions& before,
                                       const std::function<Revisions()>& in_use);

/// Says nothing if there are no changes.
void warn_of_changed_rules(const std::string& job, const std::vector<std::string>& changes,
                           Observer& observer);

}  // namespace kilopost
