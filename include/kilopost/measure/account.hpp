// What travel has cost one vehicle so far, or a group of vehicles.
#pragma once

#include <array>
#include <string_view>

namespace kilopost {

struct Account {
  double vehicles = 0;
  double seconds = 0;  // on the road, or waiting to enter it
  double waiting = 0;
  double delay = 0;
  double metres = 0;
  double fuel_l = 0;
  double co2_kg = 0;
  double electricity_kwh = 0;
};

struct AccountItem {
  double Account::*member;
  std::string_view name;  // in summary.json and in checkpoints
  double unit;            // of that name, in the member's
  double resolution;      // of its sums, in fine units
  bool is_energy = false;
};

inline constexpr std::array account_items{
    AccountItem{&Account::vehicles, "vehicles_counted", 1, 1},
    AccountItem{&Account::seconds, "time_spent_veh_h", 3600, 1},
    AccountItem{&Account::waiting, "waiting_veh_h", 3600, 1},
    AccountItem{&Account::delay, "delay_veh_h", 3600, 1},
    AccountItem{&Account::metres, "distance_veh_km", 1000, 1},
    AccountItem{&Account::fuel_l, "fuel_l", 1, 0x1p-10, true},
    AccountItem{&Account::co2_kg, "co2_kg", 1, 0x1p-10, true},
    AccountItem{&Account::electricity_kwh, "electricity_kwh", 1, 0x1p-10, true}};

}  // namespace kilopost
