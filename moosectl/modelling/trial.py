"""A model's year at its default parameters: which kinds of chance it uses, and its mistakes."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache, cached_property
from types import SimpleNamespace
from typing import Any

import casadi as ca
import numpy as np
from pydantic import ValidationError

from moosectl.modelling.declared import Declared
from moosectl.modelling.fields import Block, Form
from moosectl.modelling.keys import key_tree, leaves, mirrored
from moosectl.modelling.mistakes import Mistake
from moosectl.modelling.model import Chance, Model
from moosectl.modelling.variables import (
    HERD,
    Animals,
    Control,
    Flow,
    Harvest,
    Kind,
    Limit,
    Owner,
    Resource,
)
from moosectl.modelling.wildlife import OBJECTIVES

# A scenario's own keys and the tables' own columns, which a model's names must keep clear of.
_SHARED_KEYS = (
    *("format", "name", "description", "extends", "model", "cases", "sweep"),
    *(
        "discount_rate",
        "area_km2",
        "today",
        "constraints",
        "policy",
        "trajectory",
        "plan",
        "uncertainty",
    ),
)
_SHARED_LIMITS = (
    "harvest_rate",
    "herd_size",
    "density_after_hunt",
    "uniform_harvest",
    "herd_change",
    "seen_per_effort",
    "harvest_share",
)
_SHARED_COLUMNS = (
    *("case", "year", "status", "regime", "objective", "note", "stable", "dominant_eigenvalue"),
    *("stock_total", "harvest_total", "predation_total", "stock_after_hunt"),
    *("density_before_hunt", "density_after_hunt", "upper_bound", "optimality_gap"),
    "close_call",
)
_DEFAULTS = ("discount_rate", "constraints.harvest_rate")
_PARTS = {
    "states": (Animals, Resource),
    "controls": (Harvest, Control),
    "flows": (Flow,),
    "limits": (Limit,),
    "owners": (Owner,),
}
TINY_HERD = 50
_HANDFUL = 10
_ROUNDING = 1e-9  # between two ways to work out one number


class _Watcher(Chance):
    def __init__(self) -> None:
        self.used: set[str] = set()

    def births(self, expected: ca.SX) -> ca.SX:
        self.used.add("births")
        return expected

    def pressure(self, multiplier: ca.SX) -> ca.SX:
        self.used.add("pressure")
        return multiplier

    def survival(self, usual: ca.SX, winter: bool = True) -> ca.SX:
        self.used |= {"survival", "winter"} if winter else {"survival"}
        return usual

    def some(self, animals: ca.SX, share: ca.SX) -> ca.SX:
        self.used.add("some")
        return animals * share


class Trial:
    def __init__(self, model: Declared) -> None:
        self.model, watcher = model, _Watcher()
        self.keys = key_tree(model.definition.parameters, model.classes)
        blocks = [(key, key.default, name) for name, key in self.keys.children.items()]
        found = (leaf for block in blocks for leaf in leaves(*block))
        self.defaults = {name: value for name, value in found if isinstance(value, float)}
        self.symbols = {name: ca.SX.sym(name) for name in self.defaults}
        self.given = SimpleNamespace(**{b[2]: mirrored(*b, self.symbols) for b in blocks})
        self.state = ca.SX.sym("state", len(model.states))
        self.controls = ca.SX.sym("controls", len(model.classes) + len(model.others))
        self.year = model.year(self.state, self.controls, self.given, watcher)
        self.chances = frozenset(watcher.used)  # the methods of Chance that the year calls

    @cached_property
    def _point(self) -> list[ca.DM]:
        inputs = [ca.vertcat(ca.SX(0, 1), *self.symbols.values())]
        values = ca.DM(list(self.defaults.values()))
        state, units = ca.Function("typical", inputs, list(self.model.typical(self.given)))(values)
        return [state, units * np.linspace(0.1, 0.2, units.numel()), values]

    def value(self, expression: ca.SX) -> np.ndarray:
        """In a typical year."""
        inputs = [self.state, self.controls, ca.vertcat(ca.SX(0, 1), *self.symbols.values())]
        return ca.Function("value", inputs, [ca.SX(expression)])(*self._point).full().ravel()


@cache
def counts_heads(model: Declared) -> bool:
    """Whether the herd is a number of animals. Without a unit, a handful is taken for a measure."""
    if model.unit:
        return model.unit == "animals"
    trial = Trial(model)
    herd = [isinstance(s, Animals) and s.population == HERD for s in model.entries.values()]
    return bool(trial.value(trial.state)[herd].sum() >= _HANDFUL)


def check_declarations(definition: Model) -> None:
    """What must hold before anything can be derived."""
    about = f"class {type(definition).__name__}"
    for name in ("name", "parameters", "states", "controls"):
        if not hasattr(definition, name):
            raise Mistake(f"the model has no `{name}`. Add it to the class.", about)
    if not re.fullmatch(r"[^\W_][\w.-]*", str(definition.name)):
        raise Mistake("the model's name must be one word, such as moose-and-wolves.", "name =")
    if not (isinstance(definition.parameters, type) and issubclass(definition.parameters, Block)):
        raise Mistake("`parameters` must be a class that extends Block.", "parameters =")
    for attribute, kinds in _PARTS.items():
        parts = getattr(definition, attribute)
        if not isinstance(parts, list | tuple) or not all(isinstance(p, kinds) for p in parts):
            words = " and ".join(kind.__name__ for kind in kinds)
            raise Mistake(f"`{attribute}` must be a list of {words}.", f"{attribute} =")
        for name, count in Counter(part.name for part in parts).items():
            if not name.isidentifier() or name == "vector" or name.startswith("_"):
                raise Mistake(f'"{name}" cannot be a name. Use letters and _.', f'"{name}"')
            if count > 1:
                raise Mistake(f'`{attribute}` has "{name}" twice. Rename one.', f"{attribute} =")
        for part in parts:
            for option, fix in _option_faults(part):
                raise Mistake(f'{option} of "{part.name}" {fix}', f"{option}=")
    for fault in _default_faults(definition):
        raise Mistake(f"`defaults` {fault}", "defaults")
    for fault in _owner_faults(definition) if definition.owners else ():
        raise Mistake(fault, "owners =")


def _default_faults(definition: Model) -> Iterator[str]:
    def within(value: Any, highest: float) -> bool:
        return isinstance(value, int | float) and 0 <= value <= highest

    defaults, (discount, limits) = definition.defaults, _DEFAULTS
    example = f'Write it as {{"{discount}": 0.05, "{limits}": {{"CLASS": {{"max": 0.5}}}}}}.'
    if not isinstance(defaults, Mapping):
        yield f"must be a dict. {example}"
    for name in (name for name in defaults if name not in _DEFAULTS):
        yield f"takes {discount} and {limits}, not {name}. {example}"
    if (rate := defaults.get(discount)) is not None and (not within(rate, 1) or rate == 1):
        yield f"has a {discount} of {rate!r}. Write a number from 0 to below 1: 0.05 for 5%."
    if not isinstance(bounds := defaults.get(limits) or {}, Mapping):
        yield f"needs {limits} by class. {example}"
    harvests = {part.name: part for part in definition.controls if isinstance(part, Harvest)}
    highest = np.inf if any(harvest.highest for harvest in harvests.values()) else 1
    for name, bound in bounds.items():
        if name not in harvests:
            yield f'limits "{name}", which is no Harvest. Choose from: {", ".join(harvests)}.'
        sides = bound if isinstance(bound, Mapping) else {} if bound is None else {"max": bound}
        if not all(side in ("min", "max") and within(at, highest) for side, at in sides.items()):
            yield f'limits "{name}" to {bound!r}. Write a share, as 0.5 or {{"max": 0.5}}.'


def _owner_faults(definition: Model) -> Iterator[str]:
    controls, flows = ([p.name for p in parts] for parts in (definition.controls, definition.flows))
    for owner in definition.owners:
        who = f'Owner("{owner.name}")'
        if not isinstance(owner.controls, list | tuple) or not owner.controls:
            yield f'{who} needs a list of controls, such as controls=["{controls[0]}"].'
        for name in (name for name in owner.controls if name not in controls):
            yield f'{who} has "{name}", which is no control. Choose from: {", ".join(controls)}.'
        if owner.objective not in flows:
            fix = "Declare it in `flows`, and give it in Year(flows=...)."
            yield f'{who} maximises "{owner.objective}", which is no Flow. {fix}'
        if owner.column in (*controls, *flows) and owner.column != owner.objective:
            yield f'"{owner.column}" is the column of {who}. Rename your own.'
    held = Counter(name for owner in definition.owners for name in owner.controls)
    for name in (name for name in controls if held[name] != 1):
        yield f'the control "{name}" has {held[name] or "no"} owners. Give it to exactly one.'
    if "management" in definition.parameters.model_fields:
        yield 'a model with owners has the key "management". Rename your parameter.'


def _option_faults(part: Any) -> Iterator[tuple[str, str]]:
    formulas = {Harvest: ["highest"], Control: ["under_rule"], Limit: ["of", "per", "on_when"]}
    for option in formulas.get(type(part), ()):
        if (value := getattr(part, option)) is not None and not callable(value):
            given = "year" if option in ("of", "per") else "given"
            yield option, f"must be a function. Write `lambda {given}: ...`."
    highest = part.highest if isinstance(part, Control) else None
    if highest is not None and not (isinstance(highest, int | float) and 0 < highest < np.inf):
        yield "highest", "must be a number above 0. For a limit that varies, declare a Limit."
    if isinstance(part, Flow) and not isinstance(part.kind, Kind):
        yield "kind", "must be a Kind, such as Kind.COST."
    colour = part.colour if isinstance(part, Harvest) else None
    if colour is not None and not re.fullmatch("#[0-9a-fA-F]{6}", str(colour)):
        yield "colour", "must be written as #0072B2 is."


def check_year(model: Declared) -> None:
    """Raises a Mistake for whatever would give wrong numbers later, or none."""
    for message, about in _naming_faults(model):
        raise Mistake(message, about)
    _check_parameters(model)
    with _symbols_refusing_math():
        for message, about in _year_faults(Trial(model)):
            raise Mistake(message, about)


@contextmanager
def _symbols_refusing_math() -> Iterator[None]:
    """CasADi gives `math.exp` a NaN for a symbol, and ca.fmin or ca.fmax then hide that."""
    usual = ca.SX.__float__

    def as_float(symbol: ca.SX) -> float:
        if not symbol.is_constant():
            raise TypeError("a symbol is no number. Use ca.exp and its like in place of `math`.")
        return usual(symbol)

    ca.SX.__float__ = as_float
    try:
        yield
    finally:
        ca.SX.__float__ = usual


def _naming_faults(model: Declared) -> Iterator[tuple[str, str]]:
    units = {part.unit for part in model.animals.values() if part.population == HERD}
    if not units or not (model.herd_classes or model.others):
        fix = "Animals with no `population`, and a Harvest of them or a Control."
        yield f"the model needs a herd: {fix}", "states"
    if len(units) > 1:
        yield "the herd's states are added up. Give them all the same `unit`.", "states"
    counted = [name for names in model.populations.values() for name in names]
    if "total" in counted and model.populations[HERD] != ["total"]:
        yield '"total" is the sum over the herd, so only its one class can be named so.', '"total"'
    taken = {*_SHARED_COLUMNS, *(f"{q}_{n}" for q in ("stock", "harvest") for n in counted)}
    for name in (*model.resources, *model.others, *model.flows):
        if name in taken or name in counted:
            yield f'"{name}" is already the name of a column or a class. Rename it.', f'"{name}"'
        taken.add(name)
    for name in model.limits.keys() & _SHARED_LIMITS:
        yield f'every model has the limit "{name}". Rename yours.', f'"{name}"'
    for name in model.definition.parameters.model_fields.keys() & _SHARED_KEYS:
        yield f'every scenario has the key "{name}". Rename yours.', f"{name}:"


def _check_parameters(model: Declared) -> None:
    schema = model.definition.parameters
    keys = key_tree(schema, model.classes)
    try:
        schema.model_validate(keys.opened())
    except ValidationError as error:
        fault = error.errors()[0]
        path = [str(part) for part in fault["loc"]]
        message = f"the default of {'.'.join(path)} is missing or not allowed: {fault['msg']}."
        raise Mistake(message, f"{path[-1]}:") from None
    for path_, key in keys.walk():
        listed = isinstance(key.default, list) and key.form is not Form.AGES
        if key.whole:
            fix = "Make it a float, so that it can be varied like the others."
            raise Mistake(f"{'.'.join(path_)} is an int. {fix}", f"{path_[-1]}:")
        if path_ == ("regime",) and not set(key.choices) >= OBJECTIVES.keys():
            fix = "Rename yours, or use wildlife.Regime."
            raise Mistake(f"the key `regime` is kept for the wildlife regimes. {fix}", "regime:")
        if listed or (key.form is Form.TEXT and not isinstance(key.default, str | None)):
            fix = "Use numbers, blocks, Literal choices, or a list marked with Ages(n)."
            raise Mistake(f"{'.'.join(path_)} cannot be a parameter. {fix}", f"{path_[-1]}:")


def _year_faults(trial: Trial) -> Iterator[tuple[str, str]]:
    model, year = trial.model, trial.year
    sizes = trial.value(ca.vertcat(trial.state, trial.controls))
    for name, size in zip((*model.states, *model.classes, *model.others), sizes, strict=True):
        if not 0 < size < np.inf:
            yield f"the typical {name} is {size:g}. It must be above 0.", "def typical"
    results = dict(zip(model.states, ca.vertsplit(year.next_state), strict=True))
    results = {f"next year's {name}": value for name, value in results.items()}
    results |= {"the objective": year.objective, **year.named.flows}
    for limit in model.limits.values():
        results[f"the limit {limit.name}"] = limit.of(year.named)
        results[f"the divisor of {limit.name}"] = limit.per(year.named) if limit.per else 1
        if limit.on_when:
            limit.on_when(trial.given)
    for control in model.others.values():
        if control.under_rule:
            results[f"{control.name} under a rule"] = control.under_rule(trial.given)
    for name, result in results.items():
        if not np.isfinite(trial.value(result)).all():
            fix = "Add TINY to divisors, and under logs and roots."
            yield f"{name} is not a number in a typical year. {fix}", "def year"
    for index, name in enumerate(model.classes):
        if ca.depends_on(year.stock[index] + year.named.stock[name], trial.controls):
            fix = "Count the class before any hunting, and give that as its stock."
            yield f"the stock of {name} depends on a control. {fix}", "stock="
        rate, stock, shot = (
            trial.value(v[index]) for v in (trial.controls, year.stock, year.harvest)
        )
        if abs(shot - rate * stock) > _ROUNDING * abs(stock):
            fix = (
                "Give the animals that the rate falls on in Year(stock=...), or in "
                "Year(vulnerable=...) if they are only a part of the class."
            )
            yield f"the harvest of {name} is not its rate times its stock. {fix}", "harvest="
        if not ca.depends_on(ca.SX(year.next_state), trial.controls[index]):
            yield f"the harvest of {name} is not taken from any state.", "next_state="
    for index, name in enumerate(model.others, len(model.classes)):
        if not ca.depends_on(ca.vertcat(year.next_state, year.objective), trial.controls[index]):
            yield f"the control {name} has no effect. Use it, or remove it.", f'"{name}"'
