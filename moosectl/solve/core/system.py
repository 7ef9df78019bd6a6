"""A model's year in symbols, for one shape of scenario. All solvers derive from this."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cached_property
from types import SimpleNamespace
from typing import Any, NamedTuple, TypeVar

import casadi as ca
import numpy as np

from moosectl.modelling.keys import mirrored
from moosectl.modelling.model import TINY, Chance
from moosectl.modelling.variables import HERD, Animals
from moosectl.scenario.case import Case
from moosectl.scenario.keys import parameter_blocks
from moosectl.solve.core.batch import Array, Batched
from moosectl.solve.core.bounds import Bound, Measure, bounds_of, herd_count
from moosectl.solve.core.tolerances import AT_BOUND, EMPTY, GONE, TIE

Built = TypeVar("Built")

USUAL_RATE = 0.2  # the controls at which scales are measured
OPEN_CONTROL = 10.0  # where a search needs an end to a control that has none
_FEW_STATES = 12
_OWN_SHARE = 0.25  # the objective's slopes, summed, count each animal about four times
_NEXT_TO_NONE = 1e-3  # of a floor
_UNDERSHOOT = 0.003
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


def parameters_by_year(case: Case, years: int, first: int = 0) -> Array:
    rows = np.tile(vector_of(case), (years, 1))
    for start, stage in case.stages:
        rows[max(start - first, 0) :] = vector_of(stage)
    return rows


class Step(NamedTuple):
    """One year. `stock` and `harvest` are by hunted class, and `herd` is `stock_total`."""

    next_state: Array
    objective: Array
    herd: Array
    stock: Array
    harvest: Array


class Range(NamedTuple):
    low: Array
    high: Array


class Scales(NamedTuple):
    """Facts about a row of parameters that solvers need before they start."""

    typical: Array  # the state
    control_units: Array
    culls: Array  # by control: the herd's harvest rates, and any effort that makes it smaller
    size: Array  # of the typical herd
    unit_value: Array  # a typical value of one animal
    # Harvest rates pay whatever the stock, so there are many peaks and an empty forest earns.
    rewards_rates: Array
    hunt_costs: Array  # shooting all of a typical herd, or of none, earns less than leaving it
    demanding: Array  # by bound: it asks for some of what only a herd can give

    @property
    def demands_herd(self) -> Array:
        return np.asarray(self.demanding.any(axis=-1))


class System:
    """States are in the model's own units. Controls are in `Scales.control_units`."""

    def __init__(self, case: Case) -> None:
        self.model = model = case.declared
        self.names = list(case.parameters)
        self.discount = self.names.index("discount_rate")
        self.policy, self.regime = case.settings.policy.kind, case.regime
        self.cycle_lengths = range(2, case.tree["longest_cycle"] + 1)
        self.state = ca.SX.sym("state", len(model.states))
        self.controls = ca.SX.sym("controls", len(model.classes) + len(model.others))
        self.parameters = ca.SX.sym("parameters", len(self.names))
        self.symbols = dict(zip(self.names, ca.vertsplit(self.parameters), strict=True))
        blocks = parameter_blocks(case.model).items()
        self.given = SimpleNamespace(
            **{name: mirrored(key, case.tree[name], name, self.symbols) for name, key in blocks}
        )
        self.typical_state, self.control_units = model.typical(self.given)
        self.choices = self.controls * self.control_units
        self.year = model.year(self.state, self.choices, self.given, Chance())
        self.bounds = bounds_of(model, self.year, self.given)
        self._built: dict[Hashable, Any] = {}

        # Which states, and which controls, belong to each population.
        parts = list(model.entries.values())
        homes = [part.population if isinstance(part, Animals) else None for part in parts]
        names = dict.fromkeys([HERD, *(home for home in homes if home is not None)])
        self.populations = {name: np.array([home == name for home in homes]) for name in names}
        takers = [h.population for h in model.harvests.values()] + [None] * len(model.others)
        self.hunts = {name: np.array([taker == name for taker in takers]) for name in names}
        self.animals = np.any(list(self.populations.values()), axis=0)
        self.rates = np.arange(len(takers)) < len(model.classes)
        self.with_herd = self.populations[HERD] | [getattr(p, "with_herd", False) for p in parts]
        # How far below 0 a search may take each state on its way, as a share of the herd. Old
        # ages are all but empty, and a barrier at 0 then slows IPOPT down.
        self.undershoot = _UNDERSHOOT * np.array([bool(getattr(p, "ages", 0)) for p in parts])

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

    def size(self, state: Any, population: str = HERD) -> Any:
        """The animals of a population at the start of the year, in numbers or in symbols."""
        members = self.populations[population]
        if isinstance(state, np.ndarray):
            return state[..., members].sum(axis=-1)
        return ca.sum1(state[np.flatnonzero(members).tolist()])

    def is_gone(self, state: Array, parameters: Array, population: str = HERD) -> Array:
        """At the lower bound of the steady-state program, which stands for none, or below it."""
        typical = self.size(self.scales(parameters).typical, population)
        return self.size(state, population) < GONE * (1 + TIE) * typical

    def is_empty(self, state: Array, parameters: Array) -> Array:
        """By state."""
        return state < EMPTY * self.units(self.size(state), parameters)

    def members(self, populations: Iterable[str]) -> Array:
        """Which states belong to any of these."""
        return np.any([self.animals & False, *(self.populations[n] for n in populations)], axis=0)

    def resized(self, state: Array, factor: Any) -> Array:
        """With the herd, and what is kept for it, multiplied."""
        return state * np.where(self.with_herd, np.asarray(factor)[..., None], 1.0)

    def state_units(self, sizes: Mapping[str, Any]) -> ca.SX:
        """What makes each state of order one, given some populations' sizes. The animals of one
        population share a unit, and every other state has its own."""
        units = ca.SX(self.typical_state)
        for name, members in self.populations.items():
            units[np.flatnonzero(members).tolist()] = sizes.get(
                name, self.size(self.typical_state, name)
            )
        for index in np.flatnonzero(self.with_herd & ~self.populations[HERD]).tolist():
            units[index] *= sizes[HERD] / self.size(self.typical_state)
        return units

    @cached_property
    def _units(self) -> Batched:
        herd = ca.SX.sym("herd")
        return Batched([herd, self.parameters], [self.state_units({HERD: herd})])

    def units(self, herd: Any, parameters: Array) -> Array:
        """`state_units` in numbers, for a herd of this size."""
        (units,) = self._units(np.asarray(herd, dtype=float)[..., None], parameters)
        return units if np.ndim(herd) or parameters.ndim > 1 else units[0]

    def _spread(self, expression: ca.SX, control_step: float) -> ca.SX:
        """How much an expression changes with the variables, in a typical year."""
        slopes = ca.vertcat(
            control_step * ca.gradient(expression, self.controls),
            ca.gradient(expression, self.state) * self.state,
        )
        rates = USUAL_RATE * ca.DM.ones(self.controls.shape)
        return self.at(self.typical_state, rates, ca.sum1(ca.fabs(slopes)))[0]

    @cached_property
    def unit_value(self) -> ca.SX:
        """A typical value of one animal, which makes the objective of order one."""
        return (
            self._spread(self.year.objective, 1.0) / self.size(self.typical_state) * _OWN_SHARE
            + EMPTY
        )

    def bound_unit(self, bound: Bound, herd: Any) -> Any:
        """What a bound's slack is divided by to make it of order one."""
        if bound.measure is Measure.OWN:
            (level,) = self.at(self.typical_state, self.controls * 0, bound.level * bound.per)
            return self._spread(ca.SX(bound.amount), USUAL_RATE) + ca.fabs(level) + TINY
        return herd if bound.measure is Measure.ANIMALS else ca.SX(1)

    def wide_unit(self, bound: Bound, herd: Any) -> Any:
        """As `bound_unit`, but also where the herd is far smaller than the bound."""
        counted = bound.measure is Measure.ANIMALS
        return self.bound_unit(bound, herd) + (bound.level * bound.per if counted else 0)

    @cached_property
    def highest_controls(self) -> Array:
        """Bounds on the controls. Infinite where the bound depends on the state, or is none."""
        classes = len(self.model.classes)
        rates = [1.0 if self.year.huntable is None else np.inf] * classes
        return np.array(rates + [1.0 if c.highest else np.inf for c in self.model.others.values()])

    @cached_property
    def huntable(self) -> ca.SX:
        return self.year.stock if self.year.huntable is None else self.year.huntable

    @cached_property
    def empty_state(self) -> ca.SX:
        """The typical state without the herd."""
        return self.typical_state * np.where(self.with_herd, EMPTY, 1.0)

    @cached_property
    def curved(self) -> bool:
        """Whether a year is other than linear in the controls, as it is when predators kill a
        number. Shooting all of a class can then be a peak apart from shooting some of it."""
        return not ca.is_linear(
            ca.vertcat(self.year.next_state, self.year.objective), self.controls
        )

    @cached_property
    def jumpy(self) -> bool:
        """Whether paths are searched for such peaks. With many states, the predators'
        prey is spread over several of them, and each solve costs far more."""
        return self.curved and self.few_states

    @cached_property
    def capped(self) -> bool:
        """Whether some animals may not all be shot."""
        rules = (bound for bound in self.bounds if not bound.goal)
        caps = (rule.control is None or rule.side != "min" for rule in rules)
        return any(caps) or bool(self.model.unhunted)

    @property
    def few_states(self) -> bool:
        return bool(self.state.numel() <= _FEW_STATES)

    def _demands_herd(self, bound: Bound) -> ca.SX:
        """1 where it is a floor on something that no control can give without a herd."""
        none, most = self.typical_state * ~self.with_herd, ca.DM.ones(self.controls.shape)
        amount, floor = self.at(none, most, bound.amount, bound.level * bound.per)
        some = ca.fabs(amount) >= _NEXT_TO_NONE * floor  # which 0 / 0 is not
        return (1 - some) * (_NEXT_TO_NONE * floor > TINY) * (bound.side != "max")

    def _culls(self) -> ca.SX:
        """What pays without a herd, as logging does, is no hunt, even if it harms the herd."""

        def slopes(expression: ca.SX, state: ca.SX) -> ca.SX:
            usual = USUAL_RATE * ca.DM.ones(self.controls.shape)
            return self.at(state, usual, ca.gradient(expression, self.controls))[0]

        little = TIE * self.size(self.typical_state) * self.unit_value
        efforts = slopes(self.size(self.year.next_state), self.typical_state) < 0
        efforts *= slopes(self.year.objective, self.empty_state) < little
        return ca.DM(1.0 * self.hunts[HERD]) + ca.DM(1.0 * ~self.rates) * efforts

    @cached_property
    def _scales(self) -> Batched:
        culls = self._culls()

        def hunting(state: ca.SX) -> ca.SX:
            idle, hardest = (self.at(state, on * culls, self.year.objective)[0] for on in (0, 1))
            return hardest - idle

        gains = hunting(self.empty_state), hunting(self.typical_state)
        traits = ca.vertcat(*map(ca.SX, (self.unit_value, *gains)))
        demands = ca.vertcat(ca.SX(0, 1), *map(self._demands_herd, self.bounds))
        outputs = [self.typical_state, self.control_units, culls, demands, traits]
        return Batched([self.parameters], outputs)

    def scales(self, parameters: Array) -> Scales:
        typical, units, culls, demands, traits = self._scales(parameters)
        unit_value, for_rates, for_animals = traits.T
        size = self.size(typical)
        little = TIE * size * unit_value
        costs = ~(np.minimum(for_rates, for_animals) > -little)
        facts = for_rates > little, costs, demands > 0
        scales = Scales(typical, units, culls > 0, size, unit_value, *facts)
        return scales if parameters.ndim > 1 else Scales(*(part[0] for part in scales))

    def worth(self, state: Array, parameters: Array) -> Array:
        """The herd at a typical value for each animal: the scale of what it can earn."""
        return self.size(state) * self.scales(parameters).unit_value

    @cached_property
    def _step(self) -> Batched:
        year = self.year
        sums = ca.vertcat(year.objective, herd_count(year))
        return self.batched(year.next_state, sums, year.stock, year.harvest)

    def step(self, state: Array, controls: Array, parameters: Array) -> Step:
        """For one point, or with a row for each where any argument has rows."""
        after, sums, stock, harvest = self._step(state, controls, parameters)
        step = Step(after, sums[:, 0], sums[:, 1], stock, harvest)
        rows = max(state.ndim, controls.ndim, parameters.ndim) > 1
        return step if rows else Step(*(part[0] for part in step))

    def count(self, state: Array, parameters: Array) -> Array:
        """`stock_total`, which may include calves that the state bears."""
        return self.step(state, np.zeros(self.controls.numel()), parameters).herd

    @cached_property
    def _slacks(self) -> Batched:
        herd = herd_count(self.year) + EMPTY
        scaled = (bound.slack / self.wide_unit(bound, herd) for bound in self.bounds)
        return self.batched(ca.vertcat(ca.SX(0, 1), *scaled))

    def breaches(self, state: Array, controls: Array, parameters: Array) -> Array:
        """By how much each bound is broken, for each point; 0 or less where it holds."""
        (slack,) = self._slacks(state, controls, parameters)
        return np.where([bound.side == "equal" for bound in self.bounds], abs(slack), -slack)

    @cached_property
    def goals(self) -> Array:
        return np.array([bound.goal for bound in self.bounds], dtype=bool)

    @cached_property
    def _last_is_too_dear(self) -> Batched:
        """By control: whether its cost grows without limit towards the last animal. Then the last
        hair of its range is dear, also beside the hundred before it."""
        dear, worth = [], self.unit_value * self.size(self.typical_state)
        for one in np.eye(self.controls.numel()):
            all_, nearly, most = (
                self.at(self.typical_state, ca.DM(rate * one), self.year.objective)[0]
                for rate in 1 - AT_BOUND * np.array([0, 1, 100])
            )
            dear.append(1 - (nearly - all_ < ca.fmax(AT_BOUND**0.5 * worth, (most - nearly) / 10)))
        return Batched([self.parameters], [ca.vertcat(*dear)])

    def spared(self, parameters: Array) -> Array:
        """By control, the share that no hunt can take."""
        shape = *parameters.shape[:-1], len(self.highest_controls)
        dear = (
            self._last_is_too_dear(parameters)[0].reshape(shape) if self.curved else np.zeros(shape)
        )
        return AT_BOUND * dear * (self.highest_controls == 1)

    def control_range(self, parameters: Array) -> Range:
        """The lowest and highest controls that the bounds on single rates allow."""
        high = np.minimum(self.highest_controls, OPEN_CONTROL) - self.spared(parameters)
        low = np.zeros_like(high)
        for bound in self.bounds:
            if bound.control is not None:
                level = parameters[..., self.names.index(f"constraints.{bound.key}")]
                if bound.side != "max":
                    low[..., bound.control] = level
                if bound.side != "min":
                    high[..., bound.control] = np.minimum(level, high[..., bound.control])
        return Range(low, high)
