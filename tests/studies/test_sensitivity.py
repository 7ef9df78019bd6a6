import numpy as np
import pytest
from conftest import cli, read_csv, scenario, steady, write

FOLDER = "outputs/s/sensitivity"


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("regime: LOF", {"regime": "LOF"}),
        ("discount_rate: 0.05", {"discount_rate": 0.05}),
        (
            "policy.assuming: {predation.multiplier: 0}",
            {"policy.assuming": {"predation.multiplier": 0}},
        ),
    ],
)
def test_elasticities_match_finite_differences(text, keys):
    assert cli("sensitivity", write(text)).code == 0
    rows = read_csv(f"{FOLDER}/elasticities.csv")
    assert list(rows[0]) == ["case", "parameter", "output", "elasticity"]
    values = scenario(keys).cases[0].parameters
    assert {row["parameter"] for row in rows} == set(values)
    for key in (
        "economics.meat_price",
        "predation.multiplier",
        "biology.survival.female",
        "discount_rate",
    ):
        above, below = (steady(keys | {key: values[key] * np.exp(step)}) for step in (1e-3, -1e-3))
        for row in (row for row in rows if row["parameter"] == key):
            expected = np.log(above[row["output"]] / below[row["output"]]) / 2e-3
            assert row["elasticity"] == pytest.approx(expected, rel=2e-3, abs=1e-6)
    ranked = [abs(row["elasticity"]) for row in rows if row["output"] == "objective"]
    assert ranked == sorted(ranked, reverse=True)


def test_a_list_by_age_moves_as_one():
    cli("sensitivity", write("model: moose-ages"))
    rows = read_csv(f"{FOLDER}/elasticities.csv")
    weights = [
        r["elasticity"]
        for r in rows
        if r["output"] == "objective" and r["parameter"].startswith("biology.weight")
    ]
    assert len(weights) == 2
    assert sum(weights) == pytest.approx(1, abs=1e-5)  # hunting value is linear in weight


def test_sobol_indices_match_a_closed_form():
    # At a fixed threshold, profit = 323.75 · price - 1750 · browsing: a sum of two uniforms.
    file = write("{model: biomass, policy: {kind: threshold, leave: 1750}}")
    ranges = (
        "--range",
        "economics.animal_price=6000:10000",
        "--range",
        "economics.browsing_cost=1000:2000",
    )
    assert cli("sensitivity", file, *ranges, "--samples", 512).code == 0
    variances = {
        "economics.animal_price": (323.75 * 4000) ** 2,
        "economics.browsing_cost": (1750 * 1000) ** 2,
    }
    rows = read_csv(f"{FOLDER}/sobol.csv")
    for row in rows[:2]:
        share = variances[row["parameter"]] / sum(variances.values())
        assert [row["first_order"], row["total_order"]] == pytest.approx([share] * 2, abs=0.01)
        assert row["first_order_low"] < share < row["first_order_high"]
    assert {row["first_order"] for row in rows if row["output"] == "stock_total"} == {None}
    cli("sensitivity", file, *ranges, "--samples", 512)
    assert read_csv(f"{FOLDER}/sobol.csv") == rows


def test_collapsed_samples_count():
    assert (
        cli(
            "sensitivity",
            write("regime: MY"),
            "--range",
            "predation.multiplier=0:9",
            "--samples",
            256,
        ).code
        == 0
    )
    shares = {row["pattern"]: row["share"] for row in read_csv(f"{FOLDER}/patterns.csv")}
    assert sum(shares.values()) == pytest.approx(1)
    assert shares["collapse"] == pytest.approx(1 - 6.738 / 9, abs=0.01)
    assert shares["female + male"] == pytest.approx(5.067 / 9, abs=0.01)


def test_a_range_is_checked_before_solving():
    finished = cli("sensitivity", write("regime: MY"), "--range", "predation.multiplier=0:20")
    assert finished.code == 2
    assert "--range: predation.multiplier" in finished.err
