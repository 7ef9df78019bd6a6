"""10,000 runs of 50 years against a simulation vectorised by hand."""

import json
from collections.abc import Iterator
from pathlib import Path
from timeit import repeat

import moosectl
from benchmarks import numpy_risk as by_hand
from benchmarks.timing import MOOSECTL, Finding, python
from moosectl.studies.risk import run_risk

_CLASSES = ("calf", "yearling", "female", "male")
_SCENARIO = {
    "policy": {"kind": "fixed_rates", "rates": dict(zip(_CLASSES, by_hand.RATES, strict=True))},
    "trajectory": {
        "years": by_hand.YEARS,
        "initial": dict(zip(_CLASSES[1:], by_hand.START, strict=True)),
    },
    "uncertainty": {f"{name}_cv": cv for name, cv in by_hand.CV.items()}
    | {
        "severe_winter": {
            "chance": by_hand.WINTER_CHANCE,
            "mortality_factor": by_hand.WINTER_FACTOR,
        }
    },
}


def measure(folder: Path, quick: bool) -> Iterator[Finding]:
    file, repeats = folder / "risk.yaml", 2 if quick else 5
    file.write_text(json.dumps(_SCENARIO))
    scenario = moosectl.load(file)

    def ours(runs: int) -> float:
        return min(repeat(lambda: run_risk(scenario, runs, 0), number=1, repeat=repeats))

    small, large = ours(10_000), ours(100_000)
    theirs = min(repeat(lambda: by_hand.simulate(10_000), number=1, repeat=repeats))
    yield (
        f"in one process {small:.3f} s, NumPy {theirs:.3f} s: {small / theirs:.1f} times (goal 3)",
        small <= 3 * theirs,
    )
    yield (
        f"100,000 runs {large:.2f} s: {large / small:.1f} times 10,000 (goal about 10)",
        large <= 13 * small,
    )

    whole = python(*MOOSECTL, "risk", file, "--runs", 10_000, "--out", folder, repeats=repeats)
    script = python("-m", "benchmarks.numpy_risk", repeats=repeats)
    ratio = whole.seconds / script.seconds
    yield (
        f"as whole processes {whole.seconds:.2f} s, NumPy {script.seconds:.2f} s: {ratio:.1f} "
        "times (goal 3)",
        ratio <= 3,
    )
    yield f"memory {whole.megabytes:.0f} MB (goal 500)", whole.megabytes < 500

    table, (mean, error) = run_risk(scenario, 10_000, 0).table("risk"), by_hand.simulate(10_000)
    apart = (
        abs(table["objective_mean"][0] - mean)
        / (error**2 + table["objective_mean_se"][0] ** 2) ** 0.5
    )
    yield f"mean profits are {apart:.1f} standard errors apart", apart < 4
