"""One owner's problem, as a system that the ordinary search can solve."""

from copy import copy
from dataclasses import replace

import casadi as ca
import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.solve.core.batch import Array
from moosectl.solve.core.bounds import Bound
from moosectl.solve.core.system import System


def controls_of(system: System, owner: str) -> Array:
    """Which controls are the owner's."""
    model = system.model
    return np.isin([*model.classes, *model.others], model.owners[owner].controls)


def states_of(system: System, owner: str) -> Array:
    """Which states the owner harvests. For efforts alone, those that they act on."""
    model, own = system.model, system.model.owners[owner].controls
    taken = [name for one in own if one in model.harvests for name in model.harvests[one].of]
    if taken:
        return np.array([part.name in taken for part in model.entries.values()])
    controls = system.controls[np.flatnonzero(controls_of(system, owner)).tolist()]
    return np.array([ca.depends_on(s, controls) for s in ca.vertsplit(system.year.next_state)])


def keepers(system: System, bound: Bound) -> list[str]:
    """A constraint binds the owners whose controls are in it. One on the state binds all."""
    held = np.array([ca.depends_on(bound.slack, one) for one in ca.vertsplit(system.controls)])
    owners = list(system.model.owners)
    return [owner for owner in owners if held[controls_of(system, owner)].any()] or owners


class OwnerSystem(System):
    """The other owners' controls are further parameters. A herd that only another owner hunts is
    a population of its own, so that its being absent is no solution unless it can be kept away."""

    def __init__(self, whole: System, owner: str) -> None:
        self.own = controls_of(whole, owner)
        own, held = (np.flatnonzero(mask).tolist() for mask in (self.own, ~self.own))
        self.model = model = copy(whole.model)
        declared = model.owners[owner]
        model.harvests = {n: h for n, h in model.harvests.items() if n in declared.controls}
        model.others = {n: c for n, c in model.others.items() if n in declared.controls}
        model.classes = tuple(model.harvests)
        model.herd_classes = tuple(n for n in model.herd_classes if n in model.harvests)

        self.names = [*whole.names, *(f"held.{index}" for index in held)]
        self.discount, self.policy, self.regime = whole.discount, whole.policy, whole.regime
        self.cycle_lengths, self.given = whole.cycle_lengths, whole.given
        self.state, self.controls = whole.state, whole.controls[own]
        self.parameters = ca.vertcat(whole.parameters, *(whole.controls[i] for i in held))
        self.symbols, self.typical_state = whole.symbols, whole.typical_state
        self.control_units, self.choices = whole.control_units[own], whole.choices[own]
        year, classes = whole.year, own[: len(model.classes)]
        self.year = replace(
            year,
            objective=year.named.flows[declared.objective],
            stock=year.stock[classes, :],
            harvest=year.harvest[classes, :],
            huntable=None if year.huntable is None else year.huntable[classes, :],
        )
        self.bounds = [
            replace(bound, control=None if bound.control is None else own.index(bound.control))
            for bound in whole.bounds
            if owner in keepers(whole, bound)
        ]
        self._built = {}

        self.populations = dict(whole.populations)
        self.hunts = {name: hunts[own] for name, hunts in whole.hunts.items()}
        mine = states_of(whole, owner) & whole.populations[HERD]
        for other in model.owners if mine.any() else ():
            if (theirs := states_of(whole, other) & self.populations[HERD] & ~mine).any():
                self.populations[f"herd of {other}"] = theirs
                self.hunts[f"herd of {other}"] = np.zeros(len(own), dtype=bool)
                self.populations[HERD] = self.populations[HERD] & ~theirs
        self.animals = whole.animals
        self.rates = whole.rates[own]
        self.undershoot = whole.undershoot
        self.with_herd = self.populations[HERD] | (whole.with_herd & ~whole.animals)
        if not np.all(mine | ~whole.animals):
            self.capped = True

    def facing(self, parameters: Array, controls: Array) -> Array:
        """Rows of this system's parameters, given everyone's controls."""
        return np.hstack([parameters, controls[:, ~self.own]])
