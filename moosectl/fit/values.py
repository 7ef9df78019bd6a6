"""The scenario keys that a fit sets, each with what it rests on."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from moosectl.fit.estimator import Z80
from moosectl.fit.estimator.model_year import (
    CAPACITY_KEY,
    FERTILITY_KEY,
    SURVIVAL_KEY,
)
from moosectl.fit.estimator.priors import CAPACITY_SD
from moosectl.fit.fitting import Assumptions, Fit
from moosectl.fit.records import layouts
from moosectl.fit.records.figures import WEIGHED_UNLESS_GIVEN, Figures, value_of
from moosectl.fit.screening.findings import OutOfLine
from moosectl.modelling.wildlife import FEMALE_SHARE_KEY

FROM_DATA, ASSUMED, GIVEN = "from the data", "assumed", "given with --set"
_WEIGHED_YEARS, _FEWEST_WEIGHED = 10, 20
_OTHER_UNIT = 3.0  # times the model's weight, or a third of it: no herd differs so much
SEXED_YEARS, _MOST_SKEW = 5, 0.3
_HIGHEST_FERTILITY = 5  # that a scenario accepts


@dataclass(frozen=True)
class Value:
    key: str
    value: Any
    basis: str


def refitted_keys(fit: Fit) -> tuple[str, ...]:
    """If one of these is given, it is where the fit sets out from, so the fitted value stands."""
    return (
        FERTILITY_KEY,
        SURVIVAL_KEY,
        *[FEMALE_SHARE_KEY] * _sexes_yearlings(fit),
    )


def _sexes_yearlings(fit: Fit) -> bool:
    spared = fit.estimate.females_spared[-SEXED_YEARS:]
    return bool(fit.series.yearlings_apart[-1] and spared.any())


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

    source = "--harvest-rate" if fit.given.harvest_rate else "the sightings and the usual survival"
    source = "the counts" if fit.series.counts else source
    basis = f"from {source}, given fertility; it includes emigration and predators not given"
    yield Value(SURVIVAL_KEY, _times(biology["survival"], found.survival, 1), basis)

    if _sexes_yearlings(fit):
        spared = found.females_spared[-SEXED_YEARS:]
        species = fit.series.area.species
        left = (found.stock.middle - found.shot)[:, species.classes.index(species.yearlings[0])]
        skew = np.clip(spared.sum() / left[-SEXED_YEARS:].sum(), -_MOST_SKEW, _MOST_SKEW)
        share = round(float(np.clip(biology["female_share"] + skew, 0.01, 0.99)), 3)
        yield Value(
            FEMALE_SHARE_KEY, share, "of those left after the hunt, by the sex of those shot"
        )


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
