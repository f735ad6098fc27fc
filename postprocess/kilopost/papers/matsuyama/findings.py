"""The statements of the paper's sections 4 and 5."""

from kilopost.papers.claims import LEAST_GAIN, NEGATIVE, POSITIVE, Check, Claim, Expected
from kilopost.papers.matsuyama.measures import CONDITIONS, FLOW, wave_speed
from kilopost.papers.study import Study, hump_heights, peaks, percent_change, slopes, spans

READINGS = "the lane-change and braking rules"
FALLS_PERCENT = 2
FLAT = Expected.near(0, 36)  # veh/h/lane: 2 % of the capacity, which is the figures' scale
HUMP = Expected(low=LEAST_GAIN)
SPARSE, MIDDLING = (0, 10), (11, 39)  # veh/km/lane


def wave_claims(study: Study) -> list[Claim]:
    warmup = study.sweep.first_scenario.number("time.warmup")
    fields = (study.sweep.run(index).field for index in study.rows.index)
    study = study.assign(wave=[wave_speed(field[field["begin_s"] >= warmup]) for field in fields])
    waves = [
        Check.of(name, study.by_seed("wave", condition=name), "km/h", expected)
        for name, expected in zip(CONDITIONS, (POSITIVE, POSITIVE, NEGATIVE), strict=True)
    ]
    first, second, third = (study.by_seed("speed_km_h", condition=name) for name in CONDITIONS)
    speeds = [
        Check.of("II-1 less I", second - first, "km/h", NEGATIVE),
        Check.of("II-2 less II-1", third - second, "km/h", NEGATIVE),
    ]
    return [
        Claim("9-11", "Only under II-2 do waves of slowing travel backward", study.size, waves),
        Claim("12-14", "Speeds fall from I to II-1 to II-2", study.size, speeds),
    ]


def density_claims(study: Study) -> list[Claim]:
    def fall(name: str, expected: Expected) -> Check:
        flows = study.curves(FLOW, "density", condition=name)
        peak = flows.iloc[int(flows.iloc[:-1].mean(axis=1).argmax())]
        label = f"fall to the densest, {name}"
        return Check.of(label, -percent_change(flows.iloc[-1], peak), "%", expected)

    falls = [fall("II-1", Expected(high=FALLS_PERCENT)), fall("II-2", Expected(low=FALLS_PERCENT))]
    first, *others = (
        study.curves(FLOW, "density", condition=name, density=(10, 50)) for name in CONDITIONS
    )
    lower = [
        Check.in_cells(name, percent_change(flows, first), "%", NEGATIVE)
        for name, flows in zip(CONDITIONS[1:], others, strict=True)
    ]
    falling = "Only under II-2 does flow fall at high density"
    return [
        Claim("15-17", falling, study.size, falls, chosen=READINGS),
        Claim("15-17", "Flow is lower once the rates apply", study.size, lower),
    ]


def tolerance_claims(study: Study) -> list[Claim]:
    parts = {name: study.where(condition=name, density=MIDDLING) for name in CONDITIONS}
    humps = [
        Check.in_cells(name, part.each("density", hump_heights, FLOW, "delta_v"), "%", HUMP)
        for name, part in parts.items()
    ]
    best = parts["I"].each("density", peaks, FLOW, "delta_v")
    shift = [Check.of("I", 10 * slopes(best), "m/s per 10 veh/km", POSITIVE)]
    ranges = {name: part.each("density", spans, FLOW, "delta_v") for name, part in parts.items()}
    weaker = [
        Check.in_cells(f"range, {name} less I", ranges[name] - ranges["I"], "veh/h", NEGATIVE)
        for name in CONDITIONS[1:]
    ]
    sparse = study.where(condition="I", density=SPARSE, delta_v=(0, 3))
    flat = [Check.in_cells("range", sparse.each("density", spans, FLOW, "delta_v"), "veh/h", FLAT)]
    size = study.size
    return [
        Claim("18-20", "Flow has a maximum over delta_v", size, humps),
        Claim(
            "18", "Under I, that maximum moves to a larger delta_v as density rises", size, shift
        ),
        Claim("18", "Under I, flow is nearly flat up to 10 veh/km", size, flat, "0-3 m/s"),
        Claim("18-20", "delta_v matters less once the rates apply", size, weaker),
    ]


def rate_claims(decel: Study, accel: Study) -> list[Claim]:
    def rises(study: Study, rate: str) -> list[Check]:
        curves = {name: study.curves(FLOW, rate, condition=name) for name in CONDITIONS[1:]}
        return [
            Check.in_cells(f"each step, {name}", flows.diff().iloc[1:], "veh/h", POSITIVE)
            for name, flows in curves.items()
        ]

    def without_waves(study: Study, rate: str) -> Check:
        without, with_waves = (study.curves(FLOW, rate, condition=name) for name in CONDITIONS[1:])
        return Check.in_cells(f"over {rate}", percent_change(without, with_waves), "%", POSITIVE)

    hump = hump_heights(decel.curves(FLOW, "decel", condition="II-2"))
    return [
        Claim("21", "Flow rises with deceleration", decel.size, rises(decel, "decel")),
        Claim("22", "Flow rises with acceleration", accel.size, rises(accel, "accel")),
        Claim(
            "21, 22",
            "Flow is higher under II-1 than under II-2",
            decel.size,
            [without_waves(decel, "decel"), without_waves(accel, "accel")],
        ),
        Claim(
            "21",
            "With waves, flow has a maximum over deceleration (the conclusion)",
            decel.size,
            [Check.of("II-2", hump, "%", HUMP)],
        ),
    ]
