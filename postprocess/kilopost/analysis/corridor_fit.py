"""Fits a corridor's drivers and local capacities to several days at once.

First each capacity follows the queues that it causes, which takes a few runs however many there
are. Then CMA-ES searches the habits, and the capacities that matter most.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from cmaes import CMA

from kilopost.analysis import queue_heads
from kilopost.analysis.corridor import Corridor
from kilopost.analysis.demand import STEP_S, Demand
from kilopost.analysis.loop_data import Floats
from kilopost.analysis.scores import Comparison, pooled_scores
from kilopost.analysis.trials import Subject, Trials
from kilopost.analysis.tuning import MANNERS, Tuning, first_guess

BUDGET_UPDATES = 1.1e10  # vehicle-steps: 12 minutes of a core that does 15 million a second
GENERATIONS = 3, 60  # the least and the most that this budget may give
ROUNDS = 7  # of each manner
CAPACITY_GAIN, LARGEST_PUSH, SHORTFALL_GAIN = 0.08, 0.6, 1.2
# A queue at the wrong time costs twice, so the best fit has less of it than the road.
WANTED_SLOWNESS = 0.8
HEADS = 4  # whose capacities the search moves one by one
GENERATIONS_A_RACE, RIVALS, RACE_SEEDS = 3, 4, 4
FIRST_SPREAD = 0.5  # on the steps below
WANTED_LOSS = 0.12  # by which a generation's median is worse than its centre
# The first step of the search, as a share of the value; and the least and the most.
HABITS = {
    "min_gap": (0.2, 1.2, 6),
    "accel": (0.1, 1, 3),
    "decel": (0.2, 1.2, 4),
    "queue_gap_factor": (0.08, 1, 2.5),
    "queue_speed": (0.12, 35, 110),
    "queue_memory": (0.3, 20, 300),
    "duration": (0.25, 0.5, 3),
    "v_gain": (0.25, 6, 45),
    "speed_spread": (0.2, 4, 18),
}
LEVEL_STEP, HEAD_STEP, PACE_STEP, BEYOND_STEP, INCIDENT_STEP = 0.02, 0.025, 0.02, 0.08, 0.07


@dataclass(frozen=True)
class FittedDay:
    subject: Subject
    demand: Demand


@dataclass(frozen=True)
class Verdict:
    """On one tuning, as the mean over days and seeds."""

    objective: float
    shortfall: float  # of the flow, as a share of the measured
    speed_ratio: float  # measured over simulated, where both are free
    blame: Floats  # by station; see queue_heads.blame


@dataclass
class CorridorFit:
    corridor: Corridor
    days: Sequence[FittedDay]
    trials: Trials
    drivers: str = "europe"
    generations: int | None = None
    population: int = 12
    replications: int = 1
    geh_weight: float = 1.0
    seed: int = 0  # of the optimiser
    log: Callable[[str], None] = print
    history: list[dict[str, Any]] = field(default_factory=list)
    next_seed: int = 1  # all before it have been fitted on
    objective: float = np.nan  # of the result

    def planned_generations(self) -> int:
        """As many as the budget allows, by the vehicles that the loops show on the road."""
        if self.generations:
            return self.generations
        updates = 0.0
        for day in self.days:
            loops = day.demand.loops
            density = np.nanmean(loops.flow / np.nan_to_num(loops.speed, nan=100).clip(10)) / 1000
            metres = self.corridor.end - self.corridor.start
            updates += 1.2 * density * metres * (loops.end - loops.begin) / STEP_S
        race = RIVALS * RACE_SEEDS
        runs = BUDGET_UPDATES / updates - 2 * ROUNDS * len(MANNERS) - race
        each = self.population * self.replications + race / GENERATIONS_A_RACE
        return int(np.clip(runs / each, *GENERATIONS))

    def values(self, tuning: Tuning, day: FittedDay) -> dict[str, str]:
        """By the keys of --set, less what the user has set."""
        values = tuning.values(self.corridor, day.demand.incidents)
        fixed = tuple(f"{key}." for key in self.trials.overrides)
        return {key: value for key, value in values.items() if not f"{key}.".startswith(fixed)}

    def _measured_blame(self) -> Floats:
        free = self.corridor.free_speeds
        slow = [queue_heads.slowness(day.subject.compared, free) for day in self.days]
        return np.asarray(np.mean(list(map(queue_heads.blame, slow)), axis=0))

    def _describe(self, comparison: Comparison, _seed: int) -> list[float]:
        scores = pooled_scores([comparison])
        objective = (scores["speed_rmse_km_h"] or 0) + self.geh_weight * (scores["geh_mean"] or 0)
        sides = comparison.measured, comparison.simulated
        measured, simulated = (queue_heads.five_minutes(loops).speed for loops in sides)
        slow = [queue_heads.slowness(loops, self.corridor.free_speeds) for loops in sides]
        is_free = np.maximum(*slow) == 0
        shortfall = 1 - np.nansum(sides[1].flow) / np.nansum(sides[0].flow)
        ratio = np.median(measured[is_free] / simulated[is_free]) if is_free.any() else 1
        return [objective, shortfall, ratio, *queue_heads.blame(slow[1])]

    def _try(self, tunings: Sequence[Tuning], replications: int, stage: str) -> list[Verdict]:
        """All meet the same seeds, which no earlier trial has met."""
        found = []
        for day in self.days:
            cases = [self.values(tuning, day) for tuning in tunings]
            runs = self.trials.judge(
                day.subject, cases, replications, self.next_seed, self._describe, self.geh_weight
            )
            found.append(np.reshape(runs, (len(tunings), replications, -1)))
        self.next_seed += replications
        means = np.mean(found, axis=(0, 2))
        generation = self.history[-1]["generation"] + 1 if self.history else 1
        self.history += [
            {"generation": generation, "stage": stage}
            | tuning.values(self.corridor)
            | {"objective": row[0]}
            for tuning, row in zip(tunings, means, strict=True)
        ]
        pd.DataFrame(self.history).to_csv(self.trials.folder / "history.csv", index=False)
        return [Verdict(row[0], row[1], row[2], row[3:]) for row in means]

    def _corrected(self, tuning: Tuning, verdict: Verdict, share: float) -> Tuning:
        """More capacity where the simulation has too much queue, and the speed of free traffic."""
        wanted = WANTED_SLOWNESS * self._measured_blame()
        push = (np.sqrt(verdict.blame) - np.sqrt(wanted)) / np.sqrt(max(wanted.sum(), 0.02))
        change = CAPACITY_GAIN * push[:-1].clip(-LARGEST_PUSH, LARGEST_PUSH)
        # A queue that outgrows the road shows only in the flow.
        change += SHORTFALL_GAIN * np.clip(verdict.shortfall, 0, 0.1)
        speed = tuning.desired_speed and tuning.desired_speed * verdict.speed_ratio ** (share / 2)
        capacities = tuning.capacities * np.exp(share * change)
        return replace(tuning, capacities=capacities, desired_speed=speed)

    def _settle(self) -> list[Tuning]:
        """The best of the manners' first guesses and their corrections."""
        tunings = [first_guess(self.corridor, self.drivers, manner) for manner in MANNERS]
        tried: list[tuple[float, Tuning]] = []
        for turn in range(ROUNDS):
            verdicts = self._try(tunings, 2, "capacities")
            pairs = list(zip(tunings, verdicts, strict=True))
            tried += [(verdict.objective, tuning) for tuning, verdict in pairs]
            listed = ", ".join(f"{t.manner.name} {v.objective:.1f}" for t, v in pairs)
            self.log(f"Capacities, round {turn + 1} of {ROUNDS}: objective {listed}")
            tunings = [self._corrected(*pair, share=1 / (1 + turn / 4)) for pair in pairs]
        return [tuning for _, tuning in sorted(tried, key=lambda pair: pair[0])[:RIVALS]]

    def _moved(self, start: Tuning, steps: Mapping[Any, float]) -> Tuning:
        """`steps` has the logarithm of the change of each habit, head's capacity and the rest."""
        habits = dict(start.habits)
        for name, (_, least, most) in HABITS.items():
            habits[name] = float(np.clip(habits[name] * np.exp(steps[name]), least, most))
        changes = [steps["level"] + steps.get(i, 0) for i in range(len(start.capacities))]
        return replace(
            start,
            habits=habits,
            capacities=start.capacities * np.exp(changes),
            desired_speed=start.desired_speed and start.desired_speed * np.exp(steps["pace"]),
            beyond_factor=np.exp(steps["beyond"]),
            incident_factor=np.exp(steps.get("incident", 0)),
        )

    def _race(self, tunings: Sequence[Tuning]) -> list[float]:
        return [verdict.objective for verdict in self._try(tunings, RACE_SEEDS, "race")]

    def _search(
        self, start: Tuning, spread: float, generations: range, last: int
    ) -> tuple[list[Tuning], float]:
        """The mean that it comes to and its best two points; and its median objective."""
        sizes: dict[Any, float] = {name: size for name, (size, _, _) in HABITS.items()}
        sizes |= {"level": LEVEL_STEP, "pace": PACE_STEP, "beyond": BEYOND_STEP}
        sizes |= dict.fromkeys((-self._measured_blame()[:-1]).argsort()[:HEADS].tolist(), HEAD_STEP)
        if any(day.demand.incidents for day in self.days):
            sizes["incident"] = INCIDENT_STEP

        def at(point: Floats) -> Tuning:
            return self._moved(start, dict(zip(sizes, point * [*sizes.values()], strict=True)))

        seed = (self.seed + generations.start) % 2**32
        search = CMA(np.zeros(len(sizes)), spread, seed=seed, population_size=self.population)
        tried: list[tuple[float, Floats]] = []
        for generation in generations:
            points = [search.ask() for _ in range(self.population)]
            verdicts = self._try(list(map(at, points)), self.replications, "search")
            objectives = [verdict.objective for verdict in verdicts]
            search.tell(list(zip(points, objectives, strict=True)))
            tried += zip(objectives, points, strict=True)
            self.log(f"Generation {generation} of {last}: median {np.median(objectives):.1f}")
        tried.sort(key=lambda pair: pair[0])
        return [at(search.mean), at(tried[0][1]), at(tried[1][1])], tried[len(tried) // 2][0]

    def run(self) -> Tuning:
        """A run's objective is much luck, so the holder yields only to one that beats it in a race
        on new seeds. The search then starts afresh from the winner."""
        rivals = self._settle()
        scores = self._race(rivals)
        holder, record = rivals[int(np.argmin(scores))], [min(scores)]
        spread, last = FIRST_SPREAD, self.planned_generations()
        for first in range(1, last + 1, GENERATIONS_A_RACE):
            generations = range(first, min(first + GENERATIONS_A_RACE, last + 1))
            rivals, median = self._search(holder, spread, generations, last)
            own, *scores = self._race([holder, *rivals])
            record.append(own)
            # Near a breakdown a small step costs much, and wide ones would average the fit away.
            loss = max(median / max(float(np.mean(record)), 1e-9) - 1, 1e-3)
            spread = min(spread * float(np.clip(np.sqrt(WANTED_LOSS / loss), 0.5, 1.4)), 1.5)
            if min(scores) < np.mean(record):
                holder, record = rivals[int(np.argmin(scores))], [min(scores)]
            self.log(f"Best objective so far: {np.mean(record):.1f}")
        self.objective = float(np.mean(record))
        return holder
