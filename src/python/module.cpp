// The extension behind `kilopost.Simulation`: the C++ API, with text as bytes of UTF-8.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <utility>

#include "kilopost/api.hpp"

namespace {

namespace py = pybind11;
namespace api = kilopost::api;

void raise(const char* kind, const std::exception& error) {
  const py::object text = py::bytes(error.what()).attr("decode")("utf-8", "replace");
  PyErr_SetObject(py::module_::import("kilopost.errors").attr(kind).ptr(), text.ptr());
}

/// Lets Python handle a signal, such as Ctrl-C, in the middle of a long advance.
void heed_signals(double /*fraction*/) {
  const py::gil_scoped_acquire lock;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

/// Keeps a second thread out while the first has let go of the interpreter.
class Guarded {
 public:
  explicit Guarded(api::Simulation simulation) : simulation_(std::move(simulation)) {}

  api::Simulation* operator->() {
    if (busy_) throw std::runtime_error("another thread is using this simulation; fork it");
    return &simulation_;
  }

  /// Other threads run meanwhile.
  auto unlocked(auto call) {
    api::Simulation& simulation = *operator->();
    const Busy busy(busy_);
    const py::gil_scoped_release release;
    return call(simulation);
  }

 private:
  struct Busy {
    explicit Busy(bool& of) : flag(of = true) {}
    ~Busy() { flag = false; }
    bool& flag;
  };

  api::Simulation simulation_;
  bool busy_ = false;
};

py::bytearray bytes_of(const std::vector<api::Vehicle>& vehicles) {
  return {reinterpret_cast<const char*>(vehicles.data()), vehicles.size() * sizeof(api::Vehicle)};
}

Guarded start(const std::string& file, const std::vector<std::string>& overrides,
              const std::string& folder, int threads, bool overwrite, py::list& warnings) {
  std::vector<std::string> doubts;
  Guarded started = [&] {
    const py::gil_scoped_release release;
    const api::Scenario scenario(file, overrides);
    doubts = scenario.warnings();
    return Guarded(api::Simulation(scenario, folder, {threads, overwrite, heed_signals}));
  }();
  for (const std::string& doubt : doubts) warnings.append(py::bytes(doubt));
  return started;
}

void bind_stepping(py::class_<Guarded>& type) {
  type.def("time_s", [](Guarded& self) { return self->time_s(); });
  type.def("step_s", [](Guarded& self) { return self->step_s(); });
  type.def("duration_s", [](Guarded& self) { return self->duration_s(); });
  type.def("finished", [](Guarded& self) { return self->finished(); });
  type.def("advance", [](Guarded& self, const std::string& time) {
    self.unlocked([&](api::Simulation& run) { run.advance(time); });
  });
  type.def("step", [](Guarded& self, std::int64_t steps) {
    self.unlocked([&](api::Simulation& run) { run.step(steps); });
  });
  type.def("close",
           [](Guarded& self) { self.unlocked([](api::Simulation& run) { run.close(); }); });
  type.def("fork", [](Guarded& self) {
    return self.unlocked([](api::Simulation& run) { return Guarded(run.fork()); });
  });
}

void bind_reading(py::class_<Guarded>& type) {
  type.def("classes", [](Guarded& self) { return self->classes(); });
  type.def("vehicles", [](Guarded& self) { return bytes_of(self->vehicles()); });
  type.def("vehicles_between", [](Guarded& self, double from_m, double to_m) {
    return bytes_of(self->vehicles(from_m, to_m));
  });
  type.def("detector", [](Guarded& self, const std::string& name, std::optional<int> lane) {
    const api::DetectorReading row = lane ? self->detector(name, *lane) : self->detector(name);
    return py::make_tuple(row.begin_s, row.end_s, row.count, row.flow_veh_h, row.occupancy,
                          row.speed_km_h, row.harmonic_speed_km_h, row.density_veh_km);
  });
  type.def("queue", [](Guarded& self, const std::string& name) {
    const api::Queue queue = self->queue(name);
    return py::make_tuple(queue.vehicles, queue.length_m, queue.meter_rate_veh_h);
  });
  type.def("totals", [](Guarded& self) { return self->totals(); });
  type.def("take_warnings", [](Guarded& self) {
    py::list warnings;
    for (const std::string& text : self->take_warnings()) warnings.append(py::bytes(text));
    return warnings;
  });
}

void bind_acting(py::class_<Guarded>& type) {
  using Values = std::vector<double>;
  using Ids = std::vector<std::int64_t>;
  type.def("set", [](Guarded& self, const std::string& key, const std::string& value) {
    self->set(key, value);
  });
  type.def("order", [](Guarded& self, const Ids& ids, Values acceleration, Values desired_speed,
                       Values time_gap, Values lane) {
    self->order(ids, {std::move(acceleration), std::move(desired_speed), std::move(time_gap),
                      std::move(lane)});
  });
  type.def("hand_back", [](Guarded& self, const Ids& ids, const std::vector<std::string>& kinds) {
    self->hand_back(ids, kinds);
  });
  type.def("save_scenario",
           [](Guarded& self, const std::string& folder) { self->save_scenario(folder); });
}

}  // namespace

PYBIND11_MODULE(_kilopost, module) {
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const api::InputError& error) {
      raise("InputError", error);
    } catch (const py::builtin_exception&) {
      throw;
    } catch (const std::runtime_error& error) {
      raise("SimulationError", error);
    }
  });
  py::class_<Guarded> type(module, "Simulation");
  module.def("start", start);
  bind_stepping(type);
  bind_reading(type);
  bind_acting(type);
}
