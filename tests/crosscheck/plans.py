"""Checks a plan in whole animals."""

import numpy as np

from .model import GOALS, Moose, table
from .verdict import Verdict

_ROUNDING = 1e-7  # animals


def check_plan(keys, rows, goal_rows, effort=1):
    moose, statuses = Moose(keys), {row["status"] for row in rows}
    if "failed" in statuses:
        return Verdict("failed")
    verdict = Verdict("infeasible" if "infeasible" in statuses else rows[0]["status"])
    written = None
    if all(row.get("quota_total") for row in rows) and len(rows) == _length(moose):
        written = table(rows, "quota")
        verdict.faults += _against_written(moose, written, rows, goal_rows, verdict.status)
    elif verdict.status != "infeasible":
        verdict.faults.append("some years have no quotas")
    if verdict.status == "infeasible":
        rival = find_quotas(moose, written, rounds=500 * effort)
        if rival is not None:
            verdict.faults.append(f"called infeasible, but the quotas {rival} keep every rule")
    return verdict


def _length(moose):
    return moose.keys.get("plan.years", 5)


def _against_written(moose, quotas, rows, goal_rows, status):
    faults = []
    if (quotas != quotas.round()).any() or (quotas < 0).any():
        faults.append("the quotas are not whole numbers of animals")
    years = moose.simulate(moose.start(), quotas, quotas=True)
    faults += [f"its quotas give another {name}" for name in moose.misreported(years, rows)]
    misses = _goal_misses(moose, years)
    if status == "optimal":
        breaches = _rule_breaches(moose, years, quotas) | misses
        faults += [f"breaks {name}" for name, by in breaches.items() if by.item() > _ROUNDING]
    for goal in GOALS:
        met = [by.item() <= _ROUNDING for name, by in misses.items() if name.startswith(goal)]
        said = [row["met"] == "true" for row in goal_rows if goal in row["goal"]]
        if bool(met) != bool(said) or all(met) != all(said):
            faults.append(f"goals.csv has met = {said} for {goal}, which should be {all(met)}")
    return faults


def _goal_misses(moose, years):
    """By how many animals each variant misses each goal, beyond what counts as met."""
    misses, amounts = {}, moose.amounts(years)
    for rule in moose.rules(years):
        if rule.is_goal:
            asked = amounts[rule.name.split(".")[0]][0] - rule.margin
            allowed = np.maximum(0.02 * asked, np.minimum(0.5, 0.05 * asked)) if rule.exact else 0
            misses[rule.name] = np.maximum(rule.breach - allowed, 0)[:, -1]
    return misses


def _rule_breaches(moose, years, quotas):
    """By how many animals each variant breaks each yearly rule, over all years."""
    stock, total = years.stock, quotas.sum(0)
    outside = np.maximum(moose.lowest * stock - quotas, quotas - moose.highest * stock)
    excess = {
        "the number of animals there are": quotas - stock,
        "harvest_rate": outside - (moose.lowest == moose.highest),
    }
    for rule in moose.rules(years):
        if not rule.is_goal:
            excess[rule.name] = rule.breach[None] - rule.exact
    if moose.uniform:
        # Some one rate must be within an animal of every quota.
        rate = ((quotas - 1) / (stock + 1e-9)).max(0)
        excess["uniform_harvest"] = rate * stock - quotas - 1
    if "plan.max_change" in moose.keys:
        allowed = moose.keys["plan.max_change"] * total[:, :-1]
        excess["max_change"] = (abs(np.diff(total)) - allowed)[None]
    return {name: np.maximum(by, 0).sum((0, 2)) for name, by in excess.items()}


def find_quotas(moose, guess=None, rounds=500, walkers=400):
    """Whole quotas by year that keep all rules and meet the goals, or None. It anneals."""
    random, length = np.random.default_rng(0), _length(moose)
    start = np.repeat(moose.start(), walkers, axis=1)

    def fault(quotas):
        years = moose.simulate(start, quotas, quotas=True)
        return sum((_rule_breaches(moose, years, quotas) | _goal_misses(moose, years)).values())

    rates = random.random((4, walkers, 1)) * random.random((1, walkers, 1))
    rates = np.repeat(moose.lowest + rates * (moose.highest - moose.lowest), length, axis=-1)
    quotas = np.floor(moose.simulate(start, rates).shot)
    if guess is not None:
        quotas[:, : walkers // 4] = guess
    faults, longest_step = fault(quotas), max(2, moose.start().sum() / 15)
    for heat in np.geomspace(longest_step / 2, 0.02, rounds):
        if faults.min() <= _ROUNDING:
            break
        changed = random.random(quotas.shape) < 2 / (4 * length)
        steps = changed * random.choice([-1, 1], quotas.shape)
        # Under max_change a total can move far only if all years move together.
        together = random.random((walkers, 1)) < 0.25
        steps = np.where(together, random.integers(-1, 2, (4, walkers, 1)), steps)
        stride = np.floor(longest_step ** (random.random((walkers, 1)) ** 2))
        tried = np.maximum(quotas + steps * stride, 0)
        tried_faults = fault(tried)
        taken = tried_faults < faults + heat * random.exponential(size=walkers) * 0.3
        quotas[:, taken], faults[taken] = tried[:, taken], tried_faults[taken]
    best = faults.argmin()
    return quotas[:, best].T.astype(int).tolist() if faults[best] <= _ROUNDING else None
