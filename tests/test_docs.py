"""The manual's commands run and print what it shows, and its links lead somewhere.

A page is followed from top to bottom, as by a reader in a fresh clone:

- an indented line that starts with `moosectl` is run, and so is a block fenced as `python`;
- a block fenced as `yaml NAME` or `csv NAME` is added to the end of that file;
- a `yaml` block with no name must be a valid scenario;
- a block fenced as `text` is what the command before it printed, with `...` for lines left out.
  `text exit=2` gives the exit code too, where it is not 0.

`make test` follows the README and the tutorial. `make check-docs` follows the other pages too.
"""

import os
import re
import shlex
import shutil
from itertools import zip_longest
from pathlib import Path

import pytest
from conftest import ROOT, cli, write

import moosectl

PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in ROOT.glob("docs/*.md"))]
FENCED = r"^```(?P<kind>\w*) ?(?P<detail>[^\n]*)\n(?P<body>.*?)^```$"
STEP = re.compile(rf"{FENCED}|^ {{4,}}moosectl (?P<command>[^\n]*)", re.MULTILINE | re.DOTALL)
NOT_RUN = re.compile(r"--scheduler| areas\b")  # these need a cluster, or the reader's own folder
UNSHOWN = {"detail": "", "body": "..."}
FOLLOWED = PAGES if os.environ.get("ALL_PAGES") else ["README.md", "docs/tutorial.md"]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def assert_shows(shown, printed):
    """Line breaks and spaces may differ, and nothing else."""
    pattern = "".join(
        r"(\S+ )*?" if line == "..." else "".join(re.escape(word) + " " for word in line.split())
        for line in shown.splitlines()
    )
    words = "".join(word + " " for word in printed.split())
    assert re.fullmatch(pattern, words), f"The page shows\n{shown}\nbut it printed\n{printed}"


@pytest.mark.slow
@pytest.mark.parametrize("page", FOLLOWED)
def test_a_reader_gets_what_the_page_shows(page):
    shutil.copytree(ROOT / "examples", "examples")
    steps, names = list(STEP.finditer(text_of(page))), {}
    compared, written = 0, set()
    for step, after in zip_longest(steps, steps[1:]):
        if step["kind"] in ("yaml", "csv") and step["detail"]:
            with Path(step["detail"]).open("a", encoding="utf-8") as file:
                file.write(step["body"])
        elif step["kind"] == "yaml":
            moosectl.load(write(step["body"]))
        elif step["kind"] == "python":
            exec(step["body"], names)
        elif step["command"] and not NOT_RUN.search(step["command"]):
            finished = cli(*shlex.split(step["command"]))
            shown = after if after and after["kind"] == "text" else UNSHOWN
            assert finished.code == int(shown["detail"].removeprefix("exit=") or 0), finished.err
            assert_shows(shown["body"], finished.out + finished.err)
            compared += shown is not UNSHOWN
            written |= {*Path().glob("outputs/**/*")}  # a later command may remove them
    assert compared == text_of(page).count("```text"), "an output follows no command"
    for named in re.findall(r"`(outputs/[^`<]+)`", text_of(page)):
        assert Path(named) in written


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", re.sub(FENCED, "", text_of(page), flags=STEP.flags))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_to_files_and_headings():
    broken = []
    for page in PAGES:
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
            target = (ROOT / page).parent / file if file else ROOT / page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page}: {file}#{anchor}")
    assert not broken


def test_every_page_is_in_the_readme_and_every_page_that_the_product_names_exists():
    assert {*re.findall(r"docs/[\w-]+\.md", text_of("README.md"))} == {*PAGES[1:]}
    for pattern in ("moosectl/**/*.py", "moosectl/**/*.yaml", "scenarios/*", "examples/*.*"):
        for file in ROOT.glob(pattern):
            assert {*re.findall(r"docs/[\w-]+\.md", text_of(file))} <= {*PAGES}, file
