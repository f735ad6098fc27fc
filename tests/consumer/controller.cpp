// Usage: controller SCENARIO DIR. Controls the merge example through the installed API.
#include <iostream>
#include <kilopost/api.hpp>

int main(int argc, char** argv) try {
  if (argc != 3) return 1;
  kilopost::api::Simulation sim(kilopost::api::Scenario(argv[1], {"time.duration=20min"}), argv[2]);
  while (!sim.finished()) {
    sim.advance("5 min");
    const bool busy = sim.detector("before").flow_veh_h > 2400;
    sim.set("road.speed_limit", busy ? "80 km/h" : "null");
    kilopost::api::Orders orders;
    orders.time_gap = {1.6};
    for (const auto& car : sim.vehicles(5000, 6000)) sim.order({car.id}, orders);
    if (sim.finished()) break;
    kilopost::api::Simulation trial = sim.fork();
    trial.step(10);
    std::cout << trial.totals().at("updates") << ' ' << trial.queue("town").vehicles << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
