"""Scaling studies: one scenario timed on several shapes of ranks x threads by jobs/scaling."""

from kilopost.scaling.timings import PLAN, Scaling, Shape, digests

__all__ = ["PLAN", "Scaling", "Shape", "digests"]
