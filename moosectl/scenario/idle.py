"""Keys that the user set, and that have no effect in any case, year or point of the sweep."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from moosectl.errors import Problem
from moosectl.modelling.fields import Idle
from moosectl.modelling.keys import AUTO, flattened
from moosectl.scenario.keys import keys_of
from moosectl.scenario.reading import Assignment, Layer


@dataclass(frozen=True)
class _Seen:
    case: str
    layers: tuple[Layer, ...]
    idle: Sequence[Idle]


class IdleKeys:
    def __init__(self, model: str) -> None:
        self.model = model
        self.seen: list[_Seen] = []

    def see(self, case: str, layers: tuple[Layer, ...], idle: Sequence[Idle]) -> None:
        self.seen.append(_Seen(case, layers, idle))

    def warnings(self) -> Iterator[Problem]:
        # A schedule is seen once for each of its years, and mostly with the same idle keys.
        kinds = {(seen.case, tuple(seen.idle)): seen for seen in reversed(self.seen)}
        last = {(seen.case, tuple(seen.idle)): seen for seen in self.seen}
        for seen in (*reversed(kinds.values()), *last.values()):
            for idle in seen.idle:
                for layer, assignment in self._set_in_vain(seen, idle):
                    sharing = (o for o in self.seen if o.case == seen.case or layer in o.layers)
                    if all(any(one.key == idle.key for one in o.idle) for o in sharing):
                        yield Problem(assignment.place, idle.key, f"has no effect: {idle.message}")
                        break

    def _set_in_vain(self, seen: _Seen, idle: Idle) -> Iterator[tuple[Layer, Assignment]]:
        """To switch off what an earlier layer set is a choice, and no oversight."""
        defaults = flattened(keys_of(self.model).opened())
        for layer in reversed(seen.layers):
            for one in layer:
                changed = one.value and one.value not in (AUTO, defaults.get(one.key))
                if changed and _within(one.key, idle.key):
                    yield layer, one
            if any(_within(a.key, idle.cause) or _within(idle.cause, a.key) for a in layer):
                return


def _within(key: str, block: str) -> bool:
    return f"{key}.".startswith(f"{block}.")
