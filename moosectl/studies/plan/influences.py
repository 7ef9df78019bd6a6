"""What a plan's last herd hangs on: the same quotas in average years, with one thing amiss."""

from collections.abc import Iterator
from dataclasses import dataclass

import casadi as ca
import numpy as np

from moosectl.modelling.model import Chance
from moosectl.modelling.variables import HERD
from moosectl.solve.core.batch import Array, Batched
from moosectl.solve.core.bounds import herd_count
from moosectl.solve.core.system import System, parameters_by_year, system_of
from moosectl.solve.core.tolerances import TIE
from moosectl.solve.rules.rule import controls_of, wanted_rates
from moosectl.studies.trials import Trial
from moosectl.tables import Row

# Natural deaths and predators' kills are seldom known to within a tenth.
ERRORS = {"starting_herd": -0.1, "births": -0.1, "deaths": 0.3, "predation": 0.3, "harvest": -0.1}
_PARAMETER_ERROR, _WORST_START = -0.1, -0.5


@dataclass
class _Amiss(Chance):
    factors: dict[str, ca.SX]
    has_births: bool = False

    def births(self, expected: ca.SX) -> ca.SX:
        self.has_births = True
        return expected * self.factors["births"]

    def pressure(self, multiplier: ca.SX) -> ca.SX:
        return multiplier * self.factors["predation"]

    def survival(self, usual: ca.SX, winter: bool = True) -> ca.SX:
        return ca.fmax(1 - (1 - usual) * self.factors["deaths"], 0)

    def some(self, animals: ca.SX, share: ca.SX) -> ca.SX:
        return animals * ca.fmin(share, 1)


class _Year:
    def __init__(self, system: System) -> None:
        chance = _Amiss({name: ca.SX.sym(name) for name in ERRORS})
        year = system.model.year(system.state, system.choices, system.given, chance)
        amounts = ca.SX.sym("amounts", system.controls.numel())
        rates = wanted_rates("fixed_quota", amounts, year)
        in_herd = ca.DM(1.0 * system.hunts[HERD][: rates.numel()])
        rates *= 1 + (chance.factors["harvest"] - 1) * in_herd
        controls = controls_of(system, rates, amounts, year)
        self.has_births = chance.has_births
        self.step = Batched(
            [system.state, amounts, system.parameters, ca.vertcat(*chance.factors.values())],
            ca.substitute([year.next_state, herd_count(year)], [system.controls], [controls]),
        )


def influence_rows(trial: Trial) -> Iterator[Row]:
    """The largest first. An error that leaves the last herd as it is has no row."""
    case, system = trial.case, system_of(trial.case)
    errors = dict(ERRORS)
    if (uncertainty := case.settings.uncertainty) and uncertainty.initial_cv:
        errors["starting_herd"] = max(-uncertainty.initial_cv, _WORST_START)
    if not system.built(_Year).has_births:  # then only its parameters can move the herd's growth
        own = system.model.definition.parameters.model_fields
        keys = (_key(name) for name in system.names if name.partition(".")[0] in own)
        errors |= {f"parameter:{key}": _PARAMETER_ERROR for key in keys}
    herds = _herds(trial, errors)
    planned, amiss = herds[:, 0], herds[:, 1:]
    moves = np.nan_to_num(abs(amiss - planned[:, None]) / max(planned.max(), TIE), posinf=0)
    # Of several errors that each wipe the herd out, the quickest matters most.
    for index in np.lexsort((-moves.sum(axis=0), -moves[-1].round(4))):
        name, error = list(errors.items())[index]
        if moves[-1, index] > TIE:
            assumption, _, key = name.partition(":")
            yield {
                "case": case.name,
                "assumption": assumption,
                "key": key or None,
                "error": error,
                "year": case.first_year + trial.years - 1,
                "planned_herd": float(planned[-1]),
                "herd": float(amiss[-1, index]),
            }


def _key(name: str) -> str:
    """The ages of a list share one."""
    key, _, last = name.rpartition(".")
    return key if last.isdecimal() else name


def _herds(trial: Trial, errors: dict[str, float]) -> Array:
    """Years by columns: the plan, and then each error."""
    system = system_of(trial.case)

    def factors(names: list[str]) -> Array:
        return np.array([[1 + errors.get(e, 0) * (e == n) for n in names] for e in ("", *errors)])

    of_year = factors(list(ERRORS))
    of_parameters = factors([f"parameter:{_key(name)}" for name in system.names])
    state = system.resized(np.tile(trial.start, (len(of_year), 1)), _start_factors(trial, errors))
    herds, by_year = [], parameters_by_year(trial.case, trial.years)
    for amounts, parameters in zip(trial.rule.amounts, by_year, strict=True):
        state, herd = system.built(_Year).step(state, amounts, parameters * of_parameters, of_year)
        state = state.clip(min=0)
        herds.append(herd[:, 0])
    return np.array(herds)


def _start_factors(trial: Trial, errors: dict[str, float]) -> Array:
    """The herd before the hunt is to be off by the error, and it may hold calves not yet born."""
    system, parameters = system_of(trial.case), parameters_by_year(trial.case, 1)[0]
    wanted = (1 + errors["starting_herd"]) * system.count(trial.start, parameters)
    tried = np.linspace(0, 1, 1001)
    counts = system.count(system.resized(np.tile(trial.start, (len(tried), 1)), tried), parameters)
    factor = np.interp(wanted, np.maximum.accumulate(counts), tried)
    return np.where([name == "starting_herd" for name in ("", *errors)], factor, 1.0)
