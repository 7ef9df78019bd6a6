"""A series of herds in a few lines: its two ends, with a sparkline between."""

from collections.abc import Sequence

from moosectl.models import get_model
from moosectl.output.summaries import words
from moosectl.tables import Row

WIDTH = 24


def main_columns(model_name: str) -> dict[str, str]:
    model = get_model(model_name)
    taken = {f"{words.sentence(model.labels[c])} taken": f"harvest_{c}" for c in model.classes}
    return {"Herd before the hunt": "stock_total"} | taken | {"Objective": "objective"}


def digest(model_name: str, heading: str, rows: Sequence[Row]) -> list[list[str]]:
    lines = [[heading]]
    for label, column in main_columns(model_name).items():
        if any(values := [row[column] for row in rows]):
            first, last = words.whole(values[0]), words.whole(values[-1])
            lines.append([f"  {label}", first, words.sparkline(values, WIDTH), last])
    return lines
