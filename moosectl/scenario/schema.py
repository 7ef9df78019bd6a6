"""The shared blocks, fitted to what a model declares."""

from collections.abc import Iterator
from copy import copy
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import create_model

from moosectl.modelling import fields
from moosectl.modelling.declared import Declared
from moosectl.modelling.fields import Ages, Amount, Block, Classes, Conflict, Factor, key
from moosectl.modelling.variables import Animals, Control, Limit, Resource
from moosectl.modelling.wildlife import SEEN_SEX_GOALS
from moosectl.registry import get_model
from moosectl.scenario.blocks import SIZE_GOALS, Constraints, Initial, Policy, Settings, Trajectory
from moosectl.scenario.categories import Categories

_MANAGEMENT = (
    Literal["unified", "separate"],
    key(
        "unified",
        "Management",
        detail="unified: maximise the model's objective. separate: each owner maximises their own",
    ),
)


def settings_of(model_name: str) -> type[Settings]:
    return _settings_of(get_model(model_name))


def goal_keys(model: Declared) -> tuple[str, ...]:
    """The constraints that bind only from the last year of a path or a plan."""
    own = (name for name, limit in model.limits.items() if limit.goal)
    return (*SIZE_GOALS, *SEEN_SEX_GOALS, *own)


def free_controls(model: Declared) -> list[Control]:
    """Those that a fixed rule must give values for."""
    return [control for control in model.others.values() if not control.under_rule]


def model_conflicts(model: Declared, settings: Settings, own: Any) -> Iterator[Conflict]:
    """Checks of the shared keys that need the model's `own` parameters."""
    policy = settings.policy
    for name, harvest in model.harvests.items():
        bound = settings.constraints.harvest_rate.get(name)
        sides = bound.items() if isinstance(bound, dict) else [("", bound)]
        rates = {f"constraints.harvest_rate.{name}.{side}": rate for side, rate in sides}
        rates[f"policy.rates.{name}"] = (policy.rates or {}).get(name)
        highest = float(harvest.highest(own)) if harvest.highest else 1.0
        for dotted, rate in rates.items():
            if rate and rate > highest:
                message = f"a rate of {rate:g} takes more than there are. The most is {highest:g}."
                yield Conflict((dotted,), message)
    for name in settings.constraints.harvest_share.keys() - model.herd_classes:
        yield Conflict(
            (f"constraints.harvest_share.{name}",), "is no class of the herd. Remove it."
        )
    if plan := settings.plan:
        yield from Categories.of(model.classes, plan).conflicts(plan.quotas)
    for control in free_controls(model) if policy.kind != "optimal" else ():
        dotted, value = f"policy.controls.{control.name}", getattr(policy.controls, control.name)
        if value is None:
            yield Conflict(("policy.kind",), f"a fixed rule also needs {dotted}. Add it.")
        elif control.highest is not None and value > control.highest:
            yield Conflict((dotted,), f"{value:g} is above {control.highest:g}, the limit.")


@cache
def _settings_of(model: Declared) -> type[Settings]:
    defaults = model.definition.defaults
    past_one = any(harvest.highest for harvest in model.harvests.values())
    bounds = Annotated[dict[str, fields.FactorBound], Classes()] if past_one else None
    constraints = _extended(
        Constraints,
        harvest_rate=_changed(
            Constraints, "harvest_rate", bounds, defaults.get("constraints.harvest_rate")
        ),
        **{name: _limit_field(limit) for name, limit in model.limits.items()},
    )
    others = {
        control.name: (Amount | None, key(None, _capital(control.title), control.unit))
        for control in free_controls(model)
    }
    controls = _extended(Block, **others)
    rates = Annotated[dict[str, Factor] | None, Classes()] if past_one else None
    policy = _extended(
        Policy,
        rates=_changed(Policy, "rates", rates),
        controls=(controls, fields.block(controls, "Other controls", "For a fixed rule")),
    )
    states = {n: _state_field(part) for n, part in model.parts.items() if n != "total"}
    initial = _extended(Initial, **states)
    initial.STATE = tuple(model.parts)
    trajectory = _extended(Trajectory, initial=_changed(Trajectory, "initial", initial | None))
    return _extended(
        Settings,
        management=_MANAGEMENT if model.owners else None,
        discount_rate=_changed(Settings, "discount_rate", None, defaults.get("discount_rate")),
        constraints=(constraints, fields.block(constraints, "Rules and goals")),
        policy=(policy, fields.block(policy, "Harvest policy")),
        trajectory=_changed(Settings, "trajectory", trajectory | None),
    )


def _extended(base: type[Block], /, **more: Any) -> Any:
    given = {name: field for name, field in more.items() if field}
    return create_model(base.__name__, __base__=base, **given) if given else base


def _changed(base: type[Block], name: str, annotation: Any, default: Any = None) -> Any:
    """A field with another type or default and the same words; None if neither is given."""
    if annotation is None and default is None:
        return None
    info = base.model_fields[name]
    extra: Any = info.json_schema_extra
    default = copy(info.default) if default is None else default
    words = key(default, info.title or "", extra["unit"], info.description or "")
    return annotation or info.rebuild_annotation(), words


def _limit_field(limit: Limit) -> tuple[Any, Any]:
    annotation: Any = fields.FactorBound if limit.per else fields.AmountBound
    annotation = fields.ShareBound if limit.share else annotation
    annotation = fields.Positive | None if limit.cap else annotation
    default: Any = limit.default
    if limit.on_when:
        annotation, default = bool | Literal["auto"], "auto"
    return annotation, key(default, limit.title, limit.unit, limit.detail)


def _state_field(part: Animals | Resource) -> tuple[Any, Any]:
    title = f"{_capital(part.title)} at the start of the year"
    if isinstance(part, Resource):
        return (fields.Positive if part.with_herd else Amount) | None, key(None, title, part.unit)
    annotation: Any = Annotated[list[Amount], Ages(part.ages)] if part.ages else Amount
    return annotation | None, key(None, title, "animals")


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
