"""`economics.fee` and `economics.extra_value`, against separate calculations."""

import numpy as np
import pytest
from conftest import scenario, solve, steady
from scipy.optimize import minimize

FEE = {"calf": 400, "yearling": 700, "female": 900, "male": 1100}
EXTRA = {"calf": 3000, "yearling": 50, "female": 0, "male": 5000}
PAID = {"economics.fee": FEE, "economics.extra_value": EXTRA}


def test_the_optimum_is_that_of_the_equations_written_out():
    value = 75 * np.array([65, 135, 150, 170]) + [EXTRA[name] - FEE[name] for name in FEE]
    survival = np.array([0.9, 0.95, 0.95, 0.95]) * (1 - np.array([0.103, 0.017, 0.013, 0]))

    def year(point):
        (yearlings, cows, bulls), rates = 1000 * point[:3], point[3:]
        calves = cows * 1.15 / (1 + (cows / 1000) ** 2) * (1 - np.exp(-10 * bulls / cows))
        stock = np.array([calves, yearlings, cows, bulls])
        left = stock * (1 - rates)
        c, y, f, m = survival * left
        profit = value @ (stock * rates) - left @ [250, 500, 750, 750]
        return profit, np.array([c, f + y / 2, m + y / 2]) / 1000 - point[:3]

    best = minimize(
        lambda point: -year(point)[0] / 1e6,
        [0.4, 0.9, 0.4, 0.2, 0.2, 0.2, 0.2],
        bounds=[(0.01, 5)] * 3 + [(0, 1)] * 4,
        constraints={"type": "eq", "fun": lambda point: year(point)[1]},
        method="SLSQP",
        options={"ftol": 1e-13, "maxiter": 500},
    )
    row = steady(PAID)
    assert row["objective"] == pytest.approx(-1e6 * best.fun, rel=1e-7)
    assert [row[f"harvest_rate_{name}"] for name in FEE] == pytest.approx(best.x[3:], abs=1e-4)


def test_moose_ages_pays_by_age():
    rates = {"calf": 0.1, "female": 0.05, "male": 0.2}
    results = solve(
        {"model": "moose-ages", "policy": {"kind": "fixed_rates", "rates": rates}} | PAID
    )
    paid = 0
    for row in results.age_structure:
        name = {0: "calf", 1: "yearling"}.get(row["age"], row["sex"])
        paid += (EXTRA[name] - FEE[name]) * row["harvest"]
    (row,) = results.steady_state
    assert paid > 100_000
    assert row["hunting_value"] == pytest.approx(75 * row["meat_kg"] + paid)


def test_a_stags_extra_value_is_so_much_more_meat():
    trophy = steady({"model": "red-deer", "economics.extra_value.male": 75 * 40})
    heavier = steady({"model": "red-deer", "biology.weight.male": 77.6 + 40})
    for column in ("objective", "harvest_male", "stock_total"):
        assert trophy[column] == pytest.approx(heavier[column], rel=1e-6)


def test_a_forgotten_fee_for_yearlings_is_pointed_out():
    keys = {"model": "moose-ages", "economics.fee": {"calf": 1, "female": 2, "male": 2}}
    assert "fee.yearling" in scenario(keys).warnings[0]
    assert not scenario(keys | {"economics.fee": FEE}).warnings
