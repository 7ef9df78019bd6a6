"""Each kind of check: its scenarios, and how the product's answer is fetched and judged."""

from . import product, scenarios, small_models
from .paths import check_path
from .plans import check_plan
from .steady import check_steady
from .verdict import Verdict

SCENARIOS = {
    "steady": scenarios.steady_scenario,
    "paths": scenarios.path_scenario,
    "plans": scenarios.plan_scenario,
    "small": small_models.scenario,
    "further": small_models.further_scenario,
}


def check(kind, keys, effort=1):
    if kind in ("small", "further"):
        return small_models.check_small(keys)
    if kind == "plans":
        return check_plan(keys, *product.plan(keys), effort)
    steady, path = product.run(keys)
    if kind == "steady":
        return check_steady(keys, steady, effort)
    verdict = check_path(keys, steady, path, effort)
    # A path is judged by the steady state beside it, so that must be right too.
    beside = check_steady(keys, steady, effort)
    verdict.faults += [f"steady state: {fault}" for fault in beside.faults]
    return verdict


def check_seed(kind, effort, seed):
    try:
        return check(kind, SCENARIOS[kind](seed), effort)
    except Exception as error:  # one crash must not cost the rest of a long run
        return Verdict("crashed", [repr(error)])
