"""The path of a herd under a fixed rule."""

import numpy as np

from moosectl.notes import NO_NOTES, Notes, Reason, Status
from moosectl.scenario.case import Case
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System, parameters_by_year, system_of
from moosectl.solve.paths.path import Path, Unanswered
from moosectl.solve.rules.equilibria import equilibria
from moosectl.solve.rules.rule import Rule, amounts_of
from moosectl.solve.states import FixedRule, Steady, by_stage

_TO_REST = 500  # years simulated past the last change, for the shadow prices
_AT_REST = 1e-4  # as a share of the herd
_ELSEWHERE = 0.01


def rule_by_year(case: Case, final: Steady, years: int) -> FixedRule:
    """Under `assuming`, each stage of a schedule has the rates that it believes best."""
    assert final.rule
    if not case.stages:
        return FixedRule(final.rule.kind, np.tile(final.rule.amounts[0], (years, 1)))
    if not case.assumed:
        return FixedRule(
            final.rule.kind, amounts_of(system_of(case), parameters_by_year(case, years))
        )
    stages, rows = by_stage(case, years)
    assert stages.rule
    for note in stages.answers.note:
        if Reason.NO_ASSUMED_RATES in note:
            raise Unanswered(note)
    return FixedRule(stages.rule.kind, stages.rule.amounts[rows])


def under_rule(case: Case, final: Steady, start: Array, years: int) -> Path:
    system, rest = system_of(case), final.answers
    # Shadow prices look ahead, so go on until the herd is at rest, and work back from there.
    priced = np.isfinite(rest.prices[0]).all()
    horizon = max(years, case.last_change + 1) + _TO_REST * priced
    parameters, fixed = parameters_by_year(case, horizon), rule_by_year(case, final, horizon)
    rule = system.built(Rule, fixed.kind)
    herd = rule.through(start, fixed.amounts, parameters)
    if not np.isfinite(herd[:years]).all():
        return Path(Status.FAILED, Reason.BOUNDLESS())
    controls = rule.controls(herd[:years], fixed.amounts[:years], parameters[:years])
    prices, note = np.full(herd.shape, np.nan), NO_NOTES
    if rest.has_herd[0] and distance(system, herd[-1], rest.state[0], parameters[-1]) > _AT_REST:
        note = _straying(system, fixed, parameters[-1], herd[-1], rest.state[0])
    elif priced:
        _, gradients, jacobians = rule.slopes(herd, fixed.amounts, parameters)
        price = rest.prices[0]
        for year in reversed(range(horizon)):
            later = price @ jacobians[year] / (1 + parameters[year, system.discount])
            prices[year] = price = gradients[year] + later
    return Path(Status.EQUILIBRIUM, note, herd[:years], controls, prices[:years])


def distance(system: System, state: Array, rest: Array, parameters: Array) -> Array:
    return (abs(state - rest) / system.units(system.size(rest), parameters)).sum(axis=-1)


def _straying(
    system: System, rule: FixedRule, parameters: Array, state: Array, rest: Array
) -> Notes:
    own = equilibria(system, rule.kind, rule.amounts[-1:], parameters[None], state[None])
    if own.status[0] == Status.COLLAPSE:
        return Reason.DIES_UNDER_RULE()
    # An unstable equilibrium is found as a root, but no herd goes there.
    goes = own.has_herd[0] and own.eigenvalue[0] < 1
    arrives = goes and distance(system, own.state[0], rest, parameters) < _ELSEWHERE
    return NO_NOTES if arrives else Reason.STRAYS_UNDER_RULE()
