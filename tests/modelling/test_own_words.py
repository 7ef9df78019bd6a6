"""Efforts, gear, measured stocks and owners, and the mistakes in declaring them."""

from math import exp

import pytest
from conftest import DATA, cli, read_csv, write

FOLDER, AREAS = DATA / "literature", DATA / "models" / "areas.py"


def changed(path, old, new):
    assert old in (text := path.read_text(encoding="utf-8"))
    return write(text.replace(old, new, 1), "changed.py")


def run(scenario, model, *options):
    finished = cli("run", scenario, "--model-file", model, *options)
    assert finished.code == 0, finished.err
    return read_csv(f"outputs/{scenario.stem}/steady_state.csv")[0], " ".join(
        (finished.out + finished.err).split()
    )


@pytest.mark.slow
def test_one_effort_falls_on_two_stocks():
    row, said = run(FOLDER / "effort.yaml", FOLDER / "effort.py", "--years", 5, "--report")
    found = [row[name] for name in ("effort", "stock_cod", "stock_haddock", "objective")]
    assert found == pytest.approx([0.227, 490, 760, 158.4], rel=2e-3)
    assert row["harvest_total"] is None
    assert "effort at 0.227 days" in said


@pytest.mark.slow
@pytest.mark.parametrize(
    "command", [["sweep", "--over", "cost=50:150:5"], ["sensitivity"], ["risk", "--runs", 5]]
)
def test_other_commands_need_no_harvest(command):
    model = "--model-file", FOLDER / "effort.py"
    assert cli(*command, FOLDER / "effort.yaml", *model, "--report").code == 0


@pytest.mark.slow
def test_gear_does_not_weigh_the_count():
    model = changed(FOLDER / "cohort.py", "stock=", "vulnerable=")
    free, _ = run(write("model: cohort"), model)
    assert free["stock_total"] == pytest.approx(6056, abs=1)
    assert free["stock_after_hunt"] == pytest.approx(free["stock_total"] - free["harvest_total"])
    assert run(FOLDER / "selectivity.yaml", model)[0]["stock_total"] == pytest.approx(5300)


def test_an_effort_can_be_fixed():
    file = write("model: joint\npolicy: {kind: fixed_rates, rates: {}, controls.effort: 0.2}")
    assert run(file, FOLDER / "effort.py")[0]["stock_cod"] == pytest.approx(2000 * (1.5 - exp(0.2)))
    assert cli("schema").code == 0


def test_small_numbers_keep_their_digits():
    _, said = run(FOLDER / "small.yaml", FOLDER / "small.py")
    assert "a stock of 7.383" in said
    assert "take 4.494 fish" in said
    assert not any(word in said for word in ("herd", "animals", "warning"))


@pytest.mark.parametrize(
    ("old", "new"),
    [('{"fish": 7}', '{"fish": 20}'), ('Animals("fish")', 'Animals("fish", unit="animals")')],
)
def test_a_few_real_animals_are_still_a_tiny_herd(old, new):
    text = (FOLDER / "small.py").read_text(encoding="utf-8").replace(old, new)
    row, _ = run(FOLDER / "small.yaml", write(text, "m.py"))
    assert "a tiny herd" in row["note"]


def test_a_stock_in_tonnes_is_no_herd():
    _, said = run(write("model: commons"), AREAS)
    assert "a stock of 500 t" in said
    assert not any(word in said for word in ("herd", "animals"))


def test_the_states_of_a_class_get_their_columns():
    text = (FOLDER / "small.py").read_text(encoding="utf-8").replace("s.fish", "s.old")
    text = text.replace('Animals("fish")', 'Animals("old")').replace('{"fish": 7', '{"old": 7')
    text = text.replace('Harvest("fish")', 'Harvest("fish", of=("old",))')
    row, _ = run(FOLDER / "small.yaml", write(text.replace('state={"fish', 'state={"old'), "m.py"))
    assert row["stock_old"] == pytest.approx(7.383, abs=1e-3)


@pytest.mark.parametrize(
    ("old", "new", "fix"),
    [
        ('{"fish": 500}', '{"fish": 500, "a": 0.1}', "Remove it from typical"),
        ('{"one": {"max": 0.4}', '{"uno": {"max": 0.4}', "Choose from: one, two"),
        ('{"one": {"max": 0.4}', '{"one": {"max": 40}', "Write a share"),
        ("defaults = {", 'defaults = {"discount_rate": 5, ', "0.05 for 5%"),
        ("defaults = {", "defaults = 0.05, {", "must be a dict"),
        ('controls=["west"]', 'controls=["east"]', "Give it to exactly one"),
        ('controls=["west"]', 'controls=["north"]', "Choose from: east, west"),
        ('controls=["west"]', 'controls="west"', "needs a list"),
        ('objective="west_profit"', 'objective="profit"', "Declare it in `flows`"),
    ],
)
def test_a_mistake_names_its_fix(old, new, fix):
    finished = cli("run", write("model: areas"), "--model-file", changed(AREAS, old, new))
    assert finished.code == 2
    assert "changed.py:" in finished.err
    assert fix in " ".join(finished.err.split())
