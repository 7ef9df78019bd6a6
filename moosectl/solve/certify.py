"""A proven upper bound on the best steady state, from SCIP's global search."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import casadi as ca
import numpy as np
import pyscipopt

from moosectl.solve.batch import Array
from moosectl.solve.system import System
from moosectl.solve.translate import ARITHMETIC, Operations, Steps

BOX = (1e-3, 10.0)  # each state, as a multiple of the model's typical one
_GAP = 3e-5


@dataclass(frozen=True)
class Bound:
    upper: float  # infinite where SCIP has none
    lowest: Array  # the box of states searched
    highest: Array
    message: str
    best: tuple[float, Array, Array] | None  # SCIP's own value, state and controls


def upper_bound(system: System, parameters: Array, known: Array, seconds: float) -> Bound:
    """For a discount rate of 0. The box is widened to hold the `known` state."""
    scales = system.scales(parameters)
    lowest = np.minimum(BOX[0] * scales.typical, known / 2)
    highest = np.maximum(BOX[1] * scales.typical, 2 * known)
    herd = float(known.sum())
    unit = herd * float(scales.unit_value)

    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.setParams({"limits/time": seconds, "limits/gap": _GAP, "numerics/feastol": 1e-7})
    state = [
        scip.addVar(lb=low, ub=high)
        for low, high in zip(lowest / herd, highest / herd, strict=True)
    ]
    controls = [scip.addVar(lb=0, ub=high) for high in system.control_range(parameters[None])[1][0]]
    year = system.year
    slacks = [limit.slack / (herd if limit.counted else 1) for limit in system.limits]
    outputs = [
        year.objective / unit,
        (year.next_state - system.state) / herd,
        ca.vertcat(ca.SX(0, 1), *slacks),
    ]
    function = ca.Function(
        "steady",
        [system.state, system.controls, system.parameters],
        [ca.densify(o) for o in outputs],
    )
    (objective,), growth, slack = Steps(function, _operations(scip))(
        [herd * variable for variable in state], controls, parameters.tolist()
    )
    value = scip.addVar(lb=None)
    scip.addCons(value <= objective)
    for row in growth:
        scip.addCons(row == 0)
    for limit, row in zip(system.limits, slack, strict=True):
        scip.addCons(row == 0 if limit.side == "equal" else row >= 0)
    scip.setObjective(value, "maximize")
    scip.optimize()

    if (message := scip.getStatus()) == "userinterrupt":
        raise KeyboardInterrupt
    best = None
    if scip.getNSols():
        found = [
            np.array([scip.getVal(variable) for variable in part]) for part in (state, controls)
        ]
        best = (scip.getObjVal() * unit, found[0] * herd, found[1])
    bounded = abs(scip.getDualbound()) < scip.infinity() / 10
    return Bound(scip.getDualbound() * unit if bounded else np.inf, lowest, highest, message, best)


def _operations(scip: Any) -> Operations:
    def constant(value: Any) -> bool:
        return isinstance(value, float | int)

    def named(
        operation: Callable[..., Any], on_numbers: Callable[..., Any] | None = None
    ) -> Callable[..., Any]:
        """Results that are not linear get a variable, or shared terms would be written out again
        wherever they are used."""

        def apply(*arguments: Any) -> Any:
            if all(map(constant, arguments)):
                return (on_numbers or operation)(*arguments)
            variable = scip.addVar(lb=None)
            scip.addCons(operation(*arguments) - variable == 0)
            return variable

        return apply

    def times(x: Any, y: Any) -> Any:
        if any(constant(factor) and factor == 0 for factor in (x, y)):
            return 0.0
        return x * y if constant(x) or constant(y) else named(operator.mul)(x, y)

    def over(x: Any, y: Any) -> Any:
        if constant(x) and x == 0:
            return 0.0
        return x * (1 / y) if constant(y) else named(operator.truediv)(x, y)

    return {
        **ARITHMETIC,
        ca.OP_MUL: times,
        ca.OP_DIV: over,
        ca.OP_SQ: named(lambda x: x * x),
        ca.OP_POW: named(operator.pow),
        ca.OP_CONSTPOW: named(operator.pow),
        ca.OP_EXP: named(pyscipopt.exp, math.exp),
        ca.OP_FMAX: named(lambda x, y: (x + y + abs(x - y)) / 2, max),
        ca.OP_FMIN: named(lambda x, y: (x + y - abs(x - y)) / 2, min),
    }
