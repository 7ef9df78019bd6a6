"""A quick way to a cycle near a guess, for models with few states.

The variables are the first year's state and all the controls. Later states are simulated, so a
guess that empties a class starts with that class empty. What it finds keeps the rules, but need not
be a peak.
"""

from typing import NamedTuple

import casadi as ca
import numpy as np

from moosectl.solve.core.batch import Batched
from moosectl.solve.core.optimisers import Sqp
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import AT_BOUND
from moosectl.solve.multiperiod.stage import Shape, Stage
from moosectl.solve.multiperiod.task import Guess, Task

_FIRST_STATE = (0.1, 10.0)  # its range, against the guess. Formulas fail for an empty forest


class Closed(NamedTuple):
    guess: Guess
    value: float


class CycleSqp:
    def __init__(self, system: System, years: int) -> None:
        self.system, self.stage = system, system.built(Stage, Shape(False, False, False))
        stage = self.stage
        first = ca.SX.sym("first", stage.states)
        controls = ca.SX.sym("controls", system.controls.numel(), years)
        settings = ca.SX.sym("settings", stage.settings.numel(), years)
        no_misses = ca.SX.zeros(stage.variables.numel() - stage.controls.stop)
        # Bounds on single controls are kept by their ranges, and need no rows.
        ties = [index for index, bound in enumerate(system.bounds) if bound.control is None]
        rules = [stage.states + index for index in ties]
        rules += range(stage.size_row + 1, stage.outputs)
        states, cost, rows = [first], ca.SX(0), []
        for year in range(years):
            variables = ca.vertcat(states[-1] + AT_BOUND / 100, controls[:, year], no_misses)
            earned, outputs = stage.worth.function(variables, settings[:, year])
            states.append(outputs[: stage.states])
            cost -= earned
            rows.append(outputs[rules])
        x, p = ca.vertcat(first, ca.vec(controls)), ca.vec(settings)
        # A floor under the first year keeps the herd from vanishing. Later years' rows are dear.
        g = ca.vertcat(system.size(first), states[-1] - first, *rows)
        problem = {"x": x, "p": p, "f": cost, "g": g}
        self.optimiser = Sqp(problem, tol_pr=1e-8, tol_du=5e-4, max_iter=50, max_iter_ls=4)
        self.simulated = Batched([x, p], [ca.vertcat(*states[:-1]), g, cost])

        equal = [system.bounds[index].side == "equal" for index in ties]
        upper = np.where(equal + [False] * (len(rules) - len(ties)), 0.0, np.inf)
        self.upper = np.concatenate([[np.inf], np.zeros(stage.states), np.tile(upper, years)])

    def tried(self, task: Task, guesses: list[Guess]) -> list[Closed]:
        """Those that end at a cycle which, when simulated, closes and keeps the rules."""
        years, stage = task.years, self.stage
        units, settings = stage.units_for(task), stage.settings_for(task).ravel()
        low, high = self.system.control_range(years.parameters)
        # A hair less than all of a class, as predation overflows at a hair more.
        high = np.maximum(high - AT_BOUND / 10, low)
        lower = np.zeros(len(self.upper))
        lower[0] = (task.limits.smallest or 0.0) / years.herd
        first = np.array([np.atleast_2d(guess.states)[0] for guess in guesses]).clip(min=0) / units
        ample = np.maximum(first, first.mean(axis=1, keepdims=True))
        lowest = np.hstack([_FIRST_STATE[0] * first, np.tile(low.ravel(), (len(first), 1))])
        highest = np.hstack([_FIRST_STATE[1] * ample, np.tile(high.ravel(), (len(first), 1))])
        starts = np.hstack([first, [guess.controls.ravel() for guess in guesses]])
        endings = (
            self.optimiser(x0=start, p=settings, lbx=least, ubx=most, lbg=lower, ubg=self.upper)
            for start, least, most in zip(
                starts.clip(lowest, highest), lowest, highest, strict=True
            )
        )
        variables = np.clip([ending.variables for ending in endings], lowest, highest)
        states, rows, costs = self.simulated(variables, settings)
        kept = ((rows > lower - AT_BOUND) & (rows < self.upper + AT_BOUND)).all(axis=1)
        kept &= states.min(axis=1) > -AT_BOUND
        by_year = len(guesses), len(years), -1
        states = states.reshape(by_year).clip(min=0) * units
        controls = variables[:, stage.states :].reshape(by_year)
        values = -costs[:, 0] * years.herd * years.unit_value
        return [Closed(Guess(states[at], controls[at]), values[at]) for at in np.flatnonzero(kept)]
