#include "keys/keys.hpp"

#include <cmath>
#include <span>
#include <utility>

#include "input_limits.hpp"
#include "kilopost/models/catalog.hpp"
#include "kilopost/scenario/scenario.hpp"
#include "kilopost/text/characters.hpp"

namespace kilopost::input {
namespace {

using D = Dimension;
using Form = KeySpec::Form;
using Text = std::string_view;
constexpr auto continuous = KeySpec::Roads::continuous;

KeySpec plain(Text name, Form form, Text meaning) {
  return {.name = name, .form = form, .meaning = meaning};
}

KeySpec quantity(Text name, D dimension, double low, double high, Text meaning) {
  return {.name = name, .meaning = meaning, .dimension = dimension, .low = low, .high = high};
}

KeySpec position(Text name, Text meaning) {
  return quantity(name, D::length, -2 * max_distance, 2 * max_distance, meaning);
}

KeySpec moment(Text name, Text meaning) { return quantity(name, D::moment, 0, max_time, meaning); }
KeySpec period(Text name, Text meaning) {
  return quantity(name, D::duration, 1e-3, max_time, meaning);
}
KeySpec speed(Text name, Text meaning) { return quantity(name, D::speed, 0, top_speed, meaning); }
KeySpec rate(Text name, Text meaning) { return quantity(name, D::flow, 0, max_flow, meaning); }
KeySpec lanes(Text name, Text meaning) { return quantity(name, D::whole, 1, max_lanes, meaning); }

KeySpec speed_limit(Text meaning) {
  return quantity("speed_limit", D::speed, 0.1, top_speed, meaning).only_on(continuous);
}

/// The first choice is the default. Choices stand in the order of their enum.
KeySpec choice(Text name, std::vector<Text> choices, Text meaning) {
  KeySpec key = plain(name, Form::choice, meaning).by_default(std::string(choices[0]));
  key.choices = std::move(choices);
  return key;
}

KeySpec holder(Text name, Form form, Text meaning, std::vector<KeySpec> keys) {
  KeySpec key = plain(name, form, meaning);
  key.keys = std::move(keys);
  return key;
}

KeySpec map(Text name, Text meaning, std::vector<KeySpec> keys) {
  return holder(name, Form::map, meaning, std::move(keys));
}

KeySpec list_of_maps(Text name, Text meaning, std::vector<KeySpec> keys) {
  return holder(name, Form::list, meaning, {map("", "", std::move(keys))});
}

KeySpec label() { return plain("name", Form::text, "A name by which --set reaches the item"); }

KeySpec curve(KeySpec value, KeySpec at, std::vector<KeySpec> file_keys) {
  KeySpec key = value;
  value.name = "value";
  value.meaning = "The value at the point";
  key.form = Form::curve;
  key.keys = {list_of_maps("", "", {std::move(at).needed(), std::move(value).needed()}),
              map("", "", std::move(file_keys))};
  return key;
}

KeySpec over_time(KeySpec value) {
  return curve(std::move(value), moment("at", "The time of the point"),
               {plain("file", Form::file, "A CSV file of times and values").needed(),
                plain("column", Form::text, "The heading of the values' column"),
                choice("interpolation", {"step", "linear"}, "Whether a value holds until the next"),
                choice("origin", {"start", "midnight"}, "What plain times count from")});
}

KeySpec inflow(Text meaning) {
  return map("inflow", meaning,
             {choice("rule", {"flow", "gap"}, "Enter at a given flow, or whenever there is a gap"),
              over_time(rate("flow", "The demand")),
              choice("arrivals", {"even", "poisson"}, "How arrivals are spaced in time"),
              choice("lane", {"each", "random"}, "A stream for each lane, or one for all"),
              quantity("min_gap", D::length, 0, 1e4, "Gap rule: the gap that an entry needs"),
              speed("min_speed", "Gap rule: the least speed of the leader").by_default("0 m/s"),
              speed("speed", "The most at which vehicles enter")});
}

KeySpec outflow() {
  return map("outflow", "A jam beyond the end of an open road",
             {over_time(rate("capacity", "The most that can leave the road's end")).needed(),
              over_time(speed("speed", "The most at which vehicles leave"))})
      .only_on(continuous);
}

KeySpec meter() {
  return map(
      "meter", "A signal that limits the ramp's flow",
      {choice("model", {"fixed", "alinea"}, "A fixed rate, or feedback on occupancy"),
       rate("rate", "The fixed rate"),
       position("at", "Where occupancy is measured; by default 100 m past the merge lane"),
       quantity("target_occupancy", D::fraction, 0.001, 1, "The occupancy to hold")
           .by_default("0.18"),
       rate("gain", "The change of rate per percentage point of occupancy").by_default("70 veh/h"),
       period("period", "The time between changes of the rate").by_default("1 min"),
       rate("min_rate", "The lowest rate").by_default("200 veh/h"),
       rate("max_rate", "The highest rate, and the first").by_default("1800 veh/h"),
       quantity("storage", D::length, 0, 1e5, "The length of queue beyond which it lets go"),
       quantity("setback", D::length, 0, 1e4, "From the signal to the ramp's start")
           .by_default("0 m")});
}

KeySpec lane_list(Text meaning) {
  return holder("lanes", Form::list, meaning, {lanes("", "")}).needed();
}

KeySpec class_list(Text name, Text meaning) {
  return holder(name, Form::list, meaning, {plain("", Form::text, "")});
}

KeySpec side(Text meaning) { return choice("side", {"slow", "fast"}, meaning); }

KeySpec timed_stretch(Text name, Text meaning, std::vector<KeySpec> own) {
  own.insert(own.begin(), {label(), position("from", "Where it starts").needed(),
                           position("to", "Where it ends").needed()});
  own.push_back(moment("begin", "When it comes into force; by default from the start"));
  own.push_back(moment("end", "When it is lifted; by default never"));
  return list_of_maps(name, meaning, std::move(own)).only_on(continuous);
}

KeySpec ramps(Text name, Text meaning, std::vector<KeySpec> own) {
  own.insert(own.begin(), {plain("name", Form::text, "Its name in the results").needed(),
                           position("at", "Where it meets the road").needed()});
  return list_of_maps(name, meaning, std::move(own)).only_on(continuous);
}

KeySpec road() {
  return map(
      "road", "The carriageway",
      {quantity("length", D::length, 1, max_distance, "Its length").needed(),
       lanes("lanes", "The number of lanes").by_default("1"),
       choice("boundary", {"open", "ring"}, "Whether its end leads back to its start"),
       quantity("start", D::length, -max_distance, max_distance, "The first kilopost")
           .by_default("0 m"),
       choice("keep", {"left", "right"}, "The side of the slow lane"),
       speed_limit("The limit on the whole road"),
       quantity("look_ahead", D::length, 10, 1e4, "How far drivers see other vehicles")
           .by_default("500 m"),
       quantity("cell", D::length, 0.1, 100, "The length of a cell")
           .by_default("7.5 m")
           .only_on(KeySpec::Roads::cellular),
       curve(quantity("grade", D::fraction, -max_grade, max_grade, "Rise over run, by position"),
             position("at", "The position of the point"),
             {plain("file", Form::file, "A CSV file of distance, and elevation or grade").needed()})
           .only_on(continuous),
       timed_stretch(
           "sections", "Stretches with their own lanes, limit or way of driving",
           {lanes("lanes", "The number of lanes"), side("The side on which lanes end or begin"),
            holder("open", Form::times, "The times at which the lanes that it adds are open",
                   {map("", "",
                        {moment("begin", "When they open"), moment("end", "When they close")})}),
            speed_limit("The limit on the stretch"),
            quantity("compliance", D::fraction, 0, 1, "The share of drivers who heed that limit"),
            quantity("speed_factor", D::fraction, 0.1, 1,
                     "What it multiplies each driver's desired speed by"),
            quantity("time_gap_factor", D::fraction, 0.1, 10,
                     "What it multiplies each driver's time gap by"),
            plain("lane_changes", Form::flag, "Whether drivers may change lane")}),
       timed_stretch("closures", "Lanes closed for a time", {lane_list("The closed lanes")}),
       timed_stretch("restrictions", "Lanes barred to some classes, or kept for some",
                     {lane_list("The lanes"), class_list("barred", "The classes that keep out"),
                      class_list("only", "The classes for which they are kept")}),
       ramps(
           "on_ramps", "Entries",
           {quantity(
                "merge_length", D::length, 0, 1e4,
                "The length of the merge lane; with 0 m the ramp is the lanes that a section adds")
                .by_default("250 m"),
            inflow("The ramp's demand").needed(), meter(),
            side("By default slow, unless it adds lanes and only fast ones begin there")
                .by_default("")}),
       ramps("off_ramps", "Exits",
             {over_time(quantity("share", D::fraction, 0, 1, "The share of vehicles that leave"))
                  .needed(),
              side("By default slow, unless only fast lanes end there").by_default(""),
              lanes("lanes", "How many lanes it is taken from; those that do not end also go on"),
              over_time(rate("capacity", "The most that can leave the ramp's far end")),
              quantity("storage", D::length, 0, 1e5, "With a capacity: the queue that it holds")
                  .by_default("150 m")})});
}

void add_parameters(std::span<const Parameter> parameters, std::vector<KeySpec>& keys) {
  for (const Parameter& parameter : parameters) keys.push_back(key_of(parameter));
}

KeySpec model(Text name, Role role, Text meaning) {
  KeySpec key = plain(name, Form::model, meaning);
  for (const ModelInfo& info : all_models()) {
    if (info.role != role) continue;
    key.keys.push_back(map(info.name, info.summary, {choice("model", {info.name}, "The model")}));
    add_parameters(info.parameters, key.keys.back().keys);
  }
  return key;
}

/// What a class says of its vehicles, and a variant may say anew.
std::vector<KeySpec> with_vehicle_keys(std::vector<KeySpec> keys) {
  for (const Parameter& parameter : vehicle_parameters()) {
    keys.push_back(
        key_of(parameter).only_on(parameter.name == "length" ? KeySpec::Roads::all : continuous));
  }
  keys.push_back(model("following", Role::following, "The car-following model"));
  keys.push_back(model("lane_change", Role::lane_change, "Without it a vehicle keeps its lane"));
  keys.push_back(model("grade_response", Role::grade_response, "Without it a driver is adapted")
                     .only_on(continuous));
  keys.push_back(model("powertrain", Role::powertrain, "What it consumes, with output.energy")
                     .only_on(continuous));
  keys.push_back(map("assist", "Added acceleration uphill", {}).only_on(continuous));
  add_parameters(assist_parameters(), keys.back().keys);
  return keys;
}

KeySpec classes() {
  KeySpec share = over_time(quantity("share", D::fraction, 0, 1, "Its share of the vehicles"));
  share.choices = {"rest"};
  std::vector<KeySpec> keys = with_vehicle_keys({std::move(share)});
  keys.push_back(list_of_maps(
      "variants", "Sets of overrides, of which each vehicle draws one",
      with_vehicle_keys(
          {label(),
           quantity("weight", D::fraction, 0, 1e9, "Its relative odds").by_default("1")})));
  return holder("classes", Form::named, "The classes of vehicle, by name",
                {map("", "", std::move(keys))});
}

KeySpec initial() {
  return map("initial", "The vehicles on the road at the start",
             {quantity("density", D::density, 0, 100, "Their density"),
              quantity("count", D::whole, 0, 1e12, "Their number, over all lanes"),
              speed("speed", "Their speed").by_default("0 m/s"),
              choice("placement", {"even", "random"}, "How they are spaced"),
              plain("file", Form::file, "A CSV file with the columns of final_state.csv")});
}

KeySpec detectors() {
  return list_of_maps(
      "detectors", "Loops across all lanes",
      {plain("name", Form::text, "Its name; by default its kilopost"),
       position("at", "The position of one loop"),
       quantity("every", D::length, 0.1, max_distance, "The spacing of a series"),
       position("from", "The first loop of the series"), position("to", "Where the series ends"),
       period("period", "The length of a bin").by_default("1 min")});
}

KeySpec output() {
  return map(
      "output", "Files beside detectors.csv and summary.json",
      {plain("final_state", Form::flag, "Write final_state.csv").by_default("false"),
       plain("trips", Form::flag, "Write trips.csv").by_default("false"),
       plain("energy", Form::flag, "Count fuel, CO2 and electricity").only_on(continuous),
       period("queue_period", "The time between the rows of queues.csv; by default 1 min"),
       list_of_maps("travel_times", "Stretches over which every vehicle is timed",
                    {plain("name", Form::text, "Its name; by default its kiloposts"),
                     position("from", "Where it starts").needed(),
                     position("to", "Where it ends").needed()}),
       map("field", "Write field.h5",
           {quantity("dx", D::length, 0.1, max_distance, "The length of a bin").needed(),
            period("dt", "The duration of a bin").needed()}),
       map("trajectories", "Write trajectories.h5",
           {period("every", "The time between records; by default the step"),
            position("from", "Where the record starts"), position("to", "Where it ends"),
            moment("begin", "When it begins"), moment("end", "When it ends"),
            quantity("sample", D::fraction, 1e-9, 1, "The share of vehicles").by_default("1")})});
}

KeySpec format() {
  return quantity("format", D::whole, 1, 1e9, "The format's version").by_default("1");
}

KeySpec time() {
  return map(
      "time", "The clock",
      {quantity("step", D::duration, 1e-3, 60, "By default 0.1 s, or 1 s on cells"),
       quantity("duration", D::duration, 0, max_time, "The whole run").needed(),
       quantity("warmup", D::duration, 0, max_time, "The first part, left out of the means")
           .by_default("0 s"),
       quantity("start", D::moment, 0, 86400, "The clock time at the start").by_default("00:00")});
}

KeySpec safety() {
  return map("safety", "The thresholds of the safety measures",
             {quantity("time_to_collision", D::duration, 0, 100, "Time under this is counted")
                  .by_default("3 s"),
              quantity("hard_braking", D::acceleration, 0.01, 100, "Braking above this is counted")
                  .by_default("3 m/s2")});
}

KeySpec changes() {
  return list_of_maps("changes", "Keys that change during the run, in the order of time",
                      {moment("at", "When").needed(),
                       plain("set", Form::paths, "Dotted keys, each with its new value").needed()});
}

KeySpec orders() {
  return map("orders", "Orders to single vehicles",
             {plain("file", Form::file, "A CSV file of time_s, id, order and value").needed()})
      .only_on(continuous);
}

Dimension dimension_of(Unit unit) {
  switch (unit) {
    case Unit::fraction:
      return D::fraction;
    case Unit::whole_number:
      return D::whole;
    case Unit::metre:
    case Unit::cells:
      return D::length;
    case Unit::second:
      return D::duration;
    case Unit::metre_per_second:
    case Unit::cells_per_step:
      return D::speed;
    case Unit::metre_per_second2:
      return D::acceleration;
    case Unit::per_second:
      return D::per_second;
    case Unit::per_second2:
      return D::per_second2;
    case Unit::watt_per_kilogram:
      return D::power;
    case Unit::watt:
      return D::wattage;
    case Unit::kilogram:
      return D::mass;
    case Unit::square_metre:
      return D::area;
    case Unit::number:
    case Unit::choice:
    case Unit::speed_file:
      break;
  }
  return D::number;
}

}  // namespace

const KeySpec* KeySpec::find(std::string_view child) const {
  const KeySpec* found = nullptr;
  for (const KeySpec& key : keys) {
    if (key.name == child) return &key;
    if (same_but_for_case(key.name, child)) found = &key;
  }
  return found;
}

std::vector<std::string_view> KeySpec::names() const {
  std::vector<std::string_view> all;
  all.reserve(keys.size());
  for (const KeySpec& key : keys) all.push_back(key.name);
  return all;
}

KeySpec KeySpec::by_default(std::string text) && {
  fallback = std::move(text);
  return std::move(*this);
}

KeySpec KeySpec::needed() && {
  required = true;
  return std::move(*this);
}

KeySpec KeySpec::only_on(Roads kind) && {
  roads = kind;
  return std::move(*this);
}

KeySpec key_of(const Parameter& parameter) {
  if (parameter.unit == Unit::speed_file) {
    return plain(parameter.name, Form::file, parameter.meaning).needed();
  }
  if (parameter.unit == Unit::choice) {
    return choice(parameter.name, {parameter.choices.begin(), parameter.choices.end()},
                  parameter.meaning)
        .by_default(std::string(parameter.choices[static_cast<std::size_t>(parameter.fallback)]));
  }
  KeySpec key = quantity(parameter.name, dimension_of(parameter.unit), parameter.low,
                         parameter.high, parameter.meaning);
  key.in_cells = parameter.unit == Unit::cells || parameter.unit == Unit::cells_per_step;
  if (!key.in_cells && key.dimension != D::whole) key.form = Form::drawn;
  if (!parameter.same_as.empty() || !std::isfinite(parameter.fallback)) return key;
  key.fallback = key.in_cells ? cells_text(parameter.fallback, key.dimension)
                              : exact_text(parameter.fallback, key.dimension);
  return key;
}

const KeySpec& scenario_keys() {
  static const KeySpec keys =
      map("", "A Kilopost scenario",
          {format(), plain("seed", Form::seed, "The seed of every random draw").by_default("1"),
           time().needed(), road().needed(),
           choice("drivers", {"europe", "us", "japan"}, "Ready-made classes `car` and `truck`")
               .by_default(""),
           classes(), initial(), inflow("The demand at the start of an open road"), outflow(),
           choice("shares", {"random", "even"}, "Whether classes and exits are left to chance"),
           detectors(), output(), safety(), changes(), orders()});
  return keys;
}

const KeySpec& study_keys() {
  static const KeySpec keys = map(
      "", "A Kilopost study",
      {format(), plain("scenario", Form::file, "The scenario to vary").needed(),
       quantity("replications", D::whole, 1, max_runs, "Runs of each combination").by_default("1"),
       plain("set", Form::paths, "Dotted keys, each with one value"),
       holder("cases", Form::list, "A list of maps from dotted keys to values, and `name`",
              {plain("", Form::paths, "")}),
       plain("vary", Form::paths, "Dotted keys, each with a list of values or a range")});
  return keys;
}

}  // namespace kilopost::input
