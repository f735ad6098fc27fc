"""Tables of measured flows and speeds, in whatever form their owner exported them."""

from kilopost.readers.loop_file.form import LoopFormat
from kilopost.readers.loop_file.read import read_loops, read_noted

__all__ = ["LoopFormat", "read_loops", "read_noted"]
