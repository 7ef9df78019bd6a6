"""Models that users bring: a second population, a resource in any unit, and their mistakes."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, cli, process, read_csv, read_json, scenario, solve, steady, write
from scipy.optimize import fsolve

import moosectl
from moosectl.registry import BUILT_IN, get_model
from moosectl.studies import parallel

WOLVES, FORAGE = ROOT / "examples" / "moose_wolves.py", ROOT / "tests/data/models/forage.py"
STARTS = {
    WOLVES: "model: moose-wolves\ntrajectory: {years: 6, initial: {moose: 1500, wolves: 8}}\n",
    FORAGE: "model: forage\ntrajectory: {years: 6, initial: {moose: 500, pine: 9000}}\n",
}
RULES = {
    WOLVES: "policy: {kind: fixed_rates, rates: {moose: 0.1, wolves: 0.1}}",
    FORAGE: "policy: {kind: fixed_rates, rates: 0.2, controls.planting: 300}",
}
both = pytest.mark.parametrize("model", [WOLVES, FORAGE], ids=["wolves", "forage"])


@pytest.fixture(autouse=True)
def models():
    for path in STARTS:
        moosectl.add_model(path)


def command(name, model, text="", *options):
    finished = cli(name, write(STARTS[model] + text), "--model-file", model, *options)
    assert finished.code == 0, finished.err
    return finished


def wolves_year(moose, wolves, hunted, culled):
    """The example's equations, written again."""
    autumn = 1.45 * moose / (1 + 0.45 * moose / 5000)
    prey, pack = autumn * (1 - hunted), wolves * (1 - culled)
    after = prey * np.exp(-22 * pack / (prey + 600))
    pups = 0.7 * prey / (prey + 600) / (1 + pack / 30)
    value = 9000 * autumn * hunted + 1.5e6 * np.log(1 + pack) - 900 * prey - 4e4 * wolves * culled
    return np.array([after, pack * (0.75 + pups), value, autumn])


@pytest.mark.parametrize("rate", [0, 0.03])
def test_the_examples_steady_state_solves_its_euler_equations(rate):
    def conditions(unknowns):
        point, prices = unknowns[:4] * [1000, 10, 1, 1], unknowns[4:] * 1e4
        slopes = np.array(
            [wolves_year(*(point + 1e-20j * step)).imag / 1e-20 for step in np.eye(4)]
        )
        worth = slopes[:, 2] + slopes[:, :2] @ prices / (1 + rate) - [*prices, 0, 0]
        return [*(wolves_year(*point)[:2] / point[:2] - 1), *worth / [1e4, 1e4, 1e7, 1e5]]

    found = fsolve(conditions, [1.3, 1.1, 0.15, 0.1, 1, -4], xtol=1e-12)
    *_, value, autumn = wolves_year(*found[:4] * [1000, 10, 1, 1])
    row = steady({"model": "moose-wolves", "discount_rate": rate})
    names = (
        "objective",
        "stock_total",
        "stock_wolves",
        "harvest_rate_wolves",
        "shadow_price_moose",
    )
    assert [row[name] for name in names] == pytest.approx(
        [value, autumn, 10 * found[1], found[3], 1e4 * found[4]], rel=1e-7
    )
    assert row["harvest_total"] == row["harvest_moose"]


def test_wolves_that_nobody_values_go_only_if_they_may_be_culled():
    keys = {"model": "moose-wolves", "economics.wolf_value": 0}
    gone, kept = steady(keys), steady(keys | {"constraints.harvest_rate.wolves.max": 0.05})
    # Without wolves, the best escapement of this curve has a closed form.
    left = 5000 / 0.45 * ((1.45 * 9000 / 9900) ** 0.5 - 1)
    assert (gone["stock_wolves"], gone["stock_after_hunt"]) == (0, pytest.approx(left))
    assert "no wolves are left" in gone["note"]
    assert kept["objective"] < gone["objective"]
    bound = steady(keys | {"constraints.wolves.min": 5})
    assert bound["stock_wolves"] == pytest.approx(5)


@pytest.mark.parametrize("unit", [1e-3, 1e3])
def test_the_unit_of_a_resource_does_not_matter(unit):
    def solved(unit):
        start = {"moose": 500, "pine": 9000 / unit}
        keys = {"model": "forage", "pine.unit": unit, "discount_rate": 0.04}
        keys |= {
            "constraints.pine.min": 13_000 / unit,
            "trajectory": {"years": 8, "initial": start},
        }
        results = solve(keys)
        return [
            [row["objective"], row["stock_total"], row["pine"] * unit, row["planting"] * unit]
            + [row["shadow_price_pine"] / unit]
            for row in results.steady_state + results.trajectory
        ]

    assert np.array(solved(unit)) == pytest.approx(np.array(solved(1)), rel=1e-6)


@pytest.mark.slow
@both
def test_run_with_a_path_a_proof_and_a_report(model):
    pytest.importorskip("pyscipopt")
    finished = command("run", model, "", "--certify", "--report")
    (row,) = read_csv("outputs/s/steady_state.csv")
    assert row["optimality_gap"] <= 1e-4
    assert {year["status"] for year in read_csv("outputs/s/trajectory.csv")} == {"optimal"}
    label = "Wolves before the hunt" if model == WOLVES else "Pine, units"
    assert label in finished.out
    figure = Path("outputs/s/figures/paths.svg").read_text()
    assert ("Wolves before the hunt (animals)" if model == WOLVES else "Pine (units)") in figure
    assert len(read_json("outputs/s/run.json")["model_hash"]) == 64


@both
def test_a_fixed_rule_leads_to_its_equilibrium_and_risk_without_noise_is_its_path(model):
    command("run", model, RULES[model], "--years", 600)
    (row,), path = read_csv("outputs/s/steady_state.csv"), read_csv("outputs/s/trajectory.csv")
    assert (row["status"], row["objective"]) == (
        "equilibrium",
        pytest.approx(path[-1]["objective"]),
    )
    command("risk", model, RULES[model], "--runs", 2)
    earned = [
        r["mean"] for r in read_csv("outputs/s/risk/quantiles.csv") if r["quantity"] == "objective"
    ]
    assert earned == pytest.approx([year["objective"] for year in path[:6]])


@pytest.mark.slow
@both
def test_risk_keeps_every_optimal_control(model):
    text = STARTS[model].partition("\n")[0]
    assert cli("risk", write(text), "--model-file", model, "--runs", 2, "--report").code == 0
    best = moosectl.run("s.yaml").steady_state[0]["objective"]
    earned = [row["objective_mean"] for row in read_csv("outputs/s/risk/risk.csv")]
    assert earned == pytest.approx([best] * 3, rel=1e-6)


def test_a_fixed_rule_must_give_the_other_controls():
    with pytest.raises(moosectl.InputError, match="also needs policy.controls.planting"):
        scenario({"model": "forage", "policy": {"kind": "fixed_rates", "rates": 0.2}})


@pytest.mark.slow
@both
def test_plan_and_sensitivity(model):
    command("plan", model, "uncertainty.fertility_cv: 1e-9", "--report", "--runs", 3)
    rows, (risk,) = read_csv("outputs/s/plan/quotas.csv"), read_csv("outputs/s/plan/risk.csv")
    assert [row["quota_total"] for row in rows] == [row["quota_moose"] for row in rows]
    assert risk["objective_mean"] == pytest.approx(np.mean([row["objective"] for row in rows]))
    command("sensitivity", model, "", "--report")
    found = read_csv("outputs/s/sensitivity/elasticities.csv")
    prices = (
        "moose_price",
        "damage",
        "cull_cost",
        "wolf_value",
        "price",
        "timber",
        "planting_cost",
    )
    # The objective is linear in all prices together.
    assert sum(
        row["elasticity"]
        for row in found
        if row["output"] == "objective" and row["parameter"].rpartition(".")[2] in prices
    ) == pytest.approx(1, abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "grid"), [(WOLVES, "economics.wolf_value=0:2e6:4"), (FORAGE, "timber=10:90:4")]
)
def test_workers_know_the_model(model, grid, monkeypatch):
    command(
        "sweep", model, "", "--over", grid, "--over", "discount_rate=0,0.02", "--paths", "--report"
    )
    alone = read_csv("outputs/s/sweep/sweep.csv")
    monkeypatch.setattr(parallel, "WORTH_WORKERS", 0)
    scenario = moosectl.load("s.yaml")
    rows = parallel.each(moosectl.run, [(scenario,)] * 3, 2, lambda *_: None)
    assert len({results.steady_state[0]["objective"] for results in rows}) == 1
    assert {row["status"] for row in alone} == {"optimal"}


@pytest.mark.slow
def test_many_points_take_any_function_that_few_do():
    code = WOLVES.read_text().replace("ca.log1p(pack)", "ca.asinh(pack)")
    moosectl.add_model(write(code.replace('"moose-wolves"', '"other"'), "other.py"))
    few, many = (
        moosectl.sweep(
            scenario({"model": "other"}),
            {"moose.capacity": [4000, 5000], "economics.damage": damage},
        ).sweep
        for damage in ([800, 900], {"from": 800, "to": 900, "points": 1000})
    )
    assert [many[at]["objective"] for at in (0, -1)] == pytest.approx(
        [few[at]["objective"] for at in (0, -1)]
    )


def test_a_changed_model_file_cannot_resume_a_sweep(monkeypatch):
    from moosectl.output.checkpoints import Checkpoints

    shutil.copy(FORAGE, "m.py")
    arguments = "sweep", write("model: forage"), "--model-file", "m.py", "--over", "timber=1,2"
    monkeypatch.setattr(Checkpoints, "remove", lambda self: None)
    assert [cli(*arguments).code, cli(*arguments, "--resume").code] == [0, 0]
    write(FORAGE.read_text().replace("given.price * shot", "2 * given.price * shot"), "m.py")
    assert "had other input" in cli(*arguments, "--resume").err


def test_a_scenario_alone_runs_no_code():
    write("raise SystemExit('ran')", "mine.py")
    finished = process("run", write("model: mine"), text=True)
    assert (finished.returncode, "--model-file" in finished.stderr) == (2, True)
    assert "ran" not in finished.stderr


def test_an_installed_model_is_found_by_its_name(monkeypatch, tmp_path):
    write(FORAGE.read_text(), "site/forage_model.py")
    write("Metadata-Version: 2.1\nName: forage\nVersion: 1\n", "site/forage-1.dist-info/METADATA")
    write(
        "[moosectl.models]\nforage = forage_model:Forage\n",
        "site/forage-1.dist-info/entry_points.txt",
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=":")
    assert process("run", write("model: forage"), "--quiet").returncode == 0
    assert read_json("outputs/s/run.json")["model_file"].endswith("forage_model.py")


def test_the_starter_model_works_with_every_command():
    assert cli("init-model", "moose.py").code == 0
    assert cli("init-model", "moose.py").code == 2
    assert cli("check-model", "moose.py").code == 0
    for name in ("validate", "run", "sweep", "plan", "risk", "sensitivity"):
        finished = cli(name, "moose.yaml", "--model-file", "moose.py")
        assert (finished.code, finished.err) == (0, "")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("shot = controls.moose", "shot = = controls.moose", "invalid syntax"),
        ("state.moose - shot", "state.mose - shot", '"mose" is not declared'),
        ("economics.price * shot", "economics.prize * shot", "prize"),
        ("= state.moose - shot", "= max(state.moose - shot, 0)", "Use ca.if_else"),
        ('next_state={"moose"', 'next_state={"elk"', 'next_state has "elk"'),
        ('harvest={"moose": shot}', 'harvest={"moose": 2 * shot}', "not its rate times its stock"),
        ('flows={"hunting_value": income, ', "flows={", 'lacks "hunting_value"'),
        ('m.Flow("damage_cost"', 'm.Flow("objective"', "already the name of a column"),
        ("    biology: Biology =", "    plan: Biology =", 'every scenario has the key "plan"'),
        ("kind=m.Kind.INCOME", 'kind="income"', "must be a Kind"),
        (
            'controls = [m.Harvest("moose")]',
            'controls = [m.Harvest("moose", highest=2)]',
            "must be a function",
        ),
        ("capacity: m.Positive", "capacity: int", "is an int"),
        ("m.key(3000,", "m.key(-1,", "biology.capacity is missing or not allowed"),
        ('controls = [m.Harvest("moose")]', 'controls = ["moose"]', "must be a list of Harvest"),
    ],
)
def test_a_mistake_is_reported_with_its_line(old, new, words):
    cli("init-model", "mine.py")
    code = Path("mine.py").read_text()
    line = code[: code.index(old)].count("\n") + 1
    write(code.replace(old, new), "mine.py")
    finished = cli("run", "mine.yaml", "--model-file", "mine.py")
    assert finished.code == 2
    assert finished.err.startswith(f"mine.py:{line}: ")
    assert words in finished.err


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("objective=income - damage", "objective=ca.sqrt(income)", "slope of the objective"),
        ("(left + born) / crowding", "left + born", "grows without limit"),
        ("given.biology.capacity / 2", "given.biology.capacity * 500", "times its typical size"),
    ],
)
def test_check_model_finds_what_loading_cannot(old, new, words):
    cli("init-model", "mine.py")
    write(Path("mine.py").read_text().replace(old, new), "mine.py")
    finished = cli("check-model", "mine.py")
    assert (finished.code, words in finished.err) == (1, True)


def test_a_math_function_is_found_where_fmin_would_hide_it():
    cli("init-model", "mine.py")
    hidden = "objective=income - ca.fmin(__import__('math').exp(left), damage)"
    write(Path("mine.py").read_text().replace("objective=income - damage", hidden), "mine.py")
    assert "in place of `math`" in cli("check-model", "mine.py").err


def test_a_rule_that_overdraws_a_resource_says_so():
    code = FORAGE.read_text().replace("grown + planted", "grown - planted")
    moosectl.add_model(write(code, "felled.py"))
    policy = {"kind": "fixed_rates", "rates": 0.1, "controls.planting": 50_000}
    path = solve({"model": "forage", "policy": policy, "trajectory.initial.total": 500}).trajectory
    assert "takes more pine than there is" in path[0]["note"]


def test_nothing_outside_a_model_names_its_variables():
    models = map(get_model, BUILT_IN)
    names = {name for model in models for name in (*model.parts, *model.classes, *model.flows)}
    choices = "|".join(names - {"total", "profit"})
    quoted = re.compile(rf"""["']((stock|harvest|quota|harvest_rate)_)?({choices})["']""")
    allowed = (
        "models",
        "modelling/wildlife.py",
        "fit/records",
        "fit/species.py",
        "cli/starter_model.py",
    )
    package = ROOT / "moosectl"
    for path in package.rglob("*.py"):
        if not path.relative_to(package).as_posix().startswith(allowed):
            assert not quoted.findall(path.read_text()), path


@pytest.mark.slow
def test_the_example_is_short_and_passes_its_checks():
    assert len(WOLVES.read_text().splitlines()) < 100
    assert [cli("check-model", path, "--quiet").code for path in STARTS] == [0, 0]
