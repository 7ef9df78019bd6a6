"""Steady states for many rows of parameters."""

from dataclasses import dataclass, fields

import numpy as np

from moosectl.solve.batch import Array
from moosectl.solve.newton import RESIDUALS
from moosectl.solve.system import System

OPTIMAL, EQUILIBRIUM, COLLAPSE = "optimal", "equilibrium", "collapse"
INFEASIBLE, FAILED = "infeasible", "failed"


@dataclass(frozen=True)
class Answers:
    """One row for each point. Numbers are NaN where they do not exist."""

    status: Array
    note: Array
    state: Array
    controls: Array
    prices: Array
    eigenvalue: Array
    residuals: Array  # in the order of RESIDUALS

    @classmethod
    def blank(cls, system: System, count: int) -> "Answers":
        states, controls = system.state.numel(), system.controls.numel()
        shapes = [(states,), (controls,), (states,), (), (len(RESIDUALS),)]
        texts = (np.full(count, text, dtype=object) for text in (FAILED, ""))
        return cls(*texts, *(np.full((count, *shape), np.nan) for shape in shapes))

    @property
    def has_herd(self) -> Array:
        return (self.status == OPTIMAL) | (self.status == EQUILIBRIUM)

    def put(self, rows: Array | list[int], other: "Answers") -> None:
        for field in fields(self):
            getattr(self, field.name)[rows] = getattr(other, field.name)

    def end(self, rows: Array | list[int], status: str, note: str) -> None:
        """Marks rows as having no herd."""
        self.status[rows], self.note[rows] = status, note
        self.state[rows] = self.controls[rows] = 0.0 if status == COLLAPSE else np.nan
        self.prices[rows] = self.eigenvalue[rows] = np.nan

    def remark(self, rows: Array | list[int], note: str) -> None:
        self.note[rows] = [joined(old, note) for old in self.note[rows]]


def joined(*notes: str) -> str:
    return "; ".join(note for note in notes if note)
