"""The figures of a junction, on made-up loops whose answers are known."""

import math

import pandas as pd
import pytest

from kilopost.junctions.figures import breakdown, undone_percent


def loops(speeds, flows):
    before = [("before", speed, 0, 0.2 if speed == speed else 1) for speed in speeds]
    after = [("after", 100, flow, 0.1) for flow in flows]
    columns = ["detector", "speed_km_h", "flow_veh_h", "occupancy"]
    return pd.DataFrame(before + after, columns=columns).assign(lane="all")


def test_the_flow_before_a_breakdown_and_the_discharge():
    """The queue's first ten minutes, and all that follows the queue, are left out."""
    speeds = [100, 100, 100, 90, 50, 40, 30, math.nan, 80, 30]
    flows = [3000, 3800, 4000, 4200, 9000, 9000, 3500, 3300, 9000, 9000]
    assert breakdown(loops(speeds, flows), 2) == pytest.approx(
        {"before": 2000, "discharge": 1700, "drop_percent": 15}
    )


def test_a_road_that_never_breaks_down_has_no_discharge():
    figures = breakdown(loops([100] * 4, [1000, 2000, 2000, 2000]), 1)
    assert figures["before"] == 2000
    assert math.isnan(figures["discharge"])


def test_a_change_is_undone_only_by_the_same_driver_going_back_soon():
    lanes = {1: "11221111111", 2: "12333333322", 3: "22222222221"}
    rows = [(time, id_, int(path[time])) for time in range(11) for id_, path in lanes.items()]
    assert undone_percent(pd.DataFrame(rows, columns=["time_s", "id", "lane"])) == pytest.approx(
        100 / 6
    )
