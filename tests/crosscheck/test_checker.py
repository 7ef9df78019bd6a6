"""The checker must find fault with answers that are wrong on purpose."""

import numpy as np
import pytest
from scipy.optimize import brentq

from . import product
from .model import CLASSES, Moose, column, table
from .paths import check_path
from .plans import check_plan
from .steady import check_steady

PREY = {"calf": 0.7, "yearling": 0.15, "female": 0.1, "male": 0.05}
PATH = {
    "discount_rate": 0.04,
    "trajectory": {"years": 8, "initial": {"yearling": 200, "female": 500, "male": 200}},
}
KEPT_AT_A_LOSS = {
    "regime": "OM",
    "constraints.harvest_rate": {
        "calf": {"max": 0.05},
        "yearling": {"max": 0.1},
        "male": {"max": 0.5},
    },
}
SMALL_PLAN = {
    "regime": "LOF",
    "area_km2": 63,
    "biology.fertility.half_fertility_at": 43,
    "predation.predators.wolves": {"kills": 4, "prey": PREY},
    "constraints": {"density_after_hunt": 0.76, "harvest_rate": {"max": 0.45}},
    "trajectory.initial": {"yearling": 12, "female": 23, "male": 8},
    "plan": {"years": 3, "max_change": 0.1},
}
GOOD_QUOTAS = [(4, 3, 4, 3), (4, 2, 4, 3), (4, 2, 4, 3)]


def rows_under(keys, decisions, quotas=False):
    """What the product would write, had it called these rates or quotas optimal."""
    moose = Moose(keys)
    years = moose.simulate(moose.start(), decisions, quotas=quotas)
    columns = {"objective": years.objective[0], "quota_total": years.shot.sum(0)[0]}
    by_class = {"stock": years.stock, "harvest": years.shot}
    for prefix, values in (by_class | {"quota" if quotas else "harvest_rate": decisions}).items():
        columns |= {f"{prefix}_{name}": values[index, 0] for index, name in enumerate(CLASSES)}
    return [
        {"status": "optimal"} | dict(zip(columns, values, strict=True))
        for values in zip(*columns.values(), strict=True)
    ]


def faults(verdict):
    return "; ".join(verdict.faults)


def test_a_worsened_path_is_beaten():
    steady, rows = product.run(PATH)
    rates = table(rows, "harvest_rate")
    assert check_path(PATH, steady, rows_under(PATH, rates)).faults == []
    rates[0, 0, 2] = 0.1
    assert "beaten" in faults(check_path(PATH, steady, rows_under(PATH, rates)))


@pytest.mark.slow
def test_a_path_on_a_lesser_peak_is_beaten():
    """Shooting every bull leaves none for the wolves, so no small change does better."""
    keys = {
        "discount_rate": 0.04,
        "biology.fertility": {"half_fertility_at": 4768, "max_rate": 1.34},
        "economics.meat_price": 59,
        "predation.predators.wolves": {"kills": 401, "prey": PREY},
        "predation.predators.bears": {"kills": 300, "prey": {"calf": 1}, "season": "before_hunt"},
        "constraints.males_per_female": 0.27,
    }
    steady, _ = product.run(keys)
    keys["trajectory.initial"] = {"yearling": 1106, "female": 2361, "male": 1404}
    moose = Moose(keys)
    rates = np.tile(column([0, 0, 0, 1]), 15)
    rates[3, 0, 0] = 0.5526
    rates[2, 0, 1:8] = 0.0973, 0.2133, 0.2299, 0.2327, 0.238, 0.2386, 0.2412
    rates[2, 0, 8:13] = 0.2406, 0.2457, 0.2423, 0.2628, 0.248
    for year in (13, 14):  # the cow rate that gives the goal in the year after

        def excess_bulls(rate, year=year):
            rates[2, 0, year] = rate
            _, cows, bulls = moose.simulate(moose.start(), rates).next_state[:, 0, year]
            return bulls - 0.27 * cows

        excess_bulls(brentq(excess_bulls, 0, 0.5))
    assert "beaten" in faults(check_path(keys, steady, rows_under(keys, rates)))


def test_a_wrong_herd_a_broken_rule_and_a_false_infeasible_are_found_in_a_path():
    steady, rows = product.run(PATH)
    capped = PATH | {"constraints.harvest_rate.male.max": 0.2, "constraints.herd_size.max": 900}
    assert check_path(capped, steady, rows).faults == [
        "breaks herd_size.max",
        "breaks harvest_rate",
    ]
    rows[3]["stock_female"] += 1
    assert "another stock" in faults(check_path(PATH, steady, rows))
    assert "keeps every rule" in faults(check_path(PATH, steady, [{"status": "infeasible"}]))


@pytest.mark.parametrize("discount_rate", [0, 0.04])
def test_a_worsened_steady_state_is_found(discount_rate):
    keys = {"discount_rate": discount_rate}
    row, _ = product.run(keys | {"constraints.harvest_rate.male.max": 0.5})
    assert "beats" in faults(check_steady(keys, row))
    row["harvest_rate_female"] += 0.001
    assert "does not hold still" in faults(check_steady(keys, row))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "status", "fault"),
    [
        ({}, "infeasible", "keeps every rule"),
        ({}, "collapse", "pays"),
        ({"discount_rate": 0.04}, "collapse", "pays"),
        (KEPT_AT_A_LOSS, "collapse", "cannot be shot out"),
        ({"constraints.herd_size.min": 50_000}, "collapse", "neither last nor be shot out"),
        ({"constraints.herd_size.min": 50_000}, "infeasible", None),
        ({"regime": "OM", "economics.meat_price": 10}, "collapse", None),
        ({"predation.multiplier": 7}, "collapse", None),
    ],
)
def test_only_false_verdicts_are_contradicted(keys, status, fault):
    found = faults(check_steady(keys, {"status": status, "close_call": False}))
    assert fault in found if fault else not found


@pytest.mark.parametrize(
    ("quotas", "met", "expected"),
    [
        (GOOD_QUOTAS, "true", []),
        (GOOD_QUOTAS, "false", ["goals.csv"]),
        ([(3, 3, 3, 3)] * 3, "true", ["breaks density_after_hunt", "goals.csv"]),
        ([(3, 3, 5, 3), (3, 2, 3, 2), (3, 2, 3, 2)], "false", ["calf_female", "max_change"]),
    ],
)
def test_only_wrong_plans_are_faulted(quotas, met, expected):
    rows = rows_under(SMALL_PLAN, np.array(quotas, dtype=float).T[:, None], quotas=True)
    goals = [{"goal": "constraints.density_after_hunt", "met": met}]
    found = faults(check_plan(SMALL_PLAN, rows, goals))
    assert all(fault in found for fault in expected) if expected else not found


def test_a_false_infeasible_plan_is_contradicted():
    rows = [{"status": "infeasible"}]
    assert "keep every rule" in faults(check_plan(SMALL_PLAN, rows, []))
    assert check_plan(SMALL_PLAN | {"area_km2": 630}, rows, []).faults == []
