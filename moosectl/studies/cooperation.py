"""What unified management would add to separate management: in all, and for each owner."""

from dataclasses import replace

import casadi as ca
import numpy as np

from moosectl.notes import Status
from moosectl.solve.core.batch import Array, Batched
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import AT_BOUND, PATH_TOLERANCE
from moosectl.solve.owners.nash import Nash
from moosectl.solve.states import Steady, steady_state
from moosectl.tables import Table

GAIN, WITH_TRANSITION = "cooperation_gain", "cooperation_gain_with_transition"
_TRANSITION = 60  # years, after which each is taken to earn as in the unified steady state
_ARRIVED = 0.01  # as a share of the herd


def _objectives(system: System) -> Batched:
    """The model's, and then each owner's."""
    flows = (system.year.named.flows[owner.objective] for owner in system.model.owners.values())
    return system.batched(ca.vertcat(system.year.objective, *flows))


def _gains(nash: Nash, prefix: str, unified: Array, rounding: float) -> Table:
    system, answers = nash.system, nash.answers
    (separate,) = system.built(_objectives)(answers.state, answers.controls, nash.parameters)
    gains = unified - separate
    gains[abs(gains) <= rounding * abs(unified).sum(axis=1, keepdims=True)] = 0
    names = [prefix, *(f"{prefix}_{owner}" for owner in system.model.owners)]
    return dict(zip(names, gains.T, strict=True))


def yearly_gains(nash: Nash) -> Table:
    """From one steady state to the other."""
    best = nash.unified
    (unified,) = nash.system.built(_objectives)(best.state, best.controls, nash.parameters)
    if not nash.system.with_herd.all():  # nothing is known of what lives on without the herd
        unified[(best.status == Status.COLLAPSE) | (nash.answers.status == Status.COLLAPSE)] = (
            np.nan
        )
    return _gains(nash, GAIN, unified, AT_BOUND)


def gains_with_transition(separate: Steady) -> Table:
    """For one discounted case: the even yearly sums that have the present values of the optimal
    path from the separate steady state. Empty where that path does not come to rest."""
    from moosectl.solve.paths.optimal import optimal_path
    from moosectl.solve.paths.ruled import distance

    nash, case = separate.nash, separate.variations.case
    assert nash
    system, parameters = nash.system, nash.parameters[0]
    yearly = np.full((1, 1 + len(system.model.owners)), np.nan)
    case = replace(case, tree=case.tree | {"management": "unified"})
    if nash.answers.has_herd[0] and (best := steady_state(case)).answers.has_herd[0]:
        rest = best.answers
        path = optimal_path(case, best, nash.answers.state[0], _TRANSITION)
        if (
            path.status == Status.OPTIMAL
            and path.states is not None
            and path.controls is not None
            and distance(system, path.states[-1], rest.state[0], parameters) < _ARRIVED
        ):
            years = np.vstack([path.states, rest.state]), np.vstack([path.controls, rest.controls])
            weights = (1 + parameters[system.discount]) ** -np.arange(_TRANSITION + 1.0)
            weights -= np.append(weights[1:], 0)
            yearly = weights[None] @ system.built(_objectives)(*years, parameters)[0]
    return _gains(nash, WITH_TRANSITION, yearly, PATH_TOLERANCE)
