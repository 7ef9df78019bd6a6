"""What differs between a call's keywords and its command's flags."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from moosectl.commands.options import flag, shown
from moosectl.errors import InputError, Place, refusal

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")


def naming_keywords(call: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """Places a call's faults at its keywords, where a command would name its flags."""
    places = {Place(flag(name)): Place(name) for name in inspect.signature(call).parameters}

    @wraps(call)
    def named(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Returned:
        try:
            return call(*arguments, **keywords)
        except InputError as error:
            problems = [replace(p, place=places.get(p.place, p.place)) for p in error.problems]
        raise InputError(problems)

    return named


def by_key(value: Any, keyword: str) -> dict[str, Any]:
    """A dict by dotted key, which stands for a repeated KEY=VALUE option."""
    try:
        return {str(key): one for key, one in dict(value or {}).items()}
    except (TypeError, ValueError):
        fix = 'Give a dict by dotted key, such as {"economics.meat_price": ...}.'
        raise refusal(keyword, f"{shown(value)} is no dict. {fix}") from None
