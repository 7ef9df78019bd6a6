"""Goals that look as if they were typed in another unit than their key's."""

from collections.abc import Callable, Iterator

from moosectl.tables import Row

_FAR = 2.5  # times today's value, or the reverse. No plan of a few years asks for so much
_LIKE = 0.07  # a value this near another measure's may well be that measure
# By goal: other goals, each with how a value in its unit would read in this one's.
_MISTAKEN: dict[str, dict[str, Callable[[float], float]]] = {
    "density_after_hunt": {"winter_per_1000_ha": lambda value: value / 10},
    "winter_per_1000_ha": {"density_after_hunt": lambda value: value * 10},
    "males_per_female": {"seen_females_per_male": lambda value: 1 / value},
}


def unit_warnings(goals: list[Row], first_year: Row) -> Iterator[tuple[str, str]]:
    """Each is a goal's key, and what to say of it."""
    told = set()
    for goal in goals:
        name, _, side = goal["goal"].removeprefix("constraints.").partition(".")
        if name not in told and (text := _doubt(name, side, goal, first_year)):
            told.add(name)
            yield goal["goal"], text


def _doubt(name: str, side: str, goal: Row, first_year: Row) -> str | None:
    target, today = goal["target"], goal["today"]
    if name == "herd_change" or not (target > 0 and today > 0):
        return None
    seen = first_year.get("seen_females_per_male")
    if name == "males_per_female" and seen and abs(target * seen - 1) < _LIKE < 1 - today * seen:
        return (
            f"{target:g} is about what hunters see, {1 / seen:.2f}, and they count the yearlings. "
            f"This goal is among adults, where it is {today:.2f} today. For the ratio as seen, "
            f"write constraints.seen_females_per_male: {1 / target:.2f}."
        )
    inverted = name.endswith("males_per_female") or name.endswith("females_per_male")
    far = max(target / today, today / target) > _FAR
    upside_down = inverted and (target - 1) * (today - 1) < 0 and abs(target * today - 1) < 0.3
    # A limit that is far off on its loose side does no harm, unless it was meant otherwise.
    loose = side == ("max" if target > today else "min")
    others = [k for k, read in _MISTAKEN.get(name, {}).items() if _near(read(target), today)]
    if not (far or upside_down) or (loose and not (others or upside_down)):
        return None
    fix = f"If it is {others[0]}, write that key." if others else "Check its unit."
    return f"{target:g} is far from today's {today:.3g}. {fix}"


def _near(value: float, today: float) -> bool:
    return max(value / today, today / value) < 2
