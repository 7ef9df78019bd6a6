"""Closed forms, comparative statics and pulses."""

import re
from pathlib import Path

import numpy as np
import pytest
from conftest import cli, solve, steady, write
from scipy.optimize import brentq

import moosectl
from moosectl.registry import BUILT_IN


@pytest.mark.parametrize("seed", range(25))
def test_biomass_closed_forms(seed):
    random = np.random.default_rng(seed)
    r, capacity, m = (
        random.uniform(0.3, 0.8),
        10 ** random.uniform(2.5, 5.5),
        random.uniform(0, 0.1),
    )
    price, browsing, traffic, rate = random.uniform([5000, 0, 0, 0], [12000, 1500, 1200, 0.08])
    keys = {
        "model": "biomass",
        "discount_rate": rate,
        "biology": {"growth_rate": r, "capacity": capacity},
        "predation.rates": m,
        "economics": {"animal_price": price, "browsing_cost": browsing, "traffic_cost": traffic},
    }
    for regime, cost in (("MY", 0), ("MEY", browsing), ("OM", browsing + traffic)):
        herd = max(capacity * (r - rate - m - cost / price) / (2 * r), 0)
        row = steady(keys | {"regime": regime})
        assert (row["status"], row["stock_total"]) == (
            "optimal" if herd else "collapse",
            pytest.approx(herd, rel=1e-8),
        )

    def under(**policy):
        return steady(keys | {"policy": policy})

    most = capacity * (r - m) ** 2 / (4 * r)
    assert under(kind="fixed_rates", rates=0.15)["stock_total"] == pytest.approx(
        capacity * (r - m - 0.15) / r
    )
    assert under(kind="fixed_quota", quota=0.75 * most)["stock_total"] == pytest.approx(
        0.75 * capacity * (r - m) / r
    )
    assert under(kind="fixed_quota", quota=1.01 * most)["status"] == "collapse"
    assert under(kind="threshold", leave=capacity / 2)["harvest_total"] == pytest.approx(
        capacity * (r / 2 - m) / 2
    )


@pytest.mark.parametrize(("exponent", "rates"), [(0, 60), (0.5, 2), (1.5, 0.002)])
def test_biomass_with_any_predation_exponent(exponent, rates):
    def marginal(x):
        return 0.47 * (1 - 2 * x / 3500) - rates * exponent * x ** (exponent - 1) - 1500 / 8000

    row = steady({"model": "biomass", "predation": {"exponent": exponent, "rates": rates}})
    assert row["stock_total"] == pytest.approx(brentq(marginal, 200, 3500), rel=1e-8)


@pytest.mark.parametrize(
    ("policy", "sign"),
    [
        ({"kind": "optimal"}, -1),
        ({"kind": "threshold", "leave": 1750}, -1),
        ({"kind": "fixed_rates", "rates": 0.3}, -1),
        ({"kind": "fixed_quota", "quota": 200}, 1),
    ],
)
def test_sign_of_the_wolves_effect_on_profit(policy, sign):
    profits = [
        steady({"model": "biomass", "policy": policy, "predation.multiplier": m})[
            "landowner_profit"
        ]
        for m in (0, 1, 2)
    ]
    assert list(np.sign(np.diff(profits))) == [sign, sign]


def test_wolves_have_their_value_only_where_they_hunt():
    for multiplier, added in ((0, 0), (1, 250_000)):
        keys = {"model": "biomass", "regime": "OM", "predation.multiplier": multiplier}
        assert steady(keys | {"economics.wolf_value": 250_000})["objective"] == pytest.approx(
            steady(keys)["objective"] + added
        )


@pytest.mark.parametrize("seed", range(25))
def test_sheep_closed_forms(seed):
    low, high = [0.4, 150, 0.5, 20, 50, 0.02, 0, 2], [1.2, 400, 2, 70, 150, 0.1, 0.08, 25]
    r, price, feeding, congestion, building, wear, rate, cap = np.random.default_rng(seed).uniform(
        low, high
    )
    economics = {
        "animal_price": price,
        "feeding_cost": feeding,
        "congestion_cost": congestion,
        "investment_cost": building,
        "depreciation": wear,
    }
    row = steady(
        {
            "model": "sheep-farm",
            "discount_rate": rate,
            "biology.growth_rate": r,
            "economics": economics,
            "constraints.max_investment": cap,
        }
    )
    crowding = np.sqrt(2 * building * (rate + wear) / congestion)  # animals per m²
    animals = (price * (r - rate) - congestion * crowding) / feeding
    capital = animals / crowding
    if wear * capital > cap:
        capital = cap / wear
        animals = price * (r - rate) / (feeding + congestion / capital)
    assert [row["stock_total"], row["capital"]] == pytest.approx([animals, capital], rel=1e-8)
    assert row["stable"] is None


# Gauteplass (2013), chapter 2, Table I. Signs for animals, capital, slaughter and investment,
# with investment free and then limited. "?" is ambiguous in the paper.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "value", "free", "limited"),
    [
        ("economics.animal_price", 240, "++++", "+0+0"),
        ("economics.investment_cost", 100, "----", "0000"),
        ("discount_rate", 0.04, "----", "-0-0"),
        ("biology.growth_rate", 0.7, "++++", "+0+0"),
        ("economics.depreciation", 0.04, "---?", "---0"),
    ],
)
def test_sheep_comparative_statics(key, value, free, limited):
    for cap, signs in ((20, free), (5, limited)):
        before, after = (
            steady({"model": "sheep-farm", "constraints.max_investment": cap, key: value * f})
            for f in (1, 1.05)
        )
        changes = (
            round(after[n] / before[n] - 1, 8)
            for n in ("stock_total", "capital", "harvest_total", "investment")
        )
        assert re.fullmatch(
            re.escape(signs).replace(r"\?", "."),
            "".join("-0+"[int(np.sign(c)) + 1] for c in changes),
        )


def deer(day_value):
    start = dict.fromkeys(("calf", "yearling_female", "yearling_male", "female", "male"), 300)
    results = solve(
        {
            "model": "red-deer",
            "economics.day_value": day_value,
            "trajectory": {"years": 40, "initial": start},
        }
    )
    return results.steady_state[0], np.ptp(
        [row["harvest_rate_female"] for row in results.trajectory[-4:]]
    )


def test_red_deer_pulse_at_a_day_value_of_50():
    row, last_swing = deer(50)
    assert row["objective"] == pytest.approx(2_893_100, abs=50)
    length, gain = re.search(r"(\d+)-year cycle.* least ([\d,]+) NOK", row["note"]).groups()
    assert length == "3"
    assert row["objective"] + int(gain.replace(",", "")) >= 2_927_100
    assert last_swing > 0.1


def test_a_cycle_already_wins_at_a_day_value_of_25():
    yearly = np.array(
        [[0, 1, 0.55, 0, 0.55], [0.018, 0, 0.55, 0.014, 0.55], [0.455, 0, 0.55, 0.307, 0.55]]
    )
    price = 75 * np.array([25.5, 43.1, 49.4, 57.3, 77.6]) - [210, 350, 350, 350, 350]
    herd, earned = np.full(5, 500.0), []
    for rates in np.tile(yearly, (200, 1)):
        earned.append(
            price @ (rates * herd) - herd @ [175, 295, 338, 393, 532] + 25e4 * rates.sum()
        )
        alive = [0.75, 0.92, 0.87, 0.93, 0.93] * (1 - rates) * herd
        born = (0.6 * herd[1] + 0.96 * herd[3]) / (1 + ((herd[1] + herd[3]) / 4000) ** 2)
        herd = np.array(
            [born, alive[0] / 2, alive[0] / 2, alive[1] + alive[3], alive[2] + alive[4]]
        )
    row = steady({"model": "red-deer", "economics.day_value": 25})
    gain = int(re.search(r"least ([\d,]+) NOK", row["note"])[1].replace(",", ""))
    assert gain >= np.mean(earned[-3:]) - row["objective"] > 3000


def test_a_doomed_stock_is_shot_before_the_wolves_get_it():
    keys = {
        "model": "biomass",
        "predation": {"exponent": 0, "rates": 200},
        "trajectory.initial.total": 300,
    }
    assert solve(keys).trajectory[0]["harvest_total"] == pytest.approx(
        300 + 0.47 * 300 * (1 - 300 / 3500) - 200
    )


def test_red_deer_do_not_pulse_at_20():
    row, last_swing = deer(20)
    assert row["note"] == ""
    assert last_swing < 1e-6


@pytest.mark.slow
def test_an_empty_forest_is_not_the_answer():
    row = steady({"model": "red-deer", "economics.day_value": 100})
    assert row["status"] == "optimal"
    assert row["stock_total"] > 3000
    assert "empty forest" in row["note"]
    assert "empty forest" not in steady({"model": "red-deer", "economics.day_value": 80})["note"]


@pytest.mark.slow
def test_moose_ages_says_that_sparing_the_bulls_for_a_time_earns_more():
    assert "cycle of pulses" in steady({"model": "moose-ages"})["note"]


_RULES = {
    "moose": (
        {"female": 0.15, "male": 0.5},
        {"female": 100, "male": 120},
        {"female": 600, "male": 150},
    ),
    "moose-ages": (
        {"calf": 0.1, "male": 0.3},
        {"calf": 20, "male": 30},
        {"female": 600, "male": 200},
    ),
    "red-deer": (
        {"female": 0.1, "male": 0.4},
        {"female": 200, "male": 300},
        {"female": 1800, "male": 400},
    ),
    "moose-neighbours": (
        {"east_female": 0.1, "west_male": 0.4},
        {"east_female": 50, "west_male": 100},
        {"east_female": 900, "west_male": 400},
    ),
    "biomass": (0.2, 200, 1000),
    "sheep-farm": (0.7, 70, 100),
}


@pytest.mark.slow
@pytest.mark.parametrize("model", BUILT_IN)
def test_each_model_takes_each_rule(model):
    for kind, name, amounts in zip(
        ("fixed_rates", "fixed_quota", "threshold"),
        ("rates", "quota", "leave"),
        _RULES[model],
        strict=True,
    ):
        keys = {"model": model, "policy": {"kind": kind, name: amounts}}
        results = solve(keys | {"trajectory": {"years": 4, "initial": {"steady_state_of": {}}}})
        (row,) = results.steady_state
        assert row["status"] == "equilibrium"
        assert [year["stock_total"] for year in results.trajectory] == pytest.approx(
            [row["stock_total"]] * 4
        )
        for hunted, amount in (
            amounts.items() if isinstance(amounts, dict) else [("total", amounts)]
        ):
            left = row[f"stock_{hunted}"] - row[f"harvest_{hunted}"] * (hunted != "total")
            assert {
                "rates": row[f"harvest_rate_{hunted}"],
                "quota": row[f"harvest_{hunted}"],
                "leave": left,
            }[name] == pytest.approx(amount)
    believed = steady({"model": model, "discount_rate": 0.06})
    assumed = steady({"model": model, "policy.assuming": {"discount_rate": 0.06}})
    rates = [name for name in believed if name.startswith("harvest_rate")]
    assert [assumed[name] for name in rates] == pytest.approx([believed[name] for name in rates])


def test_what_has_no_meaning_says_what_is_available():
    assert "Keys here" in cli("run", write("{model: sheep-farm, regime: MY}")).err
    assert "--over" in cli("sweep", write("model: sheep-farm")).err
    row = steady({"model": "sheep-farm", "policy": {"kind": "fixed_rates", "rates": 0.5}})
    assert (row["status"], row["stock_total"]) == ("failed", None)
    assert "threshold" in row["note"]


def test_no_code_outside_models_branches_on_a_model_name():
    names = "|".join(BUILT_IN)
    branch = re.compile(rf"""(==|!=|\bin|\bcase)\s*[(\[{{]?\s*["']({names})["']""")
    files = [p for p in Path(moosectl.__file__).parent.rglob("*.py") if p.parent.name != "models"]
    assert len(files) > 50
    assert [path.name for path in files if branch.search(path.read_text(encoding="utf-8"))] == []
