"""The part of `fit`'s summary that compares an earlier plan with what happened."""

from collections.abc import Mapping

from moosectl.output.summaries import Grid, Summary, words
from moosectl.tables import Row, grouped

_ROUNDING = 0.006  # the most by which three digits are off, as a share


def add_comparison(summary: Summary, rows: list[Row], labels: Mapping[str, str]) -> None:
    last = rows[-1]
    low, planned, high = (round(last[n]) for n in ("stock_low", "planned_stock", "stock_high"))
    where = "inside" if low <= planned <= high else "outside"
    # Rounding could put an end on the herd's other side.
    close = min(abs(planned - low), abs(planned - high)) < _ROUNDING * planned
    shown = words.whole if close else words.about
    summary.answer.append(
        f"For {last['year']}, the plan ({last['plan_case']}) was to shoot "
        f"{words.whole(last['planned'])}, and {words.whole(last['shot'])} were shot. It expected a "
        f"herd of {words.whole(planned)}, which is {where} the new 80% interval of {shown(low)} to "
        f"{shown(high)}. Plan again from this fit."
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
    summary.grids.append(Grid("Against the plan, animals", header, lines, report_only=True))
