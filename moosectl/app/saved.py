"""Saved work is a zip of ordinary files. Opening one takes only what is needed, by name."""

import io
import json
import re
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from moosectl.app.form import FIT_FIELDS, Form, Values
from moosectl.app.plan_file import PLAN_FILE, entries_in, form_from
from moosectl.errors import refusal
from moosectl.fit.records.extent import MOST_BYTES as MOST_RECORD_BYTES
from moosectl.scenario import limits

# The records, and room for the results beside them.
MOST_BYTES, MOST_FILES = MOST_RECORD_BYTES + 10_000_000, 20
RECORDS, CHOICES, EARLIER_PLAN = "records", "fit-choices.json", "earlier-plan"
PLAN_FOLDER = f"outputs/{Path(PLAN_FILE).stem}/plan"
_COMPARED = ("run.json", "quotas.csv", "scenario.yaml")  # what `--against` reads
_OUTSIDE = re.compile(r"^[/\\]|^\w:|(^|[/\\])\.\.([/\\]|$)")
# The other methods unpack without bound before a size can be checked.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGED = "is damaged, or no saved work. Open the file that this page saved."

Files = dict[str, bytes]


@dataclass(frozen=True)
class _Choices:
    areas: list[str]
    fields: Values


@dataclass(frozen=True)
class Saved:
    form: Form
    records: Files
    plan: Files
    earlier_plan: Files  # the one that its fit was compared with


def packed(paths: dict[str, Path], form: Form) -> bytes:
    """`paths` are files and folders, by their names in the zip."""
    choices = {"areas": form.areas, "fields": {k: v for k, v in form.fit.items() if v.strip()}}
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, path in paths.items():
            for file in filter(Path.is_file, (path, *sorted(path.rglob("*")))):
                archive.write(file, name / file.relative_to(path))
        archive.writestr(CHOICES, json.dumps(choices, ensure_ascii=False, indent=2))
    return stream.getvalue()


def unpacked(name: str, content: bytes) -> Saved:
    try:
        files = _files(name, content)
        choices = TypeAdapter(_Choices).validate_json(files[CHOICES])
        form = form_from(files[PLAN_FILE])
    except (zipfile.BadZipFile, zlib.error, ValidationError, ValueError, KeyError, EOFError):
        raise refusal(name, _DAMAGED) from None
    form.areas, form.saved_areas = list(choices.areas), choices.areas
    form.fit = {key: text for key, text in choices.fields.items() if key in FIT_FIELDS}
    records = {Path(key).name: one for key, one in files.items() if _is_a_record(key)}
    return Saved(form, records, _plan(files, PLAN_FOLDER), _plan(files, EARLIER_PLAN))


def _is_a_record(path: str) -> bool:
    return bool(re.fullmatch(rf"{RECORDS}/[^/.][^/]*", path))


def _files(name: str, content: bytes) -> Files:
    limit = f"the limit of {MOST_BYTES // 10**6} MB. Open the file that this page saved."
    if len(content) > MOST_BYTES:
        raise refusal(name, f"is larger than {limit}")
    plans = {f"{folder}/{file}" for folder in (PLAN_FOLDER, EARLIER_PLAN) for file in _COMPARED}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        if any(_OUTSIDE.search(part.filename) for part in parts):
            raise refusal(name, "holds a path that leads out of the work, and is not opened.")
        if sum(part.file_size for part in parts) > MOST_BYTES:
            raise refusal(name, f"unpacks to more than {limit}")
        # Work that was unpacked and packed again may lie in a folder of its own.
        tops = (p.filename.removesuffix(CHOICES) for p in parts if p.filename.endswith(CHOICES))
        top, files = min(tops, key=len), {}
        for part in parts:
            path = part.filename.removeprefix(top)
            if path in (PLAN_FILE, CHOICES, *plans) or _is_a_record(path):
                is_locked = part.flag_bits & 1
                too_long = path.endswith(".yaml") and part.file_size > limits.FILE_BYTES
                if is_locked or too_long or part.compress_type not in _METHODS:
                    raise refusal(name, _DAMAGED)
                with archive.open(part) as stream:  # its stated size may be a lie
                    files[path] = stream.read(part.file_size)
    return files


def _plan(files: Files, folder: str) -> Files:
    if any(f"{folder}/{file}" not in files for file in _COMPARED):
        return {}
    source = f"{folder}/scenario.yaml"
    if any(entry.name == "extends" for entry in entries_in(files[source], source)):
        raise refusal(source, "a saved plan extends nothing. Remove the line.", key="extends")
    return {file: files[f"{folder}/{file}"] for file in _COMPARED}
