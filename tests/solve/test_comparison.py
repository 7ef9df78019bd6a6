"""The comparison and its parts, on one stock whose values can be worked out by hand."""

import casadi as ca
import numpy as np
import pytest
from conftest import DATA, scenario
from crosscheck import small_models
from scipy.optimize import brentq

import moosectl
from moosectl import modelling as m
from moosectl.scenario.loading import scenario_from
from moosectl.solve.core.system import system_of, vector_of
from moosectl.solve.multiperiod.extinction import YEARS, Extinction
from moosectl.solve.multiperiod.reach import Reach, way_out
from moosectl.solve.multiperiod.task import Guess
from moosectl.solve.multiperiod.turnpike import approaches
from moosectl.solve.rules.rule import earned_without_herd, healthy_herd
from moosectl.solve.states import steady_state
from moosectl.solve.steady.comparison import Comparison, compared, destination
from moosectl.solve.steady.continuation import Continuation
from moosectl.solve.steady.empty_states import returning
from moosectl.solve.steady.screens import may_lose
from moosectl.solve.steady.search import Search
from moosectl.studies import dynamic_programming
from moosectl.studies.second_opinion import contradictions

PEST = {"growth": "saturating", "price": 0, "damage": 1}
NONE = frozenset()


def case_of(stock, rate=0.0, cap=None, model=small_models.Single, **more):
    moosectl.add_model(model)
    keys = {"model": model.name, "first": stock, "discount_rate": rate} | more
    keys |= {"constraints.harvest_rate.a.max": cap} if cap else {}
    return scenario_from(keys, (), "test").cases[0]


def problem(*arguments, **keys):
    case = case_of(*arguments, **keys)
    return system_of(case), vector_of(case)


def candidate(system, parameters):
    return Continuation(system, parameters[None], NONE).cold()


@pytest.mark.parametrize(
    ("comparison", "keeps", "close"),
    [
        (Comparison(5, 4), True, False),
        (Comparison(4, 4), False, False),
        (Comparison(-5, -np.inf), True, False),
        (Comparison(-5, 0, pulses=6, cycle_doubt=2), True, True),
        (Comparison(-5, 0, pulses=2, cycle_doubt=2), False, False),
        (Comparison(-5, 0, pulses=2, cycle_doubt=2, path_doubt=2), False, True),
    ],
)
def test_the_margin_decides_and_the_doubt_marks_a_close_call(comparison, keeps, close):
    assert (comparison.keeps, comparison.close) == (keeps, close)


def test_extinction_is_worth_the_sale_of_the_herd_less_the_cost_of_the_hunt():
    # Growth of 5% does not cover the interest, and the last hunt costs 3,000 for any herd.
    system, parameters = problem({"rate": 0.05, "cost": "rate", "dear": 1}, 0.2)
    ways = Extinction(system, np.tile(parameters, (YEARS, 1)), np.array([1000.0]))
    assert ways.first >= 10 * 1000 - 3000
    best = dynamic_programming.followed(system, parameters, np.array([1000.0]), 200)
    assert ways.best() == pytest.approx(best.earned @ 1.2 ** -np.arange(200.0), rel=0.01)


@pytest.mark.parametrize(("dear", "keeps"), [(1, False), (10, True)])
def test_a_pest_is_ended_if_that_costs_less_than_all_its_damage_to_come(dear, keeps):
    system, parameters = problem(PEST | {"cost": "rate", "dear": dear}, 0.1)
    found = compared(system, parameters, candidate(system, parameters))
    assert (found.keeps, found.close) == (keeps, False)
    assert found.extinction >= -3000 * dear * 0.1 / 1.1 - 1e-3


def test_a_cull_that_must_go_on_for_ever_is_charged_for_ever():
    system, parameters = problem(PEST | {"damage": 0, "cost": "effort", "dear": 1}, 0.1, cap=0.5)
    value = Extinction(system, np.tile(parameters, (YEARS, 1)), np.array([1000.0])).first
    # No less than a third must be taken each year, and half may be.
    assert 1000 * np.log(0.5) * 11 - 1 < value < 1000 * np.log(2 / 3) * 11


@pytest.mark.parametrize(("cap", "ends"), [(0.32, False), (0.35, True)])
def test_a_herd_can_be_ended_if_the_cap_is_above_its_growth(cap, ends):
    system, parameters = problem(PEST, cap=cap)
    assert (way_out(system, parameters, np.array([1000.0]), 0).reach is Reach.ARRIVES) == ends
    none, empty = np.zeros((1, 1)), np.ones((1, 1), dtype=bool)
    assert returning(system, parameters[None], none, none, empty).all() != ends
    status = steady_state(case_of(PEST, cap=cap)).answers.status[0]
    assert status == ("collapse" if ends else "optimal")


def test_a_threshold_is_no_way_out_for_a_herd_that_cannot_be_brought_down_to_it():
    system, parameters = problem(PEST | {"growth": "threshold", "threshold": 0.2}, cap=0.03)
    found = destination(system, parameters, NONE)
    assert found.peak.controls == pytest.approx(0.03) and found.peak.state > 700
    assert way_out(system, parameters, np.array([150.0]), 0).reach is Reach.ARRIVES


def test_a_herd_that_is_caught_in_a_pit_is_not_taken_to_grow_out_of_it():
    stock = {"growth": "pit", "rate": 0.7, "threshold": 0.05}
    system, parameters = problem(stock)
    free, caught = (
        destination(system, parameters, NONE, start=np.array([n])) for n in (900.0, 5.0)
    )
    # Growth is 0 where 1 - s = 0.21 s / (s² + 0.0425²), and no hunt leaves more than that.
    pit = 1000 * brentq(lambda s: 1 - s - 0.21 * s / (s**2 + 0.0425**2), 1e-3, 0.03)
    assert free.peak.state > 500 and 0 < caught.peak.state < pit
    assert "no allowed hunt takes" in str(caught.note)


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(1150, id="a crowded-out class cannot recover"),
        pytest.param(4764, id="predators bring a capped pest down before they go"),
        pytest.param(4164, id="a fixed rate dooms the predators"),
        pytest.param(4438, id="a light hunt that a finite horizon stops early"),
        pytest.param(4576, id="an ending a hair above its own peak"),
        pytest.param(6190, id="one class is shot out, and the other dies below its threshold"),
        pytest.param(7010, id="each class of the last few must be held down"),
        pytest.param(7044, id="rounding does not revive the predators"),
        pytest.param(8264, id="predators are best held in their pit"),
        pytest.param(4814, id="prey fall into their pit before the predators are gone"),
        pytest.param(8250, id="a rival is spared until it has helped to end a pest"),
        pytest.param(7016, id="a sick herd dies out only if it is not hunted"),
        pytest.param(7299, id="a herd lingers for a century on its way down"),
        pytest.param(9274, id="selling the predators too makes ending the prey pay"),
        pytest.param(9390, id="the way to one steady state starts by shooting a whole class"),
        pytest.param(11230, id="the next best steady state is not lost in the repeated search"),
        pytest.param(10404, id="only a healthy herd pays for its own last hunt"),
        pytest.param(12224, id="prey bear their fixed rate only if the predators are hunted"),
        pytest.param(
            13304, id="predators that are shot below their threshold need no more hunting"
        ),
        pytest.param(13510, id="the best steady state is reached by selling one stock at once"),
        pytest.param(4009, id="a pest that takes a century to get down"),
    ],
)
def test_dynamic_programming_bears_out_a_hard_case(seed):
    verdict = small_models.check_small(small_models.scenario(seed))
    assert verdict.status in ("optimal", "collapse") and verdict.faults == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(12424, id="a capped pest can be ended only while its predators last"),
        pytest.param(10344, id="a path that turns late earns more than the best one that does not"),
    ],
)
def test_a_herd_is_not_kept_with_confidence_where_dynamic_programming_does_better(seed):
    assert small_models.check_small(small_models.scenario(seed)).status == "close call"


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "status"), [(61, "optimal"), (244, "close call")])
def test_a_path_that_one_search_misses_is_found_or_doubted(seed, status):
    verdict = small_models.check_small(small_models.further_scenario(seed))
    assert (verdict.status, verdict.faults) == (status, [])


@pytest.mark.slow
def test_a_herd_without_bulls_is_sold_while_its_neighbour_goes_on_as_if_alone():
    west = {"yearling": 300, "female": 600, "male": 300}
    both = {"east_yearling": 0, "east_female": 600, "east_male": 0}
    both |= {f"west_{name}": count for name, count in west.items()}
    keys = {"discount_rate": 0.03, "trajectory.years": 20}
    alone = moosectl.run(keys | {"trajectory.initial": west}).trajectory
    path = moosectl.run(keys | {"model": "moose-neighbours", "trajectory.initial": both}).trajectory
    assert (path[0]["status"], path[0]["harvest_east_female"]) == ("optimal", pytest.approx(600))
    later = [[row["objective"] for row in rows[1:]] for rows in (path, alone)]
    assert later[0] == pytest.approx(later[1], rel=1e-5)


@pytest.mark.slow
def test_a_coarse_sweep_does_not_take_a_far_steady_state_for_the_sequel_of_the_best():
    moosectl.add_model(small_models.Predator)
    keys, over = small_models.scenario(34), {"first.damage": {"from": 0, "to": 3, "points": 13}}
    row = moosectl.sweep(keys, over).sweep[1]
    keys["first"]["damage"] = 0.25
    assert small_models.check_small(keys).faults == []
    assert row["objective"] == pytest.approx(moosectl.run(keys).steady_state[0]["objective"])


def test_predators_without_prey_are_hunted_at_their_fixed_rate():
    # They are worth 1 each. Without prey their growth is 0.5 (0.2 - b / 1000), in logs.
    second = {"price": 0, "damage": -1}
    keys = {"second": second, "constraints.harvest_rate.b": 0.05}
    system, parameters = problem({}, model=small_models.Predator, **keys)
    left = 1000 * (0.2 + 2 * np.log(0.95))
    assert earned_without_herd(system, parameters) == pytest.approx(left, rel=1e-3)


def test_a_herd_that_is_kept_because_no_way_out_was_found_is_a_close_call(monkeypatch):
    system, parameters = problem(PEST, cap=0.32)
    steady = candidate(system, parameters)
    assert not compared(system, parameters, steady).close
    monkeypatch.setattr("moosectl.solve.multiperiod.reach.feasible", lambda *_: None)
    found = compared(system, parameters, steady)
    assert found.keeps and found.close


def test_a_steady_state_that_the_only_start_dies_short_of_is_flagged():
    moosectl.add_model(small_models.Disease)
    (row,) = moosectl.run(small_models.scenario(9326)).steady_state
    assert row["close_call"] and "no allowed hunt was found that takes" in row["note"]


class Grazers(small_models.Pasture):
    name = "grazers"

    def year(self, state, controls, given, chance):
        left, food = (1 - controls.a) * state.a, state.b / 1000
        after = left * ca.exp(0.8 * food - 0.3), state.b * ca.exp(0.5 * (1 - food - left / 2000))
        catch = controls.a * state.a
        return m.Year(next_state=list(after), harvest={"a": catch}, objective=10 * catch)


def path_from(start, model, **keys):
    moosectl.add_model(model)
    initial = dict(zip("ab", start, strict=True))
    keys |= {"model": model.name, "discount_rate": 0.05, "trajectory.initial": initial}
    return moosectl.run(keys).trajectory


def test_a_large_herd_without_food_is_doomed_and_its_food_does_not_come_back():
    path = path_from((1500, 0), Grazers)
    assert "dies out even without hunting" in path[0]["note"]
    assert [row["objective"] for row in path] == pytest.approx([15_000] + [0] * 29, abs=1e-3)


def test_prey_below_their_threshold_are_doomed_though_their_predators_last():
    prey = {"growth": "threshold", "threshold": 0.2}
    path = path_from((50, 100), small_models.Predator, first=prey, link=0.2)
    assert "dies out even without hunting" in path[0]["note"]


def test_a_start_without_one_rival_heads_for_the_steady_state_without_it():
    last = path_from((500, 0), small_models.Competition)[-1]
    assert (last["status"], "another steady state" in last["note"]) == ("optimal", True)
    # The golden rule for one Ricker stock: the last animal left grows by the interest.
    left = brentq(lambda n: np.exp(0.5 * (1 - n / 1000)) * (1 - n / 2000) - 1.05, 1, 1000)
    assert last["stock_total"] == pytest.approx(left * np.exp(0.5 * (1 - left / 1000)))


def test_a_herd_that_is_slowly_dying_out_is_no_healthy_one():
    # With its threshold at the capacity it never grows, but most of it is left after a century.
    system, parameters = problem({"growth": "threshold", "threshold": 1})
    assert healthy_herd(system, parameters[None]) == system.scales(parameters).typical


def test_steady_states_that_lie_apart_are_ranked_by_the_paths_to_them():
    moosectl.add_model(DATA / "literature" / "pest.py")
    (case,) = scenario({"model": "boar", "c": 1e6, "discount_rate": 0.05}).cases
    system, parameters, start = system_of(case), vector_of(case), np.array([5000.0])
    found = destination(system, parameters, NONE)
    peaks = [found.peak, *found.rivals]
    assert [peak.state[0] for peak in peaks] == pytest.approx([20_000 / 9, 5000])
    # One cull down to a third of the capacity, and a quarter each year from then on.
    first, later = (-100 * 5000 / 3 + 1e6 * np.log(left) for left in (1 / 3, 3 / 4))
    culled, borne = (
        max(approaches(system, parameters, start, Guess(p.state, p.controls), p.prices))
        for p in peaks
    )
    assert culled.value == pytest.approx(first + later / 0.05, rel=1e-6)
    assert culled.value > -100 * 5000 * 21
    assert borne.value < culled.value


@pytest.mark.parametrize(("rate", "screened"), [(0.02, False), (0.12, True)])
def test_the_screen_passes_a_herd_that_earns_the_interest_on_itself(rate, screened):
    system, parameters = problem({"growth": "threshold", "threshold": 0.2}, rate)
    steady = candidate(system, parameters)
    assert may_lose(system, parameters[None], steady)[0] == screened
    assert compared(system, parameters, steady).keeps != screened


@pytest.mark.parametrize("keys", [{}, {"model": "red-deer", "economics.day_value": 50}])
def test_a_discounted_steady_state_that_does_not_verify_is_no_collapse(keys, monkeypatch):
    monkeypatch.setattr("moosectl.solve.steady.discounting.polish", lambda *_: None)
    (case,) = scenario(keys | {"discount_rate": 0.03}).cases
    assert steady_state(case).answers.status[0] == "failed"


def test_the_comparison_changes_nothing_and_remembers_nothing():
    system, parameters = problem({"growth": "threshold", "threshold": 0.2}, 0.09)
    steady = candidate(system, parameters)
    state, first = steady.state.copy(), compared(system, parameters, steady)
    other = problem({"growth": "threshold", "threshold": 0.21}, 0.09)
    compared(*other, candidate(*other))
    assert compared(system, parameters, steady) == first
    assert (steady.state == state).all() and steady.status[0] == "optimal"


def test_dynamic_programming_finds_the_golden_rule():
    system, parameters = problem({"growth": "saturating"}, 0.1)
    left = 1000 * ((1.5 / 1.1) ** 0.5 - 1) / 0.5
    path = dynamic_programming.followed(system, parameters, np.array([1000.0]), 50)
    assert path.states[-1] == pytest.approx(1.5 * left / (1 + 0.5 * left / 1000), rel=0.02)


@pytest.mark.slow
def test_a_false_collapse_is_contradicted(monkeypatch):
    case = case_of(PEST | {"cost": "rate", "dear": 10}, 0.1)
    assert not list(contradictions(case, steady_state(case)))
    monkeypatch.setattr("moosectl.solve.steady.verdicts.compared", lambda *_: Comparison(-1, 0))
    assert "healthy herd goes to" in " ".join(contradictions(case, steady_state(case)))


@pytest.mark.slow
def test_a_peak_that_the_search_misses_is_found_by_dynamic_programming(monkeypatch):
    keys = small_models.scenario(40)  # one of two herds is best shot down to its threshold
    assert small_models.check_small(keys).faults == []
    monkeypatch.setattr(Search, "_other_hunts", lambda *_: [])
    monkeypatch.setattr("moosectl.solve.steady.admissible._best_of", lambda _: None)
    (fault,) = small_models.check_small(keys).faults
    assert "dynamic programming goes to" in fault
