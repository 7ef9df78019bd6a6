"""The tables in the summary of `plan`."""

from collections import defaultdict
from collections.abc import Iterator

from moosectl.modelling.variables import HERD, Control, Flow, Kind
from moosectl.output.summaries import Grid, words
from moosectl.output.summaries.categories import quota_columns
from moosectl.output.summaries.digest import cell
from moosectl.registry import get_model
from moosectl.scenario.case import Case
from moosectl.tables import Row, grouped

Tables = defaultdict[str, list[Row]]  # one case's rows
_SEEN = {"Seen per effort": "seen_per_effort", "Females seen per male": "seen_females_per_male"}
_CHANCES = {"chance_corrected": "Corrected", "chance": "Uncorrected"}


def main(case: Case, own: Tables) -> Iterator[Grid]:
    rows = own["quotas"]
    lines = [
        [label, *(cell(column, row[column]) for row in rows)]
        for label, column in _main_columns(case, rows).items()
    ]
    yield Grid(f"Plan: {case.name}", ["Year", *(str(row["year"]) for row in rows)], lines)
    yield from _goals(case, own["goals"])


def further(case: Case, own: Tables) -> Iterator[Grid]:
    yield _years(case, "The plan by class", own["quotas"])
    if own["outlook"]:
        yield _years(case, "Outlook", own["outlook"], brief=True)
    yield from _corrections(case, own["corrections"])
    yield from _adjustments(case, own["quotas"], own["adjustments"])
    yield from _grounds(case, own["grounds"])


def side_by_side(planned: list[tuple[Case, Tables]]) -> Grid:
    def line(label: str, column: str, year: int) -> list[str]:
        return [label, *(cell(column, own["quotas"][year].get(column)) for _, own in planned)]

    case, own = planned[0]
    columns = _main_columns(case, own["quotas"])
    herd = {k: v for k, v in columns.items() if v.startswith(("stock_", "seen_"))}
    met = [
        [all(side["met"] for side in sides) for sides in _by_name(own["goals"]).values()]
        for _, own in planned
    ]
    lines = [
        line("Quota, first year", "quota_total", 0),
        line("Quota, last year", "quota_total", -1),
    ]
    lines += (line(f"{label}, last year", column, -1) for label, column in herd.items())
    lines += [["Goals met", *(f"{sum(one)} of {len(one)}" for one in met)]] * any(met)
    return Grid("Side by side", ["", *(case.name for case, _ in planned)], lines)


def _main_columns(case: Case, rows: list[Row]) -> dict[str, str]:
    """By title. Those that are 0 throughout are left out, but for the total."""
    model, quotas = case.declared, quota_columns(case)
    columns = {words.sentence(title): column for column, (_, title) in quotas.items()}
    columns = (columns if len(columns) > 1 else {}) | {"Quota in all": "quota_total"}
    columns |= {"Licences": "licences_total"} if case.plan.fill_rate < 1 else {}
    columns |= {words.titled(one, case.currency): one.name for one in model.others.values()}
    columns |= {"Herd before the hunt": "stock_total"} | _SEEN
    columns |= {"Predators take": "predation_total"}
    return {
        title: column
        for title, column in columns.items()
        if column == "quota_total" or any(row.get(column) for row in rows)
    }


def _by_name(goals: list[Row]) -> dict[str, list[Row]]:
    """The one or two limits of each goal."""
    return grouped((goal | {"key": ".".join(goal["goal"].split(".")[:2])} for goal in goals), "key")


def _goals(case: Case, goals: list[Row]) -> Iterator[Grid]:
    if not goals:
        return
    chances = {name: title for name, title in _CHANCES.items() if goals[0].get(name) is not None}
    lines = []
    for key, sides in _by_name(goals).items():
        targets = [words.figure(side["target"], 3) for side in sides]
        sign = {"min": ">= ", "max": "<= "}.get(sides[0]["goal"].rpartition(".")[2], "")
        wanted = " to ".join(targets) if targets[1:] else sign + targets[0]
        reached = words.figure(round(sides[0]["reached"], 3) + 0.0, 3)
        reached += "" if all(side["met"] for side in sides) else " (missed)"
        odds = (words.chance(sides[0][name]) for name in chances)
        lines.append([words.key_title(case, key), wanted, reached, *odds])
    kind = "Placeholder goals" if case.plan.placeholder_goals else "Goals"
    header = ["", "Goal", "Plan", *chances.values()]
    when = f"in year {goals[0]['year']}" + ", and their chances" * bool(chances)
    yield Grid(f"{kind} {when}: {case.name}", header, lines)


def _corrections(case: Case, rows: list[Row]) -> Iterator[Grid]:
    lines: list[list[str]] = []
    for year, own in grouped(rows, "year").items():
        lines.append([f"Seen in {year - 1}", *(words.figure(r["seen_per_effort"], 3) for r in own)])
        lines.append([f"  Quota in {year}", *(words.whole(row["quota_total"]) for row in own)])
    if lines:
        header = ["Change in the quota", *(f"{row['quota_change']:+.0%}" for row in own)]
        yield Grid(f"Next year's quota, by the nearest sightings: {case.name}", header, lines)


def _grounds(case: Case, rows: list[Row]) -> Iterator[Grid]:
    columns = {c: words.sentence(title) for c, (_, title) in quota_columns(case).items()}
    columns["quota_total"] = "All"
    lines = []
    for year, own in grouped(rows, "year").items():
        lines.append([str(year)])
        lines += ([f"  {r['ground']}", *(words.whole(r[c]) for c in columns)] for r in own)
    if lines:
        yield Grid(f"Hunting grounds: {case.name}", ["", *columns.values()], lines)


def _adjustments(case: Case, quotas: list[Row], rows: list[Row]) -> Iterator[Grid]:
    if not rows or not quotas[1]["quota_total"]:
        return
    year = [row for row in rows if row["year"] == rows[0]["year"]]
    model = get_model(case.model)
    names = {f"quota_{name}": words.sentence(model.labels[name]) for name in model.herd_classes}
    lines = [["Herd counted before the hunt", *(words.whole(row["count"]) for row in year)]]
    lines += (
        [label, *(words.whole(row[c]) for row in year)]
        for c, label in (names | {"quota_total": "All"}).items()
    )
    header = ["Count against the plan", *(f"{row['count_vs_plan']:+.0%}" for row in year)]
    title = f"Quota in year {year[0]['year']}, if the count is off: {case.name}"
    yield Grid(title, header, lines, note=words.IN_ANIMALS)


def _years(case: Case, title: str, rows: list[Row], brief: bool = False) -> Grid:
    model = get_model(case.model)

    def by_class(prefix: str) -> dict[str, str]:
        lines = {
            words.sentence(model.labels[name]): f"{prefix}_{name}"
            for name in model.populations[HERD]
        }
        return lines | ({"All": f"{prefix}_total"} if len(lines) > 1 else {})

    def beside(prefix: str) -> dict[str, str]:
        names = (name for names in list(model.populations.values())[1:] for name in names)
        return {words.sentence(model.labels[name]): f"{prefix}_{name}" for name in names}

    parts = {"Quota": by_class("quota") | beside("quota")}
    if any(row["licences_total"] != row["quota_total"] for row in rows):
        parts["Licences to issue"] = by_class("licences") | beside("licences")
    parts["Herd before the hunt"] = by_class("stock") | {"Per km²": "density_before_hunt"}
    parts["Herd after the hunt"] = {"All": "stock_after_hunt", "Per km²": "density_after_hunt"}
    resources = {words.titled(part, case.currency): name for name, part in model.resources.items()}
    parts["Beside the herd"] = beside("stock") | resources
    yearly: list[Control | Flow] = [
        *model.others.values(),
        *(f for f in model.flows.values() if f.kind in (Kind.YIELD, Kind.OTHER)),
    ]
    parts["Over the year"] = {"Predators take": "predation_total"}
    parts["Over the year"] |= {words.titled(part, case.currency): part.name for part in yearly}
    if brief:
        parts = {"Quota": parts["Quota"], "Herd before the hunt": {"All": "stock_total"}}
    lines = []
    for heading, columns in parts.items():
        if shown := {
            label: column for label, column in columns.items() if any(r.get(column) for r in rows)
        }:
            lines.append([heading])
        for label, column in shown.items():
            cells = (
                f"{row[column]:.2f}" if column.startswith("density_") else cell(column, row[column])
                for row in rows
            )
            lines.append([f"  {label}", *cells])
    header = ["Year", *(str(row["year"]) for row in rows)]
    return Grid(f"{title}: {case.name}", header, lines, note=words.IN_ANIMALS)
