"""The herd year by year, under the optimal policy or a fixed rule."""

from dataclasses import dataclass, replace

import numpy as np

from moosectl.scenario.blocks import Trajectory
from moosectl.scenario.case import Case
from moosectl.solve.answers import COLLAPSE, EQUILIBRIUM, FAILED, INFEASIBLE, OPTIMAL, joined
from moosectl.solve.batch import Array
from moosectl.solve.chain import Chain, Solution, Task
from moosectl.solve.cycles import SMALLEST_SHARE, Cycle
from moosectl.solve.rules import Rule, amounts_of
from moosectl.solve.starts import NoStart, starting_state
from moosectl.solve.steady import Steady, steady_state
from moosectl.solve.system import SMALLEST_HERD, System, system_of, vector_of

DEFAULT_YEARS = Trajectory.model_fields["years"].default
LOOKAHEAD = 20  # years solved beyond those reported, at first
_LONGEST_LOOKAHEAD = 400
_LONGEST_WINDOW = 100
_SAME = 1e-6
_DOOMED = (
    "warning: this starting herd dies out even without hunting, and never gets to the steady state"
)
_PULSING = "the best pulsing path found, though others earn nearly as much"


@dataclass(frozen=True)
class Path:
    """Arrays have a row for each year, and are None where there is no path."""

    status: str
    note: str = ""
    states: Array | None = None
    controls: Array | None = None
    prices: Array | None = None
    residuals: Array | None = None  # the largest of each kind
    horizon: int | None = None  # the last year solved for
    message: str = ""  # IPOPT's


def parameters_by_year(case: Case, years: int, first: int = 0) -> Array:
    rows = np.tile(vector_of(case), (years, 1))
    for start, stage in case.stages:
        rows[max(start - first, 0) :] = vector_of(stage)
    return rows


def rule_by_year(case: Case, final: Steady, years: int) -> Array:
    """A fixed rule's amounts. Under `assuming`, each stage has the rates that it believes best."""
    if not case.assumed:
        return amounts_of(system_of(case), parameters_by_year(case, years))
    amounts = np.empty((years, len(system_of(case).model.classes)))
    for start, stage in ((0, replace(case, stages=())), *case.stages):
        rule = (steady_state(stage) if case.stages else final).rule
        assert rule is not None
        amounts[start:] = rule[1]
    return amounts


def path_of(case: Case, final: Steady, years: int, cycle: Cycle | None = None) -> Path:
    status, note = final.answers.status[0], final.answers.note[0]
    if status == INFEASIBLE or (status == FAILED and (case.assumed or not final.rule)):
        return Path(status, note)
    try:
        start = starting_state(case, final)
    except NoStart as reason:
        return Path(COLLAPSE if status == COLLAPSE and not case.origin else FAILED, str(reason))
    if final.rule:
        return _under_rule(case, final, start, years)
    if final.answers.has_herd[0] and _doomed(case, start):
        final = final.row(0, case)
        final.answers.end([0], COLLAPSE, "")
        path = Planner(case, final, years - 1).path(start, years)
        return replace(path, note=joined(_DOOMED, path.note))
    return Planner(case, final, years - 1, cycle).path(start, years)


def _unhunted(system: System, start: Array, parameters: Array) -> Array:
    rule, states = system.built(Rule, "fixed_rates"), [start]
    for values in parameters[:-1]:
        states.append(rule.step.one(states[-1], np.zeros(len(system.model.classes)), values)[0])
    return np.array(states)


def _doomed(case: Case, start: Array) -> bool:
    """Whether the herd is too small, or too one-sided, to last even if it is left alone."""
    system = system_of(case)
    parameters = parameters_by_year(case, 1 + case.last_change)
    state, no_hunting = (
        _unhunted(system, start, parameters)[-1:],
        np.zeros(len(system.model.classes)),
    )
    later = system.built(Rule, "fixed_rates").advance(state, no_hunting, parameters[-1], 500)
    return bool(later.sum() <= SMALLEST_HERD * start.sum())


def _under_rule(case: Case, final: Steady, start: Array, years: int) -> Path:
    assert final.rule is not None
    system = system_of(case)
    rule = system.built(Rule, final.rule[0])
    # Shadow prices look ahead, so go on until the herd is at rest, and work back from there.
    priced = np.isfinite(final.answers.prices[0]).all()
    horizon = max(years, case.last_change) + 500 if priced else years
    parameters, amounts = parameters_by_year(case, horizon), rule_by_year(case, final, horizon)
    states, controls = [start], []
    for year in range(horizon):
        after, used = rule.step.one(states[-1], amounts[year], parameters[year])
        states.append(after.clip(min=0))
        controls.append(used)
    herd = np.array(states[:-1])
    if not np.isfinite(herd[:years]).all():
        return Path(FAILED, "the herd grows without limit under this rule")
    prices = np.full(herd.shape, np.nan)
    if priced and abs(herd[-1] - final.answers.state[0]).sum() < 1e-4 * herd[-1].sum():
        _, gradients, jacobians = rule.slopes(herd, amounts, parameters)
        price = final.answers.prices[0]
        for year in reversed(range(horizon)):
            price = gradients[year] + price @ jacobians[year] / (
                1 + parameters[year, system.discount]
            )
            prices[year] = price
    return Path(EQUILIBRIUM, "", herd[:years], np.array(controls[:years]), prices[:years])


class Planner:
    """Optimal paths that end at the steady state `final`, with goals binding from a year."""

    def __init__(
        self, case: Case, final: Steady, goals_from: int, cycle: Cycle | None = None
    ) -> None:
        self.case, self.final, self.goals_from, self.cycle = case, final, goals_from, cycle
        self.system = system_of(case)
        self.has_herd = bool(final.answers.has_herd[0])

    def task(self, start: Array, first: int, horizon: int, reported: int) -> Task:
        """The problem of `horizon` years, from year `first` on."""
        parameters = parameters_by_year(self.case, horizon, first)
        scales, answers = self.system.scales(parameters), self.final.answers
        herd = max(start.sum(), answers.state[0].sum() if self.has_herd else 0, 1e-6)
        task = Task(
            parameters,
            weights=self.system.discount_factors(parameters),
            herd=herd,
            unit_value=float(scales.unit_value.max()),
            start=start,
            reported=reported,
            dwindling=not self.has_herd,
            goals_from=max(self.goals_from - first, 0),
        )
        if self.has_herd:
            task.end_prices, task.end_state = answers.prices[0], answers.state[0]
            if scales.rewards_rates.any():
                task.smallest_herd = SMALLEST_SHARE * min(start.sum(), task.end_state.sum())
        else:
            task.empty = _unhunted(self.system, start, parameters) == 0
        return task

    def guesses(self, task: Task) -> list[tuple[Array, Array]]:
        """States and controls to set IPOPT off from."""
        assert task.start is not None
        if cycle := self.cycle:
            years, length = np.arange(len(task.weights)), len(cycle.states)
            phases = ((years + shift) % length for shift in range(length))
            return [(cycle.states[phase], cycle.controls[phase]) for phase in phases]
        rest, controls = self.final.answers.state[0], self.final.answers.controls[0]
        if not self.has_herd:
            rest, controls = task.start, np.full(self.system.controls.numel(), 0.1)
        states = [task.start]
        for parameters in task.parameters[:-1]:
            after = self.system.step.one(states[-1], controls, parameters)[0]
            states.append(after.clip(0, 10 * task.herd))
        guesses = [(rest, controls), (np.array(states), controls)]
        if not self.has_herd:  # shooting the herd out at once can be a peak of its own
            rule, classes = self.system.built(Rule, "fixed_rates"), len(self.system.model.classes)
            given = (
                self.system.control_range(task.parameters[:1])[1][:, :classes],
                task.parameters[:1],
            )
            herds = rule.orbit(task.start[None], *given, len(task.weights) - 1)[:, 0].clip(min=0)
            guesses.append((herds, rule.step(herds, *(row[0] for row in given))[1]))
        return guesses

    def solve(self, task: Task, *guesses: tuple[Array, Array]) -> Solution:
        """The best verified solution from the guesses, or else the last attempt."""
        chain = self.system.built(
            Chain, len(task.weights), False, bool(np.isfinite(task.max_change).any())
        )
        solutions = [chain.solve(task, *guess) for guess in guesses or self.guesses(task)]
        return max(solutions, key=lambda found: found.value if found.verified else -np.inf)

    def nearest(self, task: Task) -> Solution:
        """The path that misses the goals by least, first of all in the year they fall due."""
        years = np.arange(len(task.weights))
        penalty = np.where(years == task.goals_from, 1.0, 0.01)
        return self.solve(
            replace(task, weights=0 * task.weights, allowance=np.inf, penalty=penalty)
        )

    def path(self, start: Array, years: int) -> Path:
        """Long paths are solved a window at a time, because discounting would otherwise shrink
        their late years below the solver's tolerance."""
        rate = parameters_by_year(self.case, years)[:, self.system.discount].max()
        window = int(np.clip(np.log(30) / np.log1p(rate + 1e-9), 1, _LONGEST_WINDOW))
        parts: list[Path] = []
        for first in range(0, years, window):
            count = min(window, years - first)
            part = self._window(start, first, count)
            if part.states is None or part.controls is None:
                return part
            parts.append(part)
            parameters = vector_of(self.case.in_year(first + count - 1))
            start = self.system.step.one(part.states[-1], part.controls[-1], parameters)[0].clip(
                min=0
            )
        arrays = {
            n: np.vstack([getattr(p, n) for p in parts])
            for n in ("states", "controls", "prices", "residuals")
        }
        return replace(parts[-1], **arrays | {"residuals": arrays["residuals"].max(axis=0)})

    def _window(self, start: Array, first: int, years: int) -> Path:
        has_goals = any(limit.goal for limit in self.system.limits)
        known_by = max(self.case.last_change, self.goals_from if has_goals else 0) - first
        horizon = max(years, min(known_by, years + _LONGEST_WINDOW)) + LOOKAHEAD
        task = self.task(start, first, horizon, years)
        found = self.solve(task)
        if not found.verified:
            return self._explained(task, found)
        note = _PULSING if self.cycle else ""
        while not self.cycle and not self._at_rest(found):
            added = horizon - years
            longer = np.insert(np.arange(horizon), [horizon - 5] * added, horizon - 5)
            horizon += added
            task, shorter = self.task(start, first, horizon, years), found
            found = self.solve(task, (found.states[longer], found.controls[longer]))
            if not found.verified and not (found := self.solve(task)).verified:
                return self._explained(task, found)
            moved = abs(found.states[: years + 1] - shorter.states[: years + 1]).max() / task.herd
            if moved < _SAME:
                break
            if 2 * added > _LONGEST_LOOKAHEAD:
                change = f"doubling the horizon to {horizon} years moved the path by {moved:.2%}"
                if moved > 0.01:
                    return Path(FAILED, f"the herd settles too slowly: {change}")
                note = f"warning: the herd settles very slowly, and {change}"
                break
        if (
            task.smallest_herd
            and found.states[:years].sum(axis=1).min() < 1.001 * task.smallest_herd
        ):
            note = (
                "the formula pays for emptying the forest, so this path keeps a fifth of the herd"
            )
        if task.dwindling:
            gone = found.states.sum(axis=1) < SMALLEST_HERD * task.herd
            found.states[gone], found.controls[gone], found.prices[gone] = 0, 0, np.nan
            found.prices[task.empty] = np.nan
        states, controls, prices = (a[:years] for a in (found.states, found.controls, found.prices))
        last = first + horizon - 1
        return Path(OPTIMAL, note, states, controls, prices, found.residuals, last, found.message)

    def _at_rest(self, found: Solution) -> bool:
        """Whether the path gets to the steady state, or to no herd, and stays to its end."""
        distance = abs(found.states[-LOOKAHEAD // 2 :] - self.final.answers.state[0]).max()
        return bool(distance < _SAME * found.states.sum(axis=1).max())

    def _explained(self, task: Task, found: Solution) -> Path:
        goals = [limit.key for limit in self.system.limits if limit.goal]
        if goals and (nearest := self.nearest(task)).verified:
            missed = nearest.misses.max(axis=0).reshape(2, -1).max(axis=0) > _SAME
            if names := ", ".join(
                f"constraints.{key}" for key, miss in zip(goals, missed, strict=True) if miss
            ):
                note = (
                    f"{names} cannot be reached by the last year from this start. Allow more years"
                )
                return Path(INFEASIBLE, note)
        return Path(FAILED, "no path meets the optimality conditions", message=found.message)
