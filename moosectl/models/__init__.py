"""One file for each model, and what they share. A model loads only when it is asked for."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from moosectl.models.base import Model

DEFAULT_MODEL = "moose"
REGISTRY = {
    "moose": "moosectl.models.moose",
    "moose-ages": "moosectl.models.moose_ages",
    "red-deer": "moosectl.models.red_deer",
    "biomass": "moosectl.models.biomass",
    "sheep-farm": "moosectl.models.sheep_farm",
}


@cache
def get_model(name: str) -> "Model":
    return import_module(REGISTRY[name]).MODEL
