"""A scenario from whatever stands for one: a file, a bundled example, a dict or a Scenario."""

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from moosectl.commands.options import shown
from moosectl.errors import Place, refusal
from moosectl.scenario.examples import find_example
from moosectl.scenario.files import locate
from moosectl.scenario.loading import load_scenario, revised, scenario_from
from moosectl.scenario.scenario import Options, Scenario
from moosectl.turns import in_turn

Source = Scenario | Mapping[str, Any] | str | os.PathLike[str]

_DICT = "scenario"  # a dict's place in messages, and its name unless it has one


@in_turn()
def scenario_of(source: Source, overrides: Options, **asked: Any) -> Scenario:
    """`asked` holds further arguments of `load_scenario`."""
    if isinstance(source, Mapping):
        return revised(scenario_from(source, overrides, _DICT), {}, **asked)
    if isinstance(source, Scenario):
        return revised(source, overrides, **asked)
    if not isinstance(source, str | os.PathLike):
        fix = "Give a file's path, a bundled example's name, a dict of keys, or a Scenario."
        raise refusal("scenario", f"{shown(source)} is no scenario. {fix}")
    name = os.fspath(source)
    if os.path.isdir(name) and not find_example(name):  # noqa: PTH112
        raise refusal(name, "this is a folder, and this command takes one file. Name it.")
    return load_scenario(locate(name, Path(), Place(name), ""), overrides, **asked)


def as_texts(overrides: Options) -> Sequence[str]:
    """As `--set` takes them, for studies that make their own scenarios and record the changes."""
    if not isinstance(overrides, Mapping):
        return overrides
    return [f"{key}={_text(value)}" for key, value in overrides.items()]


def _text(value: Any, nested: bool = False) -> str:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Mapping):
        pairs = (f"{_text(key, True)}: {_text(item, True)}" for key, item in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list | tuple | range):
        return f"[{', '.join(_text(item, True) for item in value)}]"
    needs_quotes = nested and isinstance(value, str) and not value.isalnum()
    return json.dumps(value, ensure_ascii=False) if needs_quotes else str(value)
