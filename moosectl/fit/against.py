"""`fit --against`: an earlier plan beside what was shot, and the herd as it is now estimated."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from moosectl.errors import InputError, refusal
from moosectl.fit.records.sheets import read_sheets
from moosectl.results import Result
from moosectl.scenario.loading import load_scenario
from moosectl.tables import Row, from_rows, to_rows

_FIX = "Give the folder that `moosectl plan` wrote, such as outputs/my-goals/plan."
_SAME_AREA = 0.05  # kills that the plan knew of may since have been corrected by this share


def add_comparison(result: Result, place: Path, model: str, classes: tuple[str, ...]) -> None:
    folder = place / "plan" if (place / "plan" / "run.json").is_file() else place
    if (record := _record(folder)).get("model") != model:
        raise refusal(
            "--against", f"the plan in {folder} is for {record.get('model')}, not {model}."
        )
    if "herd" not in result.tables:
        return
    rows = _quota_rows(folder, record)
    case = rows[0]["case"]
    planned = {
        int(float(row["year"])): row for row in rows if row["case"] == case and row["quota_total"]
    }
    shot = {row["year"]: row for row in to_rows(result.table("harvest"))}
    herds = {row["year"]: row for row in to_rows(result.table("herd"))}
    if not (years := sorted(planned.keys() & herds.keys())):
        span = (
            f"the records end in {max(herds)}, and the plan in {folder} has no quotas up to then."
        )
        raise refusal("--against", f"{span} Add the new season's records.")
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
    result.warnings += _other_area(folder, shot)


def _record(folder: Path) -> dict[str, Any]:
    try:
        record = json.loads((folder / "run.json").read_text(encoding="utf-8"))
    except (OSError, ValueError):
        record = None
    if not isinstance(record, dict) or record.get("command") != "plan":
        raise refusal("--against", f"{folder} holds no plan. {_FIX}")
    return record


def _quota_rows(folder: Path, record: dict[str, Any]) -> list[Row]:
    file = folder / ("results.xlsx" if "results.xlsx" in record.get("files", ()) else "quotas.csv")
    names, *rows = read_sheets(file)[0].rows
    if not rows or not {"case", "year", "quota_total", "stock_total"} <= set(names):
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
