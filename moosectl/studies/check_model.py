"""`check-model`: whether a model is well formed, and whether the solvers agree on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import casadi as ca
import numpy as np

from moosectl import registry
from moosectl.modelling.rescaled import Rescaled
from moosectl.modelling.trial import check_year
from moosectl.notes import Status
from moosectl.scenario.case import Case
from moosectl.scenario.loading import scenario_from
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import USUAL_RATE, system_of, vector_of
from moosectl.solve.core.tolerances import BOUNDLESS, EXACT
from moosectl.solve.paths.heading import heading_of
from moosectl.solve.paths.planner import LOOKAHEAD, Planner
from moosectl.solve.paths.ruled import distance
from moosectl.solve.rules.rule import Rule, no_hunting
from moosectl.solve.states import Steady, steady_state
from moosectl.studies import dynamic_programming
from moosectl.studies.risk import trials_of
from moosectl.studies.second_opinion import contradictions
from moosectl.studies.trials import runs_of

_AGREE = 1e-5  # relative; what a verified program attains
_OTHER_UNITS = ((1e3, 2.0), (1e-3, 0.5))  # a factor on the units, and one on the typical sizes
_LEFT_ALONE = 2000  # years, in which even 1% a year passes any bound
_WITHIN = 100  # times its typical size, a state is still well scaled
_YEARS = 5  # few, as rounding carries a herd away from an unstable equilibrium


@dataclass(frozen=True)
class Check:
    title: str
    faults: list[str]


def checks_of(model_name: str, overrides: Sequence[str]) -> Iterator[Check]:
    """A mistake that keeps the model from loading is an InputError, with its line."""
    (case,) = scenario_from({"model": model_name}, overrides, "check-model").cases
    separate = replace(case, tree=case.tree | {"management": "separate"})
    case = replace(case, tree=case.tree | {"management": "unified"}) if case.separate else case
    with case.declared.blamed():
        check_year(case.declared)
    yield Check("Names and shapes", [])
    yield (finite := Check("Finite values and derivatives", list(_infinite(case))))
    yield Check("A herd left alone levels off, if it is wild", list(_boundless(case)))
    if finite.faults:
        return
    steady = steady_state(case)
    yield Check("An optimal steady state near the typical sizes", list(_unsolved(steady)))
    if steady.answers.status[0] == Status.OPTIMAL:
        yield Check("Other units give the same answer", list(_unit_faults(case, steady)))
        yield Check("The path holds the steady state", list(_path_faults(case, steady)))
        yield Check("`risk` without noise earns the same", list(_risk_faults(case, steady)))
    if separate.separate:
        found = steady_state(separate).answers
        faults = [f"{found.note[0]}."] if found.status[0] == Status.FAILED else []
        yield Check("The owners have an equilibrium under separate management", faults)
    judged = steady.answers.status[0] in (Status.OPTIMAL, Status.COLLAPSE)
    if judged and not steady.answers.close_call[0]:
        gridded = dynamic_programming.applies(system_of(case))
        title = "A long path and dynamic programming bear" if gridded else "A long path bears"
        yield Check(f"{title} out the verdict", list(contradictions(case, steady)))


def _points(case: Case) -> Iterator[tuple[str, Array, Array]]:
    system, parameters = system_of(case), vector_of(case)
    model, typical = system.model, system.scales(parameters).typical
    usual = np.full(system.controls.numel(), USUAL_RATE)
    for factor in (1, 0.01, 3):
        yield f"at {factor:g} times the typical state", factor * typical, usual
    for index, name in enumerate((*model.classes, *model.others)):
        for value in (0, 1):
            controls = np.where(np.arange(len(usual)) == index, value, usual)
            yield f"with the control {name} at {'its highest' if value else 0}", typical, controls
    for name, part in model.parts.items():
        if not getattr(part, "with_herd", False):
            others = [entry is not part for entry in model.entries.values()]
            yield f"where {name} is 0", typical * others, usual


def _infinite(case: Case) -> Iterator[str]:
    system = system_of(case)
    results = {"the objective": system.year.objective}
    after = zip(system.model.states, ca.vertsplit(system.year.next_state), strict=True)
    results |= {f"next year's {name}": value for name, value in after}
    variables, values = ca.vertcat(system.state, system.controls), ca.vertcat(*results.values())
    slopes = ca.sum2(ca.jacobian(values, variables))
    orders = system.batched(values, slopes, ca.sum2(ca.jacobian(slopes, variables)))
    for where, state, controls in _points(case):
        found = zip(
            ("", "the slope of ", "the curvature of "),
            orders.one(state, controls, vector_of(case)),
            strict=True,
        )
        bad = [
            f"{kind}{name}"
            for kind, row in found
            for name, v in zip(results, row, strict=True)
            if not np.isfinite(v)
        ]
        if bad:
            yield f"{bad[0]} is not finite {where}. Add TINY to divisors, and under logs and roots."


def _boundless(case: Case) -> Iterator[str]:
    system, parameters = system_of(case), vector_of(case)
    typical, rule = system.scales(parameters).typical, system.built(Rule, "fixed_rates")
    later = rule.advance(typical[None], no_hunting(system, parameters), parameters, _LEFT_ALONE)[0]
    if system.model.wild and not system.size(later) < BOUNDLESS * system.size(typical):
        yield "the herd grows without limit. Add crowding, or set `wild = False` in the model."


def _unsolved(steady: Steady) -> Iterator[str]:
    answers, system = steady.answers, steady.variations.system
    if answers.status[0] != Status.OPTIMAL:
        fix = "Choose defaults at which a herd pays, or give such values with --set."
        yield f"the steady state is {answers.status[0]}: {answers.note[0]}. {fix}"
        return
    typical = system.scales(steady.variations.parameters[0]).typical
    ratios = {
        f"the {n or 'herd'}": system.size(answers.state[0], n) / system.size(typical, n)
        for n in system.populations
    }
    ratios |= {
        n: (answers.state[0] / typical)[system.model.states.index(n)]
        for n in system.model.resources
    }
    for name, ratio in ratios.items():
        if ratio > EXACT and not 1 / _WITHIN < ratio < _WITHIN:
            yield f"{name} is {ratio:.3g} times its typical size. Check typical() and the unit."


def _earned(steady: Steady) -> float:
    answers, variations = steady.answers, steady.variations
    return float(
        variations.system.step(answers.state, answers.controls, variations.parameters).objective[0]
    )


def _differ(one: float, other: float, steady: Steady) -> bool:
    scales = steady.variations.system.scales(steady.variations.parameters[0])
    return not abs(one - other) <= _AGREE * (abs(other) + scales.size * scales.unit_value)


def _unit_faults(case: Case, steady: Steady) -> Iterator[str]:
    for factor, misjudged in _OTHER_UNITS:
        with registry.standing_in(Rescaled(case.declared, factor, misjudged)) as name:
            other = steady_state(replace(case, model=name))
            earned = _earned(other) / factor
        if _differ(earned, _earned(steady), steady):
            yield (
                f"with units {factor:g} times as small and typical sizes {misjudged:g} times as "
                f"large, the answer is {other.answers.status[0]} and earns {earned:,.6g}, not "
                f"{_earned(steady):,.6g}. The model may have several optima; check typical()."
            )


def _path_faults(case: Case, steady: Steady) -> Iterator[str]:
    system, rest, parameters = system_of(case), steady.answers.state[0], vector_of(case)
    planner = Planner(case, heading_of(case, steady, rest), LOOKAHEAD)
    found = planner.solve(planner.task(rest, 0, 2 * LOOKAHEAD, LOOKAHEAD))
    if not found.verified:
        yield f"no path from the steady herd verifies ({found.message})."
        return
    leaves = distance(system, found.states[LOOKAHEAD], rest, parameters) > 10 * _AGREE
    if leaves and not steady.may_pulse[0]:  # or else it has reason to
        yield "the path from the steady herd does not stay there."


def _risk_faults(case: Case, steady: Steady) -> Iterator[str]:
    for trial in trials_of(
        replace(case, tree=case.tree | {"trajectory": None, "uncertainty": None}), steady
    ):
        for _, outcome in zip(range(_YEARS), runs_of(trial, 1, 0), strict=False):
            if _differ(
                earned := float(outcome.quantities["objective"][0]), _earned(steady), steady
            ):
                yield f"`risk` under {trial.name} earns {earned:,.6g}, not {_earned(steady):,.6g}."
                break
