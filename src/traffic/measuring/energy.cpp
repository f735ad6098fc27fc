#include "measuring/energy.hpp"

namespace kilopost {

Energy::Energy(Declarations& declare) : Rule{declare.scenario.output.energy} {
  if (!in_use) return;
  rolling = declare.state({"rolling_resistance", "m/m"});
  drag = declare.state({"drag", "1/m"});
  pushing = declare.state({"pushing_work", "J/kg"});
  braking = declare.state({"braking_work", "J/kg"});
  for (const Kind& kind : declare.fleet.kinds()) {
    Powertrains::for_each([&](auto model, std::size_t /*index*/) {
      if (model.info.name == kind.variant->powertrain.model->name) sources.push_back(model.source);
    });
  }
}

void Energy::start(const Moment& now, Origin /*origin*/, Row row) const {
  ModelValues values = now.run.fleet.powertrain_values(row[identity_column]);
  const Values<Powertrain> p{values};
  row.set(rolling, p["rolling_resistance"]);
  row.set(drag, Powertrain::drag(p));
}

void Energy::charge(const RunConstants& run, ConstRow row, double seconds, Account& account) const {
  ModelValues values = run.fleet.powertrain_values(row[identity_column]);
  const double joules = Powertrain::drawn({values}, seconds, row.get(pushing), row.get(braking));
  const EnergySource& source = sources[identity::kind(row[identity_column])];
  account.fuel_l = joules * source.litres;
  account.co2_kg = joules * source.co2_kg;
  account.electricity_kwh = joules * source.kwh;
}

}  // namespace kilopost
