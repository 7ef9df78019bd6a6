"""What sets one kind of policy apart from another: who is hunted, and what binds."""

import numpy as np

from moosectl.solve.answers import COLLAPSE
from moosectl.solve.steady import Steady

# Pairs of a kind ("hunted", "all shot", "binds", "broken" or "no herd") and a name.
Pattern = tuple[tuple[str, str], ...]
_CHANGES = {
    "hunted": ("{} harvest starts", "{} harvest stops"),
    "all shot": ("{} harvest reaches 100%", "{} harvest falls below 100%"),
    "binds": ("constraints.{} starts to bind", "constraints.{} stops binding"),
    "broken": ("the rule starts to break constraints.{}", "the rule stops breaking constraints.{}"),
}


def patterns(steady: Steady) -> list[Pattern]:
    system, answers = steady.variations.system, steady.answers
    arguments = answers.state, answers.controls, steady.variations.parameters
    harvest, breaches = system.step(*arguments)[3], system.breaches(*arguments)
    traits = {}
    for index, name in enumerate(system.model.classes):
        traits["hunted", name] = hunted = harvest[:, index] > 1e-12 * harvest.sum(axis=1)
        traits["all shot", name] = hunted & (
            answers.controls[:, index] > system.highest_controls[index] - 1e-10
        )
    for limit, breach in zip(system.limits, breaches.T, strict=True):
        if steady.rule:
            traits["broken", limit.key] = breach > 1e-9
        elif limit.side != "equal":
            traits["binds", limit.key] = breach > -1e-10
    return [
        tuple(trait for trait, holds in zip(traits, flags, strict=True) if holds)
        if has_herd
        else (("no herd", f"{status}: {note}" if status == COLLAPSE else status),)
        for flags, has_herd, status, note in zip(
            np.transpose(list(traits.values())).tolist(),
            answers.has_herd,
            answers.status,
            answers.note,
            strict=True,
        )
    ]


def hunted_classes(pattern: Pattern) -> str:
    """The classes that are shot, or the status where there is no herd."""
    if pattern and pattern[0][0] == "no herd":
        return pattern[0][1].partition(":")[0]
    return " + ".join(name for kind, name in pattern if kind == "hunted") or "no hunting"


def change(before: Pattern, after: Pattern) -> str:
    if reason := dict(after).get("no herd"):
        return reason
    if reason := dict(before).get("no herd"):
        return f"{reason.partition(':')[0]} ends; above this: {hunted_classes(after)}"
    gained = [_CHANGES[kind][0].format(name) for kind, name in after if (kind, name) not in before]
    lost = [_CHANGES[kind][1].format(name) for kind, name in before if (kind, name) not in after]
    return "; ".join(gained + lost)
