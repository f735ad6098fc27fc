"""A study's named cases: the same arrivals and drivers, and their paired differences."""

import pytest
from scipy import stats

import kilopost as package
from kilopost.report import write_report
from traffic import between, flow, stretch

RAMP = {"name": "town", "at": 1000, "inflow": flow(700, arrivals="poisson")}
ROAD = {
    "format": 1,
    "time": {"step": 0.5, "duration": 600},
    "road": stretch(2000, 2, on_ramps=[RAMP], off_ramps=[{"name": "x", "at": 1800, "share": 0.1}]),
    "drivers": "europe",
    "inflow": flow(1800, arrivals="poisson"),
    "output": {"trips": True},
}
METER = {"name": "meter", "road.on_ramps.town.meter": {"rate": "500 veh/h"}}
CRASH = {"name": "crash", "road.closures": [between(600, 650, lanes=[1], begin=100, end=200)]}


def study(kilopost, *cases, **keys):
    return {"format": 1, "scenario": kilopost.write(ROAD).name, "cases": list(cases), **keys}


def test_cases_meet_the_same_arrivals_and_drivers(kilopost):
    swept = kilopost.sweep(study(kilopost, {"name": "base"}, METER, CRASH), "--keep-outputs")
    sweep = package.load(swept.directory)
    assert sweep.cases == ["base", "meter", "crash"]

    def vehicles(index):
        trips = sweep.run(index).trips.set_index("id")
        desired = trips.speed_deficit_km_h + 3.6 * trips.distance_m / trips.travel_time_s
        return trips.assign(arrival=trips.entry_time_s - trips.wait_s, desired=desired)

    for index in (1, 2):
        base, case = vehicles(0).align(vehicles(index), "inner", axis=0)
        assert len(base) > 250
        assert (base.exit_time_s != case.exit_time_s).mean() > 0.2
        assert base[["class", "origin"]].equals(case[["class", "origin"]])
        assert case.desired.to_numpy() == pytest.approx(base.desired, abs=1e-3)  # CSV's digits
        assert case.arrival.to_numpy() == pytest.approx(base.arrival, abs=1e-5)


def test_differences_are_paired_by_seed_and_by_varied_value(kilopost):
    flows = ["1000 veh/h", "1800 veh/h"]
    keys = {"replications": 5, "vary": {"inflow.flow": flows}}
    sweep = package.load(kilopost.sweep(study(kilopost, {"name": "b"}, METER, **keys)).directory)
    rows = sweep.differences.query("measure == 'delay_veh_h'")
    assert rows["inflow.flow"].tolist() == flows
    for (_, row), (_, runs) in zip(rows.iterrows(), sweep.runs.groupby("inflow.flow"), strict=True):
        base, case = (runs[runs["name"] == name].delay_veh_h for name in ("b", "meter"))
        interval = stats.ttest_rel(case, base).confidence_interval()
        assert [row.ci_low, row.ci_high] == pytest.approx(list(interval))
        assert [row.base, row.difference] == pytest.approx([base.mean(), case.mean() - base.mean()])


def test_the_report_says_what_the_seeds_can_tell(kilopost, png_only):
    cases = [{"name": "base"}, METER, {"name": "again"}, {"name": "other drivers", "seed": 99}]
    page = write_report(kilopost.sweep(study(kilopost, *cases, replications=6)).directory)
    meter, again, other = page.highlights
    assert meter.startswith("Against “base”, “meter” raises the time spent by")
    assert again == "“again” leaves the time spent of “base” as it is."
    assert other.startswith("6 seeds cannot tell whether “other drivers” changes")
    assert [each.title for each in page.sections[:3]] == ["Finding", "Speed maps", "Replay"]


def test_a_case_that_meets_other_drivers_is_warned_of(kilopost):
    without = {"name": "no ramp", "road.on_ramps": []}
    checked = kilopost("check", kilopost.write(study(kilopost, {"name": "base"}, without)))
    assert "meets other drivers" in checked.stderr


@pytest.mark.parametrize(
    ("cases", "complaint"),
    [
        ([{"name": "a"}, {"seed": 2}], "it needs a `name`"),
        ([{"name": "a"}, {"name": "a"}], "another case has the name"),
        ([{"name": ["a"]}], "cases.0.name"),
    ],
)
def test_bad_names_are_refused(kilopost, cases, complaint):
    assert complaint in kilopost.sweep(study(kilopost, *cases), status=2).stderr


def test_a_sweep_that_keeps_no_files_has_the_same_numbers(kilopost):
    measured = {"output.energy": True, "output.travel_times": [between(0, 1500, name="main")]}
    cases = study(kilopost, {"name": "base"}, METER, set=measured)
    bare = kilopost.sweep(cases)
    assert bare.differences(kilopost.sweep(cases, "--keep-outputs")) == []
    assert (bare.table("runs")[["fuel_l", "travel_times.main.p95_s"]] > 0).all(axis=None)
