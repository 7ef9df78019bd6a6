"""Checks the product on seeded scenarios. Exits with 1 on a fault, or if over 1% are `failed`."""

import argparse
import os
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from .checks import SCENARIOS, check_seed
from .product import as_yaml

MOST_FAILED = 0.01


def parse_options():
    parser = argparse.ArgumentParser(prog="python -m tests.crosscheck", description=__doc__)
    for kind in SCENARIOS:
        parser.add_argument(
            f"--{kind}", type=int, nargs="?", const=1, default=0, metavar="N", help="seeds 0 to N-1"
        )
    parser.add_argument("--seeds", type=int, nargs="+", help="these seeds, for the kinds named")
    parser.add_argument("--jobs", type=int, default=1, help="processes")
    parser.add_argument("--effort", type=int, default=1, help="multiplies the search for rivals")
    parser.add_argument("--yaml", action="store_true", help="print the scenario of each fault")
    parser.add_argument("--verbose", action="store_true", help="print a line for every seed")
    options = parser.parse_args()
    if not any(getattr(options, kind) for kind in SCENARIOS):
        parser.error("name at least one of --steady, --paths, --plans, --small and --further")
    return options


def run_kind(kind, options, pool):
    """Prints the faults as they come, then a tally. Returns whether all is well."""
    seeds, verdicts = options.seeds or range(getattr(options, kind)), {}
    began, each = time.monotonic(), pool.map if options.jobs > 1 else map
    checked = each(partial(check_seed, kind, options.effort), seeds)
    for seed, verdict in zip(seeds, checked, strict=True):
        verdicts[seed] = verdict
        if verdict.faults or verdict.status == "failed" or options.verbose:
            print(f"{kind} {seed}:", "; ".join([verdict.status, *verdict.faults]), flush=True)
            if options.yaml:
                print(as_yaml(SCENARIOS[kind](seed)), flush=True)

    statuses = Counter(verdict.status for verdict in verdicts.values())
    faulty = sum(bool(verdict.faults) for verdict in verdicts.values())
    failed = statuses["failed"] / len(verdicts)
    counts = ", ".join(f"{count} {status}" for status, count in statuses.most_common())
    print(f"== {kind}: {len(verdicts)} in {time.monotonic() - began:.0f} s ({counts})")
    print(f"   {faulty} with faults, {failed:.1%} failed")
    shortfalls = [(v.shortfall, seed) for seed, v in verdicts.items() if v.shortfall is not None]
    if shortfalls:
        worst = (f"{share:.4%} (seed {seed})" for share, seed in sorted(shortfalls)[:-6:-1])
        print("   worst shortfalls:", ", ".join(worst))
    return not faulty and failed <= MOST_FAILED


def main():
    options = parse_options()
    with ProcessPoolExecutor(options.jobs) as pool:
        passed = [run_kind(kind, options, pool) for kind in SCENARIOS if getattr(options, kind)]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
