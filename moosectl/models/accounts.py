"""The money and the head count of a wildlife year, and what each regime maximises."""

import casadi as ca

from moosectl.models.base import Given


def money(
    regime: str,
    harvest: ca.SX,
    hunting: ca.SX,
    browsing: ca.SX,
    traffic: ca.SX,
    recreation: ca.SX | None = None,
    wolf_value: ca.SX | float = 0.0,
) -> tuple[ca.SX, dict[str, ca.SX]]:
    """The objective, and the money columns."""
    income = hunting if recreation is None else hunting + recreation
    profit = income - browsing
    surplus = profit - traffic + wolf_value
    columns = {
        "hunting_value": hunting,
        **({} if recreation is None else {"recreation_value": recreation}),
        "browsing_cost": browsing,
        "traffic_cost": traffic,
        "landowner_profit": profit,
        "social_surplus": surplus,
    }
    objectives = {"MY": income, "LO": income, "MEY": profit, "LOF": profit, "OM": surplus}
    return (ca.sum1(harvest) if regime == "offtake" else objectives[regime]), columns


def head_count(before_calving: ca.SX, born: ca.SX, died: ca.SX) -> dict[str, ca.SX]:
    """From one spring to the next, the herd changes by born - shot - killed - died."""
    counts = {"stock_before_calving": before_calving, "born": born, "died": died}
    return {name: ca.sum1(animals) for name, animals in counts.items()}


def hunt_counts(stock: ca.SX, harvest: ca.SX, given: Given) -> dict[str, ca.SX]:
    before, after = ca.sum1(stock), ca.sum1(stock - harvest)
    counts = {"stock_after_hunt": after}
    if given.area_km2 is not None:
        counts["density_before_hunt"] = before / given.area_km2
        counts["density_after_hunt"] = after / given.area_km2
    return counts
