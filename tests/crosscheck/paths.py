"""Checks a reported path."""

import numpy as np

from .climb import Ending, Horizon
from .model import STATES, Moose, table
from .search import Search, stretched
from .verdict import Verdict

BEATEN = 1e-3
MOVES = 24
# The last year favours pulses of one phase, so a path is beaten only if it is at all three lengths.
WITHOUT_TARGET = 90  # more years
EXTRA_YEARS = (25, 26, 27)


def check_path(keys, steady, rows, effort=1):
    moose = Moose(keys)
    statuses = {row["status"] for row in rows} or {steady["status"]}
    if "failed" in statuses:
        return Verdict("failed")
    if "infeasible" in statuses:
        return Verdict("infeasible", _against_infeasible(moose, steady))

    verdict = Verdict(rows[0]["status"])
    start = moose.start() if moose.start() is not None else table(rows[:1], "stock", STATES)
    rates = table(rows, "harvest_rate")
    years = moose.simulate(start, np.clip(rates, 0, 1))
    verdict.faults += [f"its rates give another {name}" for name in moose.misreported(years, rows)]
    verdict.faults += [f"breaks {name}" for name in moose.broken(years, rates, len(rows) - 1)]
    if verdict.faults:
        return verdict

    contest = _Contest(moose, steady, start, np.clip(rates, 0, 1), years)
    if "another steady state" in rows[0].get("note", ""):  # which this check does not know
        contest.steady, contest.further = {"status": "elsewhere"}, WITHOUT_TARGET
    verdict.shortfall = contest.shortfall(MOVES * effort)
    if verdict.shortfall is None:
        verdict.faults.append("no way was found to keep the rules after the reported years")
    elif verdict.shortfall > BEATEN:
        verdict.faults.append(f"beaten by {verdict.shortfall:.3%}: {contest.difference()}")
    return verdict


def _whole_horizon(moose, steady, start, reported, extra):
    ending, herd = Ending(), start.sum()
    if steady["status"] == "optimal":
        target = table([steady], "stock", STATES)
        prices = table([steady], "shadow_price", STATES)
        # A weaker pull would let a herd that barely pays be shot out, as if time ended here.
        ending = Ending(prices, target, pull=10 * moose.animal_value / target.sum())
        herd = max(herd, target.sum())
    return Horizon(moose, start, reported + extra, reported - 1, ending, herd)


def _against_infeasible(moose, steady):
    """Goals bind for ever, so a rival must also arrive where it can stay."""
    if moose.start() is None or steady["status"] not in ("optimal", "collapse"):
        return []
    horizon = _whole_horizon(moose, steady, moose.start(), moose.keys["trajectory.years"], 40)
    horizon.ending.pull *= 10
    rival = Search().best(horizon)
    if rival is None:
        return []
    gap = abs(rival.years.next_state[..., -1:] - horizon.ending.target).sum()
    return ["called infeasible, but a path keeps every rule"] if gap < 0.02 * horizon.herd else []


class _Contest:
    """The reported years with their best continuation, against the best path from year 0."""

    def __init__(self, moose, steady, start, rates, years):
        self.moose, self.steady, self.start, self.search = moose, steady, start, Search()
        self.rates, self.last_state = rates, years.next_state[..., -1:]
        self.reported = rates.shape[-1]
        self.own, self.rival, self.further = None, None, 0

    def shortfall(self, moves):
        # Without predators in numbers there is seldom more than one peak.
        moves = moves if self.moose.kills else moves // 3
        shortfalls = []
        for extra in EXTRA_YEARS:
            shortfall = self._shortfall_over(extra + self.further, moves)
            if shortfall is None:
                break
            shortfalls.append(shortfall)
            if shortfall <= BEATEN:
                break
        return min(shortfalls, default=None)

    def _shortfall_over(self, extra, moves):
        whole = _whole_horizon(self.moose, self.steady, self.start, self.reported, extra)
        rest = Horizon(
            self.moose, self.last_state, extra, 0, whole.ending, whole.herd, self.reported
        )
        guesses = [stretched(self.own.rates, extra)] if self.own else []
        own = self.search.best(rest, moves // 3, guesses)
        own = own or self.search.best(rest, moves // 3, [self._held_still(extra)])
        if own is None:
            return None
        if self.rival:
            rival = self.search.best(whole, moves // 3, [stretched(self.rival.rates, whole.length)])
        else:
            rival = self.search.best(whole)
            rival = self.search.best(whole, moves, [self._joined(own)], rival)

        # What the rival learnt about the later years must serve the reported path too.
        for own_moves in (2, moves):
            if rival:
                tails = [rival.rates[..., self.reported :]]
                own = self.search.best(rest, own_moves, tails, own)
            joined = whole.follow(self._joined(own))
            if joined is None:
                return None
            gross = joined.years.income[0] @ whole.weights
            scale = max(
                abs(joined.present_value), gross / 10, whole.herd * self.moose.animal_value / 10
            )
            shortfall = max(rival.worth - joined.worth, 0) / scale if rival else 0.0
            if shortfall <= BEATEN:
                break
        self.own, self.rival = own, rival
        return float(shortfall)

    def _held_still(self, length):
        return np.repeat(self.rates[..., -1:], length, axis=-1)

    def _joined(self, continuation):
        return np.concatenate([self.rates, continuation.rates], axis=-1)

    def difference(self):
        rates = self.rival.rates[:, 0, : self.reported]
        year = abs(rates - self.rates[:, 0]).max(0).argmax()
        theirs, ours = (np.round(of[:, year], 2).tolist() for of in (self.rates[:, 0], rates))
        return f"in year {year}, rates of {ours} in place of {theirs}"
