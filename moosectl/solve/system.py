"""A model's year in symbols, for one shape of scenario. All solvers derive from this."""

from collections.abc import Callable, Hashable
from functools import cached_property
from types import SimpleNamespace
from typing import Any, TypeVar

import casadi as ca
import numpy as np

from moosectl.models import get_model
from moosectl.models.base import Chance
from moosectl.models.constraints import Limit, limits_of
from moosectl.scenario.case import Case
from moosectl.scenario.fields import Ages, Form
from moosectl.scenario.keys import PARAMETER_BLOCKS, Key, keys_of
from moosectl.solve.batch import Array, Batched

Built = TypeVar("Built")

# A herd below this share of the model's typical one counts as gone.
SMALLEST_HERD = 1e-5
_KEPT_SYSTEMS = 64
_systems: dict[Hashable, "System"] = {}


def system_of(case: Case) -> "System":
    if case.shape not in _systems:
        if len(_systems) >= _KEPT_SYSTEMS:
            del _systems[next(iter(_systems))]
        _systems[case.shape] = System(case)
    return _systems[case.shape]


def vector_of(case: Case) -> Array:
    return np.array(list(case.parameters.values()))


class System:
    def __init__(self, case: Case) -> None:
        self.model = model = get_model(case.model)
        self.names = list(case.parameters)
        self.discount = self.names.index("discount_rate")
        self.policy = case.settings["policy"]["kind"]
        self.state = ca.SX.sym("state", len(model.states))
        self.controls = ca.SX.sym("controls", len(model.classes) + len(model.other_controls))
        self.parameters = ca.SX.sym("parameters", len(self.names))
        self.symbols = dict(zip(self.names, ca.vertsplit(self.parameters), strict=True))

        keys = keys_of(case.model).children
        self.given = SimpleNamespace(
            **{n: self._mirror(keys[n], case.settings[n], n) for n in PARAMETER_BLOCKS if n in keys}
        )
        self.regime = getattr(self.given, "regime", "")
        self.year = model.year(self.state, self.controls, self.given, Chance())
        self.limits = limits_of(model, self.year, self.controls, self.given)
        self.typical_state = model.typical_state(self.given)
        self._built: dict[Hashable, Any] = {}

    def _mirror(self, key: Key, value: Any, name: str) -> Any:
        """The value with symbols in place of its numbers."""
        if value is None or key.form is Form.OVERRIDES:
            return None
        if key.form is Form.AGES:
            return ca.vertcat(
                *(self.symbols[f"{name}.{age}"] for age in range(key.mark(Ages).count))
            )
        if not isinstance(value, dict):
            symbol = self.symbols.get(name, value)
            return {"equal": symbol} if key.form is Form.BOUND else symbol
        names = value if key.form is Form.NAMED else [n for n in key.children if n in value]
        parts = {n: self._mirror(key.child(n), value[n], f"{name}.{n}") for n in names}
        if key.form is Form.CLASSES and next(iter(key.children.values())).form is Form.NUMBER:
            return ca.SX(ca.vertcat(*(parts.get(child, 0) for child in key.children)))
        return SimpleNamespace(**parts) if key.form is Form.GROUP else parts

    def built(self, builder: Callable[..., Built], *arguments: Hashable) -> Built:
        """`builder(self, *arguments)`, made once."""
        if (builder, arguments) not in self._built:
            self._built[builder, arguments] = builder(self, *arguments)
        return self._built[builder, arguments]

    def at(self, state: ca.SX, controls: ca.SX, *expressions: Any) -> list[ca.SX]:
        """Expressions of this year, with other symbols or values for the state and controls."""
        symbols = [self.state, self.controls]
        return ca.substitute([ca.SX(e) for e in expressions], symbols, [state, ca.SX(controls)])

    def batched(self, *vectors: Any) -> Batched:
        return Batched([self.state, self.controls, self.parameters], [ca.SX(v) for v in vectors])

    def discount_factors(self, parameters: Array) -> Array:
        """What each year's money is worth in the first, given a row of parameters for each."""
        return np.cumprod(np.append(1.0, 1 / (1 + parameters[:-1, self.discount])))

    def limit_scale(self, limit: Limit, herd: Any) -> ca.SX:
        """What a limit's slack is divided by to make it of order one."""
        return herd + limit.bound * limit.per if limit.counted else ca.SX(1)

    @cached_property
    def highest_controls(self) -> Array:
        """Bounds on the controls. Infinite where the bound depends on the state, or is none."""
        fixed = isinstance(self.year.highest_rate, float)
        rates = [self.year.highest_rate if fixed else np.inf] * len(self.model.classes)
        return np.array(rates + [np.inf] * len(self.model.other_controls))

    @cached_property
    def unit_value(self) -> ca.SX:
        """A typical value of one animal, which makes the objective of order one."""
        slopes = ca.vertcat(
            ca.gradient(self.year.objective, self.controls),
            ca.gradient(self.year.objective, self.state) * self.state,
        )
        rates = 0.2 * ca.DM.ones(self.controls.shape)
        (value,) = self.at(
            self.typical_state, rates, ca.sum1(ca.fabs(slopes)) / ca.sum1(self.state)
        )
        return value / 4 + 1e-9

    @cached_property
    def _scales(self) -> Batched:
        demands = [lim.bound for lim in self.limits if lim.demands_herd and lim.side != "max"]
        empty = 1e-9 * self.typical_state
        (idle,) = self.at(empty, ca.DM.zeros(self.controls.shape), self.year.objective)
        traits = [self.unit_value, self.model.rewards_rates(self.given), sum(demands), idle]
        return Batched([self.parameters], [self.typical_state, ca.vertcat(*map(ca.SX, traits))])

    def scales(self, parameters: Array) -> SimpleNamespace:
        """Facts about each row of parameters that solvers need before they start."""
        typical, traits = self._scales(parameters)
        if parameters.ndim == 1:
            typical, traits = typical[0], traits[0]
        return SimpleNamespace(
            typical=typical,
            size=typical.sum(-1),
            unit_value=traits[..., 0],
            rewards_rates=traits[..., 1] > 0,
            demands_herd=traits[..., 2] > 0,
            value_without_herd=traits[..., 3],
        )

    @cached_property
    def step(self) -> Batched:
        """The next state, the objective, and the stock and harvest by class."""
        year = self.year
        return self.batched(year.next_state, year.objective, year.stock, year.harvest)

    @cached_property
    def slacks(self) -> Batched:
        """Each limit's slack, as a share of the herd where it is about animals."""
        herd = ca.sum1(self.year.stock) + 1e-9
        scaled = (limit.slack / self.limit_scale(limit, herd) for limit in self.limits)
        return self.batched(ca.vertcat(ca.SX(0, 1), *scaled))

    def breaches(self, state: Array, controls: Array, parameters: Array) -> Array:
        """By how much each limit is broken, for each point; 0 or less where it holds."""
        (slack,) = self.slacks(state, controls, parameters)
        return np.where([limit.side == "equal" for limit in self.limits], abs(slack), -slack)

    def control_range(self, parameters: Array) -> tuple[Array, Array]:
        """The lowest and highest controls that the bounds on single rates allow."""
        low = np.zeros((len(parameters), len(self.highest_controls)))
        high = low + np.minimum(self.highest_controls, 10)
        for limit in self.limits:
            if limit.control is not None:
                bound = parameters[:, self.names.index(f"constraints.{limit.key}")]
                if limit.side != "max":
                    low[:, limit.control] = bound
                if limit.side != "min":
                    high[:, limit.control] = bound
        return low, high
