"""The page for a work as it stands. Its figures are the handout's, and its messages the CLI's."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment, FileSystemLoader

from moosectl.app import form as names
from moosectl.app.estimate import PREY, Estimate
from moosectl.app.faults import by_field
from moosectl.app.goals import today_of
from moosectl.app.plan_file import years_of
from moosectl.app.saved import MOST_FILES, MOST_RECORD_BYTES
from moosectl.app.work import Work
from moosectl.commands.options import LANGUAGES
from moosectl.fit.species import SPECIES
from moosectl.output.handout import page as handout
from moosectl.output.handout.facts import Facts
from moosectl.output.handout.grounds import grounds_of
from moosectl.output.handout.language import Language
from moosectl.output.handout.options import MOST_OPTIONS, options_of
from moosectl.output.handout.quotas import last_season
from moosectl.output.summaries import summary_of
from moosectl.registry import get_model
from moosectl.results import Result
from moosectl.scenario.case import Case
from moosectl.tables import to_rows

_FOLDER = Path(__file__).parent
_YEARS_SHOWN = 10
_SHARES = ("seen_male_share", names.CALF_SHARE)


@cache
def words_of(code: str) -> dict[str, str]:
    return yaml.safe_load((_FOLDER / "languages" / f"{code}.yaml").read_text(encoding="utf-8"))


@cache
def _templates() -> Environment:
    loader = FileSystemLoader([_FOLDER, Path(handout.__file__).parent])
    return handout.templates().overlay(loader=loader)


def page(work: Work) -> str:
    species = {key: Language.of(work.language, get_model(s.model)) for key, s in SPECIES.items()}
    estimate, form, words = work.estimate, work.form, words_of(work.language)
    say = species[estimate.result.facts["species"]] if estimate else next(iter(species.values()))
    known = {area.label: str(area) for area in work.areas}
    shown: dict[str, Any] = {
        "work": work,
        "form": form,
        "words": words,
        "say": say,
        "languages": {code: words_of(code)["language"] for code in LANGUAGES},
        "species": {key: one.names["species"] for key, one in species.items()},
        "limit": words["limit"].format(files=MOST_FILES, megabytes=MOST_RECORD_BYTES // 10**6),
        "prey": words["prey"].format(**{name: say.percent(part) for name, part in PREY.items()}),
        "chosen": {label: known.get(label, label) for label in form.areas},
        "records": estimate and _records(work, estimate, say),
        "bench": estimate and estimate.case and _bench(work, estimate.case, say),
        "most_options": MOST_OPTIONS,
    }
    fields = shown["bench"]["fields"] if shown["bench"] else []
    return _templates().get_template("app.html").render(shown, faults=by_field(work, fields))


def why_no_plan(work: Work) -> str:
    """The marked field may be in an option that is not shown."""
    text, form = words_of(work.language)["mend"], work.form
    if not work.plan_faults or form.shown in work.plan_faults:
        return text
    return f"{', '.join(form.options[key].name for key in work.plan_faults)} ⚠ {text}"


def _remarks(work: Work, result: Result) -> dict[str, list[str]]:
    summary = summary_of(result)
    notes = [note for note in summary.notes if not note.report_only]
    warnings = [note.text for note in notes if note.is_warning] + result.warnings
    return {
        "answer": summary.answer,
        "warnings": [work.plain(text) for text in warnings],
        "notes": [work.plain(note.text) for note in notes if not note.is_warning],
    }


def _plan_remarks(work: Work, facts: Facts) -> list[str]:
    remarks = _remarks(work, facts.result)
    texts = (*remarks["warnings"], *remarks["notes"])
    return [text.removeprefix(f"{facts.case.name}: ").replace("warning: ", "", 1) for text in texts]


def _records(work: Work, estimate: Estimate, say: Language) -> dict[str, Any]:
    result = estimate.result
    rows = {row["year"]: row for row in to_rows(result.table("harvest"))}
    for row in to_rows(result.table("herd")) if estimate.case else ():
        rows[row["year"]] = rows.get(row["year"], {}) | row
    years = sorted(rows)[-_YEARS_SHOWN:]

    def line(column: str, shown: Any = say.number) -> list[str]:
        values = (rows[year].get(column) for year in years)
        return ["" if value is None else shown(value) for value in values]

    def about(value: float) -> str:
        return say.number(float(f"{value:.3g}"))

    lines = {say("past_kills"): line("harvest_total")}
    if estimate.case:
        facts = Facts(result, estimate.case, say)
        lines[facts.seen_title] = line("sightings_per_effort_observed", facts.seen)
        lines[say("past_herd")] = line("stock_total")
        ends = zip(*(line(f"stock_total_{end}", about) for end in ("low", "high")), strict=True)
        lines[words_of(say.code)["interval"]] = [low and f"{low}–{high}" for low, high in ends]
    return _remarks(work, result) | {
        "area": result.facts["area"],
        "years": [say.season(year) for year in years],
        "lines": {title: cells for title, cells in lines.items() if any(cells)},
    }


def _bench(work: Work, fitted: Case, say: Language) -> dict[str, Any]:
    """The goals, the quotas and what follows from them."""
    assert work.estimate
    form, years = work.form, years_of(work.form, fitted)
    planned = {key: handout.facts_of(result, say.code)[0] for key, result in work.plans.items()}
    facts = planned.get(form.shown)
    # While a field is at fault there is no plan, but the fields must stay.
    either = facts or Facts(work.estimate.result, fitted, say)
    rows = {row["year"]: row for row in facts.rows("quotas")} if facts and facts.has_plan else {}

    def cells(column: str) -> list[str]:
        return [say.number(rows[year][column]) if year in rows else "" for year in years]

    last, quotas = last_season(either), []
    for column, title in either.categories.items():
        name = column.partition("_")[2]
        keys = [f"plan.quotas.{year}.{name}" for year in years]
        before = say.number(last[name]) if name in last else ""
        quotas.append((title, before, list(zip(keys, cells(column), strict=True))))
    goals = _goals(either, form.option.values)
    fields = [key for *_, keys in goals for key in keys]
    fields += (key for *_, own in quotas for key, _ in own)
    typed = {key: text for key, text in form.shared.items() if key not in names.SHARED_FIELDS}
    typed |= form.option.values
    return {
        "years": years,
        "goals": goals,
        "quotas": quotas,
        "total": cells("quota_total"),
        "last_total": say.number(sum((fitted.plan.last_harvest or {}).values())),
        "herd": cells("stock_total"),
        "area": say.figure(km2, 4) if (km2 := fitted.settings.area_km2) else "",
        "fields": fields,
        "others": [
            f"{key}: {text}"
            for key, text in typed.items()
            if text.strip() and key not in fields
            if not (quota := names.QUOTA.fullmatch(key)) or int(quota["year"]) in years
        ],
        "parts": facts and handout.parts_of(facts),
        "warnings": _plan_remarks(work, facts) if facts else [],
        "options": None if work.plan_faults else options_of(list(planned.values())),
        "grounds": facts and grounds_of(facts),
    }


def _goals(facts: Facts, typed: names.Values) -> list[tuple[str, str, list[str]]]:
    """Each one's title, its value today and its fields."""
    say, today, goals = facts.say, today_of(facts.case), []
    own = {"seen_per_effort": facts.seen_title, names.CALF_SHARE: words_of(say.code)["calf_share"]}
    for goal in names.GOALS:
        keys = [names.goal_key(goal, side) for side in names.SIDES]
        if goal in today:
            value = say.percent(today[goal]) if goal in _SHARES else say.figure(today[goal], 3)
        elif goal == "winter_per_1000_ha" or any(typed.get(key) for key in keys):
            value = ""
        else:
            continue
        goals.append((own.get(goal) or say(f"goal_{goal}"), value, keys))
    return goals
