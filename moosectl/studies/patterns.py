"""What sets one kind of policy apart from another: who is hunted, and what binds."""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from moosectl.notes import NO_NOTES, Notes, Status
from moosectl.solve.core.tolerances import EXACT
from moosectl.solve.states import Steady

_AT_LIMIT = EXACT / 10  # Newton steps put a binding limit far closer than this
_NOTHING = 1e-12  # as a share of the harvest


class Trait(Enum):
    """With the words for its start and for its end."""

    HUNTED = ("{} harvest starts", "{} harvest stops")
    ALL_SHOT = ("{} harvest reaches 100%", "{} harvest falls below 100%")
    BINDS = ("constraints.{} starts to bind", "constraints.{} stops binding")
    BROKEN = ("the rule starts to break constraints.{}", "the rule stops breaking constraints.{}")
    GONE = ("no {} are left", "{} are kept")


@dataclass(frozen=True)
class Pattern:
    traits: tuple[tuple[Trait, str], ...] = ()
    without_herd: Status | None = None
    why: Notes = NO_NOTES  # of a collapse


def patterns(steady: Steady) -> list[Pattern]:
    system, answers = steady.variations.system, steady.answers
    arguments = answers.state, answers.controls, steady.variations.parameters
    harvest, breaches = system.step(*arguments).harvest, system.breaches(*arguments)
    traits = {}
    for index, name in enumerate(system.model.classes):
        traits[Trait.HUNTED, name] = hunted = harvest[:, index] > _NOTHING * harvest.sum(axis=1)
        highest = answers.controls[:, index] > system.highest_controls[index] - _AT_LIMIT
        traits[Trait.ALL_SHOT, name] = hunted & highest
    for bound, breach in zip(system.bounds, breaches.T, strict=True):
        if steady.rule:
            traits[Trait.BROKEN, bound.key] = breach > EXACT
        elif bound.side != "equal":
            traits[Trait.BINDS, bound.key] = breach > -_AT_LIMIT
    for name in list(system.populations)[1:]:
        traits[Trait.GONE, name] = system.size(answers.state, name) == 0
    flags = np.reshape(list(traits.values()), (len(traits), len(harvest))).T.tolist()
    return [
        Pattern(tuple(trait for trait, holds in zip(traits, row, strict=True) if holds))
        if has_herd
        else Pattern((), status, note.without_warnings() if status == Status.COLLAPSE else NO_NOTES)
        for row, has_herd, status, note in zip(
            flags, answers.has_herd, answers.status, answers.note, strict=True
        )
    ]


def hunted_classes(pattern: Pattern) -> str:
    """The classes that are shot, or the status where there is no herd."""
    hunted = " + ".join(name for trait, name in pattern.traits if trait is Trait.HUNTED)
    return str(pattern.without_herd or hunted or "no hunting")


def change(before: Pattern, after: Pattern) -> str:
    if after.without_herd:
        return f"{after.without_herd}: {after.why}" if after.why else str(after.without_herd)
    if before.without_herd:
        return f"{before.without_herd} ends; above this: {hunted_classes(after)}"
    gained = [t.value[0].format(name) for t, name in after.traits if (t, name) not in before.traits]
    lost = [t.value[1].format(name) for t, name in before.traits if (t, name) not in after.traits]
    return "; ".join(gained + lost)
