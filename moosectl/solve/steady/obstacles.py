"""Why no herd can last: a phase-one program, and a smallest set of conflicting constraints."""

from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.notes import Reason, Status, constraint_names
from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import EXACT
from moosectl.solve.multiperiod.task import Guess
from moosectl.solve.rules.equilibria import LONGEST, equilibria
from moosectl.solve.rules.rule import healthy_herd, no_hunting
from moosectl.solve.steady.findings import Finding
from moosectl.solve.steady.polish import Peak, polish
from moosectl.solve.steady.programs import Program

NO_SLACK = 1e-10  # less than this counts as none
_IPOPTS_NONE = 10 * NO_SLACK  # it stops about this short of 0
_FEASIBLE = 1e-8  # IPOPT's endings that miss their rows by more are not counted
_SAME_SLACK = 1e-4  # as a share, for an amount that does not verify but is found twice
_ENDINGS, _STARTS = 4, 10


@dataclass(frozen=True)
class PhaseOne:
    least: float  # NaN if unknown
    peak: Peak | None  # the verified point that needs it
    point: Guess  # the best found


class Obstacles:
    def __init__(self, program: Program, parameters: Array, messages: list[str]) -> None:
        self.system, self.parameters, self.messages = program.system, parameters, messages
        self.absent, self.persisting = program.absent, program.persisting
        self.all_keys = frozenset(bound.key for bound in self.system.bounds)
        self._known: dict[frozenset[str], PhaseOne] = {}

    def phase_one(self, keys: frozenset[str]) -> PhaseOne:
        """The least that lets a herd last under these constraints."""
        if keys not in self._known:
            self._known[keys] = self._least_slack(
                self.system.built(Program, self.absent, keys, self.persisting)
            )
        return self._known[keys]

    def _least_slack(self, program: Program) -> PhaseOne:
        endings, parameters, spared = [], self.parameters, self._least_hunted
        # Rules can leave no herd but the least hunted one, which no search comes near.
        if refutes(program, parameters[None], spared)[0]:
            return PhaseOne(0.0, None, Guess(spared.state[0], spared.controls[0]))
        for number in range(_STARTS):
            ending = program.solve(program.start(parameters, number), parameters, 1.0)
            self.messages.append(ending.message)
            if max(abs(ending.rows[: program.equalities]).max(), -ending.rows.min()) < _FEASIBLE:
                endings.append(ending)
                if len(endings) == _ENDINGS or -ending.value < _IPOPTS_NONE:
                    break
        endings.sort(key=lambda ending: -ending.value)
        best = endings[0] if endings else ending
        least, peak = (-best.value if endings else np.nan), None
        if least < _IPOPTS_NONE:
            least = 0.0
        elif peak := polish(program, best.variables, self.parameters):
            least = -peak.value
        elif len(endings) < 2 or best.value - endings[1].value > _SAME_SLACK * least:
            least = np.nan
        point = program.outcome(best.variables, np.zeros(program.rows.numel()), parameters)
        return PhaseOne(least, peak, Guess(point.state[0], point.controls[0]))

    def _blocked(self, keys: frozenset[str]) -> bool:
        return self.phase_one(keys).least > NO_SLACK

    def found(self) -> Finding | None:
        """Why there is no steady state, or None if there may be one."""
        if not self._blocked(self.all_keys):
            return None
        bounds, demanding = self.system.bounds, self.system.scales(self.parameters).demanding
        demands_herd = demanding.any()
        if self._blocked(frozenset()):
            peak = self.phase_one(frozenset()).peak
            if not demands_herd:
                return Finding(Status.COLLAPSE, Reason.NONE_PERSISTS(), peak)
            goals = constraint_names(bound.key for bound in compress(bounds, demanding))
            return Finding(Status.INFEASIBLE, Reason.GOALS_NEED_A_HERD(goals), peak)
        forced = frozenset(b.key for b in bounds if b.control is not None and b.side != "max")
        # A fixed rate may also be too low, and then the herd grows and does not collapse.
        if (
            not demands_herd
            and self._blocked(forced)
            and self._least_hunted.status[0] == Status.COLLAPSE
        ):
            return Finding(
                Status.COLLAPSE, Reason.NONE_AT_FORCED_RATES(), self.phase_one(forced).peak
            )
        conflict = self.all_keys
        for bound in bounds:
            if self._blocked(conflict - {bound.key}):
                conflict -= {bound.key}
        reason = Reason.NO_LASTING_HERD_TOGETHER if len(conflict) > 1 else Reason.NO_LASTING_HERD
        # With neither, the same evidence could mean collapse at a point nearby.
        lasts = demands_herd or (not self.absent and self._least_hunted.has_herd[0])
        evidence = self.phase_one(conflict).peak if lasts else None
        return Finding(Status.INFEASIBLE, reason(constraint_names(sorted(conflict))), evidence)

    @property
    def loses_a_population(self) -> bool:
        """Whether one beside the herd dies out even under the least hunting."""
        others = (name for name in self.system.populations if name not in (HERD, *self.absent))
        return any(self.system.size(self._least_hunted.state[0], name) == 0 for name in others)

    @cached_property
    def _least_hunted(self) -> Answers:
        return least_hunted_herds(self.system, self.parameters[None])


def refutes(program: Program, parameters: Array, herds: Answers) -> Array:
    """The rows where these herds last under a phase-one program's constraints, with no slack."""
    system = program.system
    relaxed = np.array([bound.key in (program.relaxed or ()) for bound in system.bounds], bool)
    broken = system.breaches(herds.state, herds.controls, parameters)[:, relaxed] > EXACT
    return herds.has_herd & ~broken.any(axis=1) & (not program.absent)


def least_hunted_herds(system: System, parameters: Array, longest: int = LONGEST) -> Answers:
    amounts = np.maximum(no_hunting(system, parameters), system.control_range(parameters).low)
    start = healthy_herd(system, parameters)
    return equilibria(system, "fixed_rates", amounts, parameters, start, longest)
