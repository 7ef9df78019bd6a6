"""The summary of `fit`: the herd, what it rests on, and whether its forecast is any good."""

from pathlib import PurePath
from typing import Any

from moosectl.fit.species import SPECIES, Species
from moosectl.fit.study import Status
from moosectl.output.summaries import Grid, Remark, Summary, words
from moosectl.output.summaries.against import add_comparison
from moosectl.registry import get_model
from moosectl.results import Result
from moosectl.scenario.keys import describe
from moosectl.tables import Row, to_rows

_YEARS_SHOWN = 8
_MOST_UNUSED = 2  # remarks on the screen
_UNITS = ("kg", "km²")  # the other values' titles say what they are
_SMALL_RATE = 0.05  # below this, whole percents are too coarse
_REMEDY = (
    "Check the records for slips, start after a break with --from YEAR, pool neighbours with "
    "--area A --area B, or say how hard the herd is hunted with --harvest-rate."
)


def summarise(result: Result) -> Summary:
    facts, species = result.facts, SPECIES[result.facts["species"]]
    summary = Summary(facts.get("area", "All areas"))
    # A table that was read as it stands is no news, unless there is no herd.
    plain = (line.endswith(" rows") and "herd" in result.tables for line in facts["read"])
    summary.notes += (
        Remark(f"Read {_brief(line)}.", report_only=quiet)
        for line, quiet in zip(facts["read"], plain, strict=True)
    )
    unused = [f"Not used in {_brief(line)}." for line in facts["unused"]]
    many = "herd" in result.tables and len(unused) > _MOST_UNUSED
    summary.notes += (Remark(text, report_only=many and "sheet" not in text) for text in unused)
    summary.notes += [Remark("Some rows and columns are not used; --report names them.")] * many
    if "area" in facts:
        _add_area(summary, result, species)
    else:
        _add_all_areas(summary, result)
    if "herd" in result.tables:
        place = summary.details if "area" in facts else summary.answer
        place.append(_verdict(facts["backtest"]))
    if "against" in result.tables:
        add_comparison(summary, to_rows(result.table("against")), _class_words(species))
    return summary


def _brief(line: str) -> str:
    """Without the file's folder, which run.json has."""
    source, colon, rest = line.partition(": ")
    file, *sheet = source.partition(" [")
    return "".join([PurePath(file).name, *sheet, colon, rest])


def _needs(facts: dict[str, Any]) -> str:
    return (
        f"sightings and effort, beside the kills, in at least {facts['fewest_years']} years, or "
        f"{facts['fewest_counts']} counts"
    )


def _class_words(species: Species) -> dict[str, str]:
    labels = get_model(species.model).labels
    return {name: words.sentence(labels[name]) for name in species.classes} | {"total": "All"}


def _add_all_areas(summary: Summary, result: Result) -> None:
    facts, areas = result.facts, to_rows(result.table("areas"))
    failed = [row for row in areas if row["status"] == Status.FAILED]
    summary.answer.append(
        f"{facts['areas_fitted']} of {facts['areas']} areas were fitted, and {len(failed)} failed "
        f"the check. A fit needs {_needs(facts)}."
    )
    if facts["areas_fitted"]:
        summary.answer.append(
            "Where there are no counts, each herd's level rests on the assumed survival, and on "
            f"hunters taking about {words.percent(facts['assumed_harvest_rate'])} a year."
        )
    for row in failed:
        name = " ".join(dict.fromkeys(filter(None, (row["name"], row["area"]))))
        summary.notes.append(Remark(f"No herd for {name}: {row['reason']}.", is_warning=True))
    if doubted := sum(bool(row["note"]) for row in areas):
        summary.notes.append(
            Remark(
                f"The table of areas notes steps, gaps or other doubts for {doubted} of them.",
                is_warning=True,
            )
        )


def _add_area(summary: Summary, result: Result, species: Species) -> None:
    facts = result.facts
    for reason in dict.fromkeys(facts["set_aside"].values()):
        years = [year for year, why in facts["set_aside"].items() if why == reason]
        summary.notes.append(Remark(f"Set aside {words.spans(years)}: {reason}."))
    if facts["status"] == Status.FITTED:
        _add_herd(summary, to_rows(result.table("herd"))[-1], facts, species)
    elif facts["status"] == Status.FAILED:
        summary.answer.append("The fit failed its check, so there is no herd and no scenario.")
        reasons = [f"{words.sentence(failure['reason'])}." for failure in facts["failures"]]
        summary.notes[:0] = (Remark(text, is_warning=True) for text in (*reasons, _REMEDY))
    else:
        summary.answer.append(
            f"No herd can be estimated: that needs {_needs(facts)}, and these records have "
            f"{facts['usable_years']} such years. Kills alone cannot tell a large herd that is "
            "hunted lightly from a small one hunted hard."
        )
        if untimed := facts["years_without_effort"]:
            fix = "Add effort, or give them as seen_per_effort."
            summary.answer.append(f"Sightings lack their effort in {untimed} of the years. {fix}")
    classes = _class_words(species)
    lines = [
        [
            str(row["year"]),
            *(words.whole(row[f"harvest_{name}"]) for name in classes),
            words.percent(row["calf_share"]),
        ]
        for row in to_rows(result.table("harvest"))[-_YEARS_SHOWN:]
    ]
    header = ["Year", *classes.values(), "Calf share"]
    summary.grids.append(
        Grid("Shot in the last years", header, lines, report_only="herd" in result.tables)
    )


def _add_herd(summary: Summary, last: Row, facts: dict[str, Any], species: Species) -> None:
    def about(column: str) -> str:
        return words.about(last[column])

    def interval(name: str) -> str:
        return f"{about(f'stock_{name}_low')} to {about(f'stock_{name}_high')}"

    summary.answer.append(
        f"Before the hunt in {last['year']} there were about {about('stock_total')} "
        f"{species.name} (80% interval: {interval('total')}), and after it "
        f"{about('stock_after_hunt')}."
    )
    summary.answer.append(_level(facts))
    gain = words.percent(facts["gain_if_survival_five_points_less"])
    summary.details.append(
        f"With five points less survival, it takes about {gain} more animals to bear these kills."
    )
    last = last | {"harvest_rate_total": 1 - last["stock_after_hunt"] / last["stock_total"]}
    lines = [
        [
            text,
            words.whole(last[f"stock_{name}"]),
            interval(name),
            words.percent(last[f"harvest_rate_{name}"]),
        ]
        for name, text in _class_words(species).items()
    ]
    header = ["", "Estimate", "80% interval", "Share shot"]
    summary.grids.append(Grid(f"Herd before the hunt, {last['year']}", header, lines))
    lines = [line for row in facts["values"] for line in _value_lines(row, species)]
    header = ["", "Basis", "Value"]
    summary.grids.append(Grid("What the scenario rests on", header, lines, 2, report_only=True))
    if facts["rules_changed"]:
        summary.notes.append(
            Remark(
                "Sightings may jump in 2018-2020, when the counting rules changed. That is not "
                "read as growth.",
                report_only=True,
            )
        )


def _value_lines(row: Row, species: Species) -> list[list[str]]:
    title, unit = describe(species.model, row["key"], "")
    if not isinstance(row["value"], dict):
        return [[title, row["basis"], f"{row['value']:g}" + f" {unit}" * (unit in _UNITS)]]
    classes = _class_words(species)
    parts = ([f"  {classes.get(n, n)}", "", f"{value:g}"] for n, value in row["value"].items())
    return [[title, row["basis"], ""], *parts]


def _rate(share: float) -> str:
    return f"{share:.1%}" if share < _SMALL_RATE else words.percent(share)


def _level(facts: dict[str, Any]) -> str:
    assumed, fitted = (_rate(facts[n]) for n in ("assumed_harvest_rate", "harvest_rate"))
    if counts := facts["counts"]:
        also = f" and the harvest rate that you gave, {assumed}" * facts["harvest_rate_given"]
        return (
            f"The level rests on {counts} count{'s' * (counts > 1)}{also}, by which hunters took "
            f"{fitted} of the herd a year. Other deaths are estimated to match."
        )
    if facts["harvest_rate_given"]:
        return (
            f"The level rests on the harvest rate that you gave, {assumed} (fitted: {fitted}). "
            "Other deaths are estimated to match."
        )
    return (
        "With no count, the level rests on usual survival, and on a harvest rate near "
        f"{assumed} (fitted: {fitted}). A lightly hunted herd may be several times larger: then "
        "add counts, or give --harvest-rate."
    )


def _verdict(score: dict[str, Any]) -> str:
    if not score:
        return "There are too few sightings, before or after, to test a forecast on."
    if (better := score["planner_beats_smoothing"]) is None:
        verdict = "That is too little to say which does better."
    else:
        verdict = f"The forecast did {'better' if better else 'worse'} than smoothing."
    count = score["observations"]
    return (
        f"Backtest on {count:,} later observation{'s' * (count != 1)} of sightings per effort: the "
        f"forecast that a planner could make had a mean absolute log error of "
        f"{score['error_of_planner']:.3f}, against {score['error_of_smoothing']:.3f} for "
        f'exponential smoothing and {score["error_of_last_year"]:.3f} for "same as the last '
        f'year" (0.1 is about 10%). {verdict} Its 80% intervals held '
        f"{score['coverage_of_planner']:.0%}."
    )
