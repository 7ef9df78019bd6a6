"""Quotas that follow a reference: model predictive control with soft constraints.

    minimise  Σ over years   Σ weight · (measure / its reference - 1)²     the herd, and each goal
                           + |change in the harvest - that wanted|²        by class, and in all
                           + |harvest - mix · total harvest|²
                           + penalty · the miss of each given quota, rule and goal

subject to the model's year. The penalties are exact: a rule or a goal is missed only where it
cannot be kept, and they give way in the reverse of that order.
Earnings play no part, so nothing is put off.
"""

from dataclasses import dataclass

import casadi as ca
import numpy as np

from moosectl.modelling.model import TINY
from moosectl.modelling.variables import HERD
from moosectl.solve.core.batch import Array
from moosectl.solve.core.bounds import herd_count
from moosectl.solve.core.optimisers import Ipopt
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import AT_BOUND
from moosectl.solve.multiperiod.task import Guess
from moosectl.solve.plans.whole import Seasons

# Weights are against that of a change in the harvest. All terms are squared shares.
_MIX_WEIGHT = 3.0
_GENTLE = 0.14  # a year's changes by class, summed. `Reference.abrupt` weighs what is beyond
_SMOOTHED = 0.01  # rounds the corner of a change's absolute value
_QUOTA_PENALTY, _RULE_PENALTY, _GOAL_PENALTY = 1e5, 3e3, 3e2
_AFTER_THE_PLAN = 0.1  # what a miss weighs in the years that follow it
_SMALLEST_HUNT = 0.01  # of the herd. It is added to the harvest, which may be none
_SOLVED = ("Solve_Succeeded", "Solved_To_Acceptable_Level")


@dataclass(frozen=True)
class Reference:
    """Arrays have a row for each year."""

    measures: Array  # as `measures_of` has them
    weights: Array  # one for each measure
    mix: Array  # each class's share of the herd's harvest
    changes: Array  # in the harvest, by class
    evenness: Array | float  # a factor on all that a change costs
    abrupt: Array  # the weights of changes that are more than gentle: any, and a rise
    controls: Array  # a first guess, and what those outside the herd's hunt keep to
    due: int  # the first year in which the goals bind


@dataclass(frozen=True)
class Guide(Guess):
    missed: Array  # by year: whether a goal, rule or given quota is not kept


def measures_of(system: System) -> ca.SX:
    """The herd before the hunt, and then what each goal bounds."""
    goals = (bound.amount / (bound.per + TINY) for bound in system.bounds if bound.goal)
    return ca.vertcat(herd_count(system.year), *goals)


class _Program:
    """The variables of a year are its scaled state, its controls, and each soft row's miss to
    either side. The soft rows are the bounds, the two sides of `max_change`, and given quotas."""

    def __init__(self, system: System, years: int) -> None:
        year, classes = system.year, len(system.model.classes)
        self.soft, measures = len(system.bounds) + 2 + classes, measures_of(system)
        in_herd = ca.DM(1.0 * system.hunts[HERD][:classes])
        sizes = {"herd": 1, "max_change": 1, "paced": 1, "abrupt": 2}
        sizes["penalties"] = self.soft
        sizes |= dict.fromkeys(("reference", "weights"), measures.numel())
        sizes |= {"mix": classes, "changes": classes, "controls": system.controls.numel()}
        sizes |= {"units": system.state.numel(), "shares": classes**2, "animals": classes}
        given = {name: ca.SX.sym(name, size) for name, size in sizes.items()}
        self.names, herd = list(given), given["herd"]
        state, before = ca.SX.sym("state", system.state.numel()), ca.SX.sym("before", classes)
        misses = ca.SX.sym("misses", self.soft, 2)

        harvest = in_herd * year.harvest
        total, last = ca.sum1(harvest), ca.sum1(before)
        least = _SMALLEST_HUNT * herd
        change = (harvest - before - given["changes"]) / ((total + last) / 2 + least)
        scale = ca.fmax(ca.fabs(given["reference"]), TINY)
        cost = ca.dot(given["weights"], ((measures - given["reference"]) / scale) ** 2)
        abrupt = ca.fmax(ca.sum1(ca.hypot(change, _SMOOTHED)) - _GENTLE, 0)
        abrupt = ca.vertcat(abrupt, ca.fmax(ca.sum1(change) - _GENTLE, 0))
        uneven = ca.sumsqr(change) + ca.sum1(change) ** 2 + ca.dot(given["abrupt"], abrupt**2)
        cost += given["paced"] * uneven
        cost += _MIX_WEIGHT * ca.sumsqr((harvest - given["mix"] * total) / (total + least))
        cost += ca.sumsqr(ca.DM(1.0 * ~system.hunts[HERD]) * (system.controls - given["controls"]))
        cost += ca.dot(given["penalties"], ca.sum2(misses))
        room = given["max_change"] * last
        soft = ca.vertcat(
            *(bound.slack / system.bound_unit(bound, herd) for bound in system.bounds),
            (room + total - last) / herd,
            (room - total + last) / herd,
            (given["shares"].reshape((classes, classes)).T @ year.harvest - given["animals"])
            / herd,
        )
        left = (system.huntable - year.harvest) / herd
        rows = ca.vertcat(soft + misses[:, 0] - misses[:, 1], left)
        own = ca.vertcat(state, system.controls, ca.vec(misses))
        setting = ca.vertcat(system.parameters, *given.values())
        outputs = [year.next_state / given["units"], harvest, cost, rows]
        outputs = system.at(given["units"] * state, system.controls, *outputs)
        step = ca.Function("year", [own, before, setting], outputs)

        variables = ca.SX.sym("variables", own.numel(), years)
        settings, first = ca.SX.sym("settings", setting.numel(), years), ca.SX.sym("first", classes)
        shot, costs, all_rows, gaps = first, [], [], []
        for at in range(years):
            after, shot, cost, rows = step(variables[:, at], shot, settings[:, at])
            costs.append(cost)
            all_rows.append(rows)
            gaps += [after - variables[: state.numel(), at + 1]] if at + 1 < years else []
        problem = {
            "x": ca.vec(variables),
            "p": ca.vertcat(ca.vec(settings), first),
            "f": sum(costs),
            "g": ca.vertcat(*all_rows, *gaps),
        }
        self.solve = Ipopt(problem, **{"ipopt.tol": 1e-8, "ipopt.mu_strategy": "adaptive"})


def tracked(
    seasons: Seasons, parameters: Array, start: Array, reference: Reference
) -> Guide | None:
    """`parameters` has a row for each year, of which the last ones need not be in `seasons`."""
    system, years = seasons.system, len(parameters)
    program, year = system.built(_Program, years), np.arange(years)[:, None]
    herd = max(float(system.size(start)), 1.0)
    units, classes = system.units(herd, parameters[0]), len(system.model.classes)

    shares, animals = np.zeros((years, classes, classes)), np.zeros((years, classes))
    for at, own in seasons.fixed.items():
        shares[at, : len(own.names)], animals[at, : len(own.names)] = own.shares, own.animals
    paced = np.tile((seasons.max_change is not None) & seasons.paced(year), 2)
    binds = np.hstack([~system.goals | (year >= reference.due), paced, shares.any(axis=2)])
    fixed = np.array([b.side == "equal" for b in system.bounds] + [False] * 2 + [True] * classes)
    penalties = np.tile([_RULE_PENALTY] * len(fixed), (years, 1))
    penalties[:, np.flatnonzero(system.goals)] = _GOAL_PENALTY
    penalties[seasons.due + 1 :] *= _AFTER_THE_PLAN
    penalties[:, -classes:] = _QUOTA_PENALTY
    given: dict[str, Array | float] = {
        "herd": herd,
        "max_change": seasons.max_change or 0.0,
        "paced": seasons.paced(year) * reference.evenness,
        "abrupt": reference.abrupt,
        "penalties": penalties,
        "reference": reference.measures,
        "weights": reference.weights,
        "mix": reference.mix,
        "changes": reference.changes,
        "controls": reference.controls,
        "units": units,
        "shares": shares.reshape(years, -1),
        "animals": animals,
    }
    settings = np.hstack([parameters, *(given[n] * np.ones((years, 1)) for n in program.names)])

    states = np.tile(start / units, (years, 1))
    misses = np.hstack([binds, binds & fixed])
    lowest = np.hstack([states * (year == 0), 0 * reference.controls, 0 * misses])
    highest = np.hstack(
        [
            np.where(year == 0, states, np.inf),
            np.tile(system.highest_controls, (years, 1)),
            np.where(misses, np.inf, 0),
        ]
    )
    left, gaps = np.zeros((years, classes)), np.zeros(states[1:].size)
    ending = program.solve(
        x0=np.hstack([states, reference.controls, 0 * misses]),
        p=np.append(settings, seasons.before * system.hunts[HERD][:classes]),
        lbx=lowest,
        ubx=highest,
        lbg=np.append(np.hstack([np.where(binds, 0, -np.inf), left]), gaps),
        ubg=np.append(np.hstack([np.where(binds & fixed, 0, np.inf), left + np.inf]), gaps),
    )
    if ending.message not in _SOLVED:
        return None
    ends = np.cumsum([len(units), system.controls.numel()])
    states, controls, missed = np.split(ending.variables.reshape(years, -1), ends, axis=1)
    return Guide(states * units, controls.clip(min=0), missed.max(axis=1) > AT_BOUND)
