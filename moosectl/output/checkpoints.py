"""A sweep's finished chunks on disk. They keep memory flat, and let `--resume` go on."""

import json
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from moosectl.errors import refusal
from moosectl.notes import Notes
from moosectl.output.folder import writing
from moosectl.tables import Table
from moosectl.version import __version__, identity, named, source_hash

_NOTES = "notes of a cell"  # no table or column has this name


def _stored(notes: Notes) -> dict[str, Any]:
    return {_NOTES: notes.stored()}


def _restored(entries: dict[str, Any]) -> Any:
    return Notes.restored(entries[_NOTES]) if _NOTES in entries else entries


def _writer(chunk: Path) -> str:
    match chunk.stem.split("-"):
        case [_, version, source, _, _]:
            return f"moosectl {named(version, source)}"
    return "an earlier version of moosectl"


class Checkpoints:
    def __init__(self, folder: Path, fingerprint: str, resume: bool) -> None:
        self.folder, code = folder / ".unfinished", f"chunk-{__version__}-{source_hash()}-"
        self.prefix = f"{code}{fingerprint[:16]}-"
        with writing(self.folder):
            found = list(self.folder.glob("chunk-*.npz"))
            if resume and (others := [path for path in found if not path.name.startswith(code)]):
                raise refusal(
                    "--resume",
                    f"the unfinished sweep in {folder} was started by {_writer(others[0])}, and "
                    f"this is moosectl {identity()}. An upgrade can change the numbers, so leave "
                    "out --resume to start anew.",
                )
            if resume and any(not path.name.startswith(self.prefix) for path in found):
                fix = "Give the same file and options as then, or leave out --resume to start anew."
                raise refusal(
                    "--resume", f"the unfinished sweep in {folder} had other input. {fix}"
                )
            if not resume:
                self.remove()

    def _path(self, number: int) -> Path:
        return self.folder / f"{self.prefix}{number}.npz"

    def __contains__(self, number: int) -> bool:
        try:
            with zipfile.ZipFile(self._path(number)) as archive:
                return archive.testzip() is None
        except (OSError, zipfile.BadZipFile):  # missing, or cut short by a kill
            return False

    def __setitem__(self, number: int, chunk: dict[str, Table]) -> None:
        # Text is kept as a list of its distinct values, so that nothing needs unpickling.
        layout: dict[str, dict[str, list[object] | None]] = {}
        arrays = {}
        for name, table in chunk.items():
            layout[name], columns = {}, []
            for title, column in table.items():
                layout[name][title] = None
                if column.dtype == object:
                    cells = column.tolist()
                    codes = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
                    layout[name][title], column = list(codes), np.array([codes[c] for c in cells])
                columns.append(column)
            arrays[name] = np.array(columns, dtype=float)
        with writing(self._path(number)):
            self.folder.mkdir(parents=True, exist_ok=True)
            np.savez(
                self._path(number),
                allow_pickle=False,
                layout=json.dumps(layout, default=_stored),
                **arrays,
            )

    def __getitem__(self, number: int) -> dict[str, Table]:
        with np.load(self._path(number)) as stored:
            return {
                name: {
                    title: column
                    if cells is None
                    else np.array(cells, dtype=object)[column.astype(int)]
                    for (title, cells), column in zip(layout.items(), stored[name], strict=True)
                }
                for name, layout in json.loads(
                    stored["layout"].item(), object_hook=_restored
                ).items()
            }

    def remove(self) -> None:
        for path in self.folder.glob("chunk-*.npz"):
            path.unlink()
        with suppress(OSError):
            self.folder.rmdir()
