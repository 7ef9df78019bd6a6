"""Puts the handout's parts on its pages."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from moosectl.output.handout.assumptions import assumptions_of, predators_of
from moosectl.output.handout.cautions import cautions_of, verdicts_of
from moosectl.output.handout.chart import charts_of
from moosectl.output.handout.corrections import corrections_of
from moosectl.output.handout.facts import Facts, shortened
from moosectl.output.handout.goals import goals_of
from moosectl.output.handout.grounds import grounds_of
from moosectl.output.handout.history import history_of, last_plan_of
from moosectl.output.handout.language import Language
from moosectl.output.handout.odds import odds_of
from moosectl.output.handout.options import MOST_OPTIONS, options_of
from moosectl.output.handout.quotas import quotas_of
from moosectl.results import Result

_MOST_GOALS = 5
_ROOMY, _SMALLEST = 9.5, 6.5  # type sizes, in points
_LINE_OF_A_TITLE = 36  # letters
_PAGE = 255.0  # the type size times the lines that vary, which fills the page


@cache
def templates() -> Environment:
    return Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )


def facts_of(result: Result, language: str) -> list[Facts]:
    """For each case."""
    assert result.scenario
    say = Language.of(language, result.scenario.cases[0].declared)
    return [Facts(result, case, say) for case in result.scenario.cases]


def parts_of(facts: Facts) -> dict[str, Any]:
    """What the templates show of one case."""
    parts: dict[str, Any] = {"facts": facts, "say": facts.say}
    parts |= {"verdicts": verdicts_of(facts), "cautions": cautions_of(facts)}
    if not facts.has_plan:
        return parts
    goals = goals_of(facts)
    return parts | {
        "goals": goals[:_MOST_GOALS],
        "more_goals": len(goals[_MOST_GOALS:]),
        "quotas": quotas_of(facts),
        "charts": charts_of(facts),
        "odds": odds_of(facts, goals),
        "corrections": corrections_of(facts),
        "history": history_of(facts),
        "last_plan": last_plan_of(facts),
        "predators": predators_of(facts),
        "assumptions": assumptions_of(facts),
        "last_herd": facts.say.number(facts.rows("quotas")[-1]["stock_total"]),
    }


def _type_size(parts: dict[str, Any]) -> float:
    lines = 2.0 * len(parts["verdicts"]) + len(parts["cautions"]) + 2 * bool(parts.get("last_plan"))
    if parts["facts"].has_plan:
        lines += sum(1 + len(goal.title) // _LINE_OF_A_TITLE for goal in parts["goals"])
        lines += len(parts["odds"].ranges) + len(parts["odds"].notes)
        lines += (
            parts["facts"].case.plan.counting_changed
            + len(parts["quotas"].notes)
            + 1.5 * bool(parts["more_goals"])
        )
        tables = (parts[name] for name in ("quotas", "corrections", "history"))
        lines += sum(2 + len(table.lines) for table in tables if table)
    return round(min(max(_PAGE / (lines / 1.6 + 12), _SMALLEST), _ROOMY), 1)


def handout(result: Result, record: dict[str, Any], language: str) -> str:
    scenario, cases = result.scenario, facts_of(result, language)
    assert scenario
    parts, area = parts_of(cases[0]), cases[0].case.plan.area_name
    species = cases[0].say.names.get("species", "")
    # A goals file is named for its file and described by its area, unless the user has said more.
    name = area if area and scenario.name == scenario.files[-1].path.stem else scenario.name
    description = "" if area.startswith(scenario.description) else scenario.description
    subtitle = (species, "" if area.startswith(name) else area, shortened(description, 200))
    return (
        templates()
        .get_template("page.html")
        .render(
            parts,
            name=shortened(area if area.startswith(f"{name} (") else name, 100),
            subtitle=" · ".join(filter(None, subtitle)),
            cases=len(cases),
            options=options_of(cases[:MOST_OPTIONS]),
            grounds=grounds_of(cases[0]),
            record=record,
            points=_type_size(parts),
        )
    )
