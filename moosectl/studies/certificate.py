"""`run --certify`: a proof that the steady state is the best, or the reason there is none."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from time import perf_counter
from typing import Any

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.notes import Notes, Reason, Status
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import Range
from moosectl.solve.core.tolerances import EXACT, GONE
from moosectl.solve.multiperiod.task import Guess
from moosectl.solve.states import Steady
from moosectl.solve.steady.certify import Proof, Untranslatable, upper_bound
from moosectl.solve.steady.optima import optima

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

    def bounded(lasting: Array, seconds: float) -> Proof:
        known = Guess(steady.answers.state[0], steady.answers.controls[0])
        return upper_bound(system, parameters, known, steady.findings[0].region, lasting, seconds)

    def beaten() -> bool:
        return proof.best_value > value(steady) + _WORTH_A_LOOK * abs(value(steady))

    started = perf_counter()
    try:
        proof = bounded(np.zeros_like(system.with_herd), seconds)
    except Untranslatable:
        return Certificate(steady, Reason.NO_PROOF_OF_FORMULA())
    if beaten():
        found = optima(system, steady.variations.parameters, hint=proof.best)
        better = replace(steady, answers=found.answers, findings=found.findings)
        if found.answers.has_herd[0] and value(better) > value(steady) + EXACT * abs(value(steady)):
            steady = better
            steady.answers.remark([0], Reason.SCIP_BETTER())
    if beaten() and proof.best:  # by a point without something that cannot be done without
        lasting = proof.best.states < GONE * system.scales(parameters).typical
        if lasting.any() and (left := started + seconds - perf_counter()) > 0:
            proof = bounded(lasting, left)

    box = _in_words(steady, proof)
    search = {
        "solver_status": proof.message,
        "box": _by_name(system.model.states, proof.states),
        "control_box": _by_name((*system.model.classes, *system.model.others), proof.controls),
    }
    least = PROVEN_GAP * float(system.worth(steady.answers.state[0], parameters))  # if it earns 0
    gap = (proof.upper - value(steady)) / max(abs(value(steady)), least)
    timed_out = proof.message == "timelimit"
    if not -PROVEN_GAP < gap < np.inf:  # a bound below a verified point is no bound
        why = "time ran out" if timed_out else "SCIP gave no valid bound"
        return Certificate(steady, Reason.NO_BOUND(why, box), search=search)
    verdict = Reason.PROVEN(PROVEN_GAP, box)
    if gap > PROVEN_GAP:
        verdict = Reason.GAP_LEFT("time ran out" if timed_out else "SCIP stopped", gap, box)
    return Certificate(steady, verdict, max(proof.upper, value(steady)), max(gap, 0.0), search)


def _by_name(names: Sequence[str], box: Range) -> dict[str, list[float]]:
    return dict(zip(names, np.transpose(box).tolist(), strict=True))


def _in_words(steady: Steady, proof: Proof) -> str:
    """The herd, and every limit on the rest that the scenario itself does not set."""
    system, region = steady.variations.system, steady.findings[0].region
    model, (lowest, highest) = system.model, proof.states

    def amount(number: float) -> str:
        return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"

    def span(title: str, low: float, high: float, unit: str = "") -> str:
        return f"{title} from {amount(low)} to {amount(high)} {unit}".rstrip()

    parts = []
    if system.populations[HERD].sum() > 1:
        parts.append("each class within its share of that")
    for name in list(system.populations)[1:]:
        parts.append(span(name.replace("_", " "), *(system.size(e, name) for e in proof.states)))
    for name, resource in model.resources.items():
        index = model.states.index(name)
        parts.append(span(resource.title, lowest[index], highest[index], resource.unit))
    for index, control in enumerate(model.others.values(), len(model.classes)):
        if control.highest is None:
            parts.append(span(control.title, 0, proof.controls.high[index], control.unit))
    for barrier in region.barriers:
        names = " and ".join(compress(model.states, barrier.members))
        parts.append(f"at {'most' if barrier.up else 'least'} {amount(barrier.level)} in {names}")
    herds = f"herds of {amount(system.size(lowest))} to {amount(system.size(highest))}"
    rest = ", ".join(parts).replace("¤", steady.variations.case.currency)
    return f"{herds} at the start of the year" + f", with {rest}" * bool(rest)
