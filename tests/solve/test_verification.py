"""Each check that makes an answer verified, on a point that fails that check alone."""

import casadi as ca
import numpy as np
import pytest
from conftest import scenario, solve
from crosscheck.model import Moose

import moosectl
from moosectl import modelling as m
from moosectl.solve.core import optimisers, system
from moosectl.solve.core.system import system_of, vector_of
from moosectl.solve.multiperiod.cycles import CycleSearch
from moosectl.solve.paths.heading import heading_of
from moosectl.solve.paths.planner import Planner
from moosectl.solve.states import steady_state
from moosectl.solve.steady import newton, search
from moosectl.solve.steady.polish import bases
from moosectl.solve.steady.programs import Program


def peak_of(keys):
    (case,) = scenario(keys).cases
    return steady_state(case).findings[0].peak, vector_of(case)


def checked(peak, parameters, steps=0):
    point = peak.variables[None], peak.multipliers[None], parameters[None]
    return newton.converge(peak.program, *point, np.array(peak.active), steps)


def only_faulty(points):
    return [
        name
        for name, size in zip(
            ("dynamics", "constraints", "first_order"), points.residuals[0], strict=True
        )
        if size > 1e-9
    ]


def changed(parameters, system, key, value):
    parameters = parameters.copy()
    parameters[system.names.index(key)] = value
    return parameters


@pytest.mark.parametrize(
    ("key", "value", "fault"),
    [
        ("biology.female_share", 0.5001, "dynamics"),
        ("constraints.herd_size.max", 1900, "constraints"),
        ("economics.meat_price", 76, "first_order"),
    ],
)
def test_an_optimum_of_other_parameters_does_not_verify(key, value, fault):
    peak, parameters = peak_of({"constraints.herd_size.max": 2500})
    assert checked(peak, parameters).verified[0]
    points = checked(peak, changed(parameters, peak.program.system, key, value))
    assert fault in only_faulty(points)
    assert not points.verified[0]


def test_a_bound_that_pulls_the_wrong_way_does_not_verify():
    # Past the switch, calves should be shot. Holding their rate at 0 meets all other conditions.
    peak, parameters = peak_of({"predation.multiplier": 4.8})
    points = checked(
        peak, changed(parameters, peak.program.system, "predation.multiplier", 5.2), 30
    )
    assert points.multipliers[0, list(peak.active)].min() < -1e-4
    assert only_faulty(points) == ["first_order"]
    assert not points.verified[0]


class Parameters(m.Block):
    amenity: m.Amount = m.key(0.01, "Value of an animal alive")
    ripple: m.Amount = m.key(0.0, "Gives the value several peaks")
    drain: float = m.key(0.0, "Males lost for each female")


class Enjoyed(m.Model):
    """Logistic growth at 0.4 to 1,000, with the log of the harvest as its value."""

    name = "enjoyed"
    parameters = Parameters
    states = [m.Animals("female"), m.Animals("male")]
    controls = [m.Harvest("female")]

    def year(self, state, controls, given, chance):
        herd, shot = state.female, controls.female * state.female
        return m.Year(
            next_state=[herd + 0.4 * herd * (1 - herd / 1000) - shot, (0.1 - given.drain) * herd],
            harvest=shot,
            objective=ca.log(shot + m.TINY)
            + given.amenity * herd
            + given.ripple * ca.cos(herd / 50),
        )

    def typical(self, given):
        return [500, 50]


def stationary(keys, state, rate):
    """The point that Newton steps lead to from near it, with no bound active."""
    (case,) = scenario(keys).cases
    program, parameters = system_of(case).built(Program, frozenset()), vector_of(case)
    start = program.variables_at(np.array(state), np.array([rate]), parameters)
    ((active, multipliers, _),) = bases(program, start, parameters, frozenset())
    point = start[None], multipliers[None], parameters[None]
    points = newton.converge(program, *point, np.array(active), 100)
    return points, program.state_at(points.variables[0], parameters)[0]


def test_the_bottom_of_a_valley_does_not_verify():
    # Profit is 8000 (0.47 X (1 - X / 3500) - 5 √X) - 1900 X, and is level at two herds.
    keys = {"model": "biomass", "predation": {"rates": 5, "exponent": 0.5}}
    level = np.sort(np.roots([-0.94 / 3500, 0, 0.47 - 1900 / 8000, -2.5]).real)[1:] ** 2
    for herd, is_peak in zip(level, (False, True), strict=True):
        rate = 0.47 * (1 - herd / 3500) - 5 / herd**0.5
        points, found = stationary(keys | {"economics.browsing_cost": 1900}, [1.01 * herd], rate)
        assert (found, only_faulty(points)) == (pytest.approx(herd), [])
        assert points.verified[0] == is_peak


def test_a_rest_point_that_paths_lead_away_from_does_not_verify():
    # All is concave, and the rest points solve δ - growth'(X) = amenity · growth(X).
    moosectl.add_model(Enjoyed)
    for share, attracts in zip(np.sort(np.roots([4, -3.2, 0.1])), (False, True), strict=True):
        state, keys = [1010 * share, 101 * share], {"model": "enjoyed", "discount_rate": 0.5}
        points, found = stationary(keys, state, 0.4 * (1 - share))
        assert (found, only_faulty(points)) == (pytest.approx(1000 * share), [])
        assert points.verified[0] == attracts


def test_a_negative_class_does_not_verify():
    moosectl.add_model(Enjoyed)
    for drain, faults in ((0.05, []), (0.15, ["constraints"])):
        points, _ = stationary(
            {"model": "enjoyed", "drain": drain}, [900, (0.1 - drain) * 900], 0.04
        )
        assert only_faulty(points) == faults


def test_a_lesser_peak_is_no_answer_where_a_better_point_did_not_verify(monkeypatch):
    moosectl.add_model(Enjoyed)
    keys = {"model": "enjoyed", "ripple": 1, "amenity": 0}
    best, honest = peak_of(keys)[0].value, search.polish

    def missing_the_best(*arguments):
        return peak if (peak := honest(*arguments)) and peak.value < best - 0.01 else None

    monkeypatch.setattr(search, "polish", missing_the_best)
    (row,) = solve(keys).steady_state
    assert (row["status"], row["objective"]) == ("failed", None)
    assert "the best point found" in row["note"]


def other_dynamics(arguments):
    equal = arguments["lbg"] == arguments["ubg"]
    return {side: arguments[side] - 1e-4 * equal for side in ("lbg", "ubg")}


def no_constraints(arguments):
    return {"lbg": np.where(arguments["ubg"] == np.inf, -np.inf, arguments["lbg"])}


def another_price(arguments):
    return {"p": np.where(arguments["p"] == 75, 80, arguments["p"])}


@pytest.mark.parametrize(
    ("kind", "misstated"), list(enumerate([other_dynamics, no_constraints, another_price]))
)
def test_the_optimal_path_of_another_problem_does_not_verify(kind, misstated, monkeypatch):
    (case,) = scenario({"regime": "LOF"}).cases
    final = steady_state(case)
    start = final.answers.state[0] / 2
    planner = Planner(case, heading_of(case, final, start), 0)
    task = planner.task(start, 0, 10, 10)
    assert planner.solve(task).verified

    honest = optimisers.Ipopt.__call__
    monkeypatch.setattr(
        optimisers.Ipopt, "__call__", lambda self, **given: honest(self, **given | misstated(given))
    )
    found = planner.solve(task)
    assert found.message == "Solve_Succeeded"
    assert np.flatnonzero(found.residuals.max(axis=0) > 1e-6).tolist() == [kind]
    assert not found.verified


@pytest.mark.parametrize(
    "rules",
    [
        {},
        {"constraints.harvest_rate.female": 0.08, "constraints.males_per_female.min": 0.3},
        {"constraints.calf_share": 0.3},
    ],
)
def test_sqp_cycles_close_keep_the_rules_and_earn_what_they_claim(rules):
    prey = {"calf": 0.7, "yearling": 0.15, "female": 0.1, "male": 0.05}
    keys = rules | {"regime": "OM", "predation.predators.wolves": {"kills": 120, "prey": prey}}
    (case,) = scenario(keys).cases
    cycle_search = CycleSearch(system_of(case), vector_of(case), steady_state(case).answers)
    cycles, moose = cycle_search.found(), Moose(keys)
    assert cycles
    for cycle in cycles:
        start, rates = cycle.orbit.states[0], cycle.orbit.controls.T[:, None]
        years = moose.simulate(start[:, None, None], rates)
        assert years.next_state[..., -1].ravel() == pytest.approx(start, abs=1e-3)
        assert not moose.broken(years, rates)
        assert years.objective.mean() == pytest.approx(cycle_search.level + cycle.gain, abs=1)


def test_a_casadi_without_daqp_finds_the_same_peak_and_cycle(monkeypatch, capfd):
    prey = {"calf": 0.7, "yearling": 0.15, "female": 0.1, "male": 0.05}
    keys = {"regime": "OM", "predation.predators.wolves": {"kills": 120, "prey": prey}}
    (usual,) = solve(keys).steady_state
    monkeypatch.setattr(ca, "has_conic", lambda name: False)
    monkeypatch.setattr(optimisers, "_DAQP", None)
    monkeypatch.setattr(system, "_systems", {})
    (row,) = solve(keys).steady_state
    assert row["objective"] == pytest.approx(usual["objective"])
    assert "cycle" in row["note"] and row["note"] == usual["note"]
    assert capfd.readouterr() == ("", "")
