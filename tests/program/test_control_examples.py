"""The examples of control, the guide to it, and the Gymnasium environments."""

import re
import sys
import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import kilopost as package
from harness import ROOT, results_in
from kilopost import envs
from kilopost.examples import alinea


def printed_by(kilopost, example):
    return kilopost.job(sys.executable, "-m", f"kilopost.examples.{example}").stdout


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_alinea_in_python_gives_the_counts_of_the_built_in_meter(kilopost, seed):
    road, overrides = package.example("corridors/merge"), alinea.LOOP | {"seed": seed}
    meter = {"model": "alinea", "target_occupancy": "11 %", "max_rate": "900 veh/h"}
    built_in = kilopost.run(road, overrides=overrides | {"road.on_ramps.town.meter": meter})
    with package.Simulation(road, kilopost.folder / "live", overrides) as sim:
        alinea.meter(sim)
    ours = results_in(kilopost.folder / "live")

    def half_hours(result):
        rows = result.table("detectors").query("lane == 'all'")
        return rows.groupby(["detector", rows.begin_s // 1800])["count"].sum()

    # The built-in meter samples its loop at each step, and a detector times each passage.
    np.testing.assert_allclose(half_hours(ours), half_hours(built_in), rtol=0.02)
    assert built_in.summary["ramps"]["town"]["longest_queue_m"] > 300


def test_the_examples_run(kilopost):
    assert "longest queue on the ramp" in printed_by(kilopost, "alinea")
    assert len(printed_by(kilopost, "look_ahead").splitlines()) == 24


def test_one_automated_car_damps_the_waves(kilopost):
    spreads = re.findall(r"deviation ([\d.]+)", printed_by(kilopost, "damp_waves"))
    human, automated = map(float, spreads)
    assert human > 2
    assert automated < human / 5  # Stern et al. (2018) measured a fall of 50 to 80 %


def test_the_guide_works_as_it_is_written(kilopost):
    kilopost("init", "corridors/merge")
    guide = (ROOT / "docs" / "control.md").read_text(encoding="utf-8")
    kilopost.job(
        sys.executable, "-c", "".join(re.findall(r"```python\n(.*?)```", guide, re.DOTALL))
    )
    again = kilopost.run(kilopost.folder / "out/scenario.yaml", ranks=2)
    assert "changes:" in (again.directory / "scenario.yaml").read_text()
    assert again.differences(results_in(kilopost.folder / "out")) == []


@pytest.mark.parametrize("name", ["RampMetering", "SpeedLimits", "Ring"])
def test_an_environment_passes_the_checker_and_heeds_its_actions(name):
    with gymnasium.make(f"kilopost/{name}-v0") as env:
        with warnings.catch_warnings(action="error"):
            check_env(env.unwrapped)
        assert isinstance(env.unwrapped, getattr(envs, name))

        def episode(action):
            env.reset(seed=1)
            rewards, over = [], False
            while not over:
                observation, reward, _, over, _ = env.step(action)
                assert observation in env.observation_space
                rewards.append(reward)
            return sum(rewards)

        # No limit against the lowest; a meter or a car at full against one that all but stops.
        free, held = (0, 4) if name == "SpeedLimits" else np.float32([[1], [-1]])
        assert episode(free) > episode(held)
