import json

import numpy as np
import pytest

from kilopost import InputError, Run
from kilopost.analysis import jams
from kilopost.analysis.loop_data import loops_of_run
from kilopost.analysis.scores import Comparison
from kilopost.analysis.smoothing import smoothed_speeds
from kilopost.commands import compare
from kilopost.readers.loop_file import read_loops
from kilopost.units import format_clock
from made_up import steady, stop_and_go, wave_speed_field, write_run


@pytest.mark.parametrize("wave_km_h", [-11, -15, -20])
def test_wave_speed_is_found_between_every_two_stations(wave_km_h):
    found = jams.wave_speeds(stop_and_go(wave_km_h))
    assert found[:-1] == pytest.approx(wave_km_h, abs=0.5)


def test_free_traffic_has_no_breakdown_discharge_or_waves():
    loops = stop_and_go()
    loops.speed[:] += 80
    for measure in (jams.breakdown_times, jams.discharge_flows, jams.wave_speeds):
        assert np.isnan(measure(loops)).all()


def test_breakdown_and_discharge_of_a_bottleneck():
    loops = steady([0, 1000, 2000], flow=4000.0)
    loops.speed[10, 0] = 20  # one slow minute is no breakdown
    loops.speed[30:90, 0] = 30
    loops.flow[30:90, 1] = 3500
    assert format_clock(jams.breakdown_times(loops)[0]) == "06:30"
    assert jams.discharge_flows(loops)[1] == 3500


def test_smoothing_carries_waves_between_stations():
    loops = stop_and_go()
    times, between = loops.times[20:-20], np.array([350.0, 1100.0])
    error = smoothed_speeds(loops, times, between) - wave_speed_field(times, between)
    assert np.abs(error).max() < 2  # the waves are 40 km/h high


def test_coarser_speeds_are_weighted_by_flow_and_start_on_the_clock():
    loops = steady([0], periods=8, begin=6 * 3600 - 120.0)
    loops.flow[2:7, 0], loops.speed[2:7, 0] = [3000, 1000, 0, 0, 0], [100, 20, *[np.nan] * 3]
    coarse = loops.coarsened(300)
    assert (coarse.begin, coarse.flow.tolist(), coarse.speed.tolist()) == (21600, [[800]], [[80]])


def test_command_scores_a_known_difference(tmp_path, capsys, png_only):
    measured, simulated = steady([1000, 2000, 9000]), steady([1004, 2000], begin=5.5 * 3600)
    simulated.flow[:, 0], simulated.speed[:, 0] = 1400, 92
    measured.table().to_csv(tmp_path / "loops.csv", index=False)
    run = write_run(tmp_path / "run", simulated)
    compare.main([str(run), str(tmp_path / "loops.csv")])

    scores = json.loads((run / "comparison" / "comparison.json").read_text())
    assert (scores["begin_s"], scores["end_s"]) == (6 * 3600, 7.5 * 3600)
    assert scores["geh_mean"] == pytest.approx((10 + 0) / 2)  # sqrt(2 x 400^2 / 3200) = 10
    assert scores["geh_below_5"] == 0.5
    assert scores["speed_rmse_km_h"] == pytest.approx(8 / 2**0.5)
    assert "no detector at km 9" in capsys.readouterr().err
    assert (run / "comparison" / "figures" / "comparison_map.pdf").exists()


def test_a_station_gets_the_finer_of_two_detectors_without_its_short_last_period(tmp_path):
    rows = ["slow,1000,all,0,120,1,1", "fast,1000,1,0,60,2,2", "fast,1000,all,0,60,600,90"]
    rows += ["fast,1000,all,60,120,1200,80", "fast,1000,all,120,130,3,3"]
    header = "detector,position_m,lane,begin_s,end_s,flow_veh_h,speed_km_h"
    (write_run(tmp_path, steady([0])) / "detectors.csv").write_text("\n".join([header, *rows, ""]))
    loops = loops_of_run(Run(tmp_path), np.array([1000.0]))
    assert (loops.period, loops.flow.tolist()) == (60, [[600], [1200]])
    assert loops.speed.tolist() == [[90], [80]]


def test_a_standstill_is_not_excused_but_a_broken_loop_is(tmp_path):
    measured, simulated = steady([0, 1000]), steady([0, 1000])
    simulated.flow[:, 0], simulated.speed[:, 0] = 0, np.nan
    measured.flow[:30, 1] = measured.speed[:30, 1] = np.nan
    simulated.flow[:30, 1] = 60
    stations = Comparison.of(Run(write_run(tmp_path, simulated)), measured).stations()
    assert list(stations.speed_rmse_km_h) == [100, 0]
    assert list(stations.geh_max) == pytest.approx([60, 0])


@pytest.mark.parametrize(
    ("simulated", "message"),
    [
        (steady([1000], begin=0.0), "time.start"),
        (steady([1000], begin=21630.0), "do not line up"),
        (steady([5000]), "no detector within"),
    ],
)
def test_a_run_that_does_not_meet_the_data_is_refused(tmp_path, simulated, message):
    with pytest.raises(InputError, match=message):
        Comparison.of(Run(write_run(tmp_path, simulated)), steady([1000]))


def test_the_a5_morning_gives_the_facts_published_with_it(shared):
    loops = read_loops(shared / "data" / "a5_loops.csv")
    assert loops.flow.shape == (240, 11)
    morning = loops.between(5.5 * 3600, 8.5 * 3600)
    onsets = [format_clock(time) for time in jams.breakdown_times(morning)[:5]]
    assert onsets == ["07:50", "07:35", "07:15", "06:50", "06:35"]
    assert jams.discharge_flows(morning)[loops.station(473_000)] == pytest.approx(5240, rel=0.01)
    assert loops.coarsened(900).flow.max() == pytest.approx(5800, rel=0.01)
    assert -16 <= np.nanmedian(jams.wave_speeds(loops)) <= -14
    speeds = morning.coarsened(300).speed
    assert np.sqrt(speeds.var(axis=0).mean()) == pytest.approx(22.9, abs=0.05)
