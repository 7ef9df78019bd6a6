"""How many moose of each age and sex to shoot, and what wolves, browsing and traffic change.

The names in `__all__` and in `moosectl.modelling` are the whole public API; docs/python.md
describes them.
"""

from typing import TYPE_CHECKING, Any

from moosectl.version import __version__ as __version__

if TYPE_CHECKING:
    from moosectl.api import InputError, Results, Scenario, add_model, load, run, sweep

__all__ = ["InputError", "Results", "Scenario", "add_model", "load", "run", "sweep"]


def __getattr__(name: str) -> Any:
    # The solvers load on first use, so that the command line starts quickly.
    if name not in __all__:
        raise AttributeError(f"module 'moosectl' has no attribute {name!r}")
    from moosectl import api

    return getattr(api, name)
