"""The user's own goals, as a short file that extends a fit and so outlives each refit."""

import json
import os
from pathlib import Path
from typing import Any

from moosectl.errors import refusal
from moosectl.fit.plan_values import stock_today
from moosectl.modelling.wildlife import CALF, seen_sexes
from moosectl.scenario.case import Case
from moosectl.scenario.loading import load_scenario
from moosectl.scenario.scenario import FORMAT
from moosectl.scenario.writing import as_text

FITTED = "scenario.yaml"


def fitted_file(place: Path) -> Path:
    """From the scenario itself, a fit's folder, or the area's folder around that."""
    for file in (place, place / "fit" / FITTED, place / FITTED):
        if file.is_file():
            return file
    fix = "Give the folder that `moosectl fit` wrote, such as outputs/AREA/fit."
    raise refusal("--from", f"{place} holds no {FITTED}. {fix}")


def goals_today(case: Case) -> dict[str, float]:
    """Where a fitted herd stands, by the name of each goal that it can be given."""
    today = case.settings.today
    assert today.herd is not None
    stock = dict(zip(case.declared.classes, stock_today(case), strict=True))
    females, males = seen_sexes(stock, today.male_sightability)
    values = {"seen_per_effort": today.seen_per_effort} if today.seen_per_effort else {}
    values["herd_size"] = today.herd
    if (km2 := case.settings.area_km2) and case.last_winter_herd:
        values["winter_per_1000_ha"] = 10 * case.last_winter_herd / km2
    values["seen_females_per_male"] = females / max(males, 1)
    values["seen_male_share"] = males / max(females + males, 1)
    return values


def held_keys(case: Case) -> dict[str, Any]:
    """What a goals file takes over from its first fit, so that a refit does not move it."""
    aims = {f"plan.aim_at.{name}": value for name, value in case.plan.aim_at.items()}
    return ({"plan.mix": case.plan.mix} if case.plan.mix else {}) | aims


def goals_text(fitted: Path, target: Path) -> str:
    scenario = load_scenario(fitted)
    case = scenario.cases[0]
    herd, seen = case.settings.today.herd, case.settings.today.seen_per_effort
    if herd is None:
        raise refusal(str(fitted), "this is no fitted scenario with today.herd. Run `fit` again.")
    if target.stem.casefold() == scenario.name.casefold():
        fix = f"Choose another, such as {target.stem}-goals.yaml."
        raise refusal(str(target), f"its results would mix with those of the fit's own name. {fix}")
    try:
        extends = Path(os.path.relpath(fitted, target.parent))
    except ValueError:  # another drive
        extends = fitted.resolve()
    sizes = [
        (
            "constraints.herd_change: {min: -30%, max: -10%}",
            "from today's herd; a refit moves that",
        ),
        (
            f"constraints.herd_size: {{min: {0.7 * herd:.0f}, max: {0.9 * herd:.0f}}}",
            f"before the hunt; today {herd:.0f}",
        ),
    ]
    if seen:
        band = f"{{min: {0.7 * seen:.3g}, max: {0.9 * seen:.3g}}}"
        sizes.insert(0, (f"constraints.seen_per_effort: {band}", f"today {seen:g}"))
    today = goals_today(case)
    if (winter := today.get("winter_per_1000_ha")) is not None:
        band = f"{{min: {0.7 * winter:.3g}, max: {0.9 * winter:.3g}}}"
        sizes.append((f"constraints.winter_per_1000_ha: {band}", f"last winter {winter:.3g}"))
    ratio, share = today["seen_females_per_male"], today["seen_male_share"]
    sexes = [
        (f"constraints.seen_females_per_male.max: {ratio:.1f}", f"today {ratio:.2f}"),
        (f"constraints.seen_male_share.min: {share:.0%}", f"of the adults; today {share:.0%}"),
    ]
    if not case.plan.placeholder_goals:
        fault = "already has a goal for the herd's size, which yours would not replace."
        raise refusal(str(fitted), f"{fault} Fit again without it.")
    plan = case.plan
    held = [f"{key}: {as_text(value)}" for key, value in held_keys(case).items()]
    dated = [f"plan.goal_year: {case.first_year + plan.years - 1}   # the goals hold from then on"]
    calves = (plan.last_harvest or {}).get(CALF, 0)
    others = [
        ("constraints.harvest_share.calf.min: 40%", "of the quota, in every year"),
        (f"plan.quotas.{case.first_year}.calf: {calves:.0f}", "any category, in any year"),
        ("plan.grounds: {North: 1200, South: 800}", "each one's area"),
        ("plan.years: 5", "how long each plan is; with fewer, move plan.goal_year too"),
        ("plan.chance: 80%", "keeps a margin"),
    ]
    return "\n".join(
        [
            "# Your goals. All else comes from the fit, and follows it when you fit again.",
            f"format: {FORMAT}",
            f"description: {json.dumps(scenario.name, ensure_ascii=False)}",
            f"extends: {json.dumps(extends.as_posix(), ensure_ascii=False)}",
            "plan.aim: steady",
            *dated * bool(plan.mix),
            "",
            "# Remove the # from one of these, and put in your numbers. Until then, the goal is a",
            "# placeholder that keeps the herd as it is.",
            *(f"#{line}   # {why}" for line, why in sizes),
            "",
            "# And from one of these for the sexes, as hunters see them.",
            *(f"#{line}   # {why}" for line, why in sexes),
            "",
            *["# Today's mix and sex ratio. Plans keep to them, unless a goal asks otherwise."]
            * bool(held),
            *held,
            "",
            "# Remove the # from any of these too, if you want it.",
            *(f"#{line}   # {why}" for line, why in others),
            "",
        ]
    )
