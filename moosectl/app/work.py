"""One tab's work: its files, its form, and the results that follow from them."""

import os
import re
import shutil
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from moosectl.app.estimate import Estimate, estimated
from moosectl.app.form import Form, Option
from moosectl.app.goals import suggested
from moosectl.app.plan_file import PLAN_FILE, plan_text
from moosectl.app.saved import EARLIER_PLAN, MOST_FILES, MOST_RECORD_BYTES, RECORDS, Files, unpacked
from moosectl.commands.fit import areas_in
from moosectl.commands.options import OUT, RUNS, SEED
from moosectl.commands.requests import Plan
from moosectl.errors import InputError, OutputError, Place, Problem, own_fault, refusal
from moosectl.fit.records.areas import Area, choose_area
from moosectl.output.folder import writing
from moosectl.output.handout.language import Language
from moosectl.results import Result, no_progress
from moosectl.scenario import examples
from moosectl.scenario.names import folder_name, name_fault

_SAVED_PLAN = "saved-plan"


class Work:
    def __init__(self, folder: Path, language: str) -> None:
        self.folder, self.language = folder, language
        self._start(Form())

    def _start(self, form: Form) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        self.form = form
        self.borrowed = False  # records of the example or of saved work, which new ones replace
        self.is_example = False
        self.areas: list[Area] = []
        self.estimate: Estimate | None = None
        self.plans: dict[int, Result] = {}  # by option
        self.typed_area = ""
        self.upload_faults: list[Problem] = []
        self.area_faults: list[Problem] = []
        self.fit_faults: list[Problem] = []
        self.plan_faults: dict[int, list[Problem]] = {}
        self.taken: tuple[object, Files] = (None, {})  # the last downloads, and what they are of
        self._earlier = [EARLIER_PLAN]  # plans to compare with, the latest first
        self._uploads = 0
        self._read_from: object = None
        self._fitted_from: object = None
        self._solved: dict[str, Result] = {}  # by the text of the scenario

    @property
    def files(self) -> list[Path]:
        return sorted((self.folder / RECORDS).glob("*"))

    def plain(self, text: str) -> str:
        """A message without our own folders and lines, which the user never sees."""
        text = text.replace(f"{self.folder}{os.sep}", "").replace(f"{RECORDS}{os.sep}", "")
        return re.sub(rf"^{re.escape(PLAN_FILE)}(:\d+)?: ", "", text)

    def receive(self, name: str, content: bytes) -> None:
        with _noting(self.upload_faults):
            if name.lower().endswith(".zip"):
                self._open(name, content)
                return
            _check_records({name: len(content)})
            if self.is_example:
                self._start(Form())
            elif self.borrowed:
                shutil.rmtree(self.folder / RECORDS, ignore_errors=True)
                self.borrowed, self._earlier = False, [_SAVED_PLAN, EARLIER_PLAN]
            sizes = {file.name: file.stat().st_size for file in self.files}
            _check_records(sizes | {name: len(content)})
            self._put(RECORDS, {name: content})

    def try_example(self) -> None:
        self._start(Form())
        self._put(RECORDS, {examples.RECORDS.name: examples.RECORDS.read_bytes()})
        self.borrowed = self.is_example = True

    def _open(self, name: str, content: bytes) -> None:
        saved = unpacked(name, content)
        _check_records({name: len(one) for name, one in saved.records.items()})
        self._start(saved.form)
        self._put(RECORDS, saved.records)
        self._put(_SAVED_PLAN, saved.plan)
        self._put(EARLIER_PLAN, saved.earlier_plan)
        self.borrowed = True

    def _put(self, folder: str, files: Files) -> None:
        self._uploads += 1
        for name, content in files.items():
            with writing(path := self.folder / folder / folder_name(name), "another disk"):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)

    def remove_file(self, name: str) -> None:
        self._uploads += 1
        for file in (file for file in self.files if file.name == name):
            file.unlink()

    def add_area(self, text: str) -> None:
        self.typed_area, self.area_faults = text, []
        with _noting(self.area_faults):
            if text.strip() and self.areas:
                listed = (area for area in self.areas if str(area) == text)
                area = next(listed, None) or choose_area(self.areas, [text])
                self.form.areas = [*dict.fromkeys([*self.form.areas, area.label])]
                self.typed_area = ""

    def update(self) -> None:
        """Works out again only what a change has touched."""
        form = self.form
        records = (self._uploads, form.fit.get("--species") or None)
        if self._fitted_from != (records, form.areas, form.fit):
            self.estimate, self.fit_faults, self._solved = None, [], {}
            self.taken, self._fitted_from = (None, {}), None
            with _noting(self.fit_faults):
                self._read(records)
                self._fit()
            self._fitted_from = (records, list(form.areas), dict(form.fit))
        self._plan()

    def _read(self, records: tuple[int, str | None]) -> None:
        if self._read_from != records:
            self.areas, self._read_from = [], None
            self.areas = areas_in(self.files, records[1]) if self.files else []
            self._read_from = records
            if len(self.areas) == 1 and not self.form.saved_areas:
                self.form.areas = []

    def _fit(self) -> None:
        form = self.form
        if not self.areas or (self.areas[1:] and not form.areas):
            return
        plans = [self.folder / name for name in self._earlier if form.goes_on]
        plans = [plan for plan in plans if plan.is_dir()]
        self.estimate = estimated(self.files, form, plans, self.folder / OUT)
        if case := self.estimate.case:
            form.suggest(suggested(case, Language.of(self.language, case.declared)))

    def _plan(self) -> None:
        """Each option is solved alone, so that an edit costs the same with three as with one."""
        self.plans, self.plan_faults, solved = {}, {}, {}
        if not (self.estimate and self.estimate.case):
            return
        names = [option.name.strip() for option in self.form.options.values()]
        for key, option in self.form.options.items():
            faults: list[Problem] = []
            with _noting(faults):
                if names.count(option.name.strip()) > 1:
                    raise refusal("", "two options have this name. Change one.", key="cases")
                text = self.text_of([option])
                solved[text] = self._solved.get(text) or self.solve(text)
                self.plans[key] = solved[text]
            if faults:
                self.plan_faults[key] = faults
        self._solved = solved

    def text_of(self, options: list[Option]) -> str:
        assert self.estimate and self.estimate.case
        folder = self.estimate.folder.relative_to(self.folder).as_posix()
        return plan_text(self.form, options, self.estimate.case, folder, self.estimate.result.name)

    def solve(self, text: str) -> Result:
        """From the file, just as `moosectl plan` would."""
        with writing(file := self.folder / PLAN_FILE, "another disk"):
            file.write_text(text, encoding="utf-8")
        result = Plan(source=file, overrides=(), jobs=1, runs=RUNS, seed=SEED).solve(no_progress)
        result.warnings = [self.plain(warning) for warning in result.warnings]
        return result


def _check_records(sizes: dict[str, int]) -> None:
    for name in sizes:
        if name_fault(name):
            raise refusal(name[:60], "this is no plain file name. Rename the file.")
    if sum(sizes.values()) > MOST_RECORD_BYTES or len(sizes) > MOST_FILES:
        limit = f"{MOST_FILES} files and {MOST_RECORD_BYTES // 10**6} MB in all"
        raise refusal([*sizes][-1], f"goes past the limit of {limit}. Export fewer areas.")


@contextmanager
def _noting(faults: list[Problem]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        faults += error.problems
    except OutputError as error:
        faults.append(Problem(Place(""), "", str(error)))
    except Exception as error:  # the page must stay, so that its cause can be undone
        traceback.print_exception(error)
        faults.append(Problem(Place(""), "", own_fault(error)))
