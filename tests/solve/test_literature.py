"""Models in the style of the literature, whose right answers are known apart from the solver: from
closed forms, from dynamic programming, or from a plain program of 250 years."""

import casadi as ca
import numpy as np
import pytest
from conftest import DATA, cli, read_csv, read_json, scenario, solve, steady, write
from crosscheck import small_models
from scipy.optimize import brentq

import moosectl
from benchmarks.plain_lichen import plain_lichen
from moosectl import modelling as m
from moosectl.solve.core.system import system_of, vector_of

FOLDER = DATA / "literature"


@pytest.fixture(autouse=True)
def models():
    for path in FOLDER.glob("*.py"):
        moosectl.add_model(path)


def run(name, **keys):
    return moosectl.run(moosectl.load(FOLDER / f"{name}.yaml", keys))


@pytest.mark.parametrize("rate", [0, 0.05])
def test_a_stock_that_costs_more_to_catch_than_it_brings_is_left_alone(rate):
    (row,) = run("unfished", discount_rate=rate).steady_state
    assert (row["status"], row["harvest_total"], row["close_call"]) == ("optimal", 0, False)
    assert row["stock_total"] == pytest.approx(80_500)


@pytest.mark.slow
def test_a_pest_is_culled_or_borne_as_the_cost_of_the_cull_decides():
    results = run("pest")
    culled, borne = results.steady_state
    # The escapement e solves d = c (1 / e - F'(e) / F(e) / 1.05), which gives a third of K.
    assert culled["stock_total"] == pytest.approx(20_000 / 9)
    assert culled["objective"] == pytest.approx(-100 * 5000 / 3 + 1e6 * np.log(0.75))
    assert (borne["stock_total"], borne["objective"]) == pytest.approx((5000, -100_000))
    assert all("ending it would cost more" in row["note"] for row in (culled, borne))
    # A constant escapement is optimal, though a cycle seems to win at the shadow prices.
    assert not results.cycle
    ends = [row["stock_total"] for row in results.trajectory if row["year"] == 11]
    assert ends == pytest.approx([culled["stock_total"], 5000], rel=1e-3)


@pytest.mark.parametrize(("damage", "status"), [(24, "optimal"), (25, "collapse")])
def test_without_discounting_a_pest_is_held_down_if_that_costs_less_than_its_damage(damage, status):
    # Holding it down takes a third of it each year, at 300,000 ln 1.5 = 24.3 × 5,000.
    row = steady({"model": "boar", "d": damage})
    assert row["status"] == status
    assert ("keeping them down has a yearly cost" in row["note"]) == (status == "collapse")


@pytest.mark.parametrize("rate", [0.1, 0.12])
def test_a_herd_that_cannot_be_shot_out_is_not_taken_to_be_gone(rate):
    (row,) = run("unreachable", **{"constraints.harvest_rate.one": rate}).steady_state
    assert row["stock_one"] == pytest.approx(4550 * (1 - rate / (1 - rate) / 0.47) / (1 - rate))
    if rate == 0.1:
        assert row["objective"] == pytest.approx(-934_779, abs=1)


def test_a_herd_that_can_be_shot_out_is_gone():
    (row,) = run("unreachable", **{"constraints.harvest_rate.one": 0.4}).steady_state
    assert (row["stock_one"], round(row["objective"])) == (0, 502_601)


@pytest.mark.slow
def test_a_sweep_finds_where_a_herd_can_first_be_shot_out():
    key, file = "constraints.harvest_rate.one", FOLDER / "unreachable.yaml"
    rates = np.linspace(0.05, 0.45, 9)
    rows = moosectl.sweep(file, {key: rates.tolist(), "discount_rate": [0]}).sweep
    assert [row["stock_one"] == 0 for row in rows] == (1.47 * (1 - rates) < 1).tolist()


def test_a_disease_that_cannot_be_kept_away_is_lived_with():
    (row,) = run("disease").steady_state
    assert (row["stock_total"], row["objective"]) == pytest.approx((2963, 3_019_442), abs=2)
    assert row["shadow_price_sick"] < 0
    assert "another steady state, with sick at 0, would earn more" in row["note"]


def test_a_mild_disease_has_the_steady_state_that_a_long_path_comes_to():
    start = {"years": 300, "initial": {"healthy": 5000, "sick": 500}}
    results = run("disease", beta=9e-5, trajectory=start)
    (row,) = results.steady_state
    assert row["shadow_price_sick"] < 0
    assert results.trajectory[-1]["objective"] == pytest.approx(row["objective"], rel=1e-3)


def test_without_discounting_the_herd_is_kept_just_too_thin_for_the_disease():
    # Then a sick deer only replaces itself: (1 - rate) (1 - mu + beta · left) = 1.
    def growth(left):
        return 1 + 0.35 * (1 - left / 10_000)

    left = brentq(lambda left: 0.8 + 2e-4 * left - growth(left), 0, 10_000)
    (row,) = run("disease", discount_rate=0).steady_state
    assert row["objective"] == pytest.approx(5000 * left * (growth(left) - 1), rel=1e-4)
    assert row["shadow_price_sick"] is None  # its harm never fades


def test_a_path_without_the_disease_keeps_the_larger_herd():
    path = run("disease", trajectory={"initial": {"healthy": 4000, "sick": 0}}).trajectory
    assert path[-1]["objective"] == pytest.approx(4_342_857, rel=1e-5)
    assert "another steady state" in path[0]["note"]


def test_empty_age_classes_have_the_rates_and_prices_of_faustmann():
    (row,) = run("forest").steady_state
    rent = 0.1 * 265 / (1.1**7 - 1)  # of bare land, under a rotation of seven years
    for age, volume in ((8, 310), (9, 340), (10, 355)):
        assert (row[f"stock_a{age}"], row[f"harvest_rate_a{age}"]) == (0, 1)
        assert row[f"shadow_price_a{age}"] == pytest.approx(volume - rent)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "key"), [("forest", "discount_rate=10%"), ("cwd", "discount_rate=3%")]
)
def test_check_model_passes_them(model, key):
    finished = cli("check-model", FOLDER / f"{model}.py", "--set", key)
    assert finished.code == 0, finished.err
    assert ("dynamic programming" in finished.out) == (model == "cwd")


@pytest.mark.parametrize(("longest", "years", "gain"), [(6, 6, 0.069), (10, 8, 0.102)])
def test_the_best_cycle_is_written_and_may_be_longer_if_asked(longest, years, gain):
    file = write(f"{{model: cohort, longest_cycle: {longest}}}")
    result = cli("run", file, "--model-file", FOLDER / "cohort.py")
    assert result.code == 0 and "one in pulses earns more" in " ".join(result.out.split())
    (row,), cycle = read_csv("outputs/s/steady_state.csv"), read_csv("outputs/s/cycle.csv")
    assert [year["year"] for year in cycle] == list(range(years))
    assert cycle[0]["stock_total"] == max(year["stock_total"] for year in cycle)
    assert ("raise longest_cycle" in row["note"]) == (years == longest)

    weight = np.array([0.1, 0.3, 0.7, 1.3, 2.0, 2.8, 3.5, 4.1])
    mature, caught = np.array([0, 0, 0.2, 0.6, 1, 1, 1, 1]), np.array([0.6, 0.9, *[1] * 6])
    fish, catches = np.full(8, 500.0), []
    for year in cycle * 100:
        catch, spawners = year["harvest_rate_cod"] * caught * fish, weight * mature @ fish
        left = 0.82 * (fish - catch)
        fish = np.array([2 * spawners / (1 + spawners / 1000), *left[:6], left[6:].sum()])
        catches.append(weight @ catch)
    assert catches[-years:] == pytest.approx([year["objective"] for year in cycle], abs=1e-2)
    assert np.mean(catches[-years:]) / row["objective"] - 1 == pytest.approx(gain, abs=1e-3)


@pytest.mark.slow
def test_a_pulsing_path_settles_and_earns_what_a_plain_program_does():
    path = run("lichen", **{"trajectory.years": 250}).trajectory
    assert {row["status"] for row in path} == {"optimal"}
    assert "pulsing" in path[0]["note"] and "settles very slowly" not in path[0]["note"]
    path[-1]["objective"] = (
        300 * path[-1]["stock_total"]
    )  # as the plain program sells the last herd
    earned = sum(row["objective"] / 1.02 ** row["year"] for row in path)
    assert earned > 0.998 * plain_lichen(250)


def test_a_path_that_a_longer_horizon_still_moves_is_not_called_optimal(monkeypatch):
    monkeypatch.setattr("moosectl.solve.paths.optimal._LONGEST_LOOKAHEAD", 40)
    path = run("lichen").trajectory
    assert {row["status"] for row in path} == {"unsettled"}
    assert "moved the path by" in path[0]["note"] and path[0]["stock_total"] == 1000


@pytest.mark.slow
def test_a_path_whose_longer_horizon_cannot_be_solved_keeps_its_numbers():
    start = {"years": 30, "initial": {"healthy": 5000, "sick": 500}}
    last = run("disease", discount_rate=0, trajectory=start).trajectory[-1]
    assert last["status"] != "failed" and "moved the path by" in last["note"]
    assert last["stock_total"] == pytest.approx(2968, rel=0.2)


class Effort(m.Block):
    cost: m.Amount = m.key(3000, "Cost of effort")
    slack: m.Positive = m.key(1e-9, "What keeps the cost of the last fish finite")
    growth: m.Positive = m.key(2.6, "Growth rate")


class Ricker(m.Model):
    name = "ricker"
    parameters = Effort
    states = [m.Animals("fish")]
    controls = [m.Harvest("fish")]

    def year(self, state, controls, given, chance):
        catch = controls.fish * state.fish
        left = state.fish - catch
        return m.Year(
            next_state={"fish": left * ca.exp(given.growth * (1 - left / 1000))},
            harvest={"fish": catch},
            objective=catch + given.cost * ca.log(1 - controls.fish + given.slack),
        )

    def typical(self, given):
        return {"fish": 800}


@pytest.mark.parametrize("rate", [0.01, 0.08])
def test_a_stock_that_swings_by_itself_and_is_not_worth_fishing_is_no_collapse(rate):
    moosectl.add_model(Ricker)
    row = steady({"model": "ricker", "discount_rate": rate})
    assert (row["status"], row["objective"], row["stable"]) == ("optimal", 0, False)
    assert row["stock_total"] == pytest.approx(1000)


def test_a_stock_that_swings_by_itself_is_fished_at_its_peaks():
    moosectl.add_model(Ricker)
    cycle = solve({"model": "ricker", "cost": 1500}).cycle
    # The best two-year cycle with one hunt, by trying every escapement.
    left = np.linspace(1000, 1900, 9001)
    low = left * np.exp(2.6 * (1 - left / 1000))
    peak = low * np.exp(2.6 * (1 - low / 1000))
    best = (peak - left + 1500 * np.log(left / peak))[peak > left].max() / 2
    assert np.mean([year["objective"] for year in cycle]) == pytest.approx(best, rel=1e-3)


@pytest.mark.parametrize(("slack", "taken"), [(1e-4, True), (1e-12, False)])
def test_the_last_fish_can_be_taken_only_where_its_cost_has_a_limit(slack, taken):
    moosectl.add_model(Ricker)
    (case,) = scenario({"model": "ricker", "slack": slack}).cases
    assert (system_of(case).control_range(vector_of(case)).high == 1) == taken


def test_a_proof_states_the_cap_on_a_control():
    pytest.importorskip("pyscipopt")
    assert steady({"model": "feed", "usual": 20})["objective"] == pytest.approx(2_446_988, abs=1)
    file = write("{model: feed, usual: 1}")
    assert cli("run", file, "--certify", "--model-file", FOLDER / "feed.py").code == 0
    (row,) = read_csv("outputs/s/steady_state.csv")
    assert "proven" in row["note"] and "Feed from 0 to 10 t" in row["note"]
    assert row["objective"] == pytest.approx(1_800_000)
    proof = read_json("outputs/s/run.json")["cases"]["base"]["certificate"]
    assert proof["control_box"] == {"moose": [0, 1], "feed": [0, 10]}


def test_a_proof_covers_only_herds_that_can_be_reached():
    pytest.importorskip("pyscipopt")
    (row,) = moosectl.run(FOLDER / "unreachable.yaml", certify=True).steady_state
    assert "proven" in row["note"]
    assert row["upper_bound"] == pytest.approx(-934_779, rel=1e-4)


def test_a_proof_leaves_out_doing_without_a_population_that_cannot_be_removed():
    pytest.importorskip("pyscipopt")
    moosectl.add_model(small_models.Predator)
    keys = {"model": "predator", "second": {"growth": "saturating", "price": 0, "damage": 1}}
    capped = scenario(keys | {"link": 0.1, "constraints.harvest_rate.b.max": 0.05})
    (row,) = moosectl.run(capped, certify=True).steady_state
    assert "proven" in row["note"] and row["stock_b"] > 10
    assert row["upper_bound"] < 0.9 * steady(keys)["objective"]
