"""The summary of `check-model`."""

from collections.abc import Sequence

from moosectl.output.summaries import Grid, Summary
from moosectl.studies.check_model import Check


def summarise_checks(model_name: str, checks: Sequence[Check]) -> Summary:
    failed = sum(bool(check.faults) for check in checks)
    answer = f"{failed} of {len(checks)} checks failed." if failed else "All checks passed."
    lines = [[check.title, "FAILED" if check.faults else "passed"] for check in checks]
    note = "They are made at the default parameters, or at those given with --set."
    return Summary(model_name, [answer], [Grid("Checks", ["", "Result"], lines, 2, note)])
