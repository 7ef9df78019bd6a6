"""The part of `fit`'s summary that compares an earlier plan with what happened."""

from collections.abc import Mapping

from moosectl.output.summaries import Grid, Summary, words
from moosectl.tables import Row, grouped


def add_comparison(summary: Summary, rows: list[Row], labels: Mapping[str, str]) -> None:
    last = rows[-1]
    where = (
        "inside" if last["stock_low"] <= last["planned_stock"] <= last["stock_high"] else "outside"
    )
    summary.answer.append(
        f"For {last['year']}, the plan ({last['plan_case']}) was to shoot "
        f"{words.whole(last['planned'])}, and {words.whole(last['shot'])} were shot. It expected a "
        f"herd of {words.whole(last['planned_stock'])}, which is {where} "
        f"the new 80% interval of {words.about(last['stock_low'])} to "
        f"{words.about(last['stock_high'])}. Plan again from this fit."
    )
    lines = []
    for year, classes in grouped(rows, "year").items():
        lines.append([str(year)])
        lines += (
            [
                f"  {labels[row['class']]}",
                *(words.whole(row[n]) for n in ("planned", "shot", "planned_stock", "stock")),
            ]
            for row in classes
        )
    header = ["", "Quota", "Shot", "Planned herd", "Estimated herd"]
    summary.grids.append(Grid("Against the plan, animals", header, lines))
