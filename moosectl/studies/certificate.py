"""`run --certify`: a proof that the steady state is the best, or the reason there is none."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from moosectl.notes import Notes, Reason, Status
from moosectl.solve.core.tolerances import EXACT
from moosectl.solve.steady.certify import Untranslatable, upper_bound
from moosectl.solve.steady.optima import optima
from moosectl.solve.steady.states import Steady

PROVEN_GAP = 1e-4
_WORTH_A_LOOK = 1e-5  # SCIP's own tolerance can put its point this far ahead


@dataclass(frozen=True)
class Certificate:
    steady: Steady  # replaced, if SCIP found a better one
    verdict: Notes
    upper_bound: float | None = None
    optimality_gap: float | None = None
    search: dict[str, Any] = field(default_factory=dict)

    @property
    def facts(self) -> dict[str, Any]:
        bounds = {"upper_bound": self.upper_bound, "optimality_gap": self.optimality_gap}
        return bounds | self.search | {"verdict": str(self.verdict)}


def certified(steady: Steady, seconds: float) -> Certificate:
    system, parameters = steady.variations.system, steady.variations.parameters[0]
    if steady.answers.status[0] != Status.OPTIMAL:
        return Certificate(steady, Reason.NO_PROOF_OF_THIS())
    if parameters[system.discount]:
        return Certificate(steady, Reason.NO_PROOF_DISCOUNTED())

    def value(candidate: Steady) -> float:
        answers = candidate.answers
        return float(system.step(answers.state[0], answers.controls[0], parameters).objective)

    try:
        proof = upper_bound(system, parameters, steady.answers.state[0], seconds)
    except Untranslatable:
        return Certificate(steady, Reason.NO_PROOF_OF_FORMULA())
    if proof.best_value > value(steady) + _WORTH_A_LOOK * abs(value(steady)):
        found = optima(system, steady.variations.parameters, hint=proof.best)
        better = replace(steady, answers=found.answers, findings=found.findings)
        if found.answers.has_herd[0] and value(better) > value(steady) + EXACT * abs(value(steady)):
            steady = better
            steady.answers.remark([0], Reason.SCIP_BETTER())

    herds = float(f"{system.size(proof.lowest):.3g}"), float(system.size(proof.highest))
    box = zip(system.model.states, proof.lowest.tolist(), proof.highest.tolist(), strict=True)
    search = {"solver_status": proof.message, "box": {name: [low, high] for name, low, high in box}}
    gap, timed_out = (
        (proof.upper - value(steady)) / abs(value(steady)),
        proof.message == "timelimit",
    )
    if not -PROVEN_GAP < gap < np.inf:  # a bound below a verified point is no bound
        why = "time ran out" if timed_out else "SCIP gave no valid bound"
        return Certificate(steady, Reason.NO_BOUND(why, *herds), search=search)
    verdict = Reason.PROVEN(PROVEN_GAP, *herds)
    if gap > PROVEN_GAP:
        verdict = Reason.GAP_LEFT("time ran out" if timed_out else "SCIP stopped", gap, *herds)
    return Certificate(steady, verdict, max(proof.upper, value(steady)), max(gap, 0.0), search)
