"""`sensitivity`: elasticities at a scenario's own values, and Sobol indices over ranges."""

import re
from collections.abc import Iterator

import numpy as np

from moosectl.notes import Status
from moosectl.results import Progress, Result, no_progress
from moosectl.scenario.case import Case
from moosectl.scenario.scenario import Scenario
from moosectl.solve.states import Variations, steady_states
from moosectl.studies.columns import OUTPUTS, steady_columns
from moosectl.tables import Row, from_rows

NAMES = ("case", "parameter", "output", "elasticity")
_STEP = 1e-5  # relative. Steady states are exact enough for seven decimals at this step
_KINK = 0.01  # by which a rise and a fall may differ, for an elasticity near 0


def run_sensitivity(
    scenario: Scenario, samples: int, seed: int, jobs: int = 1, progress: Progress = no_progress
) -> Result:
    result = Result(
        scenario.name, "sensitivity", {}, scenario, list(scenario.warnings), {"cases": {}}
    )
    rows = [row for case in scenario.cases for row in _elasticities(case, result)]
    result.tables["elasticities"] = from_rows(rows, NAMES)
    if scenario.ranges:
        from moosectl.studies.sobol import add_sobol  # SciPy's statistics are slow to load

        add_sobol(result, scenario, samples, seed, jobs, progress)
    return result


def _keys(case: Case) -> list[str]:
    """Each parameter's key. The ages of a list share one, and move together."""
    return [re.sub(r"\.\d+$", "", name) for name in case.parameters]


def _elasticities(case: Case, result: Result) -> Iterator[Row]:
    final = case.final
    keys = list(dict.fromkeys(_keys(final)))
    variations = Variations.of(case, 1 + 2 * len(keys))
    for index, key in enumerate(keys):
        rows, factors = slice(1 + 2 * index, 3 + 2 * index), [[1 - _STEP], [1 + _STEP]]
        variations.parameters[rows, np.array(_keys(final)) == key] *= factors
        if final.assumed and variations.assumed is not None:
            held = any(
                f"{key}.".startswith(f"{name}.") for name in final.settings.policy.assuming or ()
            )
            variations.assumed[rows, (np.array(_keys(final.assumed)) == key) & (not held)] *= (
                factors
            )
    steady = steady_states(variations)
    table = steady_columns(steady)
    status, note = table["status"][0], table["note"][0]
    result.facts["cases"][case.name] = {"status": status, "note": str(note)}
    result.notes[case.name] = note
    result.ok &= status != Status.FAILED

    kinked: dict[str, None] = {}
    for output in OUTPUTS:
        values = np.where(steady.answers.has_herd, table[output], np.nan)
        with np.errstate(all="ignore"):
            below, above = ((values[1:] / values[0] - 1).reshape(-1, 2) / [-_STEP, _STEP]).T
        elasticity = (below + above) / 2
        smooth = abs(above - below) < _KINK * (1 + abs(elasticity)) ** 2
        elasticity = np.where(smooth, elasticity.round(7) + 0.0, np.nan)
        if values[0] != 0 and np.isfinite(values[0]):
            kinked |= dict.fromkeys(np.array(keys)[~smooth].tolist())
        for index in np.argsort(-abs(elasticity), kind="stable"):
            cells = (case.name, keys[index], output, float(elasticity[index]))
            yield dict(zip(NAMES, cells, strict=True))
    if kinked:
        reason = "the answer has a kink or a jump there, so a rise and a fall differ"
        result.warnings.append(f"{case.name}: no elasticity for {', '.join(kinked)}: {reason}.")
