"""The columns that all tables of herds share."""

from dataclasses import dataclass
from typing import Any

import casadi as ca
import numpy as np

from moosectl.modelling.trial import TINY_HERD, counts_heads
from moosectl.modelling.variables import Kind
from moosectl.modelling.wildlife import OFFTAKE
from moosectl.notes import Notes, Reason, Status
from moosectl.scenario.case import Case
from moosectl.solve.core.answers import add_note
from moosectl.solve.core.batch import Array, Batched
from moosectl.solve.core.counts import counts_of, hunt_counts
from moosectl.solve.core.system import System, parameters_by_year, system_of
from moosectl.solve.core.tolerances import AT_BOUND, EXACT, NO_GAIN, PATH_TOLERANCE
from moosectl.solve.multiperiod.cycles import Cycle
from moosectl.solve.paths.path import Path
from moosectl.solve.states import Steady
from moosectl.studies.cooperation import yearly_gains
from moosectl.tables import Table, repeated

OUTPUTS = ("objective", "stock_total", "harvest_total")  # what `sensitivity` is about


@dataclass(frozen=True)
class _Columns:
    names: list[str]
    values: Batched
    counts: Array  # which are numbers of animals, and so never negative
    of_herd: Array  # which are 0 once the herd is gone


def _columns(system: System) -> _Columns:
    model, year, named = system.model, system.year, system.year.named
    by_class = counts_of(model, year, "stock", "harvest_rate", "harvest", "predation")
    own = {name: named.state[name] for name in model.resources}
    own |= {name: named.controls[name] for name, control in model.others.items() if control.column}
    counted = {n: flow for n, flow in named.flows.items() if model.flows[n].kind is Kind.COUNT}
    own |= {name: flow for name, flow in named.flows.items() if name not in counted}
    after_hunt = hunt_counts(model, year, system.given)
    owners = {owner.column: named.flows[owner.objective] for owner in model.owners.values()}
    by_class.setdefault("harvest_total", ca.SX.nan())  # the model does not say what effort takes
    columns = {"objective": year.objective} | owners | by_class | own | after_hunt | counted
    within = {f"stock_{name}": name for name in model.animals if f"stock_{name}" not in columns}
    counted |= {column: ca.sum1(named.state[name]) for column, name in within.items()}
    columns |= counted
    herd = [
        f"{q}_{n}"
        for q in ("stock", "harvest_rate", "harvest", "predation")
        for n in (*named.herd, "total")
    ]
    herd += [column for column, name in within.items() if not model.animals[name].population]
    of_herd = [name in (*herd, *after_hunt) or system.with_herd.all() for name in columns]
    counts = [name in by_class | after_hunt | counted for name in columns]
    return _Columns(
        list(columns),
        system.batched(ca.vertcat(*columns.values())),
        np.array(counts),
        np.array(of_herd),
    )


def herd_columns(
    system: System, status: Any, state: Array, controls: Array, parameters: Array, prices: Array
) -> Table:
    columns = system.built(_columns)
    table: Table = {"status": np.full(len(state), status, dtype=object)}
    gone = table["status"] == Status.COLLAPSE
    state, controls = (np.where(gone[:, None], 0.0, part) for part in (state, controls))
    (values,) = columns.values(state, controls, parameters)
    values[abs(values) < EXACT] = 0
    # What a solver's tolerance leaves below 0 of a class that is all shot.
    herd = values[:, [columns.names.index("stock_total")]]
    values[
        columns.counts & (values < 0) & (values > -10 * PATH_TOLERANCE * np.maximum(herd, 1))
    ] = 0
    values[np.isnan(state).any(axis=1)] = np.nan
    # Where the herd collapses, nothing is known of what lives on without it.
    own = np.nan_to_num(np.where(columns.counts, 0.0, values[gone]), posinf=np.nan, neginf=np.nan)
    values[gone] = np.where(columns.of_herd, own, np.nan)
    table["regime"] = np.full(len(state), system.regime, dtype=object)
    table |= dict(zip(columns.names, values.T, strict=True))
    if not system.year.by_age:
        table |= {f"shadow_price_{n}": prices[:, i] for i, n in enumerate(system.model.states)}
    return table


def steady_columns(steady: Steady) -> Table:
    answers, system = steady.answers, steady.variations.system
    point = answers.state, answers.controls, steady.variations.parameters
    table = herd_columns(system, answers.status, *point, answers.prices)
    trace = abs(table["objective"]) < NO_GAIN * system.worth(answers.state, point[-1])
    table["objective"] = np.where(trace, 0.0, table["objective"])
    if steady.nash:
        table |= yearly_gains(steady.nash)
    stable = np.full(len(answers.status), None, dtype=object)
    unstable = answers.eigenvalue > 1 + EXACT
    stable[answers.eigenvalue < 1 - EXACT], stable[unstable] = True, False
    notes = with_remarks(
        answers.note,
        doubts(system, table) | _overdrawn(system, *point) | {Reason.UNSTABLE(): unstable},
    )
    if steady.variations.case.plan.placeholder_goals:
        add_note(notes, np.arange(len(notes)), Reason.PLACEHOLDERS())
    table |= {"dominant_eigenvalue": answers.eigenvalue, "stable": stable}
    return table | {"close_call": answers.close_call.astype(object), "note": notes}


def doubts(system: System, table: Table) -> dict[Notes, Array]:
    """Reasons to distrust an answer, each with the rows it applies to."""
    model, herd, found = system.model, table["stock_total"], {}
    for name, harvest in model.harvests.items():
        if harvest.warn_above is not None:
            hard = table[f"harvest_rate_{name}"] > harvest.warn_above
            found[Reason.ALMOST_ALL_SHOT(harvest.title, name)] = hard & (
                table[f"harvest_{name}"] > 0
            )
    if model.wild and counts_heads(model):
        found[Reason.TINY_HERD(TINY_HERD)] = (herd > 0) & (herd < TINY_HERD)
    return found


def _overdrawn(
    system: System, state: Array, controls: Array, parameters: Array
) -> dict[Notes, Array]:
    """Where a model's formula goes below 0, which only a fixed rule can make it do."""
    if system.with_herd.all():
        return {}
    after = system.step(state, controls, parameters).next_state / system.scales(parameters).typical
    parts = list(system.model.entries.values())
    return {
        Reason.OVERDRAWN(parts[i].title): after[:, i] < -10 * PATH_TOLERANCE
        for i in np.flatnonzero(~system.with_herd)
    }


def age_structure(steady: Steady) -> Table:
    """For one case of a model whose states are finer than its classes."""
    system, answers = steady.variations.system, steady.answers
    by_age = system.year.by_age
    point = answers.state[0], answers.controls[0], steady.variations.parameters[0]
    values = system.batched(*by_age.values()).one(*point)
    parts = [part.name for part in system.model.entries.values()]
    ages = [parts[:index].count(part) for index, part in enumerate(parts)]
    table = {"sex": np.array(parts, dtype=object), "age": np.array(ages, dtype=object)}
    table |= {name: np.where(v < EXACT, 0, v) for name, v in zip(by_age, values, strict=True)}
    return table | {"shadow_price": answers.prices[0]}


def path_columns(case: Case, path: Path, years: int, judged: bool = True) -> Table:
    """With `judged`, notes say where the path does not keep a constraint."""
    system, parameters = system_of(case), parameters_by_year(case, years)
    states = np.full((years, system.state.numel()), np.nan) if path.states is None else path.states
    controls = (
        np.zeros((years, system.controls.numel())) if path.controls is None else path.controls
    )
    prices = states * np.nan if path.prices is None else path.prices
    table = herd_columns(system, path.status, states, controls, parameters, prices)
    remarks = doubts(system, table) | _overdrawn(system, states, controls, parameters)
    breaches = system.breaches(states, controls, parameters).T
    due = np.arange(years) == years - 1
    for bound, breach in zip(system.bounds, breaches, strict=True):
        if judged and path.status == Status.EQUILIBRIUM:
            note, rows = (
                Reason.RULE_BREAKS(bound.key),
                (breach > AT_BOUND) & (due | (not bound.goal)),
            )
            remarks[note] = remarks.get(note, np.False_) | rows
        if bound.goal and (key := f"constraints.{bound.key}") in case.parameters:
            # A goal's value for some years alone looks as if it were meant to bind in them.
            levels = parameters[:, system.names.index(key)]
            remarks[Reason.GOAL_NOT_DUE(bound.key)] = (
                (levels != levels[-1])
                & (breach > PATH_TOLERANCE)
                & (levels != case.parameters[key])
            )
    calendar = np.arange(case.first_year, case.first_year + years).astype(object)
    return {"year": calendar} | table | {"note": with_remarks(repeated(path.note, years), remarks)}


def with_remarks(notes: Array, remarks: dict[Notes, Array]) -> Array:
    notes = notes.copy()
    for remark, rows in remarks.items():
        add_note(notes, rows, remark)
    return notes


def cycle_note(steady: Steady, row: int, cycle: Cycle) -> Notes:
    variations, answers = steady.variations, steady.answers
    point = answers.state[row], answers.controls[row], variations.parameters[row]
    level, gain = abs(float(variations.system.step(*point).objective)), float(cycle.gain)
    unit = "animals" if variations.system.regime == OFFTAKE else variations.case.currency
    # A share of next to nothing would say nothing.
    share = f" ({gain / level:.2%})" if gain < level else ""
    note = Reason.CYCLE("an" if len(cycle) in (8, 11, 18) else "a", len(cycle), gain, unit, share)
    longest = len(cycle) == variations.system.cycle_lengths[-1]
    return note + Reason.CYCLE_AT_LONGEST() if longest else note


def cycle_columns(steady: Steady, cycle: Cycle) -> Table:
    """For one case. The last year leads back to the first."""
    system, years = steady.variations.system, cycle.orbit
    point = years.states, years.controls, steady.variations.parameters[0]
    table = herd_columns(system, Status.OPTIMAL, *point, np.nan * years.states)
    kept = {n: c for n, c in table.items() if n != "status" and not n.startswith("shadow_price_")}
    return {"year": np.arange(len(cycle)).astype(object)} | kept
