"""A model in other units, which must give the same answers."""

from dataclasses import replace
from typing import Any

import casadi as ca

from moosectl.modelling.declared import Declared
from moosectl.modelling.model import Chance, Given, Model, Values, Year
from moosectl.modelling.variables import Limit, Outcome


class Rescaled(Model):
    """Each Resource and the objective are multiplied by `factor`, and each typical size is off
    by `misjudged` as well."""

    def __init__(self, inner: Declared, factor: float, misjudged: float) -> None:
        self.inner, self.factor, self.misjudged, own = inner, factor, misjudged, inner.definition
        self.name, self.parameters, self.wild = f"{own.name}.rescaled", own.parameters, own.wild
        self.states, self.controls, self.flows = own.states, own.controls, own.flows
        self.limits, self.defaults = [self._limit(limit) for limit in own.limits], own.defaults
        self.factors = ca.DM([factor if name in inner.resources else 1 for name in inner.states])

    def _limit(self, limit: Limit) -> Limit:
        def in_own_units(measure: Any) -> Any:
            def of(year: Outcome) -> Any:
                resources = {name: year.state[name] / self.factor for name in self.inner.resources}
                return measure(replace(year, state={**year.state, **resources}))

            return measure and of

        return replace(limit, of=in_own_units(limit.of), per=in_own_units(limit.per))

    def year(self, state: Values, controls: Values, given: Given, chance: Chance) -> Year:
        year = self.inner.year(state.vector / self.factors, controls.vector, given, chance)
        return Year(
            next_state=year.next_state * self.factors,
            stock=year.named.stock,
            harvest=year.harvest,
            huntable=year.huntable,
            vulnerable=year.stock,
            objective=year.objective * self.factor,
            flows=year.named.flows,
        )

    def typical(self, given: Given) -> ca.SX:
        state, units = self.inner.typical(given)
        named = zip((*self.inner.classes, *self.inner.others), ca.vertsplit(units), strict=True)
        others = self.inner.others
        open_ended = [unit for name, unit in named if name in others and not others[name].highest]
        return ca.vertcat(state * self.factors * self.misjudged, *open_ended)
