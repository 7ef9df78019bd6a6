"""Steady states for many rows of parameters."""

from dataclasses import dataclass, fields

import numpy as np

from moosectl.notes import NO_NOTES, Notes, Status
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System

Rows = Array | list[int]
RESIDUALS = ("dynamics", "constraints", "first_order")


@dataclass(frozen=True)
class Answers:
    """One row for each point. Numbers are NaN where they do not exist."""

    status: Array
    note: Array
    close_call: Array  # whether the verdict rests on a margin that a search could have missed
    state: Array
    controls: Array
    prices: Array  # of each state
    slack_prices: Array  # of each bound's slack
    eigenvalue: Array
    residuals: Array  # in the order of RESIDUALS

    @classmethod
    def blank(cls, system: System, count: int) -> "Answers":
        states, controls = system.state.numel(), system.controls.numel()
        bounds, residuals = len(system.bounds), len(RESIDUALS)
        shapes = [(states,), (controls,), (states,), (bounds,), (), (residuals,)]
        status, note = (np.full(count, label, dtype=object) for label in (Status.FAILED, NO_NOTES))
        numbers = (np.full((count, *shape), np.nan) for shape in shapes)
        return cls(status, note, np.zeros(count, dtype=bool), *numbers)

    @property
    def has_herd(self) -> Array:
        return (self.status == Status.OPTIMAL) | (self.status == Status.EQUILIBRIUM)

    def take(self, rows: Rows) -> "Answers":
        return Answers(*(getattr(self, field.name)[rows] for field in fields(self)))

    def put(self, rows: Rows, other: "Answers") -> None:
        for field in fields(self):
            getattr(self, field.name)[rows] = getattr(other, field.name)

    def end(self, rows: Rows, status: Status, note: Notes) -> None:
        """Marks rows as having no herd."""
        self.status[rows], self.note[rows], self.close_call[rows] = status, note, False
        self.state[rows] = self.controls[rows] = 0.0 if status == Status.COLLAPSE else np.nan
        self.prices[rows] = self.slack_prices[rows] = self.eigenvalue[rows] = np.nan

    def remark(self, rows: Rows, note: Notes) -> None:
        add_note(self.note, rows, note)


def add_note(column: Array, rows: Rows, note: Notes) -> None:
    before = column[rows].tolist()
    after = {old: old + note for old in set(before)}
    column[rows] = [after[old] for old in before]


def residual_facts(residuals: Array | None) -> dict[str, float]:
    values = [] if residuals is None else zip(RESIDUALS, residuals.tolist(), strict=True)
    return {name: value for name, value in values if np.isfinite(value)}
