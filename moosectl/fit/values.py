"""The scenario keys that a fit sets, each with what it rests on."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from moosectl.fit.estimator import Z80
from moosectl.fit.estimator.model_year import CAPACITY_KEY, FERTILITY_KEY, SURVIVAL_KEY
from moosectl.fit.estimator.priors import CAPACITY_SD
from moosectl.fit.fitting import Assumptions, Fit
from moosectl.fit.records import layouts
from moosectl.fit.records.figures import WEIGHED_UNLESS_GIVEN, Figures, value_of
from moosectl.fit.screening.findings import OutOfLine

FROM_DATA, ASSUMED, GIVEN = "from the data", "assumed", "given with --set"
_WEIGHED_YEARS, _FEWEST_WEIGHED = 10, 20
_OTHER_UNIT = 3.0  # times the model's weight, or a third of it: no herd differs so much
_HIGHEST_FERTILITY = 5  # that a scenario accepts


@dataclass(frozen=True)
class Value:
    key: str
    value: Any
    basis: str


def refitted_keys(fit: Fit) -> tuple[str, ...]:
    """If one of these is given, it is where the fit sets out from, so the fitted value stands."""
    return (FERTILITY_KEY, *[SURVIVAL_KEY] * (fit.estimate.survival is not None))


def fitted_values(fit: Fit, assumptions: Assumptions) -> list[Value]:
    found, last = fit.estimate, fit.series.last
    values = [*_biology(fit, assumptions), *_weights(fit, assumptions)]
    if sizes := fit.series.sizes:
        values.append(Value("area_km2", round(sizes[max(sizes)], 1), FROM_DATA))
    start = {name: round(animals) for name, animals in found.start.items()}
    when = "before calving; " * (fit.series.area.species.newborn not in start)
    doubt = f"with a standard error of {found.start_cv:.0%}"
    values += [
        Value("trajectory.first_year", last + 1, "the year after the records"),
        Value("trajectory.initial", start, f"{when}{FROM_DATA}, {doubt}"),
    ]
    given = {one.key: one.value for one in assumptions.scenario.base[-1]}
    return [
        Value(one.key, given[one.key], GIVEN)
        if one.key in given and one.key not in refitted_keys(fit)
        else one
        for one in values
    ]


def _biology(fit: Fit, assumptions: Assumptions) -> Iterator[Value]:
    found, biology = fit.estimate, assumptions.case.tree["biology"]
    low, high = found.capacity * np.exp(np.array([-Z80, Z80]) * found.capacity_sd)
    # Crowding and a drift in fertility look alike, so the data never settle this alone.
    informed = fit.series.calves_seen and found.capacity_sd < CAPACITY_SD / 2
    told = f"partly {FROM_DATA}" if informed else f"mostly {ASSUMED}"
    basis = f"{told}: {low:,.0f} to {high:,.0f} (80%), and the optimum hangs on it"
    yield Value(CAPACITY_KEY, max(round(found.capacity), 1), basis)

    fertility = _times(biology["fertility"]["max_rate"], found.fertility, _HIGHEST_FERTILITY)
    told = f"{FROM_DATA}, given half_fertility_at"
    yield Value(
        FERTILITY_KEY,
        fertility,
        told if fit.series.calves_seen else f"mostly {ASSUMED}: no calves seen",
    )

    if found.survival is None:
        basis = f"{ASSUMED}: higher mortality means a larger herd"
        yield Value(SURVIVAL_KEY, biology["survival"], basis)
    else:
        source = "the counts" if fit.series.counts else "--harvest-rate"
        basis = f"from {source}, given fertility; it includes emigration"
        yield Value(SURVIVAL_KEY, _times(biology["survival"], found.survival, 1), basis)


def _times(value: Any, factor: float, most: float) -> Any:
    """One number, or one for each class."""
    if isinstance(value, dict):
        return {name: _times(one, factor, most) for name, one in value.items()}
    return round(min(value * factor, most), 3)


def _weights(fit: Fit, assumptions: Assumptions) -> Iterator[Value]:
    odd = {(cell.year, cell.column) for cell in odd_weights(fit, assumptions)}
    for name, usual in assumptions.case.tree["biology"]["weight"].items():
        key, column = f"biology.weight.{name}", layouts.weight_column(name)
        known = [f for year, f in _weighed(fit, column).items() if (year, column) not in odd]
        numbers = [value_of(f, layouts.weighed_column(name), WEIGHED_UNLESS_GIVEN) for f in known]
        if sum(numbers) >= _FEWEST_WEIGHED:
            mean = float(np.average([f[column].value for f in known], weights=numbers))
            yield Value(key, round(mean, 1), f"{FROM_DATA}, last {_WEIGHED_YEARS} years")
        else:
            yield Value(key, usual, ASSUMED)


def odd_weights(fit: Fit, assumptions: Assumptions) -> Iterator[OutOfLine]:
    for name, usual in assumptions.case.tree["biology"]["weight"].items():
        column = layouts.weight_column(name)
        for year, figures in _weighed(fit, column).items():
            if not usual / _OTHER_UNIT <= figures[column].value <= usual * _OTHER_UNIT:
                yield OutOfLine(
                    year, column, figures[column], usual, used=False, by_neighbours=False
                )


def _weighed(fit: Fit, column: str) -> dict[int, Figures]:
    area, recent = fit.series.area, fit.series.years[-_WEIGHED_YEARS:].tolist()
    return {year: area.years[year] for year in recent if area.value(year, column) > 0}
