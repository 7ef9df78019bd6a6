"""The user's own goals, as a short file that extends a fit and so outlives each refit."""

import json
import os
from pathlib import Path

from moosectl.errors import refusal
from moosectl.modelling.keys import flattened
from moosectl.scenario.blocks import SIZE_GOALS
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
        sizes.append((f"constraints.seen_per_effort: {band}", f"today {seen:g}"))
    if not case.plan.placeholder_goals:
        fault = "already has a goal for the herd's size, which yours would not replace."
        raise refusal(str(fitted), f"{fault} Fit again without it.")
    values = flattened(case.tree)
    own = (key for key in values if key.startswith("constraints.") and values[key] is not None)
    goals = [name for name, limit in case.declared.limits.items() if limit.goal]
    kept = [
        f"{key}: {as_text(values[key])}"
        for key in own
        if key.split(".")[1] in goals and key.split(".")[1] not in SIZE_GOALS
    ]
    others = [
        ("constraints.harvest_share: none", "drops the fit's limits on the mix"),
        ("plan.years: 5", "the goals fall due in the last"),
        ("plan.chance: 80%", "keeps a margin"),
    ]
    return "\n".join(
        [
            "# Your goals. All else comes from the fit, and follows it when you fit again.",
            f"format: {FORMAT}",
            f"description: {json.dumps(scenario.name, ensure_ascii=False)}",
            f"extends: {json.dumps(extends.as_posix(), ensure_ascii=False)}",
            "plan.aim: steady",
            "",
            "# Remove the # from one of these, and put in your numbers. Until then, the goal is a",
            "# placeholder that keeps the herd near today's.",
            *(f"#{line}   # {why}" for line, why in sizes),
            "",
            "# This goal holds too, whichever you chose above. The number is a placeholder,",
            "# below today's. Change it to yours, or write none.",
            *kept,
            "",
            "# Remove the # from any of these too, if you want it.",
            *(f"#{line}   # {why}" for line, why in others),
            "",
        ]
    )
