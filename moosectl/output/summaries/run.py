"""The summary of `run`: the herd, what to shoot, what predators take, and the money."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from moosectl.modelling.variables import HERD, Control, Flow, Kind, Resource
from moosectl.modelling.wildlife import OFFTAKE
from moosectl.notes import Reason, Status
from moosectl.output.summaries import Grid, Summary, owners, words
from moosectl.output.summaries.digest import cell, digest, main_columns
from moosectl.registry import get_model
from moosectl.results import Result
from moosectl.scenario.case import Case
from moosectl.scenario.keys import describe
from moosectl.scenario.scenario import Scenario
from moosectl.solve.core.counts import total_column
from moosectl.tables import Row, grouped, to_rows

_SENTENCES_FOR = 3  # cases
_YEARS_IN_FULL = 12
# One unit of a constraint, in words, and how many of the constraint's own units that is.
_STEPS = {
    "harvest_rate": ("percentage point", 0.01),
    "harvest_share": ("percentage point", 0.01),
    "herd_change": ("percentage point", 0.01),
    "seen_per_effort": ("0.01", 0.01),
    "herd_size": ("animal", 1.0),
    "density_after_hunt": ("0.01 per km²", 0.01),
}


def summarise(result: Result) -> Summary:
    scenario = result.scenario
    assert scenario
    rows = to_rows(result.table("steady_state"))
    summary = Summary(words.title(scenario))
    for case, row in list(zip(scenario.cases, rows, strict=True))[:_SENTENCES_FOR]:
        text = _answer(case, row)
        summary.answer.append(f"{row['case']}: {text}" if len(rows) > 1 else words.sentence(text))
        summary.answer += owners.sentences(case, row)
    summary.grids.append(_steady_grid(scenario, rows))
    summary.grids += owners.grids(scenario, rows)
    summary.notes += (remark for row in rows for remark in words.remarks(row["case"], row["note"]))
    if "constraints" in result.tables:
        summary.grids.append(_constraints_grid(scenario, to_rows(result.table("constraints"))))
    if "trajectory" in result.tables:
        paths = grouped(to_rows(result.table("trajectory")), "case")
        summary.grids += _path_grids(scenario, paths)
        for name, years in paths.items():
            summary.notes += words.yearly_remarks(f"{name}, path", years)
    return summary


def _answer(case: Case, row: Row) -> str:
    if row["status"] not in (Status.OPTIMAL, Status.EQUILIBRIUM):
        return f"{row['status']}: {next(iter(row['note']))}."
    model = case.declared
    herd = f"{words.amount(model, row['stock_total'])} {model.unit}".strip()
    objective, take = words.objective_name(case.model, case.regime), words.bag(case.model, row)
    take += " a year" * any(row[f"harvest_{name}"] for name in model.classes)
    efforts = (c for c in model.others.values() if c.column and not model.classes)
    used = words.listed(
        f"{c.title[:1].lower()}{c.title[1:]} at {words.figure(row[c.name], 3)} {c.unit}".strip()
        for c in efforts
    )
    others = [name for names in list(model.populations.values())[1:] for name in names]
    others = [name for name in others if row[f"stock_{name}"]]
    beside = words.listed(
        f"{words.amount(model, row[f'stock_{n}'])} {model.labels[n]}" for n in others
    )
    herd = f"{herd} before the hunt{f', beside {beside},' * bool(others)}"
    if row["status"] == Status.OPTIMAL:
        act = f"take {take}" if model.classes else f"hold {used}"
        text = f"to maximise {objective}, keep a herd of {herd} and {act}."
    else:
        rule = "separate management" if case.separate else words.policy_name(case)
        act = f"and yields {take}" if model.classes else f"with {used}"
        text = f"under {rule} the herd settles at {herd.rstrip(',')}, {act}."
    if row.get("predation_total"):
        text += f" Predators take {words.amount(model, row['predation_total'])}."
    unit = words.objective_unit(case.regime, case.currency)
    text += f" {words.sentence(objective)} is {words.amount(model, row['objective'])} {unit}."
    if Reason.PAYS_IN_PULSES in row["note"]:
        text += " Hunted in this steady way, the herd is not worth keeping: see the warning below."
    elif Reason.CYCLE in row["note"]:
        text += " That is the best steady hunt, and one in pulses earns more: see below."
    return text


def _count(value: float | None) -> str:
    return words.whole(value)


def _share(value: float | None) -> str:
    return words.percent(value, 1)


def _measure(value: float | None) -> str:
    return words.figure(value, 3)


class _Line(NamedTuple):
    label: str
    column: str
    shown_as: Callable[[float | None], str] = _count


def _parts(scenario: Scenario) -> Iterator[tuple[str, list[_Line]]]:
    """Each part's heading, and its lines."""
    model, cases = get_model(scenario.model), scenario.cases
    currency = cases[0].currency if len({case.currency for case in cases}) == 1 else "own currency"

    def by_class(
        prefix: str, population: str, shown_as: Callable[..., str] = _count
    ) -> list[_Line]:
        names = model.populations[population]
        lines = [_Line(words.sentence(model.labels[n]), f"{prefix}_{n}", shown_as) for n in names]
        total = names[1:] and shown_as is _count
        return [*lines, _Line("All", total_column(prefix, population))] if total else lines

    def measured(parts: Iterable[Flow | Resource | Control]) -> list[_Line]:
        return [_Line(words.titled(part, currency), part.name, _measure) for part in parts]

    flows, earned = model.flows.values(), [owner.objective for owner in model.owners.values()]
    yield (
        "Herd before the hunt",
        [*by_class("stock", HERD), _Line("Per km²", "density_before_hunt", _measure)],
    )
    yield (
        "Harvest a year",
        by_class("harvest", HERD) + measured(f for f in flows if f.kind is Kind.YIELD),
    )
    yield "Share harvested", by_class("harvest_rate", HERD, _share)
    yield (
        "Herd after the hunt",
        [_Line("All", "stock_after_hunt"), _Line("Per km²", "density_after_hunt", _measure)],
    )
    yield "Predators take, a year", by_class("predation", HERD)
    for name in list(model.populations)[1:]:
        title = words.population_title(name)
        yield f"{title} before the hunt", by_class("stock", name)
        yield f"{title} taken a year", by_class("harvest", name)
        yield f"Share of the {title.lower()} taken", by_class("harvest_rate", name, _share)
    yield "At the start of the year", measured(model.resources.values())
    yield (
        "Each year",
        measured(
            [
                *model.others.values(),
                *(f for f in flows if f.kind is Kind.OTHER and f.name not in earned),
            ]
        ),
    )
    yield (
        f"Money, {currency} a year",
        [_Line(words.sentence(f.title), f.name) for f in words.money_flows(model)],
    )
    in_animals = {case.regime == OFFTAKE for case in cases}
    if len(in_animals) == 1:
        prices = [
            _Line(words.sentence(model.labels[n]), f"shadow_price_{n}", _measure)
            for n in model.animals
        ]
        prices += (
            line._replace(column=f"shadow_price_{line.column}")
            for line in measured(model.resources.values())
        )
        yield f"One more is worth, {'animals' if True in in_animals else currency}", prices


def _steady_grid(scenario: Scenario, rows: list[Row]) -> Grid:
    def line(label: str, cells: list[str], changes: list[str] | None = None) -> list[str]:
        pairs = zip(cells[1:], (changes or [""] * len(cells))[1:], strict=True)
        return [label, cells[0], *(cell for pair in pairs for cell in pair)]

    lines = [line("Status", [row["status"] for row in rows])]
    if rows[0]["regime"]:
        lines.append(line("Regime", [row["regime"] for row in rows]))
    for heading, parts in _parts(scenario):
        filled = [part for part in parts if any(row.get(part.column) for row in rows)]
        lines += [[heading]] if filled else []
        for label, column, shown_as in filled:
            shown = (
                partial(words.amount, get_model(scenario.model)) if shown_as is _count else shown_as
            )
            values = [row.get(column) for row in rows]
            changes = None if shown_as is _share else [words.change(v, values[0]) for v in values]
            lines.append(line(f"  {label}", [shown(value) for value in values], changes))
    stable = {True: "yes", False: "no", None: words.MISSING}
    lines.append(line("Stable", [stable[row["stable"]] for row in rows]))
    header = line("", [row["case"] for row in rows], ["change"] * len(rows))
    note = words.IN_ANIMALS + f" Changes are from {rows[0]['case']}." * bool(rows[1:])
    return Grid("Steady state", header, lines, note=note)


def _constraints_grid(scenario: Scenario, rows: list[Row]) -> Grid:
    steps = _STEPS | {name: limit.step for name, limit in get_model(scenario.model).limits.items()}
    lines = []
    for case in scenario.cases:
        unit = words.objective_unit(case.regime, case.currency)
        own = [row for row in rows if row["case"] == case.name]
        lines += [[f"{case.name}, {unit}"]] if own else []
        for row in own:
            name, limit_unit = describe(scenario.model, row["constraint"], case.currency)
            name += "" if row["limit"] is None else f" {words.figure(row['limit'])}"
            name += f" ({limit_unit})" if limit_unit else ""
            step, size = steps.get(row["constraint"].split(".")[1], ("unit", 1.0))
            price = row["shadow_price"]
            marginal = (
                words.MISSING if price is None else f"{words.figure(price * size, 3)} per {step}"
            )
            lines.append([f"  {name}", words.figure(row["gain_with_transition"], 3), marginal])
    note = (
        "Cost: how much higher the objective is without it. Margin: the gain from easing a "
        "limit, or raising a fixed value."
    )
    if any(case.settings.discount_rate for case in scenario.cases):
        note += (
            " With discounting, both are present values spread evenly over all years, so they "
            "include what is shot or spared on the way to the other steady state."
        )
    return Grid("Constraints that bind", ["", "Cost", "Margin"], lines, note=note)


def _path_grids(scenario: Scenario, paths: dict[str, list[Row]]) -> Iterator[Grid]:
    paths = {case: rows for case, rows in paths.items() if rows[0]["stock_total"] is not None}
    model, columns, digests = get_model(scenario.model), main_columns(scenario.model), []
    units = {c.name: words.objective_unit(c.regime, c.currency) for c in scenario.cases}
    for case, rows in paths.items():
        long = len(rows) > _YEARS_IN_FULL or len(paths) > 2
        lines = [
            [str(row["year"]), *(cell(c, row[c], model) for c in columns.values())] for row in rows
        ]
        note = f"The objective is in {units[case]}. Other amounts with no unit are animals."
        yield Grid(f"Path: {case}", ["Year", *columns], lines, note=note, report_only=long)
        if long:
            heading = f"{case}, {rows[0]['year']} to {rows[-1]['year']}"
            digests += digest(scenario.model, heading, rows)
    if digests:
        unit = " or ".join(dict.fromkeys(units.values()))
        note = f"The objective is in {unit}. Other amounts with no unit are animals."
        yield Grid("Path", ["", "First year", "", "Last year"], digests, note=note)
