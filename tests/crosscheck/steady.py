"""Checks a reported steady state, and the verdicts `collapse` and `infeasible`."""

import copy
import re
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from .climb import Ending, Horizon
from .model import STATES, Moose, column, table
from .search import Search
from .verdict import Verdict

STARTS = 12
GONE = 0.01  # of the herd that was to be shot out


class Herd(NamedTuple):
    state: np.ndarray
    rates: np.ndarray
    objective: float


def check_steady(keys, row, effort=1):
    moose, verdict = Moose(_last_values(keys)), Verdict(row["status"])
    if verdict.status == "failed" or (verdict.status == "collapse" and row["close_call"]):
        return verdict
    lasting = _best_herd(moose, STARTS * effort)
    if verdict.status == "optimal":
        _check_optimum(moose, row, lasting, verdict)
    elif verdict.status == "collapse":
        verdict.faults += _against_collapse(moose, lasting)
    elif lasting:
        verdict.faults.append(f"called {verdict.status}, but {_describe(lasting)} keeps every rule")
    return verdict


def _last_values(keys):
    """A steady state is that of a schedule's last values."""
    schedule = keys.get("trajectory.schedule", {})
    last = {key: by_year[max(by_year, key=int)] for key, by_year in schedule.items()}
    return {key: value for key, value in keys.items() if key != "trajectory.schedule"} | last


def _describe(herd):
    state, rates = herd.state.ravel().round(1).tolist(), herd.rates.ravel().round(3).tolist()
    return f"the herd {state} at rates {rates}, earning {herd.objective:,.1f},"


def _check_optimum(moose, row, lasting, verdict):
    state, rates = table([row], "stock", STATES), table([row], "harvest_rate")
    year = moose.year(state, np.clip(rates, 0, 1))
    if not abs(year.next_state - state).max() <= 1e-6 * state.sum():
        verdict.faults.append("does not hold still")
    verdict.faults += [f"its rates give another {name}" for name in moose.misreported(year, [row])]
    verdict.faults += [f"breaks {name}" for name in moose.broken(year, rates)]

    reported, rivals = Herd(state, rates, row["objective"]), [lasting]
    if moose.discount_rate:
        rivals = [_rest_point(moose, lasting), _climb(moose, reported, anchor=state)]
    # With discounting, a larger herd must also earn the interest on its further animals.
    rent = moose.discount_rate / (1 + moose.discount_rate) * table([row], "shadow_price", STATES)

    def worth(herd):
        return herd.objective - (rent * herd.state).sum()

    rival = max(filter(None, rivals), key=worth, default=reported)
    # A much smaller herd is no rival if the rules do not let this one be brought down to it.
    few = rival.state.sum() * 1.5
    if few < state.sum() and not _can_be_brought_down(moose, state, few, goals_from=25):
        rival = reported
    gain, scale = worth(rival) - worth(reported), abs(reported.objective)
    verdict.shortfall = max(gain, 0) / max(scale, year.income.item() / 10, 1e-9)
    # The anchor iteration stops short of its rest point, so it is less exact than a plain search.
    slack = 1e-4 if moose.discount_rate else 1e-6
    if gain > slack * scale + 1e-6 * moose.animal_value * moose.size:
        verdict.faults.append(f"{_describe(rival)} beats {reported.objective:,.1f}")

    if row["close_call"]:
        return
    # A herd that is kept for its pulses earns their gain too, which is taken on trust here.
    if claim := re.search(r"only if it is hunted in pulses.*?at least ([\d,]+)", row["note"]):
        reported = reported._replace(objective=reported.objective + int(claim[1].replace(",", "")))
    if moose.discount_rate:
        if _running_down_pays(moose, reported, 15, margin=1e-3, to_the_last=True):
            verdict.faults.append("shooting the herd out earns more than keeping it")
    elif reported.objective < 0 and _can_be_shot_out(moose, state, goals_from=0):
        verdict.faults.append("kept at a loss, though the rules allow shooting it out")


def _against_collapse(moose, lasting):
    if lasting is None:
        unruled = {key: value for key, value in moose.keys.items() if "constraints." not in key}
        healthy = _best_herd(Moose(unruled | {"constraints.calf_female": False}), STARTS)
        if healthy and not _can_be_shot_out(moose, healthy.state, goals_from=15):
            return ["called collapse, but the rules let the herd neither last nor be shot out"]
        return []
    if not _can_be_shot_out(moose, lasting.state, goals_from=0):
        return [f"called collapse, but {_describe(lasting)} cannot be shot out under the rules"]
    herd = (_rest_point(moose, lasting) or lasting) if moose.discount_rate else lasting
    if herd.objective <= 1e-6 * moose.animal_value * moose.size:
        return []
    if moose.discount_rate and any(
        _running_down_pays(moose, herd, years, margin=-1e-4) for years in (15, 50, 150)
    ):
        return []
    return [f"called collapse, but {_describe(herd)} pays"]


def _best_herd(moose, starts):
    """The lasting herd that earns most in a year, or None."""
    random, found = np.random.default_rng(0), []
    for start in range(starts):
        state = column(random.uniform(0.1, 1, 3)) * moose.size * random.choice([0.3, 1, 1, 2.5])
        rates = column(random.uniform(0, 0.6, 4))
        if start % 2:  # taking all of a class leaves none for the predators: a peak of its own
            rates[random.choice([1, 3, 3])] = 1
        found.append(_climb(moose, Herd(state, rates, 0)))
    return max(filter(None, found), key=lambda herd: herd.objective, default=None)


def _rest_point(moose, herd):
    """Where the discounted problem comes to rest, or None if the herd dwindles away."""
    for _ in range(2000):
        if herd is None or herd.state.sum() < 1e-3 * moose.size:
            return None
        herd, anchor = _climb(moose, herd, anchor=herd.state), herd.state
        if herd and abs(herd.state - anchor).max() < 1e-7 * anchor.sum():
            return herd
    return None


def _climb(moose, herd, anchor=None):
    """The nearby best herd that holds still; with an anchor, whose growth pays the interest."""
    exact = [rule.exact for rule in moose.rules(moose.year(herd.state, herd.rates))]
    exact = np.array([True] * (3 + 3 * moose.uniform) + exact)
    latest = {}

    def outputs(point):
        """The loss and the constraints, each with its gradient as imaginary part."""
        if point.tobytes() not in latest:
            probes = (point[:, None] + 1e-40j * np.eye(7))[..., None]
            state, rates = probes[:3] * moose.size, probes[3:]
            year, total = moose.year(state, rates), state.sum(0)
            interest = 0 if anchor is None else moose.discount_rate * (state - anchor)
            rows = [-year.objective / (moose.animal_value * moose.size)]
            rows.extend((year.next_state - state - interest) / total)
            rows.extend(rates[1:] - rates[0] if moose.uniform else [])
            rows.extend(rule.margin / total for rule in moose.rules(year))
            latest.clear()
            latest[point.tobytes()] = np.array(rows)[..., 0]
        return latest[point.tobytes()]

    def constraint(kind, chosen):
        return {
            "type": kind,
            "fun": lambda point: outputs(point)[1:][chosen, 0].real,
            "jac": lambda point: outputs(point)[1:][chosen].imag * 1e40,
        }

    lower = np.append(np.full(3, 1e-6), moose.lowest)
    upper = np.append(np.full(3, 30), moose.highest)
    point = minimize(
        lambda point: (outputs(point)[0, 0].real, outputs(point)[0].imag * 1e40),
        np.clip(np.append(herd.state / moose.size, herd.rates), lower, upper),
        jac=True,
        method="SLSQP",
        bounds=list(zip(lower, upper, strict=True)),
        constraints=[constraint("eq", exact), constraint("ineq", ~exact)],
        options={"ftol": 1e-13, "maxiter": 100},
    ).x
    margins = outputs(point)[1:, 0].real
    if not np.where(exact, abs(margins), -margins).max() < 1e-8:
        return None
    state, rates = column(point[:3]) * moose.size, column(point[3:])
    return Herd(state, rates, moose.year(state, rates).objective.item())


def _needs_a_herd(moose):
    bounds = (moose.bounds[name] for name in ("herd_size", "density_after_hunt"))
    return any(bound.get("min") or bound.get("exact") for bound in bounds)


def _can_be_shot_out(moose, state, goals_from):
    """Whether hunting that aims at nothing but a small herd gets rid of it."""
    few = GONE * min(state.sum(), moose.size)
    return not _needs_a_herd(moose) and _can_be_brought_down(moose, state, few, goals_from)


def _can_be_brought_down(moose, state, few, goals_from):
    pest = copy.copy(moose)
    pest.weight, pest.counts_animals, pest.discount_rate = 0 * moose.weight, False, 0
    pest.cost, pest.animal_value = column([0.1] * 4), 1
    ending = Ending(prices=column([-1, -3, -1]))
    while state.sum() > few:
        path = Search().best(Horizon(pest, state, 25, goals_from, ending, state.sum()))
        if path is None or path.years.next_state[..., -1].sum() > 0.97 * state.sum():
            return False
        state, goals_from = path.years.next_state[..., -1:], 0
    return True


def _running_down_pays(moose, herd, years, margin, to_the_last=False):
    """Whether some years of hunting, with no income after, earn more than staying for ever."""
    if _needs_a_herd(moose):
        return False
    for_ever = (1 + moose.discount_rate) / moose.discount_rate
    # What is left goes on costing, with its calves, at most for ever.
    ending = Ending(prices=column([-2 * moose.cost.max() * for_ever] * 3))
    horizon = Horizon(moose, herd.state, years, 0, ending, herd.state.sum())
    path = Search().best(horizon)
    if path is None or (to_the_last and path.years.next_state[..., -1].sum() > GONE * horizon.herd):
        return False
    staying = herd.objective * for_ever
    return path.worth > staying + margin * abs(staying)
