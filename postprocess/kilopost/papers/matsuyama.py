"""Matsuyama, Yanagihara and Oneyama: acceleration and flow, figures 9 to 22."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from kilopost.papers.claims import NEGATIVE, POSITIVE, Check, Claim, Expected
from kilopost.papers.study import Study, hump_heights, percent_change, slopes
from kilopost.plot import look, vehicles
from kilopost.report.page import Page
from kilopost.text.quantities import to_si

KEYS = {
    "response": ("classes.car.following.response", None),
    "jam_spacing": ("classes.car.following.jam_spacing", "m"),
    "accel": ("classes.car.following.accel", "m/s2"),
    "decel": ("classes.car.following.decel", "m/s2"),
    "delta_v": ("classes.car.lane_change.delta_v", "m/s"),
    "density": ("initial.density", "veh/km/lane"),
}
CONDITIONS = ("I", "II-1", "II-2")
FLOW = "flow_veh_h_lane"
WAVE_LAG_S = 60
BACKWARD_KM_H = -5  # a pattern slower than this stands, rather than travels
SHOWN_M = 1500
FLAT = Expected(high=2)  # per cent


def _load(results: Path, name: str) -> Study:
    study = Study.load(results / f"matsuyama_{name}", KEYS)
    rows = study.rows
    kinds = [rows["response"] == "instant", rows["jam_spacing"] == 0]
    return study.assign(condition=np.select(kinds, CONDITIONS[:2], CONDITIONS[2]))


def wave_speed(field: pd.DataFrame) -> float:
    """How fast the pattern of speeds moves round a ring, in km/h, from the shift that best matches
    it a minute later."""
    speeds = field.pivot(index="begin_s", columns="from_m", values="speed_km_h")
    dt, dx = (float(np.diff(axis)[0]) for axis in (speeds.index, speeds.columns))
    lag = max(1, round(WAVE_LAG_S / dt))
    spectra = np.fft.fft(speeds.sub(speeds.mean(axis=1), axis=0).fillna(0).to_numpy())
    match = np.fft.ifft((spectra[lag:] * spectra[:-lag].conj()).sum(axis=0)).real
    best = int(match.argmax())
    before, top, after = match.take([best - 1, best, best + 1], mode="wrap")
    bend = before - 2 * top + after
    if not bend < 0:
        return np.nan
    cells = np.fft.fftfreq(len(match), 1 / len(match))[best] + (before - after) / (2 * bend)
    return float(3.6 * cells * dx / (lag * dt))


def _draw_vehicles(study: Study, page: Page) -> None:
    records = {
        name: study.sweep.run(study.where(condition=name).rows.index[0]).trajectories
        for name in CONDITIONS
    }
    for number, (name, rows) in enumerate(records.items(), start=9):
        figure = vehicles.space_time(rows[rows["position_m"] < SHOWN_M], None)
        text = f"Figure {number}: cars on part of the ring under condition {name}, at 30 veh/km."
        page.figure(f"figure_{number:02}", figure, text)
    for number, (name, rows) in enumerate(records.items(), start=12):
        figure = vehicles.spacing_speed(vehicles.spacings(rows))
        figure.legends.clear()
        figure.axes[0].set(xlim=(0, 120), ylim=(0, 100), title=f"Condition {name}")
        page.figure(f"figure_{number}", figure, f"Figure {number}: speed against spacing.")


def _flow_density(study: Study, name: str) -> Figure:
    figure, (axes,) = look.panels()
    own = study.where(condition=name)
    simulated = own.draw(axes, FLOW, "density", **look.series_style(0))
    driver = study.sweep.first_scenario.classes["car"]
    desired = to_si(driver.get("following.desired_speed.normal")[0])
    reaction_time = driver.number("following.reaction_time")
    density = np.linspace(0, max(study.values("density")), 200) / 1000
    congested = (1 - density * own.values("jam_spacing")[0]) / reaction_time
    uniform = axes.plot(
        1000 * density, 3600 * np.minimum(density * desired, congested), "k--", lw=1
    )
    axes.set(title=f"Condition {name}", xlabel="Density (veh/km/lane)", ylim=(0, 1900))
    axes.set_ylabel(look.measure_label(FLOW))
    look.legend(figure, [simulated, *uniform], ["Simulated", "Evenly spaced, at the mean speed"])
    return figure


def _flow_family(study: Study, along: str, label: str, family: str, title: str) -> Figure:
    figure, (axes,) = look.panels(height=4.8)
    handles = study.draw_family(axes, FLOW, along, family)
    axes.set(xlabel=label, ylabel=look.measure_label(FLOW))
    names = [name if isinstance(name, str) else f"{name:g}" for name in study.values(family)]
    look.legend(figure, handles, names, title)
    return figure


def _wave_claims(study: Study) -> list[Claim]:
    warmup = study.sweep.first_scenario.number("time.warmup")
    fields = (study.sweep.run(index).field for index in study.rows.index)
    study = study.assign(wave=[wave_speed(field[field["begin_s"] >= warmup]) for field in fields])
    backward, other = Expected(high=BACKWARD_KM_H), Expected(low=BACKWARD_KM_H)
    waves = [
        Check.of(name, study.by_seed("wave", condition=name), "km/h", expected)
        for name, expected in zip(CONDITIONS, (other, other, backward), strict=True)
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


def _density_claims(study: Study) -> list[Claim]:
    def fall(name: str) -> pd.Series:
        flows = study.curves(FLOW, "density", condition=name)
        return -percent_change(flows.iloc[-1], flows.max())

    falls = [
        Check.of(f"fall from the peak, {name}", fall(name), "%", expected)
        for name, expected in zip(CONDITIONS, (FLAT, FLAT, Expected(low=FLAT.high)), strict=True)
    ]
    first = study.by_seed(FLOW, condition="I")
    lower = [
        Check.of(name, percent_change(study.by_seed(FLOW, condition=name), first), "%", NEGATIVE)
        for name in CONDITIONS[1:]
    ]
    return [
        Claim("15-17", "Only under II-2 does flow fall at high density", study.size, falls),
        Claim("15-17", "Flow is lower once the rates apply", study.size, lower),
    ]


def _tolerance_claims(study: Study) -> list[Claim]:
    def curves(name: str, band: tuple[float, float]) -> dict[float, pd.DataFrame]:
        part = study.where(condition=name, density=band)
        return {k: part.curves(FLOW, "delta_v", density=k) for k in part.values("density")}

    def spread(name: str, band: tuple[float, float]) -> pd.Series:
        ranges = [100 * (q.max() - q.min()) / q.mean() for q in curves(name, band).values()]
        return pd.DataFrame(ranges).mean()

    middling = (11, 39)
    humps, shifts = [], []
    for name in CONDITIONS:
        flows = curves(name, middling)
        heights = pd.DataFrame([hump_heights(q) for q in flows.values()]).mean()
        humps.append(Check.of(name, heights, "%", POSITIVE))
        best = pd.DataFrame({density: q.idxmax() for density, q in flows.items()}).T
        shifts.append(Check.of(name, 10 * slopes(best), "m/s per 10 veh/km", POSITIVE))
    sparse, dense = (
        [Check.of(f"range, {name}", spread(name, band), "%", FLAT) for name in CONDITIONS]
        for band in ((0, 10), (40, 50))
    )
    first = spread("I", middling)
    weaker = [
        Check.of(f"range, {name} less I", spread(name, middling) - first, "points", NEGATIVE)
        for name in CONDITIONS[1:]
    ]
    return [
        Claim("18-20", statement, study.size, checks)
        for statement, checks in {
            "Flow has a maximum over delta_v": humps,
            "That maximum moves to a larger delta_v as density rises": shifts,
            "Flow is flat over delta_v up to 10 veh/km": sparse,
            "Flow is flat over delta_v in dense traffic": dense,
            "delta_v matters less once the rates apply": weaker,
        }.items()
    ]


def _rate_claims(decel: Study, accel: Study) -> list[Claim]:
    def rises(study: Study, rate: str) -> list[Check]:
        return [
            Check.of(
                name,
                0.1 * slopes(study.curves(FLOW, rate, condition=name)),
                "veh/h per 0.1 m/s²",
                POSITIVE,
            )
            for name in CONDITIONS[1:]
        ]

    def without_waves(study: Study, rate: str) -> Check:
        flows = (study.by_seed(FLOW, condition=name) for name in CONDITIONS[1:])
        return Check.of(f"over {rate}", percent_change(*flows), "%", POSITIVE)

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
            [Check.of("II-2", hump, "%", POSITIVE)],
        ),
    ]


def reproduce(results: Path, page: Page) -> list[Claim]:
    waves, density, tolerance, decel, accel = (
        _load(results, name) for name in ("waves", "density", "tolerance", "decel", "accel")
    )
    _draw_vehicles(waves, page)
    for number, name in enumerate(CONDITIONS, start=15):
        text = f"Figure {number}: flow against density."
        page.figure(f"figure_{number}", _flow_density(density, name), text)
    for number, name in enumerate(CONDITIONS, start=18):
        own = tolerance.where(condition=name)
        figure = _flow_family(own, "delta_v", "delta_v (m/s)", "density", "Density (veh/km/lane)")
        figure.axes[0].set(title=f"Condition {name}", ylim=(0, 1900))
        text = f"Figure {number}: flow against the loss of speed that drivers put up with."
        page.figure(f"figure_{number}", figure, text)
    for number, study, rate, label in (
        (21, decel, "decel", "Deceleration"),
        (22, accel, "accel", "Acceleration"),
    ):
        figure = _flow_family(study, rate, f"{label} (m/s²)", "condition", "Condition")
        text = f"Figure {number}: flow against {label.lower()}, at 20 veh/km/lane."
        page.figure(f"figure_{number}", figure, text)
    return [
        *_wave_claims(waves),
        *_density_claims(density),
        *_tolerance_claims(tolerance),
        *_rate_claims(decel, accel),
    ]
