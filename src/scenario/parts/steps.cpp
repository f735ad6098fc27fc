#include "parts/steps.hpp"

#include "kilopost/text/clock.hpp"

namespace kilopost::input {

double since_start(const Quantity& moment, const Time& time) {
  if (moment.basis != Basis::clock) return moment.value;
  const double seconds = moment.value - time.clock_start;
  return seconds < -day / 2 ? seconds + day : seconds;
}

Step first_step_from(double seconds, const Time& time) {
  if (std::isnan(seconds + time.step) || seconds <= 0) return 0;
  return static_cast<Step>(
      whole_multiple(seconds, time.step).value_or(std::ceil(seconds / time.step)));
}

namespace {

ActiveSteps active_steps_of(const Cursor& map, const Quantity& begin) {
  const Time& time = map.scenario().time;
  double from = since_start(begin, time);
  if (!map.has("end")) return {first_step_from(from, time), never};

  const Quantity end = map["end"].quantity();
  double to = since_start(end, time);
  if (end.basis == Basis::clock && begin.basis == Basis::clock) {
    const double length = end.value - begin.value;
    to = from + (length <= -day / 2 ? length + day : length);
    // 25:00 names its day itself, and a `begin` on the next day must then come before it.
    if (end.value >= day && length > 0) {
      to = end.value - time.clock_start;
      if (from >= to) from -= day;
    }
  }
  if (end.basis == Basis::clock && to <= 0) {
    to += day;
    if (begin.basis == Basis::clock) from += day;
  }
  if (to <= from) map["end"].fail("it must come after `begin`; write 25:00 for 1:00 the next day");
  return {first_step_from(from, time), first_step_from(to, time)};
}

}  // namespace

ActiveSteps read_active_steps(const Cursor& map) {
  const Quantity begin = map.has("begin") ? map["begin"].quantity() : Quantity{};
  const ActiveSteps active = active_steps_of(map, begin);
  const Time& time = map.scenario().time;
  if (active.begin < time.duration) return active;
  // A run that is merely cut short is no cause for doubt.
  if (begin.basis == Basis::clock && (time.clock_start == 0 || begin.value < time.clock_start)) {
    map["begin"].warn("the run is over before this clock time; is time.start right?");
  }
  return active;
}

}  // namespace kilopost::input
