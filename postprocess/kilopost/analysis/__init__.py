"""Demand, jams, scores and calibration from loop data in memory. It imports no reader."""
