"""A scenario's name as the name of its results folder."""

import os
import re

from moosectl.scenario import limits

_RESERVED = r'[<>:"/\\|?*]' if os.name == "nt" else r"[/\\]"


def name_fault(name: str) -> str | None:
    if (
        not name.strip(". ")
        or ".." in re.split(r"[/\\]", name)
        or re.match(r"[/\\]|\w:[/\\]", name)
    ):
        return f'"{name}" would put results outside their folder. Use a plain name.'
    if not name.isprintable():
        return "holds a line break or a control character. Use a plain name."
    if len(name) > limits.NAME_LENGTH or len(name.encode()) > 2 * limits.NAME_LENGTH:
        return f"is longer than the limit of {limits.NAME_LENGTH} letters. Shorten it."
    return None


def folder_name(name: str) -> str:
    return re.sub(_RESERVED, "_", name)
