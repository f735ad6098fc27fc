"""A table of measured flows and speeds, in whatever form its owner exported it."""

from kilopost.readers.loop_file.cells import LoopFormat
from kilopost.readers.loop_file.read import read_loops

__all__ = ["LoopFormat", "read_loops"]
