"""Each car-following model against its exact solution, SUMO or measured traffic."""

import shutil
import subprocess
import xml.etree.ElementTree as ET

import numpy as np
import pandas as pd
import pytest

from reference import optimal_velocity
from traffic import cast, driver, histories, model, placed, replaying, ring, scenario, stretch

TREIBER = {"desired_speed": 120 / 3.6, "time_gap": 1.6, "min_gap": 2, "accel": 0.73, "decel": 1.67}
IDM = driver(model("idm", **TREIBER), length=5)


def idm_gap(speed):
    return (2 + 1.6 * speed) / (1 - (speed / TREIBER["desired_speed"]) ** 4) ** 0.5


def platoon(kilopost, follower, lead, spacings, duration, step=0.1, speeds=None):
    """Positions and speeds [time, vehicle] behind a leader that replays rows of (time, speed)."""
    fronts = 3000 - np.cumsum([0, *spacings])
    speeds = [lead[0][1]] * len(fronts) if speeds is None else speeds
    names = ["lead"] + ["car"] * len(spacings)
    rows = [(name, 1, x, v) for name, x, v in zip(names, fronts, speeds, strict=True)]
    classes = cast(car=follower, lead=replaying(kilopost, lead, length=follower.get("length", 4.5)))
    rest = {"initial": placed(kilopost, rows), "output": {"trajectories": {}}}
    result = kilopost.run(scenario(stretch(100_000), classes, duration, step, **rest))
    assert result.summary["collisions"] == 0
    return histories(result, "position_m", "speed_m_s")


def swaying(period, duration, mean=20, amplitude=0.1):
    times = np.arange(0, duration + 0.05, 0.1).round(1)
    return list(zip(times, mean + amplitude * np.sin(2 * np.pi * times / period), strict=True))


def amplitudes(speed):
    return np.ptp(speed[len(speed) // 2 :], axis=0) / 2


def nudged_ring(kilopost, car, count, spacing, speed, duration, step=0.1, every=10, nudge=1):
    """Uniform traffic on a ring, with a wave in the positions."""
    shifts = nudge * (1 + np.sin(2 * np.pi * np.arange(count) / count))
    rows = [("car", 1, index * spacing + shift, speed) for index, shift in enumerate(shifts)]
    rest = {"initial": placed(kilopost, rows), "output": {"trajectories": {"every": every}}}
    return kilopost.run(scenario(ring(count * spacing), car, duration, step, **rest))


@pytest.mark.parametrize(
    ("follower", "gap"),
    [
        (IDM, 36.443),
        (driver(model("idm_plus", **TREIBER), length=5), 2 + 1.6 * 20),
        (driver(model("gipps", reaction_time=0.8, min_gap=2), length=5), 2 + 1.5 * 0.8 * 20),
        (driver(model("krauss", sigma=0, time_gap=1.1, min_gap=2), length=5), 2 + 1.1 * 20),
        (driver(model("acc", time_gap=1.4, min_gap=2), length=5), 2 + 1.4 * 20),
    ],
    ids=["idm", "idm_plus", "gipps", "krauss", "acc"],
)
def test_the_steady_gap_at_20_m_s(kilopost, follower, gap):
    position, _ = platoon(kilopost, follower, [(0, 20), (1, 20)], [60], 300)
    assert position[-1, 0] - position[-1, 1] - 5 == pytest.approx(gap, abs=1e-3)


def test_idm_capacity(kilopost):
    def uniform_flow(count):
        road = scenario(ring(1000), IDM, 200, warmup=150, initial={"count": count, "speed": 18})
        return kilopost.run(road).summary["flow_veh_h_lane"]

    flows = [uniform_flow(count) for count in (22, 26, 30)]
    assert flows[0] < flows[1] > flows[2]
    assert flows[1] == pytest.approx(1743, abs=1)


@pytest.mark.parametrize(("speed", "grows"), [(22.5, True), (23.4, False)])
def test_idm_is_unstable_below_22_95_m_s(kilopost, speed, grows):
    """The limit is that of the longest waves, so the ring is long and the step short."""
    result = nudged_ring(kilopost, IDM, 300, idm_gap(speed) + 5, speed, 1000, 0.02, 250, nudge=5)
    spread = histories(result, "speed_m_s")[0].std(axis=1)
    assert (spread[-1] > spread[1]) == grows


@pytest.mark.parametrize("speed_gain", [0, 0.4])
@pytest.mark.parametrize(("factor", "grows"), [(0.9, True), (1.1, False)])
def test_ov_and_fvdm_are_unstable_where_the_curve_is_steep(kilopost, factor, grows, speed_gain):
    """Linearised, long waves grow where V' > sensitivity / 2 + speed_gain."""
    curve = {"desired_speed": 30, "inflection": 25, "width": 12, "jam_spacing": 7}
    slope = (optimal_velocity(curve, 28.001) - optimal_velocity(curve, 27.999)) / 0.002
    curve["sensitivity"] = 2 * (slope - speed_gain) * factor
    car = driver(
        model("fvdm", speed_gain=speed_gain, **curve) if speed_gain else model("ov", **curve)
    )
    result = nudged_ring(kilopost, car, 50, 28, optimal_velocity(curve, 28), 200, 0.01, 50)
    spread = histories(result, "speed_m_s")[0].std(axis=1)
    assert (spread[-1] > spread[1]) == grows


def test_the_sugiyama_ring_jams_with_a_wave_of_minus_20_km_h(kilopost, record_property):
    """22 cars on 230 m at about 30 km/h (Sugiyama et al. 2008). The curve is scaled to suit."""
    curve = {"desired_speed": 40 / 3.6, "inflection": 10, "width": 3.5, "jam_spacing": 5}
    car = driver(model("ov", sensitivity=2.2, **curve), length=4)
    result = nudged_ring(kilopost, car, 22, 230 / 22, 6, 900, every=1)
    assert result.summary["collisions"] == 0
    position, speed = (column[600:] for column in histories(result, "position_m", "speed_m_s"))
    assert np.all(speed.min(axis=1) < 2)
    assert np.all(speed.max(axis=1) > 9)
    phase = np.angle(((speed.max() - speed) ** 4 * np.exp(2j * np.pi * position / 230)).sum(axis=1))
    wave = 3.6 * np.polyfit(np.arange(len(phase)), np.unwrap(phase) * 230 / (2 * np.pi), 1)[0]
    record_property("wave_km_h", wave)
    assert wave == pytest.approx(-20, abs=4)


@pytest.mark.parametrize(("product", "grows"), [(0.43, False), (0.57, True)])
def test_a_gm_platoon_is_stable_for_lambda_t_below_a_half(kilopost, product, grows):
    """Holding a command for a step adds half a step to the delay."""
    gain = product / (1 + 0.05 / 2) * 30
    car = driver(model("gm", gain=gain, m=0, l=1), length=5, delay=1)
    _, speed = platoon(kilopost, car, swaying(25, 300), [35] * 6, 300, step=0.05)
    assert np.all((np.diff(amplitudes(speed)) > 0) == grows)


@pytest.mark.parametrize("time_gap", [1.1, 2.4, 2.9])
def test_acc_is_string_stable_only_from_2_66_s(kilopost, time_gap):
    s = 2j * np.pi / 60
    gain = abs((0.07 * s + 0.23) / (s**2 + (0.07 + 0.23 * time_gap) * s + 0.23))
    car = driver(model("acc", time_gap=time_gap, min_gap=3), length=5)
    _, speed = platoon(kilopost, car, swaying(60, 360), [8 + 20 * time_gap] * 4, 360, step=0.05)
    found = (amplitudes(speed)[-1] / amplitudes(speed)[0]) ** (1 / 4)
    assert found == pytest.approx(gain, abs=2e-3)
    assert (found < 1) == (time_gap >= 2.66)


def test_cacc_keeps_its_short_gap_behind_its_like_and_damps_at_any_step(kilopost):
    lead = [(0, 25), (100, 25), (105, 20), (106, 20)]
    runs = [
        platoon(kilopost, driver("cacc", length=5), lead, [35.5] + [23] * 4, 160, step)
        for step in (0.02, 0.1, 0.25)
    ]
    for position, speed in runs:
        gaps = -np.diff(position[-1]) - 5
        assert gaps == pytest.approx([3 + 1.1 * 20] + [3 + 0.6 * 20] * 4, abs=0.01)
        assert np.all(np.diff(speed.min(axis=0)[1:]) > -0.01)
    each_second = [speed[:: (len(speed) - 1) // 160] for _, speed in runs]
    assert np.abs(each_second[1] - each_second[0]).max() < 0.1
    assert np.abs(each_second[2] - each_second[0]).max() < 0.3


@pytest.mark.parametrize(("response", "jam"), [("instant", 0), ("gradual", 0), ("gradual", 10)])
@pytest.mark.parametrize("per_km", [10, 22, 45])
def test_spacing_speed_flow_against_density(kilopost, response, jam, per_km):
    car = driver(model("spacing_speed", response=response, jam_spacing=jam))
    road = scenario(ring(1000), car, 130, warmup=120, initial={"count": per_km})
    k = per_km / 1000
    expected = 3600 * min(20 * k, (1 - k * jam) / 2)
    assert kilopost.run(road).summary["flow_veh_h_lane"] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("response", ["instant", "gradual"])
def test_spacing_speed_rates_and_least_spacing(kilopost, response):
    lead = [(0, 20), (20, 20), (40, 0), (100, 0), (101, 20), (102, 20)]
    car = driver(model("spacing_speed", response=response))
    position, speed = platoon(kilopost, car, lead, [50], 250)
    spacing, rate = position[:, 0] - position[:, 1], np.diff(speed[:, 1]) / 0.1
    assert spacing.min() == pytest.approx(10, abs=0.1)
    if response == "instant":
        assert speed[1:, 1] == pytest.approx(np.clip((spacing[:-1] - 10) / 2, 0, 20), abs=1e-6)
    else:
        assert rate.max() == pytest.approx(0.2)
        assert rate[215:240] == pytest.approx(-0.3)


@pytest.mark.parametrize(
    ("hard_braking", "speed"), [("matching", 20 - 0.1 * 10**2 / (2 * 30)), ("at_once", 30 / 2)]
)
def test_spacing_speed_brakes_hard(kilopost, hard_braking, speed):
    """At 20 m/s and a spacing of 40 m behind a leader at 10, which is 30 m more than the least."""
    car = driver(model("spacing_speed", hard_braking=hard_braking))
    classes = cast(car=car, lead=replaying(kilopost, [(0, 10)]))
    initial = placed(kilopost, [("car", 1, 100, 20), ("lead", 1, 140, 10)])
    road = scenario(stretch(900), classes, 0.1, initial=initial, output={"trajectories": {}})
    assert histories(kilopost.run(road), "speed_m_s")[0][1, 0] == pytest.approx(speed)


def test_gipps_equations_with_a_step_of_the_reaction_time(kilopost):
    """Equation 5 of Gipps (1981), free and following."""
    tau, a, b, b_hat, desired = 0.8, 1.7, 3.4, 3.6, 25
    keys = {"accel": a, "decel": b, "leader_decel": b_hat, "desired_speed": desired}
    car = driver(model("gipps", reaction_time=tau, min_gap=2, **keys), length=4.5)
    lead = [(0, 15), (40, 15), (48, 5), (60, 20)]
    position, speed = platoon(kilopost, car, lead, [150], 80, tau, speeds=[15, 0])
    v, leader, room = speed[:-1, 1], speed[:-1, 0], position[:-1, 0] - position[:-1, 1] - 6.5
    free = v + 2.5 * a * tau * (1 - v / desired) * np.sqrt(0.025 + v / desired)
    safe = -b * tau + np.sqrt((b * tau) ** 2 + b * (2 * room - v * tau + leader**2 / b_hat))
    assert 10 < (free < safe).sum() < 90
    assert speed[1:, 1] == pytest.approx(np.minimum(free, safe), abs=1e-6)


def sumo_platoon(folder, fronts, step):
    """Krauss without dawdling: a fast platoon starts, and runs up to a slow vehicle."""
    usual = 'sigma="0" speedDev="0" tau="1" minGap="2.5" accel="2.6" decel="4.5" length="4.5"'
    vehicles = "".join(
        f'<vehicle id="{i}" type="{"car" if i else "lead"}" route="r" depart="0" departPos="{x}"/>'
        for i, x in enumerate(fronts)
    )
    files = {
        "n.xml": '<nodes><node id="a" x="0" y="0"/><node id="b" x="5000" y="0"/></nodes>',
        "e.xml": '<edges><edge id="e" from="a" to="b" speed="50"/></edges>',
        "r.xml": f'<routes><vType id="car" maxSpeed="30" {usual}/><vType id="lead" maxSpeed="4" '
        f'{usual}/><route id="r" edges="e"/>{vehicles}</routes>',
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    for command in (
        "netconvert -X never -n n.xml -e e.xml -o net.xml",
        f"sumo -X never -n net.xml -r r.xml --step-length {step} --end 60 --precision 6 "
        "--xml-validation.net never --xml-validation.routes never --fcd-output fcd.xml",
    ):
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    rows = [
        sorted(row, key=lambda v: v.get("id")) for row in ET.parse(folder / "fcd.xml").getroot()
    ]
    return [np.array([[float(v.get(k)) for v in row] for row in rows]) for k in ("pos", "speed")]


@pytest.mark.skipif(not shutil.which("netconvert"), reason="SUMO is not installed")
@pytest.mark.parametrize(("step", "metres", "m_s"), [(0.1, 0.02, 0.02), (1, 1, 0.5)])
def test_krauss_without_dawdling_matches_sumo(kilopost, record_property, step, metres, m_s):
    fronts = [500, 100, 90, 80, 70, 60]
    expected = sumo_platoon(kilopost.folder, fronts, step)
    classes = cast(
        car=driver(model("krauss", sigma=0, desired_speed=30)),
        lead=driver(model("krauss", sigma=0, desired_speed=4)),
    )
    rows = [("car" if index else "lead", 1, x, 0) for index, x in enumerate(fronts)]
    rest = {"initial": placed(kilopost, rows), "output": {"trajectories": {}}}
    result = kilopost.run(scenario(stretch(5000), classes, 60, step, **rest))
    found = histories(result, "position_m", "speed_m_s")
    errors = [np.abs(ours[:-1] - sumo).max() for ours, sumo in zip(found, expected, strict=True)]
    record_property("largest_errors_m_and_m_s", errors)
    assert expected[1][:, -1].max() > 25
    assert expected[1][-1, -1] < 5
    assert errors[0] < metres
    assert errors[1] < m_s


def test_acc_amplifies_the_openacc_leader_as_the_real_cars_do(kilopost, shared, record_property):
    """The Joint Research Centre's platoon, without its first and last minute. Nothing is fitted."""
    data = pd.read_csv(shared / "data" / "openacc_platoon.csv").iloc[600:-600]
    measured = data[[f"v{car}" for car in range(1, 6)]].to_numpy()
    times = (data.t_s - data.t_s.iloc[0]).round(1)
    spacings = data.filter(like="gap").iloc[0] + 4.5
    lead = list(zip(times, measured[:, 0], strict=True))
    _, speed = platoon(
        kilopost, driver("acc"), lead, spacings, float(times.max()), 0.1, measured[0]
    )
    errors = np.sqrt(np.mean((speed - measured) ** 2, axis=0))
    record_property("speed_rmse_m_s", errors.round(2).tolist())
    record_property("lowest_m_s", speed.min(axis=0).round(1).tolist())
    record_property("lowest_measured_m_s", measured.min(axis=0).round(1).tolist())
    assert errors[0] < 1e-6
    assert np.all(np.diff(speed.min(axis=0)) < 0)
    assert speed[:, -1].min() == pytest.approx(measured[:, -1].min(), abs=2.5)
    copying_the_leader = np.sqrt(np.mean((measured[:, :1] - measured) ** 2, axis=0))
    record_property("rmse_of_copying_the_leader_m_s", copying_the_leader.round(2).tolist())
    assert np.all(errors[1:] < copying_the_leader[1:])


def test_replay_follows_its_file_and_holds_the_last_speed(kilopost):
    position, speed = platoon(kilopost, IDM, [(0, 10), (10, 20), (15, 5)], [200], 20)
    times = np.arange(201) / 10
    assert speed[:, 0] == pytest.approx(np.interp(times, [0, 10, 15], [10, 20, 5]))
    assert position[-1, 0] - position[0, 0] == pytest.approx(150 + 62.5 + 25)
