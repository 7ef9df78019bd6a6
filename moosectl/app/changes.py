"""What the page can ask for: a field's new text, or a button's action."""

from dataclasses import dataclass
from string import ascii_uppercase

from moosectl.app.form import (
    FIT_FIELDS,
    GROUNDS,
    QUOTA,
    SHARED_FIELDS,
    Form,
    Option,
    is_of_an_option,
)
from moosectl.app.work import Work
from moosectl.commands.options import LANGUAGES
from moosectl.output.handout.options import MOST_OPTIONS


@dataclass(frozen=True)
class Change:
    name: str
    value: str = ""
    option: int = 0  # the one that the user was looking at


def apply(change: Change, work: Work) -> None:
    name, value, form = change.name, change.value, work.form
    match name:
        case "language" if value in LANGUAGES:
            work.language = value
        case "example":
            work.try_example()
        case "remove_file":
            work.remove_file(value)
        case "add_area":
            work.add_area(value)
        case "remove_area" if value in form.areas:
            form.areas.remove(value)
        case _ if name == GROUNDS:
            form.grounds = value
        case _ if name in FIT_FIELDS:
            form.fit[name] = value
        case _ if name in SHARED_FIELDS:
            form.shared[name] = value
        case _ if change.option in form.options:
            _apply_to_option(change, form)


def _apply_to_option(change: Change, form: Form) -> None:
    options, option = form.options, form.options[change.option]
    match change.name:
        case "show_option":
            form.shown = change.option
        case "name":
            option.name = change.value
        case "add_option" if len(options) < MOST_OPTIONS:
            names = {one.name for one in options.values()}
            letter = next(one for one in ascii_uppercase if one not in names)
            form.shown = max(options) + 1
            options[form.shown] = Option(letter, dict(option.values))
        case "remove_option" if len(options) > 1:
            del options[change.option]
            form.shown = min(options)
        case "clear_quotas":
            option.values = {k: v for k, v in option.values.items() if not QUOTA.fullmatch(k)}
        case key if is_of_an_option(key):
            form.set(option, key, change.value)
