"""`--format latex`: the report's tables, each in a file for a paper to input."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import count

from moosectl.output.latex.table import floats
from moosectl.output.latex.text import escaped
from moosectl.output.summaries import Summary, summary_of
from moosectl.results import Result
from moosectl.version import __version__

_DOCUMENT = "tables"
_MOST_WARNINGS = 4  # under a table
_LONGEST_NAME = 60
_HEADING = f"% Written by moosectl {__version__}. Needs \\usepackage{{booktabs}}.\n"
_PREAMBLE = r"""\documentclass{article}
\ifdefined\Umathchar\else\usepackage[T1]{fontenc}\fi
\usepackage{booktabs}
\begin{document}
\raggedright\setlength{\parskip}{1ex}"""


def latex_files(result: Result) -> Iterator[tuple[str, str]]:
    """Each file's name and text. The last is a document that shows them all."""
    summary = summary_of(result)
    # A table is read far from the terminal, so it carries the reasons to doubt it.
    doubts = [note.text for note in summary.notes if note.is_warning or not result.ok]
    doubts += result.warnings
    if more := len(doubts[_MOST_WARNINGS:]):
        doubts[_MOST_WARNINGS:] = [f"And {more:,} more, in {_DOCUMENT}.tex."]
    names: list[str] = []
    for grid in summary.grids:
        names.append(name := _unused(_plain_name(grid.title), [_DOCUMENT, *names]))
        label = f"tab:{_plain_name(result.name)}:{result.command}:{name}"
        yield f"{name}.tex", _HEADING + floats(grid, label, doubts)
    yield f"{_DOCUMENT}.tex", _document(summary, result.warnings, names)


def _plain_name(title: str) -> str:
    """Safe in a file's name, in `\\input` and in `\\label`."""
    spelt = title.casefold().replace("æ", "ae").replace("ø", "o")
    letters = unicodedata.normalize("NFKD", spelt).encode("ascii", "ignore").decode()
    return "_".join(re.findall("[a-z0-9]+", letters.lower()))[:_LONGEST_NAME] or "table"


def _unused(name: str, taken: list[str]) -> str:
    numbered = (f"{name}_{number}" if number > 1 else name for number in count(1))
    return next(one for one in numbered if one not in taken)


def _document(summary: Summary, warnings: list[str], names: list[str]) -> str:
    paragraphs = [*summary.answer, *(note.text for note in summary.notes), *warnings]
    lines = [_PREAMBLE, rf"\section*{{{escaped(summary.title)}}}"]
    lines += (escaped(paragraph) + "\n" for paragraph in paragraphs)
    lines += (rf"\input{{{name}.tex}}\clearpage" for name in names)
    return "\n".join([*lines, r"\end{document}", ""])
