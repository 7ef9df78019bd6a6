"""What each owner earns, and what cooperation is worth."""

from collections.abc import Iterator

import numpy as np

from moosectl.notes import Status
from moosectl.output.summaries import Grid, words
from moosectl.results import Result
from moosectl.scenario.case import Case
from moosectl.scenario.scenario import Scenario
from moosectl.studies.cooperation import GAIN, WITH_TRANSITION
from moosectl.tables import Row

_NASH = (
    "This is a Nash equilibrium in harvest rates: each owner's are the best reply to the others'. "
    "Other strategies, such as quotas or rates that respond to the stock, give other equilibria."
)


def sentences(case: Case, row: Row) -> Iterator[str]:
    if (
        not case.separate
        or case.assumed
        or row["status"] not in (Status.EQUILIBRIUM, Status.COLLAPSE)
    ):
        return
    if row["status"] == Status.EQUILIBRIUM:
        yield _NASH
    model, unit = case.declared, words.objective_unit(case.regime, case.currency)
    if row[GAIN] is None:
        yield "There is no answer under unified management to compare it with."
        return
    column, loss = GAIN, f"{words.amount(model, abs(row[GAIN]))} {unit}"
    if not case.final.settings.discount_rate:
        yield f"The loss from separate management is {loss if row[GAIN] else 'nothing'}."
    else:
        text = f"The unified steady state earns {loss} {'less' if row[GAIN] < 0 else 'more'}."
        if row[column := WITH_TRANSITION] is None:
            yield f"{text} That leaves out the way there, which could not be valued."
            return
        yield (
            f"{text} With the way there counted, the loss from separate management is "
            f"{words.amount(model, row[column])} {unit}."
        )
    if any(gains := [row[f"{column}_{name}"] for name in model.owners]):
        yield _payments(case, dict(zip(model.owners, gains, strict=True)), unit)


def _payments(case: Case, gains: dict[str, float], unit: str) -> str:
    def shown(value: float) -> str:
        return words.amount(case.declared, value)

    if sum(gains.values()) <= 0:
        return "No payments between the owners would leave all better off under unified management."
    if len(gains) != 2:
        limits = (
            f"{name} {'pays at most' if gain >= 0 else 'gets at least'} {shown(abs(gain))}"
            for name, gain in gains.items()
        )
        return f"All are better off under unified management if {words.listed(limits)} {unit}."
    (payee, least), (payer, most) = sorted(gains.items(), key=lambda pair: pair[1])
    if least > 0:
        return (
            f"Both are better off under unified management with no payment, or if {payer} pays "
            f"{payee} up to {shown(most)}, or {payee} pays {payer} up to {shown(least)} {unit}."
        )
    return (
        f"Both are better off under unified management if {payer} pays {payee} between "
        f"{shown(abs(least))} and {shown(most)} {unit}."
    )


def grids(scenario: Scenario, rows: list[Row]) -> Iterator[Grid]:
    case, lines = scenario.cases[0], []
    headings = {
        "objective": "Objective",
        GAIN: "Gain from unified management",
        WITH_TRANSITION: "The same, with the way there",
    }
    for prefix, heading in headings.items() if case.declared.owners else ():
        if any(row.get(prefix) is not None for row in rows):
            lines.append([heading])
            columns = {words.sentence(n): f"{prefix}_{n}" for n in case.declared.owners}
            for label, column in (columns | {"Overall": prefix}).items():
                lines.append(
                    [f"  {label}", *(words.amount(case.declared, r.get(column)) for r in rows)]
                )
    if lines:
        units = dict.fromkeys(words.objective_unit(c.regime, c.currency) for c in scenario.cases)
        header = ["", *(row["case"] for row in rows)]
        yield Grid("Owners", header, lines, note=f"In {' or '.join(units)}, before any payments.")


def over_a_sweep(result: Result) -> Iterator[str]:
    assert result.scenario
    case = result.scenario.cases[0]
    if not case.declared.owners or GAIN not in result.names("sweep"):
        return
    gains = np.concatenate([part[GAIN] for part in result.parts("sweep") if GAIN in part])
    if len(gains := gains[np.isfinite(gains)]):
        low, high = (words.amount(case.declared, end) for end in (gains.min(), gains.max()))
        yield (
            "Separate management gives a Nash equilibrium in harvest rates, and other strategies "
            f"give others. The unified steady state earns {low}{f' to {high}' * (low != high)} "
            f"{words.objective_unit(case.regime, case.currency)} more."
        )
