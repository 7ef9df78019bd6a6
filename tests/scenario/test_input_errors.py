"""Bad input gives exit 2, with the file, the line, the key, the value and the fix."""

import random
import re
from pathlib import Path

import pytest
from conftest import cli, write

import moosectl
from moosectl.scenario.examples import examples

BOMB = "a0: &a0 [x, x, x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}, *a{n}]\n" for n in range(18)
)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            "predation:\n  multipler: 2",
            r's.yaml:2: predation.multipler: unknown key. Did you mean "multiplier"',
        ),
        (
            "biology:\n  meat_price: 80",
            r"s.yaml:2: biology.meat_price: .*economics.meat_price.*indentation",
        ),
        ("economics.day_value: 5", r"s.yaml:1: economics.day_value: is a key of red-deer"),
        ("regime: MY\nregime: MEY", r"s.yaml:2: regime: duplicate key, first on line 1"),
        (
            "predation.multiplier: 1\npredation: {multiplier: 2}",
            r"s.yaml:2: predation.multiplier: duplicate",
        ),
        ("regime:", r"s.yaml:1: regime: has no value"),
        ("regime: MEYY", r'regime: "MEYY" is unknown. Did you mean "MEY"'),
        ("predation:\n\tmultiplier: 2", r"s.yaml:2: .*tab. Use spaces"),
        ("regime:MY", r's.yaml:1: "regime:MY" lacks a space after the colon. Write "regime: MY"'),
        ("regime:MY\nmodel: moose", r"s.yaml:1: .*lacks a space"),
        ("model: moose\nregime:MY", r"s.yaml:2: .*lacks a space"),
        ("regime:MY\ndiscount_rate:0", r"s.yaml:1: .*lacks a space.*\ns.yaml:2: .*lacks a space"),
        ("economics:\n  meat_price:90", r's.yaml:2: .*Write "meat_price: 90"'),
        ("cases: {a: {regime:MY}}", r's.yaml:1: .*Write "regime: MY"'),
        ("trajectory.schedule.predation.multiplier: {5:1}", r's.yaml:1: .*Write "5: 1"'),
        ("regime = MY", r's.yaml:1: .*= in place of a colon. Write "regime: MY"'),
        ("# nothing", r"s.yaml: the file is empty"),
        ("year,calves\n2020,5", r"s.yaml:1: this is not a YAML scenario"),
        (b"PK\x03\x04\x00\x81\x9d", r"s.yaml: this is not .*YAML"),
        ("format: 2", r"s.yaml:1: format: 2 is unknown.*upgrade"),
        (
            "economics.meat_price: 1,000",
            r"s.yaml:1: economics.meat_price: 1,000 is ambiguous. Write 1000 or 1.0",
        ),
        ("biology.survival: {calf: 0,9}", r"s.yaml:1: calf: 0,9 is ambiguous.*Write 0.9"),
        (
            "biology:\n  survival: 90",
            r"s.yaml:2: biology.survival: 90 is above 1. Write 0.9 or 90%",
        ),
        ("discount_rate: 5", r"discount_rate: 5 is above 1. Write 0.05 or 5%"),
        ("economics.meat_price: .nan", r"meat_price: .nan is not a finite number"),
        ("economics.meat_price: inf", r"meat_price: inf is not a finite number"),
        ("economics.meat_price: true", r'meat_price: "true" is not a number'),
        ("economics.meat_price: 5%", r"meat_price: 5% is a percentage"),
        ("predation.multiplier: 10", r"s.yaml:1: predation.multiplier: .*past 1.*9.708"),
        (
            "constraints.herd_size: {min: 9, max: 5}",
            r"s.yaml:1: constraints.herd_size.*min 9 is above max 5",
        ),
        ("constraints.density_after_hunt: 1", r"Add area_km2"),
        ("policy: {kind: fixed_quota, quota: 200}", r"policy.quota: takes a value for each class"),
        ("policy: {rates: 0.2}", r"policy.rates: .*Set policy.kind to fixed_rates"),
        ("trajectory.initial: {female: 5}", r"lacks yearling, male"),
        ("trajectory.schedule: {predation.multiplier: {2030: 1}}", r"set trajectory.first_year"),
        ("predation.predators.w: {kills: 9, prey: {calf: 0.5}}", r"add up to 0.5"),
        (
            "cases:\n  a: {}\n  b: {predation.multiplier: 12}",
            r"s.yaml:3: predation.multiplier: .*past 1",
        ),
        (
            "sweep:\n  predation.multiplier: {from: 0, to: 12, points: 5}",
            r"s.yaml:2: predation.multiplier: .*past 1",
        ),
        ("extends: s.yaml", r"s.yaml:1: extends: .*cycle"),
        ("name: ../up", r"s.yaml:1: name: .*outside"),
        ("name: /tmp/up", r"s.yaml:1: name: .*outside"),
        pytest.param("#" * 300_000, r"limit of 250,000 bytes", id="size"),
        pytest.param("a: " + "[" * 5000, r"nested more than 20", id="nesting"),
        pytest.param(BOMB, r"aliases expanded", id="aliases"),
        ("trajectory.years: 1e6", r"trajectory.years: 1e6 is above 1000"),
        pytest.param(
            "cases:\n" + "".join(f"  c{n}: {{}}\n" for n in range(501)), r"limit is 500", id="cases"
        ),
        (
            "sweep: {discount_rate: &r {from: 0, to: 0.1, points: 9000}, predation.multiplier: *r}",
            r"81,000,000 points",
        ),
    ],
)
def test_refusals(content, expected):
    finished = cli("run", write(content))
    assert finished.code == 2
    assert re.search(expected, finished.err), finished.err
    assert not Path("outputs").exists()


def test_all_problems_come_in_one_go():
    text = (
        "regim: MY\nbiology.survival: 90\npredation.multiplier: 20\ncases:\n  a: {discount_rate: x}"
    )
    assert re.findall(r"s.yaml:(\d)", cli("validate", write(text)).err) == ["1", "2", "3", "5"]


def test_text_may_hold_a_colon_without_a_space():
    text = "name: a:b\ndescription:\n  note:this\neconomics.currency:\n  kr:x\ncases: {c:d: {}}"
    assert cli("validate", write(text)).code == 0


def test_a_fault_names_the_option_that_was_given_and_comes_once():
    finished = cli("run", "starter", "baseline", "--years", 1001)
    assert finished.code == 2
    (line,) = finished.err.splitlines()
    assert line.startswith("--years: trajectory.years: 1001 is above 1000")
    with pytest.raises(moosectl.InputError, match="^years: "):
        moosectl.run("starter", years=1001)
    too_much_for_six_packs = write("predation.rates.calf: 0.5")
    assert cli("sweep", too_much_for_six_packs).err.startswith("the default grid: ")


def test_a_missing_file():
    write("regime: MY", "area.yaml")
    finished = cli("run", "area")
    assert finished.code == 2
    assert 'Did you mean "area.yaml"' in finished.err


def test_two_scenarios_of_one_name_do_not_share_a_folder():
    finished = cli(
        "run", write("name: x", "a.yaml"), write("name: X", "b.yaml"), write("name: y", "c.yaml")
    )
    assert finished.code == 2
    assert re.search("b.yaml:1: name: .*a.yaml", finished.err)
    assert [path.name for path in Path("outputs").iterdir()] == ["y"]


@pytest.mark.slow
def test_arbitrary_text_and_mutated_scenarios_never_give_a_traceback():
    chance = random.Random(1)
    texts = [path.read_text(encoding="utf-8") for path in examples().values()]
    pieces = [
        *"{}[]:,&*!|>'\"%#.-\t\n 0\x00é",
        "none",
        "1e999",
        "<<: ",
        "{}",
        "[]",
        "-1",
        "auto",
        "cases",
        "policy",
        "\n  ",
        "~",
    ]
    codes = set()
    for _ in range(700):
        tokens = re.findall(r"[\w.%]+|\W", chance.choice(texts))
        for _ in range(chance.choice([1, 1, 2, 3, 200])):
            tokens[chance.randrange(len(tokens))] = chance.choice(chance.choice([pieces, tokens]))
        content = "".join(tokens) if chance.random() < 0.95 else chance.randbytes(60)
        codes.add(cli("validate", write(content)).code)
    assert codes == {0, 2}


@pytest.mark.slow
def test_extreme_but_valid_numbers_never_give_a_traceback():
    chance = random.Random(2)
    keys = [
        "biology.survival",
        "biology.fertility.max_rate",
        "economics.meat_price",
        "constraints.herd_size",
    ]
    keys += [
        "constraints.harvest_rate",
        "biology.weight",
        "constraints.males_per_female",
        "predation.rates.calf",
    ]
    for _ in range(14):
        text = "".join(
            f"{key}: {chance.choice([0, 1, 1e-9, 0.5])}\n" for key in chance.sample(keys, 2)
        )
        assert cli("run", write(text), "--years", 3).code in (0, 1), text
