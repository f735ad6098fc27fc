"""jobs/a5, on made-up loops at the A5's stations."""

import pandas as pd

STATIONS = [465.15, 466.65, 468.35, 469.88, 470.45, 471.55, 473, 474, 475, 476.3, 477.4]


def test_without_the_data_the_job_says_that_it_was_skipped(kilopost, tmp_path):
    nowhere = {"KILOPOST_SHARED": str(tmp_path)}
    assert kilopost.job("a5", "-o", "a5", env=nowhere).stdout.startswith("Skipped:")
    assert not (tmp_path / "a5").exists()
    assert "mistyped.csv" in kilopost.job("a5", "mistyped.csv", "-o", "a5", status=2).stderr


def test_a_quiet_morning_has_its_flows_and_misses_the_targets_of_a_jam(kilopost, tmp_path):
    flows = dict.fromkeys(STATIONS[:4], 600) | {470.45: 540} | dict.fromkeys(STATIONS[5:], 900)
    pd.DataFrame(
        [(minute, km, flow, 60, 130) for minute in range(300, 540) for km, flow in flows.items()],
        columns=["minute", "km", "flow_veh_h", "truck_flow_veh_h", "speed_kmh"],
    ).to_csv(tmp_path / "loops.csv", index=False)
    kilopost.job("a5", "loops.csv", "-o", "a5", "--seeds", 2)
    assert pd.read_csv(tmp_path / "a5" / "seeds.csv")["seed"].tolist() == [401, 402]
    met = pd.read_csv(tmp_path / "a5" / "targets.csv", index_col="figure")["seeds_on_target"]
    assert met["geh_below_5_percent"] == 2
    assert not met[["starts_at_merge", "breakdown_error_min", "discharge_error_percent"]].any()
