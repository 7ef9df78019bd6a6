"""A series of herds in a few lines: its two ends, with a sparkline between."""

from collections.abc import Sequence

from moosectl.modelling.declared import Declared
from moosectl.output.summaries import words
from moosectl.registry import get_model
from moosectl.tables import Row

WIDTH = 24


def main_columns(model_name: str) -> dict[str, str]:
    model = get_model(model_name)
    others = [name for names in list(model.populations.values())[1:] for name in names]
    columns = {"Herd before the hunt": "stock_total"}
    columns |= {words.sentence(model.labels[name]): f"stock_{name}" for name in others}
    columns |= {words.titled(part, ""): name for name, part in model.resources.items()}
    columns |= {f"{words.sentence(model.labels[c])} taken": f"harvest_{c}" for c in model.classes}
    owners = {f"Objective, {name}": owner.column for name, owner in model.owners.items()}
    return columns | {"Objective": "objective"} | owners


def cell(column: str, value: float | None, model: Declared | None = None) -> str:
    """Animals and money are whole. Anything else may be in a unit that makes it small."""
    counted = column.startswith(
        ("stock_", "harvest_", "predation_", "quota_", "category_", "licences_", "objective")
    )
    if counted and model:
        return words.amount(model, value)
    return words.whole(value) if counted else words.figure(value, 3)


def digest(model_name: str, heading: str, rows: Sequence[Row]) -> list[list[str]]:
    lines = [[heading]]
    for label, column in main_columns(model_name).items():
        if any(values := [row[column] for row in rows]):
            first, last = (cell(column, values[at], get_model(model_name)) for at in (0, -1))
            lines.append([f"  {label}", first, words.sparkline(values, WIDTH), last])
    return lines
