"""Many runs of a herd under a rule, with luck. It is the model's own year, given a `Chance`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import casadi as ca
import numpy as np

from moosectl.modelling.model import TINY, Chance
from moosectl.modelling.variables import HERD
from moosectl.scenario.blocks import DENSITY_GOALS, Uncertainty
from moosectl.solve.core.batch import Array, Batched
from moosectl.solve.core.bounds import bounds_of, herd_count
from moosectl.solve.core.counts import counts_of, hunt_counts
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import EMPTY
from moosectl.solve.rules.rule import controls_of, wanted_rates

# Each has a stream of random numbers of its own, so that cases share the draws they both use.
_FACTORS = ("fertility", "mortality", "predation", "winter", "survey")
_SOURCES = (*_FACTORS, "harvest", "demographic", "initial", "level", "class", "growth", "sightings")
_COUNTED_GOALS = ("herd_size", *DENSITY_GOALS)


class _Luck(Chance):
    """Yearly factors as symbols. With `demographic`, each count of animals is a symbol too,
    and `draws` says how to draw it: (symbol, mean) or (symbol, animals, chance)."""

    def __init__(self, demographic: bool) -> None:
        self.demographic = demographic
        self.factors = {name: ca.SX.sym(name) for name in _FACTORS}
        self.draws: list[tuple[ca.SX, ...]] = []

    def drawn(self, *arguments: ca.SX) -> ca.SX:
        symbol = ca.SX.sym("drawn", arguments[0].numel())
        self.draws.append((symbol, *(ca.SX.ones(symbol.shape) * part for part in arguments)))
        return symbol

    def births(self, expected: ca.SX) -> ca.SX:
        expected *= self.factors["fertility"]
        return self.drawn(expected) if self.demographic else expected

    def pressure(self, multiplier: ca.SX) -> ca.SX:
        return multiplier * self.factors["predation"]

    def survival(self, usual: ca.SX, winter: bool = True) -> ca.SX:
        factor = self.factors["mortality"] * (self.factors["winter"] if winter else 1)
        return ca.fmax(1 - (1 - usual) * factor, 0)

    def some(self, animals: ca.SX, share: ca.SX) -> ca.SX:
        share = ca.fmin(share, 1)
        return self.drawn(animals, share) if self.demographic else animals * share


class _NoisyYear:
    def __init__(self, system: System, kind: str, demographic: bool) -> None:
        model, luck = system.model, _Luck(demographic)
        year = model.year(system.state, system.choices, system.given, luck)
        amounts = ca.SX.sym("amounts", system.controls.numel())
        filled, rounding = (ca.SX.sym(name, len(model.classes)) for name in ("filled", "rounding"))
        rates = wanted_rates(kind, amounts, year, luck.factors["survey"]) * filled
        planned, response, start, level, sight, males_seen = inputs_of_run = [
            ca.SX.sym(n) for n in ("planned", "response", "start", "level", "sight", "males")
        ]
        off_plan = level * herd_count(year) * luck.factors["survey"] / planned - 1
        rates *= ca.fmax(
            1 + response * off_plan * ca.DM(1.0 * system.hunts[HERD][: rates.numel()]), 0
        )
        if demographic:  # whole animals, rounded up or down at random so that no bias enters
            rates = ca.floor(rates * year.stock + rounding) / (year.stock + TINY)
        controls = controls_of(system, rates, amounts, year)

        counts = dict.fromkeys(("stock_total", "harvest_total"), ca.SX.nan()) | counts_of(
            model, year, "stock", "harvest"
        )
        counts |= {
            name: year.named.state[name] for name, r in model.resources.items() if not r.with_herd
        }
        densities = hunt_counts(model, year, system.given)
        counts |= {name: densities[name] for name in densities.keys() & {"density_after_hunt"}}
        for name in counts.keys() & _herd_columns(system):
            counts[name] *= level
        counts["objective"] = year.objective
        today, seen = (system.symbols.get(f"today.{n}") for n in ("herd", "seen_per_effort"))
        if today is not None and seen is not None:
            counts["seen_per_effort"] = seen * sight * herd_count(year) / (today * start)
        self.names = list(counts)
        goals = [bound for bound in bounds_of(model, year, system.given) if bound.goal]
        views = dict.fromkeys(_COUNTED_GOALS, level) | {"seen_per_effort": sight}
        goals = [replace(g, amount=g.amount * views.get(g.key.partition(".")[0], 1)) for g in goals]
        # Slack as a share of the goal.
        slacks = [goal.slack / (goal.level * goal.per + EMPTY) for goal in goals]
        if today is not None:
            # A goal that is relative to today's herd is so to the true one.
            slacks = ca.substitute(slacks, [today], [today * start])
        if (bias := system.symbols.get("today.male_sightability")) is not None:
            slacks = ca.substitute(slacks, [bias], [bias * males_seen])

        inputs = [system.state, amounts, system.parameters, ca.vertcat(*luck.factors.values())]
        inputs += [filled, rounding, *inputs_of_run]
        self.draws = []
        for symbol, *arguments in luck.draws:
            # A draw may depend on those before it, and on the hunt if that comes before it.
            self.draws.append(
                Batched(inputs, ca.substitute(arguments, [system.controls], [controls]))
            )
            inputs = [*inputs, symbol]
        outputs = [year.next_state, ca.vertcat(*counts.values()), ca.vertcat(ca.SX(0, 1), *slacks)]
        self.outcome = Batched(inputs, ca.substitute(outputs, [system.controls], [controls]))


def _herd_columns(system: System) -> set[str]:
    classes = (f"stock_{name}" for name in system.model.populations[HERD])
    return {*classes, "stock_total", "density_after_hunt"}


class SightingsRule(NamedTuple):
    """Where a year's sightings are nearest to `seen` off the `expected`, the next year's quotas
    change by that entry of `changes`. Both are shares."""

    expected: Array  # by year
    seen: Array
    changes: Array

    @property
    def edges(self) -> Array:
        return (self.seen[1:] + self.seen[:-1]) / 2

    def change(self, year: int, sightings: Array) -> Array:
        return self.changes[np.searchsorted(self.expected[year] * (1 + self.edges), sightings)]


class CountRule(NamedTuple):
    """By year. Each percent that the count is above `planned` raises the herd's quotas by
    `response` percent."""

    planned: Array
    response: Array


Correction = SightingsRule | CountRule


@dataclass(frozen=True)
class YearOfRuns:
    quantities: dict[str, Array]  # one value for each run
    goal_slack: Array  # runs by goals, as a share of the goal


def felt_sources(
    system: System, kind: str, amounts: Array, parameters: Array, state: Array
) -> set[str]:
    """The yearly factors that change anything for this herd, in any of the years."""
    outcome, classes = system.built(_NoisyYear, kind, False).outcome, len(system.model.classes)

    def with_factors(factors: Array) -> Array:
        return np.hstack(
            outcome(
                state,
                amounts,
                parameters,
                factors,
                np.ones(classes),
                np.zeros(classes),
                *np.array([[1.0], [0.0], [1.0], [1.0], [1.0], [1.0]]),
            )
        )

    usual = with_factors(np.ones(len(_FACTORS)))
    changed = zip(_FACTORS, 1 + np.eye(len(_FACTORS)), strict=True)
    return {name for name, factors in changed if (with_factors(factors) != usual).any()}


def simulate(
    system: System,
    kind: str,
    amounts: Array,
    parameters: Array,
    start: Array,
    uncertainty: Uncertainty,
    runs: int,
    seed: int,
    correction: Correction | None = None,
) -> Iterator[YearOfRuns]:
    """`amounts` and `parameters` have a row for each year. Only one year is held at a time."""
    demographic = uncertainty.demographic
    year = system.built(_NoisyYear, kind, demographic)
    random = {name: np.random.default_rng([seed, index]) for index, name in enumerate(_SOURCES)}
    classes, fate = len(system.model.classes), random["demographic"]

    def factor(source: str, rows: int = 1) -> Array:
        """Lognormal with mean 1."""
        if not (cv := getattr(uncertainty, f"{source}_cv", 0)):
            return np.ones((rows, runs))
        sigma = np.sqrt(np.log1p(cv**2))
        return np.exp(sigma * random[source].standard_normal((rows, runs)) - sigma**2 / 2)

    def wander(source: str, spread: float) -> Array:
        return spread * random[source].standard_normal(runs) if spread else np.zeros(runs)

    def by_class(state: Array) -> Array:
        return np.where(in_herd, state * factor("class", len(start)).T, state)

    in_herd, hunts_herd = system.populations[HERD], system.hunts[HERD]
    misjudged, level = factor("initial")[0], factor("level")[0]
    state = system.resized(np.tile(start, (runs, 1)), misjudged)
    state = by_class(state) if uncertainty.class_cv else state
    # Today's sightings are off by as much as today's herd, if they are what tells of it.
    sightability = misjudged if uncertainty.has_sightings else np.ones(runs)
    growth = wander("growth", uncertainty.growth_sd)
    by_count = CountRule(np.ones(len(amounts)), np.zeros(len(amounts)))
    by_count = correction if isinstance(correction, CountRule) else by_count
    animals, change = np.any(list(system.populations.values()), axis=0), None
    if demographic:
        state = np.where(animals, np.floor(state + fate.random(state.shape)), state)
    for at, (amount, values) in enumerate(zip(amounts, parameters, strict=True)):
        factors = {name: factor(name) for name in _FACTORS}
        if winter := uncertainty.severe_winter:
            severe = random["winter"].random(runs) < winter.chance
            factors["winter"] += severe * (winter.mortality_factor - 1)
        rounding = fate.random((runs, classes)) if demographic else np.zeros(classes)
        sightability = sightability * np.exp(wander("sightings", uncertainty.sightings_drift))
        amount = amount if change is None else amount * (1 + change[:, None] * hunts_herd)
        inputs = [state, amount, values, np.vstack(list(factors.values())).T]
        inputs += [factor("harvest", classes).T, rounding, *np.array(by_count)[:, at, None]]
        weather, males_seen = factor("sightings", 2)
        inputs += [one[:, None] for one in (misjudged, level, sightability * weather, males_seen)]
        for draw in year.draws:
            size, *chance = (part.clip(min=0) for part in draw(*inputs))
            drawn = (
                fate.binomial(np.rint(size).astype(int), *chance) if chance else fate.poisson(size)
            )
            inputs.append(drawn.astype(float))
        state, counts, slack = year.outcome(*inputs)
        state = state.clip(min=0)
        if uncertainty.class_cv or uncertainty.growth_sd or uncertainty.growth_drift:
            growth += wander("growth", uncertainty.growth_drift)
            state = by_class(np.where(in_herd, state * np.exp(growth)[:, None], state))
            if demographic:
                state = np.where(animals, np.floor(state + fate.random(state.shape)), state)
        quantities = dict(zip(year.names, counts.T, strict=True))
        if isinstance(correction, SightingsRule):
            change = correction.change(at, quantities["seen_per_effort"])
        yield YearOfRuns(quantities, slack)
