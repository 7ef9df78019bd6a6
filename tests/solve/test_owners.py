"""Separate management, against closed forms and a loop of best replies."""

import numpy as np
import pytest
from conftest import DATA, PREY, cli, read_csv, scenario, solve, steady, write
from scipy.optimize import brentq, minimize_scalar

import moosectl
from moosectl.solve.states import steady_state

AREAS = DATA / "models" / "areas.py"
SEPARATE = {"management": "separate"}
CLASSES = ("calf", "yearling", "female", "male")
pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def models():
    moosectl.add_model(AREAS)


def closed_form(separate, rate=0.0, away=0.4):
    """What each leaves after the hunt, and the two profits."""
    damage = np.array([500 * (1 - away) + 1500 * away * (not separate), 1500])
    capacity = np.array([4550, 2540])
    left = capacity * (0.47 - rate - (1 + rate) * damage / 6500) / (2 * 0.47)
    costs = np.array([500 * (1 - away) * left[0], 1500 * (left[1] + away * left[0])])
    return left, 6500 * 0.47 * left * (1 - left / capacity) - costs, costs


def left_of(row):
    return [row[f"stock_{name}"] - row[f"harvest_{name}"] for name in ("east", "west")]


@pytest.mark.parametrize("rate", [0, 0.05])
@pytest.mark.parametrize("management", ["unified", "separate"])
def test_two_areas_meet_their_closed_form(management, rate):
    row = steady({"model": "areas", "management": management, "discount_rate": rate})
    left, profits, _ = closed_form(management == "separate", rate)
    assert left_of(row) == pytest.approx(left, rel=1e-7)
    assert [row["objective_east"], row["objective_west"]] == pytest.approx(profits, rel=1e-7)
    assert row["status"] == {"unified": "optimal", "separate": "equilibrium"}[management]


def test_the_summary_gives_the_loss_and_the_payments():
    east, west = closed_form(False)[1] - closed_form(True)[1]
    file = write("model: areas\ncases: {one: {}, two: {management: separate}}")
    said = " ".join(cli("run", file, "--model-file", AREAS, "--report").out.split())
    assert "Nash equilibrium in harvest rates" in said
    assert f"loss from separate management is {east + west:,.0f}" in said
    assert f"west pays east between {-east:,.0f} and {west:,.0f}" in said


def test_with_discounting_the_way_to_the_unified_herd_counts():
    """The best way down is to shoot the surplus at once."""
    (was, earned, _), (left, profits, costs) = closed_form(True, 0.05), closed_form(False, 0.05)
    first_year = 6500 * (was + 0.47 * was * (1 - was / np.array([4550, 2540])) - left) - costs
    east, west = (0.05 * first_year + profits) / 1.05 - earned
    row = steady({"model": "areas", "discount_rate": 0.05} | SEPARATE)
    gains = [row[f"cooperation_gain_with_transition{who}"] for who in ("", "_east", "_west")]
    assert gains == pytest.approx([east + west, east, west], abs=5)


def best_replies(r, k1, k2, away, crowding, d1, d2):
    def profits(rates):
        needed = 1 - rates / (1 - rates) / r
        e, w = np.linalg.solve([[1, crowding], [crowding, 1]], needed * [k1, k2])
        shot = np.array([e, w]) * rates / (1 - rates)
        return 6500 * shot - [d1 * (1 - away) * e, d2 * (w + away * e)]

    rates = np.array([0.15, 0.15])
    for turn in range(60):
        own = np.arange(2) == turn % 2
        rates[own] = minimize_scalar(
            lambda rate, own=own: -profits(np.where(own, rate, rates))[own][0],
            bounds=(0, r / (1 + r)),
            options={"xatol": 1e-11},
        ).x
    return rates, profits(rates)


@pytest.mark.parametrize("seed", range(5))
def test_random_games_agree_with_a_loop_of_best_replies(seed):
    ranges = {"r": (0.35, 0.6), "k1": (2500, 4000), "k2": (2500, 4000), "away": (0, 1)}
    ranges |= {"crowding": (0.05, 0.3), "d1": (0, 800), "d2": (0, 800)}
    random = np.random.default_rng(seed)
    values = {name: float(random.uniform(*ends)) for name, ends in ranges.items()}
    rates, profits = best_replies(**values)
    row = steady({"model": "areas"} | SEPARATE | values)
    assert [row["harvest_rate_east"], row["harvest_rate_west"]] == pytest.approx(rates, abs=1e-6)
    assert [row["objective_east"], row["objective_west"]] == pytest.approx(profits, rel=1e-5)


def test_three_fleets_on_one_stock_fish_as_cournot_says():
    row = steady({"model": "commons"} | SEPARATE)
    assert [row[name] for name in "abc"] == pytest.approx([0.4 / 4] * 3)
    assert (row["stock_total"], row["cooperation_gain"]) == pytest.approx((250, 100 - 75))


@pytest.mark.parametrize("rate", [0, 0.05])
def test_two_harvests_of_one_herd_count_it_once(rate):
    text = AREAS.read_text(encoding="utf-8").replace('"commons"', '"shared"')
    text = text.replace("m.Control(name, highest=0.3)", 'm.Harvest(name, of=("fish",))')
    text = text.replace("harvest={}", 'harvest={name: c[name] * s.fish for name in "abc"}')
    moosectl.add_model(write(text, "shared.py"))
    row = steady({"model": "shared", "discount_rate": rate} | SEPARATE)
    each = (0.4 + rate) / 4
    stock = 1000 * (1 - 3 * each / 0.4)
    found = [row[name] for name in ("harvest_rate_b", "stock_total", "stock_after_hunt")]
    assert found == pytest.approx([each, stock, stock * (1 - 3 * each)])


def test_several_equilibria_are_said_to_be_so():
    row = steady({"model": "matching", "habit": 0.2} | SEPARATE)
    assert "several equilibria: 2 were found" in row["note"]
    assert (row["harvest_rate_one"], row["harvest_rate_two"]) == (0, 0)


def test_a_game_with_no_equilibrium_fails():
    results = solve({"model": "matching", "first": -1, "habit": 0.2} | SEPARATE)
    (row,) = results.steady_state
    assert (results.ok, row["status"], row["objective_first"]) == (False, "failed", None)


def test_an_owner_whose_herd_does_not_pay_keeps_none():
    row = steady({"model": "areas", "d2": 5000} | SEPARATE)
    assert left_of(row) == pytest.approx([closed_form(True)[0][0], 0])
    assert "owner west keeps no herd" in row["note"]
    assert steady({"model": "areas", "d1": 9000, "d2": 5000} | SEPARATE)["status"] == "collapse"


def test_a_limit_on_a_rate_binds_its_owner():
    row = steady({"model": "areas", "constraints.harvest_rate.east.max": 0.1} | SEPARATE)
    assert left_of(row) == pytest.approx([4550 * (1 - 1 / 9 / 0.47), closed_form(True)[0][1]])


def test_a_shared_limit_costs_each_the_same_at_the_margin():
    capacity, damage = np.array([4550, 2540]), np.array([300, 1500])

    def stocks(price):
        left = capacity * (0.47 - (damage + price) / (6500 - price)) / (2 * 0.47)
        return left + 0.47 * left * (1 - left / capacity)

    row = steady({"model": "areas", "constraints.herd_size.max": 2500} | SEPARATE)
    price = brentq(lambda price: stocks(price).sum() - 2500, 0, 2000)
    assert [row["stock_east"], row["stock_west"]] == pytest.approx(stocks(price))
    assert "keep constraints.herd_size.max together" in row["note"]
    assert steady({"model": "areas", "constraints.herd_size.min": 9e3} | SEPARATE)["status"] == (
        "infeasible"
    )


def test_a_sweep_may_vary_the_management():
    file = write(
        "model: areas\nsweep: {away: [0.1, 0.3, 0.5, 0.7], management: [unified, separate]}"
    )
    assert cli("sweep", file, "--model-file", AREAS, "--report").code == 0
    rows = read_csv("outputs/s/sweep/sweep.csv")
    assert len(rows) == 8
    for row in rows:
        left = closed_form(row["management"] == "separate", away=row["away"])[0]
        assert left_of(row) == pytest.approx(left, rel=1e-6)


def test_sensitivity_and_risk_are_about_the_equilibrium():
    given = scenario({"model": "areas"} | SEPARATE)
    up, level, down = (closed_form(True, away=0.4 * f)[1].sum() for f in (1.001, 1, 0.999))
    found = {(r["parameter"], r["output"]): r for r in moosectl.sensitivity(given).elasticities}
    assert found["away", "objective"]["elasticity"] == pytest.approx(
        (up - down) / level / 0.002, 1e-4
    )
    assert [r["objective_mean"] for r in moosectl.risk(given, runs=2).risk] == pytest.approx(
        [level] * 3
    )


@pytest.mark.parametrize(
    "command", [["plan"], ["run", "--years", "5"], ["sweep", "--paths", "--over", "away=0:1:3"]]
)
def test_what_is_not_defined_is_refused(command):
    finished = cli(*command, write("model: areas\nmanagement: separate"), "--model-file", AREAS)
    assert finished.code == 2
    assert "s.yaml:2" in finished.err
    assert "set management to unified" in " ".join(finished.err.split())


def test_a_proof_is_refused():
    pytest.importorskip("pyscipopt")
    finished = cli("run", "wolves-next-door", "--certify")
    assert (finished.code, "Leave out --certify" in " ".join(finished.err.split())) == (2, True)


def assert_hunts_as(row, area, alone):
    for name in (f"{q}_{{}}{c}" for q in ("stock", "harvest", "predation") for c in CLASSES):
        assert row[name.format(f"{area}_")] == pytest.approx(alone[name.format("")], 1e-6, 1e-5)


@pytest.mark.parametrize("management", ["unified", "separate"])
def test_without_migration_the_neighbours_are_two_moose_runs(management):
    shared = {"regime": "OM", "discount_rate": 0.02}
    areas = {
        "east": {"biology.fertility.half_fertility_at": 400, "economics.meat_price": 120},
        "west": {"predation.multiplier": 2, "biology.survival.calf": 0.8},
    }
    keys = {f"{area}.{key}": value for area, own in areas.items() for key, value in own.items()}
    row = steady({"model": "moose-neighbours", "management": management} | shared | keys)
    for area, own in areas.items():
        assert_hunts_as(row, area, alone := steady(shared | own))
        assert row[f"objective_{area}"] == pytest.approx(alone["objective"])


@pytest.mark.parametrize("management", ["unified", "separate"])
def test_the_better_of_two_near_peaks_is_found_beside_a_neighbour(management):
    shared, pack = {"regime": "OM", "discount_rate": 0.02}, {"kills": 40, "prey": PREY}
    both = {"model": "moose-neighbours", "management": management}
    found, alone = (
        steady_state(scenario(shared | keys).cases[0]).answers.state[0]
        for keys in (both | {"west.predation.predators.w": pack}, {"predation.predators.w": pack})
    )
    assert found[3:] == pytest.approx(alone)


def test_an_owner_whose_herd_winters_next_door_ignores_its_browsing():
    row = steady({"model": "moose-neighbours", "regime": "LOF", "east.migration": 1} | SEPARATE)
    assert_hunts_as(row, "east", steady({"regime": "LO"}))
    assert_hunts_as(row, "west", steady({"regime": "LOF"}))


def test_a_pack_takes_its_kills_from_all_that_winter_on_its_land():
    keys = {"east.predation.multiplier": 0, "east.migration": 0.5}
    keys |= {"west.predation.predators.wolves": {"kills": 60, "prey": {"calf": 1}}}
    row = steady({"model": "moose-neighbours"} | SEPARATE | keys)
    east, west = (row[f"stock_{a}_calf"] - row[f"harvest_{a}_calf"] for a in ("east", "west"))
    risk = 1 - np.exp(-60 / (east / 2 + west))
    kills = row["predation_east_calf"], row["predation_west_calf"]
    assert kills == pytest.approx((risk * east / 2, risk * west))
