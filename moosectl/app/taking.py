"""The last step's files, which the same code writes as for `moosectl plan`."""

import time

from moosectl.app.plan_file import PLAN_FILE
from moosectl.app.saved import EARLIER_PLAN, RECORDS, Files, packed
from moosectl.app.work import Work
from moosectl.commands.destination import Destination
from moosectl.commands.options import OUT
from moosectl.turns import in_turn

TAKEN = {
    "handout.html": "text/html",
    "report.html": "text/html",
    "results.xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "work.zip": "application/zip",
}


@in_turn()
def taken(work: Work, what: str) -> bytes | None:
    """None while some option has no plan."""
    work.update()
    if not work.plans or work.plan_faults:
        return None
    text = work.text_of(work.form.in_order)
    if work.taken[0] != (text, work.language):
        work.taken = (text, work.language), _files(work, text)
    return work.taken[1][what]


def _files(work: Work, text: str) -> Files:
    assert work.estimate
    started, result = time.perf_counter(), work.solve(text)
    seconds = time.perf_counter() - started
    tables = Destination(
        out=work.folder / OUT, format="csv", report=True, figure_format=(), lang=work.language
    )
    book = Destination(out=work.folder / "workbook", format="xlsx", report=False, figure_format=())
    written = [*tables.write(result, seconds), *book.write(result, seconds)]
    files = {path.name: path.read_bytes() for path in written if path.name in TAKEN}
    kept = [
        work.folder / PLAN_FILE,
        work.folder / RECORDS,
        work.estimate.folder,
        tables.folder(result),
    ]
    by_name = {path.relative_to(work.folder).as_posix(): path for path in kept}
    by_name |= {EARLIER_PLAN: work.estimate.against} if work.estimate.against else {}
    return files | {"work.zip": packed(by_name, work.form)}
