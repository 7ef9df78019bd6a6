"""`fit --against`: an earlier plan beside what was shot, and the herd as it is now estimated."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from moosectl.errors import InputError, refusal
from moosectl.fit.plan_values import whole_animals
from moosectl.fit.records.sheets import read_sheets
from moosectl.fit.species import Species
from moosectl.fit.values import Value
from moosectl.results import Result
from moosectl.scenario.loading import load_scenario
from moosectl.tables import Row, from_rows, to_rows

_FIX = "Give the folder that `moosectl plan` wrote, such as outputs/my-goals/plan."
_REMEMBERED = (  # under `plan.past`: the key, its column in the plan, and its decimals
    ("quota", "quota_total", 0),
    ("planned_herd", "stock_total", 0),
    ("planned_seen_per_effort", "seen_per_effort", 4),
)
_SAME_AREA = 0.05  # kills that the plan knew of may since have been corrected by this share


def add_comparison(result: Result, place: Path, species: Species) -> list[Value]:
    """Returns what the next handout needs, to say how this plan went."""
    model, classes = species.model, species.classes
    folder = place / "plan" if (place / "plan" / "run.json").is_file() else place
    if (record := _record(folder)).get("model") != model:
        raise refusal(
            "--against", f"the plan in {folder} is for {record.get('model')}, not {model}."
        )
    if "herd" not in result.tables:
        return []
    rows = _quota_rows(folder, record, classes)
    case = rows[0]["case"]
    planned = {
        int(_number(row["year"])): row for row in rows if row["case"] == case and row["quota_total"]
    }
    shot = {row["year"]: row for row in to_rows(result.table("harvest"))}
    herds = {row["year"]: row for row in to_rows(result.table("herd"))}
    if not (years := sorted(planned.keys() & herds.keys())):
        raise refusal("--against", _no_common_year(result, folder, planned, herds))
    as_adults = [y for y in years if y in shot and _has_no_yearlings(shot[y], classes)]
    for year in as_adults:
        shot[year] |= _split(herds[year], classes)
    result.tables["against"] = from_rows(
        [
            {
                "plan_case": case,
                "year": year,
                "class": name,
                "planned": _number(planned[year][f"quota_{name}"]),
                "shot": shot.get(year, {}).get(f"harvest_{name}"),
                "planned_stock": _number(planned[year][f"stock_{name}"]),
            }
            | {f"stock{end}": herds[year][f"stock_{name}{end}"] for end in ("", "_low", "_high")}
            for year in years
            for name in (*classes, "total")
        ]
    )
    if as_adults:
        result.warnings.append(
            "The records count yearlings among the adults, and the plan does not. In the "
            "comparison, the adults shot are split as the fit estimates."
        )
    result.warnings += _other_area(folder, shot)
    return [
        Value(
            f"plan.past.{name}", {y: round(_number(planned[y][column]), digits) for y in years}, ""
        )
        for name, column, digits in _REMEMBERED
        if planned[years[0]].get(column)
    ]


def _no_common_year(
    result: Result, folder: Path, planned: dict[int, Row], herds: dict[int, Row]
) -> str:
    if planned and max(planned) < min(herds):
        return f"the plan in {folder} ends in {max(planned)}, before this herd's first year."
    fault = f"the herd ends in {max(herds)}, and the plan in {folder} has no quotas up to then."
    if set(result.facts["set_aside"]) & planned.keys():
        return "\n".join([f"{fault} The later records were set aside:", *result.warnings])
    return f"{fault} Add the new season's records."


def _has_no_yearlings(shot: Row, classes: tuple[str, ...]) -> bool:
    """With a gap in the records, the total is not known either."""
    return shot["harvest_total"] is not None and any(shot[f"harvest_{n}"] is None for n in classes)


def _split(herd: Row, classes: tuple[str, ...]) -> Row:
    kills = whole_animals([herd[f"harvest_rate_{n}"] * herd[f"stock_{n}"] for n in classes])
    return {f"harvest_{name}": animals for name, animals in zip(classes, kills, strict=True)}


def _record(folder: Path) -> dict[str, Any]:
    try:
        record = json.loads((folder / "run.json").read_text(encoding="utf-8"))
    except (OSError, ValueError):
        record = None
    if not isinstance(record, dict) or record.get("command") != "plan":
        raise refusal("--against", f"{folder} holds no plan. {_FIX}")
    return record


def _quota_rows(folder: Path, record: dict[str, Any], classes: tuple[str, ...]) -> list[Row]:
    file = folder / ("results.xlsx" if "results.xlsx" in record.get("files", ()) else "quotas.csv")
    names, *rows = read_sheets(file)[0].rows or [[]]
    needed = {f"{what}_{name}" for what in ("quota", "stock") for name in (*classes, "total")}
    if not rows or not {"case", "year", *needed} <= set(names):
        raise refusal(str(file), "this is not the table that `plan` wrote. Make the plan again.")
    return [dict.fromkeys(names, "") | dict(zip(names, row, strict=False)) for row in rows]


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise refusal(
            "--against", f'"{text[:40]}" in the plan is no number. Make the plan again.'
        ) from None


def _other_area(folder: Path, shot: dict[int, Row]) -> Iterator[str]:
    try:
        past = load_scenario(folder / "scenario.yaml").cases[0].plan.past
    except InputError:
        return
    for year, then in reversed(past.harvest.items()) if past else ():
        if now := shot.get(int(year), {}).get("harvest_total"):
            if abs(now - then) > _SAME_AREA * now + 1:
                yield (
                    f"the plan in {folder} may be for another area: it has {then:,.0f} shot in "
                    f"{year}, and these records have {now:,.0f}."
                )
            return
