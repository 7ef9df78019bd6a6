"""Numbers and names as a reader wants them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from math import isnan

import numpy as np

from moosectl.modelling.declared import Declared
from moosectl.modelling.trial import counts_heads
from moosectl.modelling.variables import Control, Flow, Kind, Resource
from moosectl.modelling.wildlife import OBJECTIVES, OFFTAKE
from moosectl.notes import Note, Notes
from moosectl.output.summaries import Remark
from moosectl.registry import get_model
from moosectl.scenario.case import Case
from moosectl.scenario.keys import describe
from moosectl.scenario.scenario import Scenario
from moosectl.tables import Row

MISSING = "–"
IN_ANIMALS = "Amounts with no unit are numbers of animals."
_MEASURED = {
    r"(?<!\.)\bherd(s?)\b": r"stock\1",
    r"\bHerd(s?)\b": r"Stock\1",
    r"the hunt\b": "the harvest",
    r"\bnumbers of animals\b": "in {}",
    r"\bare animals\b": "are in {}",
    r"\bAnimals\b": "Stock",
    r"(?:(?<=\d )|(?<=\bin )|(?<=\())animals\b": "{}",
}
_MONEY = (Kind.INCOME, Kind.COST, Kind.BALANCE)
_SAME = 1e-9  # a relative difference that is only rounding
_LEVEL = 1e-7  # a series that varies by less is drawn flat, and not as a solver's noise
_BARS = "▁▂▃▄▅▆▇█"


def whole(value: float | None) -> str:
    """With thousands separators. What is not 0 never shows as 0."""
    if value is None or isnan(value):
        return MISSING
    return f"{value:.1g}" if 0 < abs(value) < 0.95 else f"{round(value):,}"


def figure(value: float | None, digits: int = 4) -> str:
    """About `digits` significant digits, without an exponent for large numbers."""
    if value is None or isnan(value):
        return MISSING
    return whole(value) if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"


def amount(model: Declared, value: float | None) -> str:
    """Of a model's stock, harvest or money: whole, unless its stock is a measure."""
    return whole(value) if counts_heads(model) else figure(value)


def in_own_words(model: Declared, text: str) -> str:
    """Our own text about a herd of animals, for a model whose stock may be a measure."""
    if counts_heads(model):
        return text
    unit = (model.unit or "model units").replace("\\", "")
    for usual, own in _MEASURED.items():
        text = re.sub(usual, own.format(unit), text)
    return text


def percent(share: float | None, digits: int = 0) -> str:
    if share is None or isnan(share):
        return MISSING
    return f"<{10**-digits:g}%" if 0 < share < 0.005 / 10**digits else f"{share:.{digits}%}"


def chance(share: float) -> str:
    """A simulated one is never certain."""
    return "<1%" if share < 0.01 else ">99%" if share > 0.99 else f"{share:.0%}"


def change(value: float | None, first: float | None) -> str:
    if value is None or first is None or abs(value - first) <= _SAME * abs(first):
        return ""
    share = (value - first) / first if first > 0 else np.inf
    return f"{share:+.1%}" if abs(share) < 10 else "+" * (value > first) + figure(value - first, 3)


def listed(items: Iterable[str]) -> str:
    *most, last = list(items) or ["none"]
    return f"{', '.join(most)} and {last}" if most else last


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def sparkline(values: Sequence[float | None], width: int = 30) -> str:
    numbers = np.array(values, dtype=float)
    numbers = numbers[
        np.linspace(0, len(numbers) - 1, min(width, len(numbers))).round().astype(int)
    ]
    known = numbers[np.isfinite(numbers)]
    low, span = (known.min(), np.ptp(known)) if len(known) else (0, 0)
    scale = (len(_BARS) - 1) / span if span > _LEVEL * abs(low) else 0
    return "".join(" " if isnan(n) else _BARS[round((n - low) * scale)] for n in numbers)


def title(scenario: Scenario) -> str:
    return f"{scenario.name}: {scenario.description}" if scenario.description else scenario.name


def objective_name(model_name: str, regime: str) -> str:
    return OBJECTIVES.get(regime, get_model(model_name).definition.objective)


def objective_unit(regime: str, currency: str) -> str:
    return f"{'animals' if regime == OFFTAKE else currency} a year"


def policy_name(case: Case) -> str:
    return "assumed rates" if case.assumed else case.settings.policy.kind.replace("_", " ")


def money_flows(model: Declared) -> list[Flow]:
    order = list(model.flows)

    def place(flow: Flow) -> float:
        return order.index(flow.after) + 0.5 if flow.after in order else order.index(flow.name)

    return sorted((flow for flow in model.flows.values() if flow.kind in _MONEY), key=place)


def titled(part: Flow | Resource | Control, currency: str, form: str = "{}, {}") -> str:
    title = sentence(part.title)
    return form.format(title, part.unit.replace("¤", currency)) if part.unit else title


def key_title(case: Case, key: str) -> str:
    title, unit = describe(case.model, key, case.currency)
    return f"{title} ({unit})" if unit else title


def population_title(population: str) -> str:
    return sentence(population.replace("_", " ")) if population else "Herd"


def about(estimate: float) -> str:
    return whole(float(format(estimate, ".3g")))


def bag(model_name: str, row: Row) -> str:
    """Such as "167 cows and 198 bulls"."""
    model = get_model(model_name)
    if not counts_heads(model):
        of = f"{model.unit} of " * bool(model.unit)
        taken = ((row[f"harvest_{name}"], model.labels[name]) for name in model.classes)
        return listed([f"{figure(n)} {of}{label}" for n, label in taken if n] or ["nothing"])
    return counted((row[f"harvest_{name}"], model.labels[name]) for name in model.classes)


def counted(counts: Iterable[tuple[float, str]]) -> str:
    return listed([_counted(whole(n), label) for n, label in counts if n] or ["nothing"])


def _counted(number: str, plural: str) -> str:
    noun, *rest = plural.partition(" (")
    singular = re.sub(r"(?<=x)es$|(?<!s)s$", "", re.sub("lves$", "lf", noun))
    return f"{number} {singular if number == '1' else noun}{''.join(rest)}"


def spans(years: Sequence[int]) -> str:
    """Such as "0-3 and 7"."""
    starts = [year for year in years if year - 1 not in years]
    ends = [year for year in years if year + 1 not in years]
    parts = [f"{a}" if a == b else f"{a}-{b}" for a, b in zip(starts, ends, strict=True)]
    return listed(parts if len(parts) < 6 else [*parts[:4], "more"])


def remarks(about: str, notes: Notes) -> list[Remark]:
    return [Remark(f"{about}: {note}.", note.is_warning) for note in notes]


def yearly_remarks(about: str, rows: Sequence[Row]) -> Iterator[Remark]:
    """One case's notes, each once, with the years it is about."""
    years: dict[Note, list[int]] = {}
    for row in rows:
        for note in row["note"]:
            years.setdefault(note, []).append(row["year"])
    for note, found in years.items():
        when = "" if len(found) == len(rows) else f"year{'s' * (len(found) > 1)} {spans(found)}: "
        yield Remark(f"{about}: {when}{note}.", note.is_warning)
