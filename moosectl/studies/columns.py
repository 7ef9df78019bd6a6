"""The columns that all tables of herds share."""

from typing import Any

import casadi as ca
import numpy as np

from moosectl.scenario.case import Case
from moosectl.solve.answers import COLLAPSE, EQUILIBRIUM, joined
from moosectl.solve.batch import Array, Batched
from moosectl.solve.cycles import Cycle
from moosectl.solve.paths import Path, parameters_by_year
from moosectl.solve.steady import Steady
from moosectl.solve.system import System, system_of
from moosectl.tables import Table, repeated

ALMOST_ALL = 0.9
TINY_HERD = 50


def _flows(system: System) -> tuple[list[str], Batched]:
    year, classes = system.year, system.model.classes
    by_class = {"stock": year.stock, "harvest_rate": system.controls, "harvest": year.harvest}
    if year.predation is not None:
        by_class["predation"] = year.predation
    flows = {"objective": year.objective}
    for quantity, values in by_class.items():
        flows |= {f"{quantity}_{name}": values[index] for index, name in enumerate(classes)}
    flows |= {f"{name}_total": ca.sum1(v) for name, v in by_class.items() if name != "harvest_rate"}
    flows |= year.columns
    return list(flows), system.batched(ca.vertcat(*flows.values()))


def herd_columns(
    system: System,
    status: Any,
    state: Array,
    controls: Array,
    parameters: Array,
    prices: Array | None,
) -> Table:
    names, flows = system.built(_flows)
    (values,) = flows(state, controls, parameters)
    values[abs(values) < 1e-9] = 0
    values[np.isnan(state).any(axis=1)] = np.nan
    table: Table = {"status": np.full(len(state), status, dtype=object)}
    table["regime"] = np.full(len(state), system.regime, dtype=object)
    table |= dict(zip(names, values.T, strict=True))
    if prices is not None and not system.model.state_table:
        table |= {f"shadow_price_{n}": prices[:, i] for i, n in enumerate(system.model.states)}
    return table


def steady_columns(steady: Steady) -> Table:
    answers, system, parameters = (
        steady.answers,
        steady.variations.system,
        steady.variations.parameters,
    )
    table = herd_columns(
        system, answers.status, answers.state, answers.controls, parameters, answers.prices
    )
    for column in table.values():
        if column.dtype == float:
            column[(answers.status == COLLAPSE) & np.isfinite(column)] = 0
    stable = np.full(len(parameters), None, dtype=object)
    stable[answers.eigenvalue < 1 - 1e-9], stable[answers.eigenvalue > 1 + 1e-9] = True, False
    notes = with_remarks(answers.note, doubts(system, table, answers.eigenvalue))
    return table | {"dominant_eigenvalue": answers.eigenvalue, "stable": stable, "note": notes}


def doubts(system: System, table: Table, eigenvalue: Array | None = None) -> dict[str, Array]:
    """Reasons to distrust an answer, each with the rows it applies to."""
    model, herd = system.model, table["stock_total"]
    found = {}
    if "male" in model.classes:
        words = (
            f"warning: almost all {model.labels['male']} are shot, which few hunters would "
            "accept. Consider constraints.harvest_rate.male.max"
        )
        found[words] = (table["harvest_rate_male"] > ALMOST_ALL) & (table["harvest_male"] > 0)
    if model.self_limiting:
        words = (
            f"warning: a tiny herd, of fewer than {TINY_HERD} animals, which chance could wipe out"
        )
        found[words] = (herd > 0) & (herd < TINY_HERD)
    if eigenvalue is not None:
        words = (
            "warning: an unstable equilibrium, from which the herd drifts unless the harvest is "
            "adjusted each year"
        )
        found[words] = eigenvalue > 1 + 1e-9
    return found


def age_structure(steady: Steady) -> Table:
    """For one case of a model whose states are finer than its classes."""
    system, answers = steady.variations.system, steady.answers
    by_state = system.year.by_state
    values = system.batched(*by_state.values()).one(
        answers.state[0], answers.controls[0], steady.variations.parameters[0]
    )
    table = {
        name: np.array(column, dtype=object) for name, column in system.model.state_table.items()
    }
    table |= {name: np.where(abs(v) < 1e-9, 0, v) for name, v in zip(by_state, values, strict=True)}
    return table | {"shadow_price": answers.prices[0]}


def path_columns(case: Case, path: Path, years: int) -> Table:
    system, parameters = system_of(case), parameters_by_year(case, years)
    nothing = 0.0 if path.status == COLLAPSE else np.nan
    states = np.full((years, system.state.numel()), nothing) if path.states is None else path.states
    controls = (
        np.full((years, system.controls.numel()), nothing)
        if path.controls is None
        else path.controls
    )
    prices = states * np.nan if path.prices is None else path.prices
    table = herd_columns(system, path.status, states, controls, parameters, prices)
    remarks = doubts(system, table)
    if path.status == EQUILIBRIUM:
        broken = system.breaches(states, controls, parameters) > 1e-7
        due = np.arange(years) == years - 1
        for limit, rows in zip(system.limits, broken.T, strict=True):
            note = f"the rule breaks constraints.{limit.key}"
            remarks[note] = remarks.get(note, False) | rows & (due | (not limit.goal))
    calendar = np.arange(case.first_year, case.first_year + years).astype(object)
    return {"year": calendar} | table | {"note": with_remarks(repeated(path.note, years), remarks)}


def with_remarks(notes: Array, remarks: dict[str, Array]) -> Array:
    notes = notes.copy()
    for remark, rows in remarks.items():
        notes[rows] = [joined(note, remark) for note in notes[rows]]
    return notes


def cycle_note(steady: Steady, row: int, cycle: Cycle) -> str:
    variations, answers = steady.variations, steady.answers
    arguments = answers.state[row], answers.controls[row], variations.parameters[row]
    share = cycle.gain / abs(variations.system.step.one(*arguments)[1][0])
    unit = "animals" if variations.system.regime == "offtake" else variations.case.currency
    gain = f"at least {cycle.gain:,.0f} {unit} a year ({share:.2%})"
    return f"a {len(cycle.states)}-year cycle of pulses earns more than this steady state: {gain}"
