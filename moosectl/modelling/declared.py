"""What follows from a model's declarations, and its year as checked vectors."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import casadi as ca

from moosectl.modelling.mistakes import Mistake, Source
from moosectl.modelling.model import ByName, Chance, Given, Model, Values, Year
from moosectl.modelling.variables import HERD, Animals, Control, Harvest, Outcome, Resource

Titled = TypeVar("Titled", bound=Any)


@dataclass(frozen=True)
class Flows:
    """One year. Vectors are by hunted class, except `next_state`. `stock` is what the rates
    fall on, and `named.stock` what is counted."""

    next_state: ca.SX
    stock: ca.SX
    harvest: ca.SX
    huntable: ca.SX | None
    objective: ca.SX
    predation: dict[str, ca.SX]
    by_age: Mapping[str, ca.SX]
    named: Outcome
    repeats: tuple[str, ...]  # classes that are an earlier one's animals, and not counted again


class Declared:
    def __init__(self, definition: Model, source: Source | None = None) -> None:
        self.definition, self.source = definition, source
        self.name, self.summary, self.wild = definition.name, definition.summary, definition.wild
        states = [_titled(state) for state in definition.states]
        self.animals = {s.name: s for s in states if isinstance(s, Animals)}
        self.resources = {s.name: s for s in states if isinstance(s, Resource)}
        self.parts = {state.name: state for state in states}
        self.harvests = {
            c.name: self._completed(c) for c in definition.controls if isinstance(c, Harvest)
        }
        self.others = {c.name: _titled(c) for c in definition.controls if isinstance(c, Control)}
        self.flows = {flow.name: _titled(flow) for flow in definition.flows}
        self.limits = {limit.name: limit for limit in definition.limits}
        self.owners = {owner.name: owner for owner in definition.owners}
        self.unit = next((s.unit for s in self.animals.values() if s.population == HERD), "")

        self.classes = tuple(self.harvests)  # the hunted ones
        hunted = {name for harvest in self.harvests.values() for name in harvest.of}
        self.unhunted = {name: s for name, s in self.animals.items() if name not in hunted}
        counted: dict[str, Harvest | Animals] = {**self.harvests, **self.unhunted}
        self.labels = {name: part.title for name, part in (self.parts | counted).items()}
        # The classes of each population, hunted or not. The herd is first.
        self.populations: dict[str, list[str]] = {HERD: []}
        for name, part in counted.items():
            self.populations.setdefault(part.population or HERD, []).append(name)
        self.herd_classes = tuple(name for name in self.populations[HERD] if name in self.harvests)

        # The state vector: each entry's name, and the declaration that it belongs to.
        self.entries = {
            state.name if age is None else f"{state.name}_{age}": state
            for state in states
            for age in _ages(state)
        }
        self.states = tuple(self.entries)

    def _completed(self, harvest: Harvest) -> Harvest:
        of = (harvest.of,) if isinstance(harvest.of, str) else tuple(harvest.of)
        of = of or ((harvest.name,) if harvest.name in self.parts else ())
        if unknown := [name for name in of if name not in self.animals]:
            message = f'Harvest("{harvest.name}") takes {unknown[0]}, which is no Animals state.'
            raise Mistake(f"{message} Use a Control for other things.", f'Harvest("{harvest.name}"')
        first = self.animals[of[0]] if of else Animals(harvest.name)
        population = first.population if harvest.population is None else harvest.population
        title = harvest.title or (first.title if first.name == harvest.name else "")
        return _titled(replace(harvest, title=title, of=of, population=population))

    def blamed(self) -> AbstractContextManager[None]:
        return self.source.blamed() if self.source else nullcontext()

    def typical(self, given: Given) -> tuple[ca.SX, ca.SX]:
        """The typical state, and the unit that the solvers measure each control in."""
        unbounded = [name for name, control in self.others.items() if control.highest is None]
        with self.blamed():
            sizes = self._sizes | dict.fromkeys(unbounded, 1)
            typical = self.definition.typical(given)
            for name in self.others.keys() - unbounded if isinstance(typical, Mapping) else ():
                if name in typical and name not in sizes:
                    fix = "Remove it from typical, or remove its `highest`."
                    message = f'the control "{name}" takes its size from `highest`. {fix}'
                    raise Mistake(message, "def typical")
            found = _by_name(typical, sizes, "typical", "def typical")
        units = [control.highest or found[name] for name, control in self.others.items()]
        return _vector(found[n] for n in self.parts), _vector([1] * len(self.classes) + units)

    def year(self, state: ca.SX, controls: ca.SX, given: Given, chance: Chance) -> Flows:
        """`controls` has the harvest rates, and then the other controls in their own units."""
        states = _split(state, self._sizes)
        choices = _split(controls, dict.fromkeys((*self.classes, *self.others), 1))
        with self.blamed():
            year = self.definition.year(Values(states), Values(choices), given, chance)
            if not isinstance(year, Year):
                raise Mistake("year() must end with `return Year(...)`.", "def year")
            return self._flows(year, states, choices)

    @property
    def _sizes(self) -> dict[str, int]:
        return {name: len(_ages(part)) for name, part in self.parts.items()}

    def _flows(self, year: Year, states: dict[str, ca.SX], choices: dict[str, ca.SX]) -> Flows:
        hunted = dict.fromkeys(self.classes, 1)
        counted = hunted | dict.fromkeys(self.unhunted, 1)

        def part(field: str, sizes: dict[str, int], whole: bool = False) -> dict[str, ca.SX]:
            return _by_name(getattr(year, field), sizes, field, f"{field}=", whole)

        stock = self._stock(given := part("stock", counted), states)
        plain = {name: set(h.of) for name, h in self.harvests.items() if name not in given}
        repeats = (n for at, n in enumerate(plain) if plain[n] in list(plain.values())[:at])
        harvest = part("harvest", hunted, whole=True)
        vulnerable = {name: stock[name] for name in hunted} | part("vulnerable", hunted)
        huntable = vulnerable | part("huntable", hunted)
        objective = _by_name({"objective": year.objective}, {"objective": 1}, "Year", "objective=")
        flows = part("flows", dict.fromkeys(self.flows, 1), whole=True)
        return Flows(
            next_state=_vector(part("next_state", self._sizes, whole=True).values()),
            stock=_vector(vulnerable.values()),
            harvest=_vector(harvest.values()),
            huntable=None if year.huntable is None else _vector(huntable.values()),
            objective=objective["objective"],
            predation=part("predation", counted),
            by_age=year.by_age,
            repeats=tuple(repeats),
            named=Outcome(states, choices, stock, harvest, flows, tuple(self.populations[HERD])),
        )

    def _stock(self, given: dict[str, ca.SX], states: dict[str, ca.SX]) -> dict[str, ca.SX]:
        made_of = {name: harvest.of for name, harvest in self.harvests.items()}
        for name, harvest in self.harvests.items():
            if harvest.of:
                continue
            if name not in given:
                fix = "Give its number in Year(stock=...), or name its states with of=(...)."
                raise Mistake(f'Harvest("{name}") is no state. {fix}', f'Harvest("{name}"')
            # Whether the class includes these states decides the total, and cannot be guessed.
            beside = self.populations[harvest.population or HERD]
            if unclear := [n for n in self.unhunted if n in beside and n not in given]:
                raise Mistake(
                    f'is {unclear[0]} part of the class "{name}"? If so, say that with of=(...). '
                    "If not, give its number in Year(stock=...) too.",
                    f'Harvest("{name}"',
                )
        made_of |= {name: (name,) for name in self.unhunted}
        return {
            name: given[name] if name in given else ca.sum1(_vector(states[n] for n in parts))
            for name, parts in made_of.items()
        }


def _ages(state: Animals | Resource) -> Sequence[int | None]:
    return range(state.ages) if isinstance(state, Animals) and state.ages else [None]


def _titled(part: Titled) -> Titled:
    return part if part.title else replace(part, title=part.name.replace("_", " "))


def _vector(parts: Iterable[Any]) -> ca.SX:
    return ca.vertcat(ca.SX(0, 1), *parts)


def _split(vector: ca.SX, sizes: Mapping[str, int]) -> dict[str, ca.SX]:
    parts, start = {}, 0
    for name, size in sizes.items():
        parts[name], start = vector[start : start + size], start + size
    return parts


def _by_name(
    values: ByName | None, sizes: dict[str, int], what: str, about: str, whole: bool = True
) -> dict[str, ca.SX]:
    """The values in the declared order, each of its declared size."""
    values = {} if values is None else values
    if not isinstance(values, Mapping):
        vector = _vector(values) if isinstance(values, list | tuple) else ca.SX(values)
        if vector.shape != (sum(sizes.values()), 1):
            fix = f"Give them by name: {', '.join(sizes)}."
            raise Mistake(
                f"{what} has {vector.numel()} values, not {sum(sizes.values())}. {fix}", about
            )
        return _split(vector, sizes)
    if extra := [name for name in values if name not in sizes]:
        known = f"Declare it, or choose from: {', '.join(sizes)}." if sizes else "Declare it."
        raise Mistake(f'{what} has "{extra[0]}", which is not declared for it. {known}', about)
    if whole and (missing := [name for name in sizes if name not in values]):
        raise Mistake(f'{what} lacks "{missing[0]}". Add it.', about)
    found = {name: ca.SX(values[name]) for name in sizes if name in values}
    for name, value in found.items():
        if value.shape != (sizes[name], 1):
            raise Mistake(f'{what}: "{name}" has {value.numel()} values, not {sizes[name]}.', about)
    return found
