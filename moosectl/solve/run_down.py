"""Whether shooting a herd out earns more than keeping it at a discounted rest point.

Where small herds breed poorly, a rest point can meet every local condition and still lose to
cashing in the herd and living off the interest.
"""

import numpy as np

from moosectl.solve.batch import Array
from moosectl.solve.chain import TOLERANCE, Chain, Task
from moosectl.solve.system import System

_YEARS = 60


def running_down_pays(system: System, parameters: Array, state: Array, yearly: float) -> bool:
    """`yearly` is what the rest point earns."""
    rate, scales = parameters[system.discount], system.scales(parameters)
    weights = (1 + rate) ** -np.arange(_YEARS)
    by_year = np.tile(parameters, (_YEARS, 1))
    task = Task(by_year, weights, state.sum(), scales.unit_value, state, dwindling=True)
    hardest = system.control_range(parameters[None])[1][0].clip(max=0.8)
    guess = state * 0.4 ** np.arange(_YEARS).clip(max=8)[:, None]
    found = system.built(Chain, _YEARS, False, False).solve(task, guess, hardest)
    idle = scales.value_without_herd
    keeping = (yearly - idle) * (1 + rate) / rate
    # Any feasible path that earns more settles the question, optimal or not.
    feasible = (found.residuals[:, :2] <= TOLERANCE).all()
    return bool(feasible and found.value - idle * weights.sum() > keeping * (1 + 1e-4))
