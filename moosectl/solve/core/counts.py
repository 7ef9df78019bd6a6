"""A year's animals under the names of their columns."""

import casadi as ca

from moosectl.modelling.declared import Declared, Flows
from moosectl.modelling.model import Given
from moosectl.modelling.variables import HERD
from moosectl.solve.core.bounds import herd_count, left_after_hunt


def total_column(quantity: str, population: str) -> str:
    return f"{quantity}_total" if population == HERD else f"{quantity}_total_{population}"


def counts_of(model: Declared, year: Flows, *quantities: str) -> dict[str, ca.SX]:
    """Each quantity by class, and then the totals. Populations are never added together."""
    named = year.named
    counts: dict[str, ca.SX] = {}
    totals: dict[str, ca.SX] = {}
    rates = {name: named.controls[name] for name in model.classes}
    known = {"stock": named.stock, "harvest_rate": rates, "harvest": named.harvest}
    for quantity in quantities:
        values = (known | {"predation": year.predation})[quantity]
        counts |= {f"{quantity}_{name}": value for name, value in values.items()}
        for population, classes in model.populations.items() if values is not rates else ():
            again = year.repeats if quantity == "stock" else ()
            parts = [values[name] for name in classes if name in values and name not in again]
            if parts and (population == HERD or classes[1:]):
                totals[total_column(quantity, population)] = sum(parts)
    return counts | totals


def hunt_counts(model: Declared, year: Flows, given: Given) -> dict[str, ca.SX]:
    if not model.wild or not model.herd_classes:  # an effort does not say what it leaves
        return {}
    counts = {"stock_after_hunt": left_after_hunt(model, year)}
    if given.area_km2 is not None:
        counts["density_before_hunt"] = herd_count(year) / given.area_km2
        counts["density_after_hunt"] = counts["stock_after_hunt"] / given.area_km2
    return counts
