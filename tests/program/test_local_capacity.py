"""What limits the flow at one place: a section's factors, a sign, a full exit and a meter."""

import pytest

from test_corridors import from_ramp, off_ramp, on_ramp, run
from traffic import between, driver, flow, histories, loop, model, ring, scenario, stretch

CAR = model("idm_plus", desired_speed=30, time_gap=1, min_gap=2, accel=1.5)
SPACING = 7  # m: the 4.5 m of a car and the 2.5 m that a ramp's queue leaves


def loops(period, **places):
    return [{"name": name, "at": at, "period": period} for name, at in places.items()]


@pytest.mark.parametrize("memory", [{}, {"queue_gap_factor": 1.5, "queue_speed": 1}])
@pytest.mark.parametrize("changer", [None, "lmrs"])
def test_sections_scale_the_time_gap_while_they_hold(kilopost, memory, changer):
    """Behind a slower leader IDM+ keeps min_gap + v T exactly."""
    sections = [
        between(3000, 9000, time_gap_factor=1.5),
        between(0, 12000, time_gap_factor=1.2, begin=300, end=600),
    ]
    classes = {
        "car": driver(CAR, changer, share=[{"at": 1, "value": 0}, {"at": 2, "value": 1}], **memory),
        "lead": driver(CAR | {"desired_speed": 20}, share="rest"),
    }
    inflow = {"flow": [{"at": 3, "value": "1800 veh/h"}, {"at": 3, "value": "0 veh/h"}]}
    road = stretch(15000, sections=sections)
    result = run(kilopost, road, None, 740, cars=classes, inflow=inflow)
    position = histories(result, "position_m")[0]
    gaps = (position[:, 0] - position[:, 1] - 4.5)[[140, 290, 440, 590, 730]]
    # 140 s after each change, when what is left of it is far under a centimetre.
    assert gaps == pytest.approx([2 + 20 * gap for gap in (1, 1.5, 1.8, 1.2, 1)], abs=0.01)


def test_sections_scale_each_drivers_own_speed(kilopost):
    sections = [between(1000, 5000, speed_factor=0.8), between(3000, 4000, speed_factor=0.5)]
    result = run(
        kilopost,
        stretch(8000, sections=sections),
        None,
        600,
        cars=driver(CAR),
        inflow=flow(30),
        detectors=loops(600, free=700, first=1000, both=3900, after=7900),
    )
    speeds = [loop(result, name).speed_km_h.item() for name in ("free", "first", "both", "after")]
    assert speeds == pytest.approx([108, 86.4, 43.2, 108], abs=0.9)  # 1 m/s2 for one step


@pytest.mark.parametrize("step", [0.1, 0.5])
@pytest.mark.parametrize("following", ["idm", "idm_plus", "acc", "gipps"])
def test_drivers_meet_a_limit_at_its_sign_by_gentle_braking(kilopost, following, step):
    road = stretch(3000, sections=[between(2000, 2300, speed_limit="50 km/h")])
    signs = loops(600, far=1400, sign=2000, end=2299)
    cars = driver(following, limit_factor=1.1)
    result = run(kilopost, road, None, 600, step=step, cars=cars, inflow=flow(60), detectors=signs)
    assert loop(result, "far").speed_km_h.item() > 118  # they want 120, and braking takes 440 m
    for name in ("sign", "end"):
        assert loop(result, name).speed_km_h.item() == pytest.approx(55, abs=3.6 * step)
    speed = histories(result, "speed_m_s")[0][:, 0]
    assert max(speed[:-1][:100] - speed[1:][:100]) == pytest.approx(1)


def with_capacity(capacity, **keys):
    return [off_ramp(0.5, 3000)[0] | {"capacity": f"{capacity} veh/h", **keys}]


@pytest.mark.parametrize("step", [0.1, 0.5])
@pytest.mark.parametrize(("lanes", "changer"), [(1, None), (2, "motorway")])
def test_a_full_exit_passes_its_capacity_and_backs_onto_the_road(kilopost, lanes, changer, step):
    road = stretch(3500, lanes, off_ramps=with_capacity(360, storage=10 * SPACING))
    result = run(
        kilopost,
        road,
        None,
        1500,
        step=step,
        cars=driver(CAR, changer),
        inflow=flow(1200),
        detectors=loops(300, before=2800),
    )
    left = result.table("trips").query("exit == 'exit' and exit_time_s > 900")
    assert len(left) == pytest.approx(60, abs=2)  # one at each end of the ten minutes
    speeds = loop(result, "before", "1").speed_km_h
    assert speeds.iloc[0] > 80
    assert speeds.iloc[-1] < 30
    # One who squeezes in may overfill it.
    assert result.summary["ramps"]["exit"]["longest_queue_m"] == pytest.approx(70, abs=SPACING)


def test_a_capacity_for_each_lane_counts_all_of_the_exits(kilopost):
    ramps = [off_ramp(1, 1000)[0] | {"capacity": "180 veh/h/lane", "storage": 0}]
    road = stretch(1500, 3, sections=[between(1000, 1500, lanes=1)], off_ramps=ramps)
    trips = run(kilopost, road, "motorway", 900, inflow=flow(600)).table("trips")
    assert len(trips.query("exit == 'exit' and exit_time_s > 300")) == pytest.approx(60, abs=2)


def test_an_exit_with_capacity_to_spare_slows_no_one(kilopost):
    def trips(ramps):
        road = stretch(3500, 2, off_ramps=ramps)
        return run(kilopost, road, "motorway", 600, inflow=flow(1200)).table("trips")

    assert trips(with_capacity(1500)).equals(trips(off_ramp(0.5, 3000)))


def metered(kilopost, **meter):
    road = stretch(2000, 2, on_ramps=on_ramp(900, meter={"rate": "300 veh/h"} | meter))
    signal = loops(600, signal=1000)
    return run(kilopost, road, None, 1200, cars=driver(CAR, "lmrs"), detectors=signal)


def test_the_queue_at_a_meter_grows_by_what_it_holds_back(kilopost):
    """900 - 300 veh/h for 20 minutes are 200 vehicles."""
    queue = metered(kilopost).summary["ramps"]["ramp"]
    assert queue["longest_queue_m"] == pytest.approx(200 * SPACING, abs=SPACING)
    assert queue["mean_queue_m"] == pytest.approx(100 * SPACING, abs=SPACING)


@pytest.mark.parametrize(("setback", "speed"), [(0, 0), (75, 15)])
def test_vehicles_leave_a_meter_from_rest(kilopost, setback, speed):
    """v^2 = 2 accel setback"""
    result = metered(kilopost, setback=setback)
    assert loop(result, "signal", "0", 600).speed_km_h.item() == pytest.approx(3.6 * speed)


def test_a_meter_lets_go_what_its_ramp_cannot_store(kilopost):
    result = metered(kilopost, storage=20 * SPACING)
    assert result.summary["vehicles"]["waiting"] == pytest.approx(20, abs=1)
    assert len(from_ramp(result, 600)) > 130  # of 150, less those still on the road


def test_a_meter_passes_a_rate_too_high_for_each_to_stop(kilopost):
    ramps = on_ramp(2000, merge_length=0, meter={"rate": "1500 veh/h"})
    road = stretch(2000, sections=[between(1000, 2000, lanes=2)], on_ramps=ramps)
    entered = kilopost.run(scenario(road, driver(CAR, "lmrs"), 600)).summary["vehicles"]["entered"]
    assert entered == pytest.approx(250, rel=0.04)  # a step's wait in each headway of 2.4 s


@pytest.mark.parametrize("step", [0.1, 0.5])
@pytest.mark.parametrize("capacity", ["1800 veh/h", "900 veh/h/lane"])
def test_a_jam_beyond_the_end_passes_its_capacity_and_grows_upstream(kilopost, capacity, step):
    result = run(
        kilopost,
        stretch(4000, 2),
        None,
        1200,
        step=step,
        cars=driver(CAR, "motorway"),
        inflow=flow(3000),
        outflow={"capacity": capacity},
        detectors=loops(300, upstream=3300),
    )
    left = result.table("trips").query("exit_time_s > 600")
    assert len(left) == pytest.approx(300, abs=4)  # one a lane at each end of the ten minutes
    speeds = loop(result, "upstream").speed_km_h
    assert speeds.iloc[0] > 80
    # The steady state at 900 veh/h a lane: v / (4.5 m + min_gap + v T) = 0.25 a second.
    assert speeds.iloc[-1] == pytest.approx(3.6 * 6.5 / 3, rel=0.1)  # waves are still dying down


def test_a_shut_end_stops_all_and_opens_again(kilopost):
    points = [{"at": 300, "value": "0 veh/h"}, {"at": 300, "value": "9000 veh/h"}]
    keys = {"cars": driver(CAR), "inflow": flow(1200), "outflow": {"capacity": points}}
    result = run(kilopost, stretch(1000), None, 600, **keys)
    left = result.table("trips").exit_time_s
    assert not left.between(150, 300).any()
    assert (left < 300).sum() <= 12
    assert (left > 300).sum() > 120  # more than arrive, as the queue leaves


def test_an_end_with_capacity_to_spare_slows_no_one_but_to_its_speed(kilopost):
    def result(**keys):
        cars, end = driver(CAR), loops(300, end=1990)
        return run(
            kilopost, stretch(2000), None, 300, cars=cars, inflow=flow(600), detectors=end, **keys
        )

    spare = {"capacity": "2000 veh/h"}
    assert result(outflow=spare).table("trips").equals(result().table("trips"))
    slowed = loop(result(outflow=spare | {"speed": "72 km/h"}), "end").speed_km_h.item()
    assert slowed == pytest.approx(72, abs=0.5)  # 10 m/s have decayed for six times 2 s


@pytest.mark.parametrize(("side", "used"), [("slow", {1, 2}), ("fast", {2, 3})])
def test_an_exit_is_taken_from_lanes_that_also_go_on(kilopost, side, used):
    ramps = [off_ramp(0.5, 3000)[0] | {"lanes": 2, "side": side}]
    result = run(kilopost, stretch(3200, 3, off_ramps=ramps), "motorway", 600, inflow=flow(4500))
    lanes = result.table("trips").groupby("exit").exit_lane.agg(set)
    assert (lanes["exit"], lanes["end"]) == (used, {1, 2, 3})


@pytest.mark.parametrize(
    ("road", "keys", "complaint"),
    [
        (ring(1000), {"outflow": {"capacity": "1 veh/h"}}, "a ring has no end"),
        (ring(1000), {"shares": "even"}, "the same choice at every lap"),
        (stretch(1000), {"outflow": {"speed": 10}}, "outflow.capacity"),
        (stretch(1000, 2, off_ramps=[off_ramp(0.1, 500)[0] | {"lanes": 3}]), {}, "has fewer"),
    ],
)
def test_an_impossible_end_or_exit_is_refused(kilopost, road, keys, complaint):
    path = kilopost.write(scenario(road, driver(CAR, "lmrs"), 10, **keys))
    assert complaint in kilopost("check", path, status=2).stderr
