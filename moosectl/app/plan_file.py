"""The form as an ordinary scenario file that extends a fit, and back again."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from moosectl.app.form import (
    GOAL_YEAR,
    GROUNDS,
    QUOTA,
    YEARS,
    Form,
    Option,
    Values,
    is_of_an_option,
)
from moosectl.app.grounds import grounds_in
from moosectl.decoding import decode
from moosectl.errors import InputError, Problem, refusal
from moosectl.fit.goals_file import FITTED, held_keys
from moosectl.output.handout.options import MOST_OPTIONS
from moosectl.scenario import limits
from moosectl.scenario.advice import FILE_KEYS
from moosectl.scenario.case import Case
from moosectl.scenario.nodes import Entry, Map, Node, Scalar, parse
from moosectl.scenario.numbers import parse_number
from moosectl.scenario.scenario import FORMAT

PLAN_FILE = "plan.yaml"
_PLAIN = re.compile(r"-?\w[\w.%]*")
_OUR_FIT = re.compile(rf"outputs/(?!\.\./)[^/\\]+/fit/{re.escape(FITTED)}")
# A lone option's keys are written at the top, where these would count for the whole file.
_NOT_OF_AN_OPTION = ("extends", "model", "cases")
_HELD, _AIM = ("plan.mix.", "plan.aim_at."), "plan.aim"


def years_of(form: Form, fitted: Case) -> range:
    """The fit's own, while the field holds no number of years."""
    years = fitted.plan.years
    with suppress(ValueError):
        typed = parse_number(form.shared.get(YEARS, ""), percent=False)
        years = int(typed) if 1 <= typed <= limits.PLAN_YEARS else years
    return range(fitted.first_year, fitted.first_year + years)


def plan_text(form: Form, options: list[Option], fitted: Case, folder: str, name: str) -> str:
    """`folder` is the fit's, and `name` its area's."""
    years = years_of(form, fitted)
    shared = {_AIM: "steady"} | ({GOAL_YEAR: str(years[-1])} if fitted.plan.mix else {})
    shared |= (form.goes_on and form.held) or _held(fitted)
    lines = [
        "# Your goals and quotas. All else comes from the fit. To plan: moosectl plan " + PLAN_FILE,
        f"format: {FORMAT}",
        f"description: {_text(name)}",
        f"extends: {_text(f'{folder}/{FITTED}')}",
        *_lines((shared | _filled(form.shared)).items()),
    ]
    if grounds := list(grounds_in(form.grounds)):
        lines += [f"{GROUNDS}:", *_lines(grounds, "  ")]
    if len(form.options) == 1:
        lines += _lines(_own(options[0], years))
    else:
        lines.append("cases:")
        for option in options:
            own = list(_lines(_own(option, years), "    "))
            lines += [f"  {_text(option.name.strip())}:" + " {}" * (not own), *own]
    return "\n".join([*lines, ""])


def _held(fitted: Case) -> Values:
    held: Values = {}
    for key, value in held_keys(fitted).items():
        parts = value.items() if isinstance(value, dict) else [("", value)]
        held |= {f"{key}.{part}".rstrip("."): str(number) for part, number in parts}
    return held


def _filled(values: Values) -> Values:
    return {key: text.strip() for key, text in values.items() if text.strip()}


def _own(option: Option, years: range) -> Iterator[tuple[str, str]]:
    """A quota for another year has no cell, and so must have no say."""
    for key, text in sorted(_filled(option.values).items()):
        if not (quota := QUOTA.fullmatch(key)) or int(quota["year"]) in years:
            yield key, text


def _lines(pairs: Iterable[tuple[str, str]], indent: str = "") -> Iterator[str]:
    return (f"{indent}{_text(key)}: {_text(text)}" for key, text in pairs)


def _text(text: str) -> str:
    return text if _PLAIN.fullmatch(text) else json.dumps(text, ensure_ascii=not text.isprintable())


def entries_in(content: bytes, source: str) -> tuple[Entry, ...]:
    """A scenario's keys, without following `extends`."""
    problems: list[Problem] = []
    try:
        root = parse(decode(content), source, problems)
    except UnicodeDecodeError:
        root = None
    if problems:
        raise InputError(problems)
    if not isinstance(root, Map):
        raise refusal(source, "this is not a scenario. Open the work as it was saved.")
    return root.entries


def form_from(content: bytes) -> Form:
    """Keys that have no field are kept, so a file that was edited by hand plans as it says."""
    form = Form(suggestion=None)
    for_all: Values = {}
    options: dict[str, Values] = {}
    for path, node in _leaves(entries_in(content, PLAN_FILE), ()):
        key, text = ".".join(path), node.text if isinstance(node, Scalar) else ""
        if path[0] == "cases" and path[2:] and path[2] in _NOT_OF_AN_OPTION:
            raise InputError([Problem(node.place, key, "has no place in an option. Remove it.")])
        if path[0] == "cases" and path[1:]:
            options.setdefault(path[1], {}).update({".".join(path[2:]): text} if text else {})
        elif key == "extends" and not _OUR_FIT.fullmatch(text):
            fault = f"only the work's own fit may be extended here, outputs/AREA/fit/{FITTED}."
            raise InputError([Problem(node.place, key, fault)])
        elif path[0] in FILE_KEYS or (key, text) == (_AIM, "steady"):
            continue
        elif key.startswith(f"{GROUNDS}."):
            form.grounds += f"{key.removeprefix(f'{GROUNDS}.')}\t{text}\n"
        elif key.startswith(_HELD):
            form.held[key] = text
        else:
            (for_all if is_of_an_option(key) else form.shared)[key] = text
    if len(options) > MOST_OPTIONS:
        fix = "Remove some, or use `moosectl plan`."
        raise refusal(PLAN_FILE, f"the page holds {MOST_OPTIONS} at most. {fix}", key="cases")
    named = (options or {form.option.name: {}}).items()
    form.options = dict(enumerate(Option(name, for_all | own) for name, own in named))
    return form


def _leaves(
    entries: tuple[Entry, ...], above: tuple[str, ...]
) -> Iterator[tuple[tuple[str, ...], Node]]:
    for entry in entries:
        is_a_name = above in (("cases",), ("plan", "grounds"))  # which may hold a dot
        parts = [entry.name] if is_a_name else [part.strip() for part in entry.name.split(".")]
        path, node = (*above, *parts), entry.value
        if isinstance(node, Map) and node.entries:
            yield from _leaves(node.entries, path)
        elif isinstance(node, Map | Scalar):
            yield path, node
        elif path[0] != "sweep":
            raise InputError([Problem(node.place, ".".join(path), "takes no list.")])
