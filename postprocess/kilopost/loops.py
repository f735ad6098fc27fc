"""What a script needs for measured loop data, from kilopost.readers and kilopost.analysis."""

import sys

from kilopost.analysis import calibration, demand, jams, scores, smoothing
from kilopost.analysis import loop_data as data
from kilopost.analysis.loop_data import Loops, loops_of_run
from kilopost.analysis.scores import Comparison
from kilopost.readers import sheet
from kilopost.readers.loop_file import LoopFormat, read, read_loops
from kilopost.readers.released import cells, days, header, lanes, times

__all__ = ["Comparison", "LoopFormat", "Loops", "loops_of_run", "read_loops"]

# Scripts also import these as modules of this one: `from kilopost.loops.data import Loops`.
_ANALYSIS = (calibration, demand, jams, scores, smoothing)
_READERS = (cells, days, header, lanes, read, sheet, times)
sys.modules |= {f"{__name__}.{m.__name__.rpartition('.')[2]}": m for m in _ANALYSIS + _READERS}
sys.modules[f"{__name__}.data"] = data
