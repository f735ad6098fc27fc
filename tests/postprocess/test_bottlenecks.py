"""Bottlenecks on maps that are drawn from kinematic waves, and on a simulated closure."""

import numpy as np
import pytest

import kilopost as package
from kilopost.analysis.bottlenecks import UPWIND_S, find_bottlenecks
from kilopost.plot.look import SpeedMap

DT, DX = 30.0, 100.0
TIMES, PLACES = np.arange(0, 7201, DT), np.arange(0, 20_001, DX)
T, X = np.meshgrid(TIMES[1:] - DT / 2, PLACES[1:] - DX / 2, indexing="ij")
WAVE = 15 / 3.6


def queue(head, begin, end, growth):
    """Its tail moves upstream at `growth` m/s, and from the end its head follows as a wave."""
    return (head - growth * (T - begin) < X) & (head - WAVE * np.maximum(T - end, 0) > X)


def found(jammed, flows=4000.0, **options):
    speeds = np.where(jammed, 20.0, 110.0)
    flows = np.broadcast_to(flows, speeds.shape)
    return find_bottlenecks(SpeedMap(TIMES, PLACES, speeds, flows, flows / speeds), 60, **options)


def test_a_queue_gives_its_place_its_times_its_length_and_its_flows():
    table = found(queue(15_000, 1200, 3000, 2), np.where((T > 1200) & (T < 3000), 3300.0, 4000))
    ((_, row),) = table.iterrows()
    assert row.position_m == 15_000
    assert row.begin_s == pytest.approx(1200, abs=DT)
    assert row.end_s == pytest.approx(3000, abs=2 * DT)  # its head clears two cells in that time
    assert row.longest_queue_m == pytest.approx(2 * 1800, abs=DX)
    assert row.flow_before_veh_h == pytest.approx(4000, abs=700 / 10)  # one period in ten is late
    late = (row.end_s - 3000) / (row.end_s - row.begin_s - DT)  # the share of periods past the end
    assert row.discharge_veh_h == pytest.approx(3300 + 700 * late)


def test_the_waves_that_one_place_sends_are_one_bottleneck():
    waves = (X < 15_000) & (T - (15_000 - X) / WAVE > 1200) & (T - (15_000 - X) / WAVE < 3000)
    table = found(waves & ((T + X / WAVE) % 400 < 150))
    assert table.position_m.tolist() == [15_000]


def test_two_places_and_two_spells_are_listed_with_the_worst_first():
    jams = queue(5000, 600, 1200, 1) | queue(15_000, 600, 3000, 2) | queue(5000, 4000, 5500, 1)
    table = found(jams)
    assert table.position_m.tolist() == [15_000, 5000, 5000]
    assert table.begin_s.to_numpy() == pytest.approx([600, 4000, 600], abs=3 * DT)


def test_free_traffic_and_a_ripple_have_none():
    assert found((abs(T - 615) < 1) & (abs(X - 5000) < DX)).empty


def test_a_wave_round_a_ring_does_not_begin_again_at_the_seam():
    wave = ((X - 5000 + WAVE * (T - 600)) % 20_000 < 600) & (T > 600)
    assert len(found(wave)) == 3  # it crosses the seam at 1800 s and at 6600 s
    assert len(found(wave, is_ring=True)) == 1


@pytest.mark.parametrize("field", [{"dx": 100, "dt": 30}, None], ids=["kept", "simulated again"])
def test_the_tutorials_closure_is_found_and_named(kilopost, field):
    result = kilopost.run(package.example("tutorial/incident"), overrides={"output.field": field})
    run = package.load(result.directory)
    worst = run.bottlenecks.iloc[0]
    assert worst.cause == "closure"
    assert worst.position_m == pytest.approx(6000, abs=200)
    assert 600 <= worst.begin_s < 1200 <= worst.end_s <= 1200 + UPWIND_S
    loop = run.detectors.query("detector == 'downstream' and lane == 'all'").set_index("begin_s")
    counted = loop.flow_veh_h.loc[worst.begin_s + 1 : worst.end_s - 1].mean()
    # The loop is 700 m on and counts whole minutes, so one minute in eight may differ.
    assert worst.discharge_veh_h == pytest.approx(counted, 1 / 8)
