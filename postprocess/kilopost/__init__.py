"""Run, control, load, plot and calibrate Kilopost highway traffic simulations."""

from kilopost.control import Simulation
from kilopost.errors import InputError, SimulationError, SimulationWarning
from kilopost.exact import nasch_flux
from kilopost.launch import example, run, sweep
from kilopost.results import Run, Sweep, load
from kilopost.scaling import Scaling

__all__ = [
    "InputError",
    "Run",
    "Scaling",
    "Simulation",
    "SimulationError",
    "SimulationWarning",
    "Sweep",
    "example",
    "load",
    "nasch_flux",
    "run",
    "sweep",
]
