"""The summary of `fit`: the herd, what it rests on, and whether its forecast is any good."""

from typing import Any

from moosectl.output.summaries import Grid, Remark, Summary, words
from moosectl.registry import DEFAULT_MODEL
from moosectl.results import Result
from moosectl.scenario.keys import describe
from moosectl.tables import Row, to_rows

CLASS_WORDS = {
    "calf": "Calves",
    "yearling": "Yearlings",
    "female": "Cows",
    "male": "Bulls",
    "total": "All",
}
_YEARS_SHOWN = 8


def summarise(result: Result) -> Summary:
    facts = result.facts
    summary = Summary(
        facts.get("area", "All areas"), notes=[Remark(f"Read {line}.") for line in facts["read"]]
    )
    for reason in dict.fromkeys(facts.get("set_aside", {}).values()):
        years = [year for year, why in facts["set_aside"].items() if why == reason]
        summary.notes.append(Remark(f"Set aside {words.spans(years)}: {reason}."))
    needs = f"sightings and effort, beside the kills, in at least {facts['fewest_years']} years"
    if "area" not in facts:
        summary.answer.append(
            f"{facts['areas_fitted']} of {facts['areas']} areas were fitted. A fit needs {needs}."
        )
    elif "herd" in result.tables:
        _add_herd(summary, to_rows(result.table("herd"))[-1], facts)
    else:
        summary.answer.append(
            f"No herd can be estimated: that needs {needs}, and these records have "
            f"{facts['usable_years']}. "
            "Kills alone cannot tell a large herd that is hunted lightly from a small one "
            "hunted hard."
        )
    if "area" in facts:
        rows = to_rows(result.table("harvest"))[-_YEARS_SHOWN:]
        lines = [
            [
                str(r["year"]),
                *(words.whole(r[f"harvest_{c}"]) for c in CLASS_WORDS),
                words.percent(r["calf_share"]),
            ]
            for r in rows
        ]
        summary.grids.append(
            Grid("Shot in the last years", ["Year", *CLASS_WORDS.values(), "Calf share"], lines)
        )
    if "herd" in result.tables:
        summary.answer.append(_verdict(facts["backtest"]))
    return summary


def _add_herd(summary: Summary, last: Row, facts: dict[str, Any]) -> None:
    def interval(name: str) -> str:
        return (
            f"{words.whole(last[f'stock_{name}_low'])} to {words.whole(last[f'stock_{name}_high'])}"
        )

    summary.answer.append(
        f"Before the hunt in {last['year']} there were about "
        f"{words.whole(float(format(last['stock_total'], '.3g')))} "
        f"moose (80% interval: {interval('total')}), if natural survival is as assumed."
    )
    lines = [
        [
            text,
            words.whole(last[f"stock_{name}"]),
            interval(name),
            words.percent(last.get(f"harvest_rate_{name}")),
        ]
        for name, text in CLASS_WORDS.items()
    ]
    summary.grids.append(
        Grid(
            f"Herd before the hunt, {last['year']}",
            ["", "Estimate", "80% interval", "Share shot"],
            lines,
        )
    )
    lines = []
    for row in facts["values"]:
        values = row["value"].values() if isinstance(row["value"], dict) else [row["value"]]
        lines.append(
            [
                describe(DEFAULT_MODEL, row["key"], "")[0],
                row["basis"],
                ", ".join(f"{v:g}" for v in values),
            ]
        )
    summary.grids.append(
        Grid("What the scenario rests on", ["", "Basis", "Value"], lines, text_columns=2)
    )
    if facts["rules_changed"]:
        summary.notes.append(
            Remark(
                "Sightings may jump in 2018-2020, when the counting rules changed. That is not "
                "read as growth."
            )
        )


def _verdict(score: dict[str, Any]) -> str:
    if not score:
        return "There are no later sightings to test a forecast on."
    errors = f"{score['error']:.3f} against {score['error_of_last_year']:.3f}"
    better = "better" if score["error"] < score["error_of_last_year"] else "no better"
    return (
        f'Backtest: the forecast of sightings per effort was {better} than "same as the last year" '
        f"(mean absolute log error {errors}, on {score['observations']:,} observations). "
        f"Its 80% intervals held {score['coverage']:.0%} of them."
    )
