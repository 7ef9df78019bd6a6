"""`run --certify`: a proof that the steady state is the best, or the reason there is none."""

from dataclasses import replace
from typing import Any

import numpy as np

from moosectl.solve.answers import OPTIMAL
from moosectl.solve.certify import upper_bound
from moosectl.solve.follow import Follower
from moosectl.solve.steady import Steady, judge

PROVEN_GAP = 1e-4


def certified(steady: Steady, seconds: float) -> tuple[Steady, dict[str, Any]]:
    """The steady state, replaced if SCIP finds a better one, and the facts of the proof."""
    system, parameters = steady.variations.system, steady.variations.parameters[0]
    facts: dict[str, Any] = {"upper_bound": None, "optimality_gap": None}
    if steady.answers.status[0] != OPTIMAL:
        return steady, facts | {"verdict": "no proof: only an optimal herd can be certified"}
    if parameters[system.discount]:
        reason = "with a positive discount rate, the optimum is not the best equilibrium"
        return steady, facts | {"verdict": f"no proof: {reason}"}

    def value(candidate: Steady) -> float:
        answers = candidate.answers
        return float(system.step.one(answers.state[0], answers.controls[0], parameters)[1][0])

    bound = upper_bound(system, parameters, steady.answers.state[0], seconds)
    if bound.best and bound.best[0] > value(steady) + 1e-5 * abs(value(steady)):
        follower = Follower(system, steady.variations.parameters)
        follower.search(0, hint=bound.best[1:])
        judge(system, follower.parameters, follower.answers)
        better = replace(steady, answers=follower.answers, findings=follower.findings)
        if better.answers.has_herd[0] and value(better) > value(steady) + 1e-9 * abs(value(steady)):
            steady = better
            steady.answers.remark([0], "SCIP found this point, which beats the local search")

    box = (
        f"herds of {bound.lowest.sum():,.3g} to {bound.highest.sum():,.0f} at the start of the year"
    )
    limits = zip(system.model.states, bound.lowest.tolist(), bound.highest.tolist(), strict=True)
    facts |= {
        "solver_status": bound.message,
        "box": {name: [low, high] for name, low, high in limits},
    }
    gap = (bound.upper - value(steady)) / abs(value(steady))
    if not -PROVEN_GAP < gap < np.inf:  # a bound below a verified point is no bound
        reason = "time ran out" if bound.message == "timelimit" else "SCIP gave no valid bound"
        return steady, facts | {"verdict": f"no proof: {reason}, for {box}"}
    facts |= {"upper_bound": max(bound.upper, value(steady)), "optimality_gap": max(gap, 0.0)}
    if gap <= PROVEN_GAP:
        return steady, facts | {
            "verdict": f"proven the best steady state to {PROVEN_GAP:.2%}, among {box}"
        }
    reason = "time ran out" if bound.message == "timelimit" else "SCIP stopped"
    return steady, facts | {"verdict": f"no proof: {reason} with a gap of {gap:.2%}, for {box}"}
