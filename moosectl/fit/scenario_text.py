"""A fit as a commented scenario file."""

import json

import numpy as np

from moosectl.fit import state_space as space
from moosectl.fit.backtest import Z80
from moosectl.fit.kalman import CAPACITY_PRIOR_SD, Estimate
from moosectl.fit.records.layouts import CLASSES
from moosectl.fit.series import Series
from moosectl.scenario.scenario import FORMAT, Scenario
from moosectl.scenario.writing import as_text
from moosectl.tables import Row

_RECENT, _WEIGHED_YEARS, _FEWEST_WEIGHED = 3, 10, 20
FROM_DATA, ASSUMED, GIVEN = "from the data", "assumed", "given with --set"


def fitted_values(series: Series, found: Estimate, base: Scenario) -> list[Row]:
    """Scenario keys, each with its value and what that rests on."""
    last, settings = series.last - int(series.years[0]), base.cases[0].tree
    state, spread = found.state[last], found.state_sd[last]
    low, high = np.exp(state[space.CAPACITY] + np.array([-Z80, Z80]) * spread[space.CAPACITY])
    # Crowding and a drift in fertility look alike, so the data never settle this alone.
    told = (
        f"partly {FROM_DATA}"
        if spread[space.CAPACITY] < CAPACITY_PRIOR_SD / 2
        else f"mostly {ASSUMED}"
    )
    fertility = settings["biology"]["fertility"]["max_rate"] * np.exp(state[space.FERTILITY])
    values = {
        space.CAPACITY_KEY: (
            max(round(np.exp(state[space.CAPACITY])), 1),
            f"{told}: {low:,.0f} to {high:,.0f} (80%), and the optimum hangs on it",
        ),
        "biology.fertility.max_rate": (
            round(min(float(fertility), 5), 3),
            f"{FROM_DATA}, given half_fertility_at",
        ),
        "biology.survival": (
            settings["biology"]["survival"],
            f"{ASSUMED}: higher mortality means a larger herd",
        ),
    }
    recent = [
        series.area.years.get(year, {})
        for year in range(series.last - _WEIGHED_YEARS + 1, series.last + 1)
    ]
    for name in CLASSES:
        column = f"weight_{name}"
        pairs = [
            (year[column], year.get(f"{column}_count", _FEWEST_WEIGHED))
            for year in recent
            if year.get(column)
        ]
        if sum(count for _, count in pairs) >= _FEWEST_WEIGHED:
            mean = float(
                np.average([weight for weight, _ in pairs], weights=[count for _, count in pairs])
            )
            values[f"biology.weight.{name}"] = (
                round(mean, 1),
                f"{FROM_DATA}, last {_WEIGHED_YEARS} years",
            )
        else:
            values[f"biology.weight.{name}"] = (settings["biology"]["weight"][name], ASSUMED)
    if size := recent[-1].get("area_km2") or recent[-1].get("hectares", 0) / 100:
        values["area_km2"] = (round(size, 1), FROM_DATA)
    start = dict(
        zip(CLASSES[1:], (round(n) for n in np.exp(found.state[last + 1, space.HERD])), strict=True)
    )
    values["trajectory.first_year"] = (series.last + 1, "the year after the records")
    values["trajectory.initial"] = (start, f"{FROM_DATA}; herd.csv has the intervals")
    for given in base.base[-1]:
        if given.key in values and given.key != "biology.fertility.max_rate":
            values[given.key] = (given.value, GIVEN)
    return [{"key": key, "value": value, "basis": basis} for key, (value, basis) in values.items()]


def scenario_text(
    name: str, series: Series, found: Estimate, values: list[Row], base: Scenario
) -> str:
    last = series.last - int(series.years[0])
    rates = found.rates[max(last + 1 - _RECENT, 0) : last + 1].mean(axis=0).round(3).tolist()
    _, _, cows, bulls, herd = np.exp(found.counts[last + 1])
    lines = [(row["key"], row["value"], row["basis"]) for row in values] + [
        ("regime", "LOF", f"{ASSUMED}, as are all prices and costs"),
        (
            "constraints.herd_size.max",
            round(1.15 * herd),
            "a goal to edit: near the herd that the records know",
        ),
        (
            "constraints.males_per_female.min",
            round(min(float(bulls / cows), 0.5), 2),
            "a goal to edit",
        ),
        ("constraints.calf_share.min", 0.25, "a rule to edit"),
        (
            "constraints.harvest_rate",
            {"max": 0.45},
            "a rule to edit: no class is hit hard in any one year",
        ),
        ("trajectory.years", 20, ""),
        ("plan.years", 5, ""),
        ("plan.max_change", 0.25, ""),
        (
            "uncertainty.fertility_cv",
            0.08,
            f"{ASSUMED}, and without the error in the starting herd",
        ),
        ("uncertainty.mortality_cv", 0.3, ASSUMED),
        ("uncertainty.survey_cv", 0.15, ASSUMED),
    ]
    # A given max_rate is where the fit set out from, so the fitted one stands.
    given = [a for a in base.base[-1] if a.key != "biology.fertility.max_rate"]
    lines = [
        line for line in lines if not any(f"{a.key}.".startswith(f"{line[0]}.") for a in given)
    ]
    for assignment in given:
        ours = assignment.key == "predation.multiplier" and assignment.value == 0
        lines.append(
            (
                assignment.key,
                assignment.value,
                "no predators; add them with --set when you fit" if ours else GIVEN,
            )
        )

    def written(value: object) -> str:
        return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else as_text(value)

    return "\n".join(
        [
            f"# Fitted to the records of {int(series.years[0])}-{series.last}. Copy this file "
            "before you edit it.",
            f"format: {FORMAT}",
            f"name: {written(name)}",
            f"model: {base.model}",
            *(
                f"{key}: {written(value)}" + f"   # {note}" * bool(note)
                for key, value, note in lines
            ),
            "cases:",
            f"  current practice:   # the harvest rates of the last {_RECENT} years",
            "    policy: "
            f"{as_text({'kind': 'fixed_rates', 'rates': dict(zip(CLASSES, rates, strict=True))})}",
            "  optimum: {}",
            "",
        ]
    )
