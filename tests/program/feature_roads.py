"""Small scenarios that between them use every feature, each with what must happen in it."""

import yaml

from harness import ROOT
from traffic import (
    EVERYTHING,
    between,
    driver,
    flow,
    mix,
    model,
    ring,
    scenario,
    stretch,
    uniform,
)

ROADS = {}
HILLS = [{"at": at, "value": g} for at, g in ((500, 0), (700, 0.04), (1400, -0.03), (1900, 0))]


def add(name, document, *, dx=10, timed=None, **least):
    """Turns every output on; with a `timed` stretch, travel times and energy too. `least` has the
    lowest value of some of the summary's counts.
    """
    cellular = "cell" in document["road"]
    document.setdefault("detectors", [{"every": 150, "period": 7}])
    document["output"] = EVERYTHING | {
        "field": {"dx": 15 if cellular else dx, "dt": 11},
        "trajectories": {"every": 13, "sample": 0.7},
    }
    if timed:
        start, end = timed
        stretches = [between(start, end), between(start + 30, end - 90)]
        document["output"] |= {"travel_times": stretches, "queue_period": 9}
        document["output"] |= {} if cellular else {"energy": True}
    ROADS[name] = (document, least)


def crowd(count, speed=0):
    return {"count": count, "speed": speed, "placement": "random"}


def varied(name, **parameters):
    return model(name, desired_speed=uniform(16, 36), **parameters)


def truck(lane_change, **keys):
    following = model("idm_plus", desired_speed=uniform(20, 25), accel=0.6)
    return driver(following, lane_change, length=uniform(10, 16), **keys)


def cells(length, lanes=1, boundary="ring"):
    return {"length": f"{length} cells", "cell": 7.5, "lanes": lanes, "boundary": boundary}


sag = yaml.safe_load((ROOT / "inputs" / "papers" / "sag_sluggish.yaml").read_text(encoding="utf-8"))
sag["time"] = {"step": 0.1, "duration": 400, "warmup": 50}
add("sag", sag, dx=100, exited=20)

EVERY_FOLLOWER = mix(
    idm=driver(varied("idm"), delay=uniform(0, 0.5), grade_response=model("goni_ros")),
    plus=driver(varied("idm_plus"), grade_response=model("recognition"), assist={"ratio": 0.5}),
    gm=driver(varied("gm", gain=uniform(9, 14), m=0.1, closing_l=0.9), delay=0.3),
    ov=driver(varied("ov"), powertrain=model("electric", mass=uniform(1500, 2500))),
    fvdm=driver(varied("fvdm"), powertrain=model("diesel", drag_area=uniform(0.6, 1))),
    acc=driver(varied("acc")),
    cacc=driver(varied("cacc")),
    krauss=driver(varied("krauss")),
    gipps=driver(varied("gipps")),
    spacing=driver(varied("spacing_speed", accel=1, decel=2)),
    truck=truck(None, power=uniform(5, 9)),
)
add(
    "every_following_model",
    scenario(
        stretch(3000, grade=HILLS, look_ahead=120),
        EVERY_FOLLOWER,
        120,
        warmup=20,
        initial=crowd(70, 10),
        inflow=flow(2400, arrivals="poisson"),
    ),
    timed=(0, 3000),
    exited=10,
    waiting=1,
)
HASTY = model("matsuyama", duration=2, pause=0, headway=0.2)
RECKLESS = mix(
    late=driver(varied("gm", gain=2, max_decel=1), delay=1.5, length=uniform(3, 18)),
    blind=driver(varied("ov", sensitivity=0.3, max_decel=0.5, jam_spacing=0, inflection=3)),
    slow=driver(model("idm", desired_speed=uniform(1, 20))),
)
add(
    "pile_ups",
    scenario(ring(2400, look_ahead=30), RECKLESS, 120, step=0.5, initial=crowd(120, 20)),
    collisions=100,
)
add(
    "pile_ups_across_lanes",
    scenario(
        ring(1800, 3, look_ahead=30),
        {n: c | {"lane_change": HASTY} for n, c in RECKLESS.items()},
        50,
        step=0.5,
        initial=crowd(240, 20),
    ),
    timed=(300, 900),
    collisions=100,
    lane_changes=50,
)
add("short_ring", scenario(ring(230), driver(varied("ov")), 60, initial=crowd(14)), timed=(0, 230))
add(
    "short_ring_with_lanes",
    scenario(ring(300, 3), driver(varied("idm"), "lmrs"), 50, step=0.5, initial=crowd(15)),
    lane_changes=3,
)
add(
    "too_short_to_share",
    scenario(stretch(60), driver("idm"), 60, inflow=flow(1200), detectors=[{"at": 30}]),
    exited=10,
)
add(
    "many_detectors",
    scenario(
        stretch(3000, 2, look_ahead=100),
        driver(varied("idm"), "mobil"),
        40,
        step=0.2,
        initial=crowd(100, 10),
        inflow=flow(3000, lane="random"),
        detectors=[{"every": 10, "period": 15}, {"name": "odd", "at": 1500, "period": 4}],
    ),
    lane_changes=10,
)

CHANGERS = {
    "mobil": mix(
        quick=driver(varied("idm"), model("mobil", politeness=0, threshold=0.05)),
        slow=driver(varied("krauss"), model("mobil", duration=uniform(1, 4), pause=2)),
        truck=truck(model("mobil", duration=5)),
    ),
    "lmrs": mix(
        car=driver(varied("idm_plus"), model("lmrs", x0=100), delay=uniform(0, 0.4)),
        gipps=driver(varied("gipps"), model("lmrs", x0=100, d_free=0.1, d_sync=0.2, d_coop=0.3)),
        truck=truck(model("lmrs", x0=100)),
    ),
    "nishimura": mix(
        human=driver(varied("idm", free_road="constant"), model("nishimura"), delay=0.6),
        automated=driver(varied("idm"), model("nishimura", duration=2, d_free=0.1), delay=0.2),
    ),
    "matsuyama": mix(
        gradual=driver(varied("spacing_speed"), model("matsuyama", headway=0.7)),
        instant=driver(varied("spacing_speed", response="instant"), model("matsuyama", headway=1)),
    ),
    "matsuyama_lags": mix(
        lags=driver(
            varied("spacing_speed", hard_braking="at_once"),
            model("matsuyama", headway=0.7, measured="lag", target="any"),
        ),
        headways=driver(varied("spacing_speed"), model("matsuyama", headway=0.7)),
    ),
}
for name, classes in CHANGERS.items():
    add(
        f"{name}_ring",
        scenario(ring(3000, 3, look_ahead=100), classes, 60, step=0.2, initial=crowd(200, 8)),
        lane_changes=30,
    )
add(
    "every_lane_changer",
    scenario(
        stretch(3000, 5, look_ahead=80, keep="right", grade=HILLS),
        mix(
            **{f"{a}_{b}": keys for a, group in CHANGERS.items() for b, keys in group.items()},
            cacc=driver(varied("cacc"), "mobil"),
            keeper=driver(varied("acc")),
        ),
        60,
        step=0.2,
        warmup=10,
        initial=crowd(300, 8),
        inflow=flow(8000, arrivals="poisson", lane="random"),
    ),
    lane_changes=100,
    exited=10,
)

COMMUTERS = mix(
    lmrs=driver(varied("idm_plus"), "lmrs", delay=0.2),
    mobil=driver(varied("idm"), model("mobil", duration=1)),
    truck=truck("lmrs", limit_factor=0.9, max_lane=2),
)


def ramp(name, at, veh_h, **keys):
    return {"name": name, "at": at, "inflow": flow(veh_h, arrivals="poisson"), **keys}


# Two, three and four equal domains all have a cut inside a merge lane.
add(
    "junctions",
    scenario(
        stretch(
            3600,
            2,
            look_ahead=100,
            on_ramps=[
                ramp("free", 800, 900, merge_length=500),
                ramp("fixed", 1700, 1200, meter={"rate": "600 veh/h"}),
                ramp("alinea", 2600, 1500, meter=model("alinea", period=10, target_occupancy=0.05)),
            ],
            off_ramps=[
                {"name": "first", "at": 1500, "share": 0.3},
                {"name": "second", "at": 2400, "share": 0.4},
            ],
        ),
        COMMUTERS,
        150,
        step=0.2,
        warmup=30,
        initial=crowd(100, 12),
        inflow=flow(3000, arrivals="poisson"),
    ),
    timed=(800, 2400),
    lane_changes=100,
    waiting=10,
)
add(
    "roadworks",
    scenario(
        stretch(
            3600,
            3,
            start="100.2 kp",
            look_ahead=100,
            sections=[
                between(100_900, 101_400, lanes=2),
                between(101_700, 102_000, lanes=4, side="fast"),
                between(102_300, 102_700, lanes=2, side="fast"),
                between(103_000, 103_400, lanes=4),
                between(101_000, 102_200, speed_limit=15, begin=20, end=70),
            ],
            closures=[
                between(102_050, 102_100, lanes=[2], begin=30, end=90),
                between(103_500, 103_550, lanes=[1, 2, 3], begin=40, end=75),
            ],
        ),
        COMMUTERS,
        150,
        step=0.2,
        initial=crowd(60, 12),
        inflow={"flow": [{"at": 0, "value": "6000 veh/h"}, {"at": 150, "value": "2000 veh/h"}]},
    ),
    timed=(102_000, 103_800),
    lane_changes=100,
    exited=10,
)
add(
    "ring_with_ramps",
    scenario(
        ring(
            2400,
            2,
            look_ahead=100,
            on_ramps=[
                ramp("seam", 0, 900, meter=model("alinea", period=10)),
                ramp("middle", 1100, 900),
                ramp("last", 2150, 600),
            ],
            off_ramps=[
                {"name": "near", "at": 400, "share": 0.3},
                {"name": "far", "at": 2000, "share": 0.2},
            ],
        ),
        COMMUTERS,
        150,
        step=0.2,
        initial=crowd(70, 12),
    ),
    lane_changes=50,
    exited=10,
)

NASCH = mix(
    acc=driver(model("nasch", slowdown=0)),
    human=driver(model("nasch", max_speed="3 cells/step", slowdown=uniform(0.1, 0.4))),
)
SNFS = mix(
    usual=driver("snfs"),
    far_sighted=driver(model("snfs", S=4, r=0.7, q=0.5, P1=0.8)),
    nasch=driver("nasch"),
)
for name, classes in (("nasch", NASCH), ("snfs", SNFS)):
    add(f"{name}_ring", scenario(cells(700), classes, 300, 1, 50, initial=crowd(200)))
    add(
        f"{name}_open",
        scenario(cells(700, 2, "open"), classes, 400, 1, inflow=flow(6000, arrivals="poisson")),
        timed=(0, 5250),
        exited=50,
        waiting=1,
    )


def signallers(*timings, **keys):
    return mix(
        **{
            f"{timing}_{response}": driver(
                model("snfs", max_speed=f"{speed} cells/step"),
                model("kukida", timing=timing, response=response, **keys),
            )
            for timing in timings
            for response, speed in (("ignore", 5), ("yield", 4), ("block", 6))
        }
    )


for name, road, classes, rest in (
    ("immediate", cells(900, 2), signallers("immediate"), {}),
    ("signalled", cells(900, 2), signallers("signalled"), {}),
    ("no_wish", cells(900, 2), signallers("immediate", "signalled", alongside="no_wish"), {}),
    ("short", cells(40, 3), signallers("signalled"), {"initial": crowd(30)}),
    ("mixed", cells(900, 4, "open"), signallers("immediate", "signalled"), {"inflow": flow(9000)}),
):
    add(
        f"kukida_{name}",
        scenario(road, classes, 200, 1, 20, **({"initial": crowd(550)} | rest)),
        lane_changes=20,
    )


# Lane 1 is closed from the start to beyond the first cut, and all are when the run is stopped.
add(
    "closed_entry",
    scenario(
        stretch(
            2400,
            3,
            look_ahead=100,
            closures=[
                between(0, 1300, lanes=[1], end=50),
                between(0, 40, lanes=[1, 2, 3], begin=55, end=80),
                between(0, 200, lanes=[3], begin=110),
            ],
        ),
        COMMUTERS,
        150,
        step=0.2,
        inflow=flow(4500, arrivals="poisson"),
    ),
    lane_changes=20,
    exited=10,
    waiting=10,
)
# Shorter than the 4 km at which drivers choose an exit, so they choose again on every lap.
add(
    "short_ring_with_exit",
    scenario(
        ring(900, 2, look_ahead=100, off_ramps=[{"name": "away", "at": 890, "share": 0.25}]),
        COMMUTERS,
        150,
        step=0.2,
        initial=crowd(50, 10),
    ),
    lane_changes=10,
    exited=10,
    on_road=9,
)


def habitual(desired, **keys):
    habits = model("motorway", x0=100, give_way=uniform(0, 1), room_distance=uniform(100, 600))
    following = model("idm_plus", desired_speed=desired, time_gap=uniform(0.8, 1.4))
    return driver(following, habits, queue_gap_factor=uniform(1, 2), queue_memory=20, **keys)


# The cuts of two, three and four equal domains lie in a weave, a fast-side entry of two lanes that
# then fork off, and a deceleration lane.
add(
    "junctions_as_built",
    scenario(
        stretch(
            3600,
            2,
            look_ahead=100,
            sections=[
                between(700, 1300, lanes=3),
                between(1600, 2200, lanes=4, side="fast"),
                between(2350, 2750, lanes=3),
            ],
            closures=[between(3250, 3300, lanes=[2], begin=40, end=100)],
            on_ramps=[
                ramp("weave", 700, 900, merge_length=0),
                ramp("wide", 1600, 2400, merge_length=0, meter={"rate": "1800 veh/h"}),
            ],
            off_ramps=[
                {"name": "weave_out", "at": 1300, "share": 0.2},
                {"name": "fork", "at": 2200, "share": 0.4},
                {"name": "slip", "at": 2750, "share": 0.2},
                {"name": "fast", "at": 3200, "share": 0.2, "side": "fast"},
            ],
        ),
        mix(
            car=habitual(uniform(22, 36)),
            truck=habitual(23, length=14, max_lane=1),
            mobil=driver(varied("idm"), "mobil"),
        ),
        150,
        step=0.2,
        warmup=30,
        initial=crowd(90, 12),
        inflow=flow(3000, arrivals="poisson"),
    ),
    lane_changes=100,
    exited=50,
)


# The cuts of two, three and four equal domains lie in a hard shoulder, a fast-side merge beside a
# kept lane, the queue for a full exit, and a tunnel with a solid line.
add(
    "managed_road",
    scenario(
        stretch(
            3600,
            3,
            look_ahead=100,
            sections=[
                between(600, 1100, lanes=4, open=[{"begin": 20, "end": 60}, {"begin": 100}]),
                between(2600, 3000, speed_factor=0.8, time_gap_factor=1.3, lane_changes=False),
                between(0, 3600, speed_factor=0.9, time_gap_factor=1.1, begin=50, end=110),
            ],
            restrictions=[
                between(0, 1500, lanes=[3], only=["mobil"], end=90),
                between(1700, 3300, lanes=[2, 3], barred=["truck"], begin=30),
            ],
            on_ramps=[
                ramp("fast", 1150, 700, side="fast"),
                ramp("held", 1700, 1500, meter={"rate": "400 veh/h", "storage": 60, "setback": 30}),
            ],
            off_ramps=[
                {"name": "full", "at": 2450, "share": 0.4, "capacity": "400 veh/h", "storage": 20}
            ],
        ),
        mix(
            car=habitual(uniform(22, 36), response_time=uniform(0, 0.4)),
            truck=habitual(23, length=14),
            mobil=driver(varied("idm"), "mobil"),
        ),
        150,
        step=0.2,
        warmup=30,
        initial=crowd(120, 12),
        inflow=flow(4000, arrivals="poisson"),
    ),
    lane_changes=100,
    exited=50,
)
add(
    "managed_wide_ring",
    scenario(
        ring(
            1800,
            12,
            look_ahead=60,
            sections=[between(1500, 1800, speed_limit=20, time_gap_factor=1.2, lane_changes=False)],
            restrictions=[between(0, 700, lanes=[1, 11, 12], barred=["truck"], begin=10)],
            on_ramps=[ramp("fast", 0, 900, side="fast")],
            off_ramps=[
                {"name": "full", "at": 950, "share": 0.3, "capacity": "300 veh/h", "storage": 0}
            ],
        ),
        COMMUTERS,
        60,
        step=0.2,
        initial=crowd(240, 12),
    ),
    lane_changes=100,
)
# The end takes little, then nothing, then all. Its last metres hold an exit and a lane's end.
add(
    "jammed_end",
    scenario(
        stretch(
            2000,
            3,
            look_ahead=100,
            sections=[between(1900, 2000, lanes=2, side="fast")],
            off_ramps=[
                {"name": "wide", "at": 900, "share": 0.3, "lanes": 2},
                {"name": "last", "at": 1800, "share": 0.1},
            ],
        ),
        COMMUTERS,
        180,
        step=0.2,
        initial=crowd(120, 20),
        inflow=flow(4000, arrivals="poisson"),
        shares="even",
        outflow={
            "capacity": [
                {"at": at, "value": f"{value} veh/h"}
                for at, value in ((40, 600), (60, 0), (110, 0), (110, 9000))
            ],
            "speed": [{"at": 120, "value": 30}, {"at": 180, "value": 10}],
        },
    ),
    lane_changes=50,
    exited=80,
)
add(
    "changing_ring",
    scenario(
        ring(
            2400,
            2,
            speed_limit=30,
            on_ramps=[ramp("in", 300, 600)],
            off_ramps=[{"name": "out", "at": 1500, "share": 0.1}],
        ),
        COMMUTERS,
        90,
        step=0.2,
        initial=crowd(110, 12),
        changes=[
            {
                "at": 0,
                "set": {"road.sections.zone": between(1800, 2400, speed_limit=12, compliance=0.6)},
            },
            {
                "at": 11,
                "set": {"road.closures.crash": between(0, 60, lanes=[2]), "road.speed_limit": None},
            },
            {"at": 23, "set": {"road.on_ramps.in.meter": {"model": "alinea", "period": 5}}},
            {
                "at": 39,
                "set": {
                    "road.on_ramps.in.inflow.flow": "1500 veh/h",
                    "road.off_ramps.out.share": 0.5,
                },
            },
            {"at": 57, "set": {"road.closures": [], "road.sections": []}},
            {"at": 70, "set": {"road.on_ramps.in.meter": None}},
        ],
    ),
    timed=(1800, 2400),
    lane_changes=50,
    exited=3,
)
add(
    "ordered_ring",
    scenario(
        ring(2400, 3, sections=[between(1800, 2200, speed_limit=18)]),
        COMMUTERS,
        90,
        step=0.2,
        initial=crowd(150, 12),
        orders={"file": str(ROOT / "tests" / "program" / "ordered_ring.csv")},
    ),
    lane_changes=50,
)
