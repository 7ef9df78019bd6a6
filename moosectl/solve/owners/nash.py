"""Separate management: the steady state in which each owner's rates are the best reply.

Candidates meet all owners' KKT conditions (game.py), and are sought from several starts. One counts
only if the ordinary search, run on each owner's problem with the others' rates held, returns to it.
Where none does, the owners reply to each other in turn, and each round gives a new start.
"""

from functools import cached_property
from itertools import cycle

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.notes import NO_NOTES, Reason, Status
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import AT_BOUND, TIE
from moosectl.solve.multiperiod.pulsing import may_pulse
from moosectl.solve.owners.game import FINE, NEAR, ROUGH, Game, Roots
from moosectl.solve.owners.problem import keepers
from moosectl.solve.rules.equilibria import dominant_eigenvalue
from moosectl.solve.rules.rule import STRIDE, Rule, healthy_herd
from moosectl.solve.steady.admissible import growing_back
from moosectl.solve.steady.optima import Continuations, optima

_RANDOM_STARTS, _ROUNDS, _EASINGS = 3, 4, 4
_USUAL, _LIGHT, _HARD = 0.15, 0.02, 0.5  # rates to start from
_START_SIZES = (0.05, 5)  # against the typical state
_SAME_STATE = 1e-4  # as a share of the typical one


class Nash:
    """`around` has solved points close to these, which then stand in for the starts."""

    def __init__(
        self, system: System, parameters: Array, cold: bool = False, around: "Nash | None" = None
    ) -> None:
        self.system, self.parameters, self.cold, self.around = system, parameters, cold, around
        self.game, self.typical = system.built(Game), system.scales(parameters).typical
        self.healthy = healthy_herd(system, parameters)
        self.answers = Answers.blank(system, len(parameters))
        self.continuations: dict[tuple[object, ...], Continuations] = {}  # by owner and fates
        self.equilibria = np.zeros(len(parameters), dtype=int)
        self.tried: list[Array] = []  # states by row, or NaN
        if around and around.answers.has_herd.any():
            self._follow(around)
        if len(rows := self._open()):
            self._from_starts(rows)
        if len(rows := self._open()):
            self._without_any_herd(rows)
        if len(rows := self._open()):
            self._by_turns(rows)
        self.answers.end(self._open(), Status.FAILED, Reason.NO_EQUILIBRIUM())
        for row in np.flatnonzero(self.equilibria > 1).tolist():
            self.answers.remark([row], Reason.SEVERAL_EQUILIBRIA(int(self.equilibria[row])))
        self.answers.remark(np.flatnonzero(self.answers.close_call), Reason.CLOSE_CALL())

    @cached_property
    def unified(self) -> Answers:
        return optima(self.system, self.parameters, self.cold).answers

    def _open(self) -> Array:
        return np.flatnonzero(self.answers.status == Status.FAILED)

    def _follow(self, around: "Nash") -> None:
        known, rows = np.flatnonzero(around.answers.has_herd), np.arange(len(self.parameters))
        varying = np.ptp(np.vstack([self.parameters, around.parameters]), axis=0) > 0
        gaps = abs(self.parameters[:, None, varying] - around.parameters[known][:, varying])
        near = around.answers.take(known[gaps.sum(axis=2).argmin(axis=1)])
        fine = np.full(len(rows), NEAR)
        self._consider(rows, self.game.roots(self.parameters, near.state, near.controls, fine))

    def _from_starts(self, rows: Array) -> None:
        """Even rates, each owner hunting hard while the others hold back, and seeded rates."""
        count = self.system.controls.numel()
        starts = [np.full(count, _USUAL)]
        starts += [np.where(owner.own, _HARD, _LIGHT) for owner in self.game.owners.values()]
        starts += list(np.random.default_rng(0).uniform(0, 1, (_RANDOM_STARTS, count)) ** 2)
        ends = self.system.control_range(self.parameters[rows])
        found = [
            self._roots_from(rows, rates.clip(*ends), smoothing)
            for rates, smoothing in zip(starts, cycle((ROUGH, FINE)))
        ]
        # Each row's roots come first, so that one pass verifies as many rows as it can.
        order = np.argsort([~one.found for one in found], axis=0, kind="stable")
        parts = [np.array(part) for part in zip(*found, strict=True)]
        for chosen in order:
            self._consider(rows, Roots(*(part[chosen, np.arange(len(rows))] for part in parts)))

    def _settled(self, rows: Array, controls: Array) -> Array:
        system, parameters = self.system, self.parameters[rows]
        amounts = controls * system.scales(parameters).control_units
        start = self.healthy[rows]
        return system.built(Rule, "fixed_rates").advance(start, amounts, parameters, 2 * STRIDE)

    def _roots_from(self, rows: Array, controls: Array, smoothing: float) -> Roots:
        """Rates that would leave next to nothing of some state are eased first."""
        low = self.system.control_range(self.parameters[rows]).low
        for _ in range(_EASINGS):
            sizes = np.nan_to_num(self._settled(rows, controls) / self.typical[rows], nan=1)
            if not (few := sizes.min(axis=1) < _START_SIZES[0]).any():
                break
            controls[few] = (controls + low)[few] / 2
        state = sizes.clip(*_START_SIZES) * self.typical[rows]
        start = state, controls, np.full(len(rows), smoothing)
        return self.game.roots(self.parameters[rows], *start)

    def _without_any_herd(self, rows: Array) -> None:
        """What one manager cannot keep alive, or within the constraints, several cannot either."""
        for row in rows.tolist():
            status, note = self.unified.status[row], self.unified.note[row]
            if status == Status.INFEASIBLE or (
                status == Status.COLLAPSE and Reason.NONE_PAYS not in note
            ):
                self.answers.end([row], status, note)

    def _by_turns(self, rows: Array) -> None:
        system = self.system
        low, high = system.control_range(self.parameters)
        controls, state = low.copy(), self.typical.copy()
        for _ in range(_ROUNDS):
            ended, gone = np.ones(len(rows), dtype=bool), np.zeros(state[rows].shape, dtype=bool)
            for name, owner in self.game.owners.items():
                reply = self._reply(name, rows, controls[rows])
                own = np.ix_(rows, owner.own)
                unpaid = np.array([Reason.NONE_PAYS in note for note in reply.note])[:, None]
                taken = owner.hunts[HERD] | ~owner.hunts[HERD].any()
                kept = np.where(unpaid & taken, high[own], controls[own])
                controls[own] = np.where(reply.has_herd[:, None], reply.controls, kept)
                state[rows[reply.has_herd]] = reply.state[reply.has_herd]
                ended &= (collapsed := reply.status == Status.COLLAPSE)
                gone[collapsed] |= owner.populations[HERD]
            settled = self._settled(rows, controls[rows])
            ended &= system.is_gone(settled, self.parameters[rows])
            for start in (settled * ~gone, state[rows] * ~gone):
                near = start, controls[rows], np.full(len(rows), NEAR)
                self._consider(rows, self.game.roots(self.parameters[rows], *near))
            ended &= ~self.answers.has_herd[rows]
            self.answers.end(rows[ended], Status.COLLAPSE, Reason.RUN_DOWN_BY_OWNERS())
            if not len(rows := self._open()):
                return

    def _reply(self, name: str, rows: Array, controls: Array) -> Answers:
        """The owner's optimum, with the others' `controls` held. A neighbour's herd that has the
        same fate however hard this owner hunts is taken to have that fate."""
        owner, ends = self.game.owners[name], self.system.control_range(self.parameters[rows])
        facing = owner.facing(self.parameters[rows], controls)
        theirs = np.array([p for p in owner.populations if p not in self.system.populations], str)
        deaths, replies = np.zeros((len(rows), len(theirs))), Answers.blank(owner, len(rows))
        for own in (hunts := (controls, *ends)) if len(theirs) else ():
            later = self._settled(rows, np.where(owner.own, own, controls))
            deaths += np.column_stack([owner.is_gone(later, facing, p) for p in theirs]) / len(
                hunts
            )
        for kind in np.unique(deaths, axis=0):
            at = np.flatnonzero((deaths == kind).all(axis=1))
            fates = (
                frozenset(theirs[kind > 1 - TIE].tolist()),
                frozenset(theirs[kind == 0].tolist()),
            )
            known = self.around.continuations.get((name, *fates)) if self.around else None
            best = optima(owner, facing[at], self.cold, around=known, fates=fates)
            self.continuations.setdefault((name, *fates), best.continuations)
            replies.put(at, best.answers)
        return replies

    def _same(self, rows: Array, one: Array, other: Array) -> Array:
        return (abs(one - other) / (self.typical[rows] + one)).max(axis=1) < _SAME_STATE

    def _consider(self, rows: Array, roots: Roots, retries: int = _ROUNDS) -> None:
        """Verifies the candidates that are new, and keeps each row's best. A reply that beats a
        candidate is the next start."""
        system = self.system
        new = roots.found & ~system.is_gone(roots.state, self.parameters[rows])
        for earlier in self.tried:
            new &= ~self._same(rows, roots.state, earlier[rows])
        point = self.parameters[rows[new]], roots.state[new], roots.controls[new]
        new[new] = ~growing_back(system, *point).any(axis=1) if new.any() else False
        if not len(rows := rows[new]):
            return
        roots = Roots(*(part[new] for part in roots))
        self.tried.append(np.full(self.typical.shape, np.nan))
        self.tried[-1][rows] = roots.state

        (found, beaten_by), parameters = self._verified(rows, roots), self.parameters[rows]
        self.equilibria[rows] += found.has_herd
        value, held = (
            system.step(one.state, one.controls, parameters).objective
            for one in (found, self.answers.take(rows))
        )
        wins = found.has_herd & ~(value <= held + TIE * abs(held))
        self.answers.put(rows[wins], found.take(np.flatnonzero(wins)))
        if retries and len(at := np.flatnonzero(beaten_by.has_herd)):
            start = beaten_by.state[at], beaten_by.controls[at], np.full(len(at), NEAR)
            self._consider(rows[at], self.game.roots(parameters[at], *start), retries - 1)

    def _verified(self, rows: Array, roots: Roots) -> tuple[Answers, Answers]:
        """Each candidate as an answer, and where it fails, the herd after the better reply."""
        system, parameters = self.system, self.parameters[rows]
        found, beaten_by = (Answers.blank(system, len(rows)) for _ in range(2))
        found.status[:], found.residuals[:] = Status.EQUILIBRIUM, roots.residuals
        found.state[:], found.controls[:] = roots.state, roots.controls
        found.prices[:] = np.where(roots.state > 0, roots.prices, np.nan)
        for name, owner in self.game.owners.items():
            if not len(at := np.flatnonzero(found.has_herd)):
                break
            state, controls = roots.state[at], roots.controls[at]
            facing = owner.facing(parameters[at], controls)
            reply, scales = self._reply(name, rows[at], controls), owner.scales(facing)
            earned = owner.step(state, controls[:, owner.own], facing).objective
            gain = owner.step(reply.state, reply.controls, facing).objective - earned
            # Without discounting, any point of a level ridge is a best reply.
            there = self._same(rows[at], state, reply.state) | (facing[:, system.discount] == 0)
            level = abs(gain) <= AT_BOUND * (abs(earned) + scales.size * scales.unit_value)
            gone = (reply.status == Status.COLLAPSE) & owner.is_gone(state, facing)
            found.close_call[at] |= reply.close_call
            found.remark(at[gone], Reason.OWN_HERD_GONE(name))
            if not self.around:
                priced = np.flatnonzero(np.isfinite(reply.prices).all(axis=1))
                pulses = may_pulse(owner, facing[priced], reply.take(priced))
                found.remark(at[priced[pulses]], Reason.OWNER_MAY_PULSE(name))
            lost = ~(gone | (reply.has_herd & there & level))
            found.end(at[lost], Status.FAILED, NO_NOTES)
            controls[:, owner.own] = reply.controls
            beaten_by.status[at[lost]] = reply.status[lost]
            beaten_by.state[at[lost]], beaten_by.controls[at[lost]] = (
                reply.state[lost],
                controls[lost],
            )

        for bound, price in zip(self.game.limits, roots.multipliers.T, strict=True):
            if system.built(_is_shared, bound.key):
                found.remark(
                    np.flatnonzero(found.has_herd & (abs(price) > TIE)),
                    Reason.SHARED_LIMIT(bound.key),
                )
        amounts = roots.controls * system.scales(parameters).control_units
        *_, slopes = system.built(Rule, "fixed_rates").slopes(roots.state, amounts, parameters)
        found.eigenvalue[:] = dominant_eigenvalue(slopes * (roots.state > 0)[:, None])
        return found, beaten_by


def _is_shared(system: System, key: str) -> bool:
    return any(keepers(system, bound)[1:] for bound in system.bounds if bound.key == key)
