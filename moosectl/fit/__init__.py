"""`fit`: from an area's records to its herd, a scenario and a backtest."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from moosectl.errors import refusal
from moosectl.fit import backtest
from moosectl.fit.kalman import Estimate, estimate
from moosectl.fit.records.areas import Area, choose_area, read_areas
from moosectl.fit.records.layouts import CLASSES
from moosectl.fit.scenario_text import fitted_values, scenario_text
from moosectl.fit.series import FEWEST_YEARS, FORECAST_YEARS, Series, series_of
from moosectl.fit.state_space import CAPACITY_KEY
from moosectl.results import Result
from moosectl.scenario.examples import examples
from moosectl.scenario.loading import load_scenario
from moosectl.scenario.names import name_fault
from moosectl.scenario.scenario import Scenario
from moosectl.solve.core.system import system_of, vector_of
from moosectl.tables import Table, from_rows, labelled, selected, stacked


def base_scenario(overrides: Sequence[str]) -> Scenario:
    """The values that a fit assumes. There are no predators unless some are given."""
    if any(
        option.partition("=")[0].partition(".")[0].strip()
        in ("model", "cases", "sweep", "policy", "name")
        for option in overrides
    ):
        raise refusal(
            "--set",
            "a fit takes biology, predation and economics. Change the rest in its scenario.yaml.",
        )
    predators = any(option.strip().startswith("predation") for option in overrides)
    return load_scenario(
        examples()["starter"], [*["predation.multiplier=0"] * (not predators), *overrides]
    )


def estimates(base: Scenario, series: list[Series]) -> list[Estimate]:
    case, fixed = base.cases[0], any(given.key == CAPACITY_KEY for given in base.base[-1])
    return estimate(system_of(case), vector_of(case), series, fixed) if series else []


def run_fit(
    paths: Sequence[Path],
    wanted: str | None,
    all_areas: bool,
    until: int | None,
    overrides: Sequence[str],
) -> Result:
    base = base_scenario(overrides)
    areas, read = read_areas(paths)
    result = Result("all-areas", "fit", {}, warnings=list(base.warnings), facts={"read": read})
    if not all_areas:
        area = choose_area(areas, wanted)
        namesakes = sum(other.name == area.name for other in areas) > 1
        result.name = (
            f"{area.name} {area.number}".strip() if namesakes else area.name or area.number
        )
        if fault := name_fault(result.name):
            raise refusal(str(paths[0]), f"the area's name {fault}")
        result.facts["area"], areas = str(area), [area]
    everything = [series for area in areas if (series := series_of(area, until))]
    if not everything:
        when = f" up to {until}" if until else ""
        raise refusal(
            str(paths[0]), f"no kills are reported there{when}. Choose another area or year."
        )
    usable = [series for series in everything if series.usable_years >= FEWEST_YEARS]
    result.facts |= {"areas": len(areas), "areas_fitted": len(usable), "fewest_years": FEWEST_YEARS}
    result.tables["harvest"] = stacked([_harvest(series) for series in everything])
    if not all_areas:
        result.facts |= {
            "set_aside": everything[0].set_aside,
            "usable_years": everything[0].usable_years,
        }
    if not usable:
        return result

    found = estimates(base, usable)
    result.tables["herd"] = stacked([_herd(*pair) for pair in zip(usable, found, strict=True)])
    if not all_areas:
        result.facts["values"] = values = fitted_values(usable[0], found[0], base)
        result.facts["rules_changed"] = usable[0].area.rules_changed and usable[0].last >= 2018
        result.texts["scenario.yaml"] = scenario_text(
            result.name, usable[0], found[0], values, base
        )

    # Without --until, the last years are held back, and forecast by a fit of their own.
    cuts = [until or series.last - FORECAST_YEARS for series in usable]
    earlier = [(series_of(series.area, cut), cut) for series, cut in zip(usable, cuts, strict=True)]
    tested = [
        (series, cut) for series, cut in earlier if series and series.usable_years >= FEWEST_YEARS
    ]
    forecasts = found if until else estimates(base, [series for series, _ in tested])
    rows = [
        row
        for (series, cut), one in zip(tested, forecasts, strict=True)
        for row in backtest.forecast_rows(series, one, cut)
    ]
    result.tables["forecast"] = from_rows(rows, backtest.NAMES)
    result.facts["backtest"] = backtest.scores(rows)
    return result


def _label(area: Area, table: Table) -> Table:
    return labelled(table, area=area.number or area.name)


def _harvest(series: Series) -> Table:
    shot = np.where([True, series.has_yearlings, True, True], series.shot, np.nan)
    table = {"year": series.years.astype(object)}
    table |= {f"harvest_{name}": shot[:, index] for index, name in enumerate(CLASSES)}
    table["harvest_total"] = total = series.shot.sum(axis=1)
    table["calf_share"] = shot[:, 0] / total
    return _label(series.area, selected(table, series.reported & (series.years <= series.last)))


def _herd(series: Series, found: Estimate) -> Table:
    table = {"year": series.years.astype(object)}
    for index, name in enumerate((*CLASSES, "total")):
        for end, shift in (("", 0), ("_low", -backtest.Z80), ("_high", backtest.Z80)):
            table[f"stock_{name}{end}"] = np.exp(
                found.counts[:, index] + shift * found.counts_sd[:, index]
            )
    table |= {f"harvest_rate_{name}": found.rates[:, index] for index, name in enumerate(CLASSES)}
    _, bulls, cows, calves = series.seen.T
    cows = np.where(cows > 0, cows, np.nan)
    seen = {
        "sightings_per_effort": series.index,
        "bulls_per_cow": bulls / cows,
        "calves_per_cow": calves / cows,
    }
    for index, (name, observed) in enumerate(seen.items()):
        table |= {f"{name}_observed": observed, f"{name}_fitted": np.exp(found.signals[:, index])}
    return _label(series.area, selected(table, series.years <= series.last))
