"""How many moose of each age and sex to shoot, and what wolves, browsing and traffic change.

The names in `__all__` and in `moosectl.modelling` are the whole public API; docs/python.md
describes them.
"""

import sys
from types import ModuleType
from typing import TYPE_CHECKING, Any

from moosectl.version import __version__ as __version__

if TYPE_CHECKING:
    from moosectl.api import (
        InputError,
        OutputError,
        Results,
        Scenario,
        add_model,
        fit,
        load,
        plan,
        reproduce,
        risk,
        run,
        sensitivity,
        sweep,
    )

__all__ = [
    "InputError",
    "OutputError",
    "Results",
    "Scenario",
    "add_model",
    "fit",
    "load",
    "plan",
    "reproduce",
    "risk",
    "run",
    "sensitivity",
    "sweep",
]


class _Package(ModuleType):
    def __getattr__(self, name: str) -> Any:
        # The solvers load on first use, so that the command line starts quickly.
        if name not in __all__:
            raise AttributeError(f"module 'moosectl' has no attribute {name!r}")
        from moosectl import api

        return getattr(api, name)

    def __setattr__(self, name: str, value: Any) -> None:
        # Python would let the subpackage `fit`, once imported, take the place of the call.
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*__all__, *super().__dir__()]


sys.modules[__name__].__class__ = _Package
