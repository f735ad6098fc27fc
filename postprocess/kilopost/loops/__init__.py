"""Measured loop data: reading it, deriving demand from it, and scoring or fitting runs to it."""

from kilopost.loops.cells import LoopFormat
from kilopost.loops.data import Loops, loops_of_run
from kilopost.loops.read import read_loops
from kilopost.loops.scores import Comparison

__all__ = ["Comparison", "LoopFormat", "Loops", "loops_of_run", "read_loops"]
