"""The summary of `reproduce`: each published table beside ours."""

from collections import Counter

from moosectl.output.summaries import Grid, Remark, Summary, words
from moosectl.results import Result
from moosectl.tables import Row, grouped, to_rows

_VERDICTS = ("agrees", "known misprint", "known difference", "disagrees")


def summarise(result: Result) -> Summary:
    rows = to_rows(result.table("reproduce"))
    counts = Counter(row["verdict"] for row in rows)
    tally = ", ".join(f"{verdict}: {counts[verdict]:,}" for verdict in _VERDICTS)
    summary = Summary(
        "Published figures, computed again", [f"Of {len(rows):,} printed figures - {tally}."]
    )
    totals = []
    for name, cells in grouped(rows, "paper").items():
        paper = result.facts["papers"][name]
        for table, found in grouped(cells, "table").items():
            title = f"{paper['citation']}, {'in the text' if table == 'text' else f'Table {table}'}"
            header = ["", "Printed", "Computed", "Difference", "Verdict"]
            summary.grids.append(Grid(title, header, _lines(found)))
        verdicts = Counter(cell["verdict"] for cell in cells)
        totals.append([name, *(str(verdicts[verdict]) for verdict in _VERDICTS)])
        summary.notes.append(Remark(f"Tolerance for {name}: {paper['tolerance']}."))
    summary.grids.append(Grid("Verdicts", ["", *_VERDICTS], totals))
    summary.notes += (
        Remark(
            f"{words.sentence(row['verdict'])}: {row['paper']}, Table {row['table']}, "
            f"{row['case']}, {row['column']}: {row['note']}."
        )
        for row in rows
        if row["verdict"].startswith("known")
    )
    if counts["disagrees"]:
        summary.notes.append(Remark(f"warning: {counts['disagrees']:,} figures disagree.", True))
    return summary


def _lines(rows: list[Row]) -> list[list[str]]:
    lines = []
    cases = grouped(rows, "case")
    one_column = len({row["column"] for row in rows}) == 1
    for case, cells in cases.items():
        lines += [] if one_column else [[case]]
        for cell in cells:
            printed, computed = cell["printed"], cell["computed"]
            if computed is None:
                difference = words.MISSING
            elif cell["column"].startswith(("harvest_rate", "stable")) or not printed:
                difference = f"{computed - printed:+z.3f}" if computed != printed else "0"
            else:
                difference = f"{(computed - printed) / abs(printed):+z.2%}"
            label = case if one_column else f"  {cell['column']}"
            lines.append(
                [label, words.figure(printed), words.figure(computed), difference, cell["verdict"]]
            )
    return lines
