"""A scenario's name as the name of its results folder."""

import os
import re

from moosectl.scenario import limits

_ON_WINDOWS = os.name == "nt"
# Windows takes these for devices, in any capitals and before any ending.
_DEVICE = re.compile(r"(CON|CONIN\$|CONOUT\$|PRN|AUX|NUL|(COM|LPT)[1-9¹²³])(?= *(\.|$))", re.I)


def name_fault(name: str) -> str | None:
    if (
        not name.strip(". ")
        or ".." in re.split(r"[/\\]", name)
        or re.match(r"[/\\]|\w:[/\\]", name)
    ):
        return f'"{name}" would put results outside their folder. Use a plain name.'
    if re.search("[\udc80-\udcff]", name):
        return "holds bytes that are no letters in this locale. Give a name in the file."
    if not name.isprintable():
        return "holds a line break or a control character. Use a plain name."
    if len(name) > limits.NAME_LENGTH or len(name.encode()) > 2 * limits.NAME_LENGTH:
        return f"is longer than the limit of {limits.NAME_LENGTH} letters. Shorten it."
    return None


def name_warning(name: str) -> str | None:
    if not _DEVICE.match(name):
        return None
    return (
        f'"{name}" is no folder name on Windows, where the results go to '
        f'"{_on_windows(name)}". Choose another name.'
    )


def folder_name(name: str) -> str:
    return _on_windows(name) if _ON_WINDOWS else re.sub(r"[/\\]", "_", name)


def _on_windows(name: str) -> str:
    # Windows drops final dots and spaces, so names that differ only in those share a folder.
    plain = re.sub(r'[<>:"/\\|?*]', "_", name).rstrip(". ") or "_"
    device = _DEVICE.match(plain)
    return f"{device[0]}_{plain[device.end() :]}" if device else plain
