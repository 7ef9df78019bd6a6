"""One stage of a multi-period program, with its derivatives. A program maps these along its years,
so a solver for any number of years takes next to no time to make."""

from functools import cached_property
from typing import NamedTuple

import casadi as ca
import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.solve.core.batch import Array, Batched
from moosectl.solve.core.system import System
from moosectl.solve.multiperiod.task import Task

# How hard the last state is drawn to its target. Shadow prices alone leave a kink in the last
# year, and much more than this would distort the years before it.
_PULL = 10.0
# Changes are judged against at least this share of the herd, so that a hunt can start from none.
_SMALLEST_HUNT = 0.02


def missable(system: System, rules_too: bool) -> Array:
    """The bounds that have variables for a miss."""
    return system.goals | np.array(
        [rules_too and b.control is None for b in system.bounds], dtype=bool
    )


class Shape(NamedTuple):
    """What a task asks that changes a stage's variables."""

    limits_moves: bool
    by_class: bool
    rules_too: bool

    @classmethod
    def of(cls, task: Task) -> "Shape":
        by_class = task.moves is not None and task.moves.unevenness is not None
        return cls(task.moves is not None, by_class, task.goals.rules_too)


class Stage:
    """The variables are the scaled state, the controls, and each goal's miss to either side. With
    move limits, last year's harvest is carried as a state too. The outputs are next year's state,
    each bound's slack, the herd's size, the two move limits, and what is left to shoot."""

    def __init__(self, system: System, shape: Shape) -> None:
        self.missable, limits_moves = missable(system, shape.rules_too), shape.limits_moves
        hunted = 1.0 * system.hunts[HERD][: system.year.harvest.numel()]
        # Turns a harvest by class into what is carried to the next year.
        self.remembers = (
            np.eye(len(hunted)) if shape.by_class else hunted[None][: int(limits_moves)]
        )
        self.system, year, states = system, system.year, system.state.numel()
        self.states, self.carried = states, states + len(self.remembers)
        self.controls = slice(self.carried, self.carried + system.controls.numel())
        self.size_row = self.carried + len(system.bounds)
        carried = ca.SX.sym("carried", self.carried)
        misses = ca.SX.sym("misses", int(self.missable.sum()), 2)
        numbers, vectors = ca.SX.sym("numbers", 6), ca.SX.sym("vectors", states, 4)
        herd, weight, pull, penalty, change, uneven = ca.vertsplit(numbers)
        units, prices, terminal, rent = ca.horzsplit(vectors)
        self.variables = ca.vertcat(carried, system.controls, ca.vec(misses))
        self.settings = ca.vertcat(system.parameters, numbers, ca.vec(vectors))

        rows = [bound.slack / system.bound_unit(bound, herd) for bound in system.bounds]
        for miss, row in enumerate(np.flatnonzero(self.missable)):
            rows[row] += misses[miss, 0] - misses[miss, 1]
        rows.append(system.size(system.state) / herd)
        total, before = ca.dot(ca.DM(hunted), year.harvest) / herd, carried[states:]
        if limits_moves:
            last = ca.dot(ca.DM(hunted), before) if shape.by_class else before
            rows += [total - (1 - change) * last, (1 + change) * last - total]
        if year.huntable is not None:
            for index, harvest in enumerate(system.model.harvests.values()):
                member = int(system.populations[harvest.population or HERD].argmax())
                rows.append((year.huntable[index] - year.harvest[index]) / units[member])
        after = year.next_state / units
        value = weight * year.objective + ca.dot(prices, after) - ca.dot(rent, carried[:states])
        value -= pull * ca.sumsqr(after - terminal) / 2 + penalty * ca.sum1(ca.vec(misses))
        if shape.by_class:
            usual = (total + last) / 2 + _SMALLEST_HUNT
            value -= uneven * ca.sumsqr(year.harvest / herd - before) / usual
        remembered = [ca.dot(ca.DM(row), year.harvest) / herd for row in self.remembers]
        outputs = ca.vertcat(after, *remembered, *rows)
        value, outputs = system.at(units * carried[:states], system.controls, value, outputs)

        self.outputs, self._worth = outputs.numel(), (value, outputs)
        factor, multipliers = ca.SX.sym("factor"), ca.SX.sym("multipliers", self.outputs)
        hessian = ca.hessian(ca.dot(multipliers, outputs) - factor * value, self.variables)[0]
        inputs = [self.variables, self.settings]
        cost, outputs = -value, ca.densify(outputs)
        self.cost = ca.Function("cost", inputs, [cost])
        self.outcome = ca.Function("outcome", inputs, [outputs])
        # Each derivative comes with what it derives, as that is worked out on the way.
        slopes = ca.densify(ca.gradient(cost, self.variables))
        self.gradient = ca.Function("gradient", inputs, [cost, slopes])
        self.jacobian = ca.Function(
            "jacobian", inputs, [outputs, ca.jacobian(outputs, self.variables)]
        )
        self.hessian = ca.Function("hessian", [*inputs, factor, multipliers], [ca.triu(hessian)])

    @cached_property
    def worth(self) -> Batched:
        """The value and the outputs, from variables and settings."""
        return Batched([self.variables, self.settings], list(self._worth))

    def units_for(self, task: Task) -> Array:
        return self.system.units(task.years.herd, task.years.parameters[-1])

    def settings_for(self, task: Task) -> Array:
        years, units = task.years, self.units_for(task)
        money = years.herd * years.unit_value
        herd, weight, pull, penalty, change, uneven = numbers = np.zeros((6, len(years)))
        prices, terminal, rent = np.zeros((3, len(years), self.states))
        herd[:], weight[:], penalty[:] = years.herd, years.weights / money, task.goals.penalty
        if task.moves:
            change[:] = np.nan_to_num(task.moves.max_change)
            uneven[:] = 0 if task.moves.unevenness is None else task.moves.unevenness
        if task.terminal:
            last = years.weights[-1] / (1 + years.parameters[-1, self.system.discount])
            prices[-1] = last * np.nan_to_num(task.terminal.prices) * units / money
            terminal[-1] = task.terminal.state / units
            pull[-1] = _PULL * last * years.herd / self.system.size(task.terminal.state)
        if task.rent is not None:
            rent[:] = task.rent * units / money
        by_year = np.broadcast_to(units, rent.shape)
        return np.hstack([years.parameters, numbers.T, by_year, prices, terminal, rent])
