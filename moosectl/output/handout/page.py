"""Puts the handout's parts on the page."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from moosectl.output.handout.cautions import cautions_of, verdicts_of
from moosectl.output.handout.chart import chart_of
from moosectl.output.handout.facts import Facts, shortened
from moosectl.output.handout.goals import goals_of
from moosectl.output.handout.language import Language
from moosectl.output.handout.odds import assumptions_of, corrections_of, odds_of
from moosectl.output.handout.quotas import quotas_of
from moosectl.results import Result

_MOST_GOALS = 5
_ROOMY, _SMALLEST = 9.5, 7.0  # type sizes, in points
_USUAL_LINES, _POINTS_A_LINE = 13, 0.13


def handout(result: Result, record: dict[str, Any], language: str) -> str:
    scenario = result.scenario
    assert scenario
    case = scenario.cases[0]
    facts = Facts(result, case, Language.of(language, case.declared))
    parts: dict[str, Any] = {"verdicts": verdicts_of(facts), "cautions": cautions_of(facts)}
    lines = 2 * len(parts["verdicts"]) + len(parts["cautions"])
    if facts.has_plan:
        goals, quotas = goals_of(facts), quotas_of(facts)
        parts |= {
            "goals": goals[:_MOST_GOALS],
            "more_goals": len(goals[_MOST_GOALS:]),
            "quotas": quotas,
            "chart": chart_of(facts),
            "odds": odds_of(facts, goals),
            "corrections": corrections_of(facts),
            "assumptions": assumptions_of(facts),
            "last_herd": facts.say.number(facts.rows("quotas")[-1]["stock_total"]),
        }
        lines += len(goals[: _MOST_GOALS + 1]) + len(quotas.lines) + len(quotas.notes)
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    return templates.get_template("page.html").render(
        parts,
        facts=facts,
        say=facts.say,
        name=scenario.name,
        description=shortened(scenario.description, 200),
        cases=len(scenario.cases),
        record=record,
        points=round(max(_ROOMY - _POINTS_A_LINE * max(lines - _USUAL_LINES, 0), _SMALLEST), 1),
    )
