"""Precedence, merging, and scenario.yaml."""

import shutil
from pathlib import Path

import pytest
from conftest import DATA, cli, read_csv, write

import moosectl
from moosectl.scenario.examples import examples
from moosectl.scenario.writing import as_yaml


def settings(text, overrides=None):
    return [case.tree for case in moosectl.load(write(text), overrides).cases]


def test_precedence():
    write(
        "name: parent\neconomics: {meat_price: 1, browsing_cost: 1, traffic_cost: 1, "
        "currency: SEK}\ncases: {x: {}}",
        "up/p.yaml",
    )
    text = (
        "extends: up/p.yaml\neconomics: {meat_price: 2, browsing_cost.calf: 2}\ncases: {a: {}, "
        "b: {economics.meat_price: 4}}"
    )
    scenario = moosectl.load(write(text), {"economics.meat_price": 3})
    a, b = (case.tree["economics"] for case in scenario.cases)
    assert (scenario.name, a["currency"], a["meat_price"], b["meat_price"]) == ("s", "SEK", 3, 4)
    assert a["browsing_cost"] == {"calf": 2, "yearling": 1, "female": 1, "male": 1}
    assert 'case "b" sets this too' in scenario.warnings[0]
    assert (
        moosectl.sweep(scenario, {"economics.meat_price": [80]}).sweep[1]["economics.meat_price"]
        == 80
    )


def test_a_new_kind_replaces_the_policy():
    text = (
        "policy: {kind: fixed_rates, rates: 0.2}\ncases: {a: {policy.rates.male: 0.5}, b: "
        "{policy.kind: optimal}}"
    )
    a, b = (case["policy"] for case in settings(text))
    assert (a["rates"]["calf"], a["rates"]["male"], b["rates"]) == (0.2, 0.5, None)


def test_none_clears():
    text = (
        "model: red-deer\ntrajectory: {}\ncases: {a: {constraints.harvest_rate.male: none, "
        "trajectory: none, predation: none}}"
    )
    (case,) = settings(text)
    assert case["constraints"]["harvest_rate"] == {"yearling_male": {"max": 0.55}}
    assert (case["trajectory"], case["predation"]["multiplier"]) == (None, 0)


def test_listing_predators_turns_the_default_rates_off():
    a, b = settings("cases: {a: {}, b: {predation.predators.w: {kills: 9, prey: {calf: 1}}}}")
    assert (a["predation"]["rates"]["calf"], b["predation"]["rates"]["calf"]) == (0.103, 0)


CLEARED = [
    "model: red-deer\nconstraints: none\ncases: {a: {}, b: {constraints.harvest_rate.male: "
    "{min: 0.1}}}",
    "model: sheep-farm\nconstraints.max_investment: none\ntrajectory.initial: {total: 50}",
    "sweep: {constraints.herd_size: [none, 1000], policy: [optimal, {kind: fixed_rates, "
    "rates: 0.1}]}",
]


@pytest.mark.parametrize("source", [*examples(), *CLEARED])
def test_the_written_scenario_means_the_same(source):
    scenario = moosectl.load(source if source in examples() else write(source))
    again = moosectl.load(write(as_yaml(scenario), "again.yaml"))
    assert again.cases == scenario.cases
    assert [(axis.key, len(axis)) for axis in again.axes] == [
        (axis.key, len(axis)) for axis in scenario.axes
    ]


def test_the_same_input_and_the_written_scenario_give_the_same_tables():
    def tables(*arguments):
        assert cli("run", *arguments).code == 0
        return {
            path.name: path.read_bytes() for path in Path("outputs/wolves-arrive").glob("*.csv")
        }

    first = tables("wolves-arrive", "--set", "discount_rate=3%")
    assert len(first) == 3
    assert tables("wolves-arrive", "--set", "discount_rate=3%") == first
    assert tables("outputs/wolves-arrive/scenario.yaml") == first


def test_a_stored_file_of_format_1_still_opens():
    shutil.copy(DATA / "format-1.yaml", "s.yaml")
    assert cli("run", "s.yaml", "--set", "cases=none", "--set", "trajectory=none").code == 0
    assert read_csv("outputs/stored/steady_state.csv")[0]["objective"] == pytest.approx(3_566_181)
    assert cli("run", "s.yaml").code == 0
