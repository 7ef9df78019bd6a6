"""The summary of `run`: the herd, what to shoot, what predators take, and the money."""

from collections.abc import Iterator

from moosectl.models import get_model
from moosectl.output.summaries import Grid, Summary, words
from moosectl.output.summaries.digest import digest, main_columns
from moosectl.results import Result
from moosectl.scenario.keys import describe
from moosectl.scenario.scenario import Scenario
from moosectl.tables import Row, grouped, to_rows

_SENTENCES_FOR = 3  # cases
_YEARS_IN_FULL = 12
# One unit of a constraint, in words, and how many of the constraint's own units that is.
_UNITS = {
    "harvest_rate": ("percentage point", 0.01),
    "calf_share": ("percentage point", 0.01),
    "herd_size": ("animal", 1),
    "calf_female": ("female shot", 1),
    "males_per_female": ("0.01", 0.01),
    "density_after_hunt": ("0.01 per km²", 0.01),
}


def summarise(result: Result) -> Summary:
    scenario = result.scenario
    assert scenario
    rows = to_rows(result.table("steady_state"))
    summary = Summary(words.title(scenario))
    for case, row in list(zip(scenario.cases, rows, strict=True))[:_SENTENCES_FOR]:
        text = _answer(scenario.model, row, words.policy_name(case), case.currency)
        summary.answer.append(f"{row['case']}: {text}" if len(rows) > 1 else words.sentence(text))
    summary.grids.append(_steady_grid(scenario, rows))
    summary.notes += (
        f"{row['case']}: {note}." for row in rows for note in row["note"].split("; ") if note
    )
    if "constraints" in result.tables:
        summary.grids.append(_constraints_grid(scenario, to_rows(result.table("constraints"))))
    if "trajectory" in result.tables:
        paths = grouped(to_rows(result.table("trajectory")), "case")
        summary.grids += _path_grids(scenario, paths)
        summary.notes += (
            f"{case}, path: {note}."
            for case, years in paths.items()
            for note in words.yearly_notes(years)
        )
    return summary


def _answer(model: str, row: Row, policy: str, currency: str) -> str:
    if row["status"] not in ("optimal", "equilibrium"):
        return f"{row['status']}: {row['note'].split('; ')[0]}."
    objective, herd = words.objective_name(row["regime"]), words.whole(row["stock_total"])
    take = f"{words.bag(model, row)} a year" if row["harvest_total"] else "nothing"
    if row["status"] == "optimal":
        text = f"to maximise {objective}, keep a herd of {herd} before the hunt and take {take}."
    else:
        text = f"under {policy} the herd settles at {herd} before the hunt, and yields {take}."
    if row.get("predation_total"):
        text += f" Predators take {words.whole(row['predation_total'])}."
    unit = words.objective_unit(row["regime"], currency)
    return f"{text} {words.sentence(objective)} is {words.whole(row['objective'])} {unit}."


def _lines(scenario: Scenario) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """Each part's heading, and its lines as a label and a column."""
    model, currency = get_model(scenario.model), scenario.cases[0].currency
    currency = (
        currency if all(case.currency == currency for case in scenario.cases) else "own currency"
    )

    def by_class(prefix: str, total: bool = True) -> list[tuple[str, str]]:
        lines = [(words.sentence(model.labels[name]), f"{prefix}_{name}") for name in model.classes]
        return [*lines, ("All", f"{prefix}_total")] if total and len(lines) > 1 else lines

    yield (
        "Herd before the hunt",
        [*by_class("stock"), ("Per km²", "density_before_hunt"), ("Buildings, m²", "capital")],
    )
    yield "Harvest a year", [*by_class("harvest"), ("Meat, kg", "meat_kg")]
    yield "Share harvested", by_class("harvest_rate", total=False)
    yield "Herd after the hunt", [("All", "stock_after_hunt"), ("Per km²", "density_after_hunt")]
    yield "Predators take, a year", by_class("predation")
    yield f"Money, {currency} a year", [(label, column) for column, label in words.MONEY.items()]
    prices = [
        (words.sentence(model.labels[name]), f"shadow_price_{name}")
        for name in model.states
        if name in model.labels
    ]
    animals = all(case.settings.get("regime") == "offtake" for case in scenario.cases)
    mixed = not animals and any(case.settings.get("regime") == "offtake" for case in scenario.cases)
    if not mixed:
        yield f"One more is worth, {'animals' if animals else currency}", prices


def _steady_grid(scenario: Scenario, rows: list[Row]) -> Grid:
    def line(label: str, cells: list[str], changes: list[str] | None = None) -> list[str]:
        pairs = zip(cells[1:], (changes or [""] * len(cells))[1:], strict=True)
        return [label, cells[0], *(cell for pair in pairs for cell in pair)]

    lines = [line("Status", [row["status"] for row in rows])]
    if rows[0]["regime"]:
        lines.append(line("Regime", [row["regime"] for row in rows]))
    for heading, columns in _lines(scenario):
        shown = [
            (label, column) for label, column in columns if any(row.get(column) for row in rows)
        ]
        lines += [[heading]] if shown else []
        for label, column in shown:
            values = [row.get(column) for row in rows]
            if column.startswith("harvest_rate"):
                lines.append(line(f"  {label}", [words.percent(value, 1) for value in values]))
                continue
            small = (
                column.startswith("density") or rows[0]["regime"] == "offtake" and "price" in column
            )
            cells = [words.figure(value, 3) if small else words.whole(value) for value in values]
            lines.append(line(f"  {label}", cells, [words.change(v, values[0]) for v in values]))
    lines.append(
        line(
            "Stable",
            [{True: "yes", False: "no", None: words.MISSING}[row["stable"]] for row in rows],
        )
    )
    header = line("", [row["case"] for row in rows], ["change"] * len(rows))
    return Grid(
        "Steady state",
        header,
        lines,
        note=f"Changes are from {rows[0]['case']}." if rows[1:] else "",
    )


def _constraints_grid(scenario: Scenario, rows: list[Row]) -> Grid:
    lines = []
    for case in scenario.cases:
        unit = words.objective_unit(case.settings.get("regime", ""), case.currency)
        own = [row for row in rows if row["case"] == case.name]
        lines += [[f"{case.name}, {unit}"]] if own else []
        for row in own:
            name = describe(scenario.model, row["constraint"], case.currency)[0]
            name += "" if row["limit"] is None else f" {words.figure(row['limit'])}"
            step, size = _UNITS.get(row["constraint"].split(".")[1], ("unit", 1))
            price = row["shadow_price"]
            marginal = (
                words.MISSING if price is None else f"{words.figure(price * size, 3)} per {step}"
            )
            lines.append([f"  {name}", words.figure(row["gain_without"], 3), marginal])
    note = (
        "Cost: how much higher the objective is without it. Margin: the gain from easing a "
        "limit, or raising a fixed value."
    )
    return Grid("Constraints that bind", ["", "Cost", "Margin"], lines, note=note)


def _path_grids(scenario: Scenario, paths: dict[str, list[Row]]) -> Iterator[Grid]:
    paths = {case: rows for case, rows in paths.items() if rows[0]["stock_total"] is not None}
    columns, digests = main_columns(scenario.model), []
    for case, rows in paths.items():
        long = len(rows) > _YEARS_IN_FULL or len(paths) > 2
        lines = [
            [str(row["year"]), *(words.whole(row[c]) for c in columns.values())] for row in rows
        ]
        yield Grid(f"Path: {case}", ["Year", *columns], lines, report_only=long)
        if long:
            digests += digest(
                scenario.model, f"{case}, {rows[0]['year']} to {rows[-1]['year']}", rows
            )
    if digests:
        yield Grid("Path", ["", "First year", "", "Last year"], digests)
