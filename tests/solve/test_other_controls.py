"""Efforts, releases, investment and odd objectives, against closed forms and simple rules."""

import casadi as ca
import numpy as np
import pytest
from crosscheck import small_models
from scipy.optimize import brentq, minimize_scalar

import moosectl
from moosectl import modelling as m
from moosectl.solve.multiperiod.reach import unhunted

PEST = {"growth": "saturating", "rate": 0.6, "price": 0, "damage": 1, "cost": "effort", "dear": 1}


def run(model, **keys):
    moosectl.add_model(model)
    return moosectl.run({"model": model.name} | keys)


@pytest.mark.parametrize(("dear", "rate"), [(1, 0.1), (0.4, 0.2), (1.5, 0.2)])
def test_a_pest_that_an_effort_holds_down_is_not_ended_for_nothing(dear, rate):
    keys = {"first": PEST | {"dear": dear}, "discount_rate": rate}
    (row,) = run(small_models.Effort, **keys).steady_state
    # The Euler equation: one more left does its damage, spares effort now, and costs some later.
    left = brentq(lambda s: 1000 * dear / s * (1 - 1 / (1 + 6e-4 * s) / (1 + rate)) - 1, 1, 1000)
    assert (row["status"], row["close_call"]) == ("optimal", False)
    assert row["stock_total"] == pytest.approx(1.6 * left / (1 + 6e-4 * left))


def test_an_area_that_is_not_yet_invaded_has_a_path():
    keys = {"first": PEST, "arrivals": 5, "discount_rate": 0.05, "trajectory.initial.a": 0}
    results = run(small_models.Effort, **keys)
    herds = [row["stock_total"] for row in results.trajectory]
    assert herds[:2] == pytest.approx([0, 5])
    assert herds[-1] == pytest.approx(results.steady_state[0]["stock_total"], rel=1e-4)


def test_a_stock_that_one_effort_is_best_to_fish_out_is_a_candidate():
    first = {"growth": "saturating", "rate": 0.23, "price": 15}
    second = {"growth": "threshold", "rate": 0.19, "threshold": 0.2, "price": 0, "damage": 0.3}
    keys = {"first": first | {"dear": 0.01}, "second": second, "link": 0.3}
    (row,) = run(small_models.Bycatch, **keys).steady_state
    assert row["stock_b"] == 0 < row["stock_a"]


class Outfitted(small_models.Single):
    """Any catch at all costs about 400."""

    name = "outfitted"

    def year(self, state, controls, given, chance):
        catch = controls.a * state.a
        left = state.a - catch
        return m.Year(
            next_state={"a": left + 0.15 * left * (1 - left / 1000)},
            harvest={"a": catch},
            objective=(10 - 0.05 * catch) * catch - 400 * catch / (catch + 5),
        )


def test_a_herd_that_pays_only_for_a_rare_hunt_is_not_ended_with_confidence():
    herd, earned = 540.0, []
    for _ in range(300):
        catch = 80 * (herd > 540)
        earned.append((10 - 0.05 * catch) * catch - 400 * catch / (catch + 5))
        herd = (herd - catch) * (1 + 0.15 * (1 - (herd - catch) / 1000))
    assert np.mean(earned) > 40
    results = run(Outfitted, **{"trajectory.initial.a": 1000})
    (row,) = results.steady_state
    assert row["close_call"] and "fixed cost" in row["note"]
    assert "fixed cost" in results.trajectory[0]["note"]


@pytest.mark.parametrize("cost", ["effort", "rate", "catch"])
def test_a_cost_that_grows_with_the_hunt_is_no_fixed_one(cost):
    stock = {"rate": 0.05, "cost": cost, "dear": 0.1}
    (row,) = run(small_models.Single, first=stock, discount_rate=0.2).steady_state
    assert "fixed cost" not in row["note"]


class Overshooting(small_models.Single):
    name = "overshooting"

    def year(self, state, controls, given, chance):
        left = (1 - controls.a) * state.a
        return m.Year(
            next_state={"a": left * ca.exp(2.8 * (1 - left / 1000))},
            harvest={"a": controls.a * state.a},
            objective=10 * controls.a * state.a + 1000 * ca.log(1 - controls.a + m.TINY),
        )

    def typical(self, given):
        return {"a": 1000}


def test_a_herd_that_swings_past_its_steady_state_is_not_said_to_fall_short_of_it():
    keys = {"constraints.harvest_rate.a.max": 0.2, "trajectory.years": 40}
    results = run(Overshooting, **keys)
    highest = max(row["stock_total"] for row in results.trajectory)
    assert highest > results.steady_state[0]["stock_total"]
    assert "cannot be brought up" not in results.trajectory[0]["note"]


class FleetKeys(m.Block):
    boat_price: m.Amount = m.key(7000, "Price of a boat")


class Fleet(m.Model):
    """A fishery whose boats, once built, cannot be sold."""

    name = "fleet"
    parameters = FleetKeys
    states = [m.Animals("fish"), m.Resource("boats", "boats", "boats", with_herd=True)]
    controls = [m.Control("use", "Use", "share", highest=1), m.Control("built", "Built", "boats")]

    def year(self, state, controls, given, chance):
        effort = controls.use * state.boats
        left = state.fish * ca.exp(-effort / 1000)
        return m.Year(
            next_state=[1.5 * left / (1 + left / 2e6), 0.9 * state.boats + controls.built],
            harvest={},
            objective=state.fish - left - 100 * effort - given.boat_price * controls.built,
        )

    def typical(self, given):
        return {"fish": 5e5, "boats": 200, "built": 20}


@pytest.mark.parametrize(("price", "rate"), [(7000, 0.05), (7500, 0.05), (10_000, 0), (7000, 0.1)])
def test_a_stock_that_is_not_worth_a_boat_is_left_alone(price, rate):
    (row,) = run(Fleet, boat_price=price, discount_rate=rate).steady_state
    assert (row["status"], row["stock_total"]) == ("optimal", pytest.approx(1e6))
    # One boat would catch 1,000 for a cost of 100, and wear out by a tenth a year.
    assert row["shadow_price_boats"] == pytest.approx(900 / (1 - 0.9 / (1 + rate)), rel=1e-5)


class Hatchery(small_models.Single):
    name = "hatchery"
    controls = [m.Harvest("a"), m.Control("released", "Released", "animals", highest=500)]
    limits = [m.Limit("releases", "Releases", "animals", of=lambda year: year.controls["released"])]

    def year(self, state, controls, given, chance):
        catch, released = controls.a * state.a, controls.released
        left = state.a - catch
        return m.Year(
            next_state={"a": small_models.grown(given.first, left, left) + released},
            harvest={"a": catch},
            objective=10 * catch - 12 * released - 0.01 * released**2,
        )


def test_an_empty_lake_is_stocked_though_a_full_one_is_not():
    results = run(Hatchery, discount_rate=0.05, **{"trajectory.initial.a": 0})
    (row,), path = results.steady_state, results.trajectory
    assert row["released"] == 0 < path[0]["released"]
    assert path[-1]["stock_total"] == pytest.approx(row["stock_total"])
    assert "dies out" not in path[0]["note"]


@pytest.mark.parametrize(("most", "stocked"), [(0, False), (1, True)])
def test_an_empty_lake_is_stocked_only_if_the_rules_allow_it(most, stocked):
    keys = {"trajectory.initial.a": 0, "trajectory.years": 80, "constraints.releases.max": most}
    last = run(Hatchery, discount_rate=0.05, **keys).trajectory[-1]
    assert (last["stock_total"] > 0, "dies out" not in last["note"]) == (stocked, stocked)


class Freezer(small_models.Single):
    name = "freezer"
    states = [m.Animals("a"), m.Resource("store", "store", "animals")]

    def year(self, state, controls, given, chance):
        catch = controls.a * state.a
        left = state.a - catch
        return m.Year(
            next_state=[small_models.grown(given.first, left, left), catch],
            harvest={"a": catch},
            objective=10 * state.store,
        )


def test_a_store_that_only_the_catch_fills_is_not_held_empty():
    keys = {"first": {"rate": 0.05}, "trajectory.initial": {"a": 1000, "store": 0}}
    path = run(Freezer, discount_rate=0.2, **keys).trajectory
    assert [row["objective"] for row in path[:3]] == pytest.approx([0, 10_000, 0], abs=1e-2)


def test_a_path_that_holds_a_state_empty_against_its_equation_is_not_verified(monkeypatch):
    monkeypatch.setattr("moosectl.solve.multiperiod.reach._with_every_control", unhunted)
    keys = {"first": {"rate": 0.05}, "trajectory.initial": {"a": 1000, "store": 0}}
    assert run(Freezer, discount_rate=0.2, **keys).trajectory[0]["status"] == "failed"


class Contracted(small_models.Single):
    name = "contracted"
    limits = [m.Limit("catch", "Catch", "animals", of=lambda year: year.harvest["a"])]


def test_a_floor_on_the_catch_rules_out_ending_the_herd():
    keys = {"first": {"growth": "saturating", "rate": 0.1}, "discount_rate": 0.2}
    assert run(Contracted, **keys).steady_state[0]["status"] == "collapse"
    keys["constraints.catch.min"] = 10
    assert run(Contracted, **keys).steady_state[0]["status"] == "failed"
    # The smallest herd that can give it is 120.
    (row,) = run(Contracted, **keys, **{"constraints.herd_size.min": 125}).steady_state
    assert (row["status"], row["stock_total"]) == ("optimal", pytest.approx(125))


class Logged(small_models.Single):
    name = "logged"
    controls = [m.Harvest("a"), m.Control("cut", "Cut", "ha", highest=1)]

    def year(self, state, controls, given, chance):
        left = (1 - controls.a) * state.a * (1 - 1e-5 * controls.cut)
        return m.Year(
            next_state={"a": small_models.grown(given.first, left, left)},
            harvest={"a": controls.a * state.a},
            objective=10 * controls.a * state.a + 10 * controls.cut,
        )


def test_logging_that_harms_the_herd_a_little_does_not_save_it_from_being_sold():
    keys = {"first": {"growth": "threshold", "threshold": 0.2}, "discount_rate": 0.12}
    rows = [run(model, **keys).steady_state[0] for model in (small_models.Single, Logged)]
    assert [row["status"] for row in rows] == ["collapse", "collapse"]


class Viable(small_models.Single):
    """`link` is paid whatever the herd, and the second price too where over 950 are left."""

    name = "viable"

    def year(self, state, controls, given, chance):
        left = (1 - controls.a) * state.a
        return m.Year(
            next_state={"a": left + given.first.rate * left * (1 - left / 1000)},
            harvest={"a": controls.a * state.a},
            objective=10 * controls.a * state.a
            + given.second.price * (1 + ca.tanh((left - 950) / 5)) / 2
            + given.link,
        )

    def typical(self, given):
        return {"a": 500}


def test_a_narrow_peak_at_a_viable_herd_is_found():
    def loss(left):
        return -2 * left * (1 - left / 1000) - 225 * (1 + np.tanh((left - 950) / 5))

    best = minimize_scalar(loss, bounds=(950, 1000), options={"xatol": 1e-8})
    (row,) = run(Viable, first={"rate": 0.2}, second={"price": 450}, link=0).steady_state
    assert row["objective"] == pytest.approx(-best.fun)


def test_a_collapse_earns_what_the_model_pays_without_a_herd():
    keys = {"first": {"rate": 0.1}, "second": {"price": 0}, "link": 5000, "discount_rate": 0.2}
    (row,) = run(Viable, **keys).steady_state
    assert (row["status"], row["stock_total"], row["objective"]) == ("collapse", 0, 5000)
