"""A proven upper bound on the best steady state, from SCIP's global search."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import casadi as ca
import numpy as np
import pyscipopt

from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import Range, System
from moosectl.solve.core.translate import ARITHMETIC, Operations, Steps
from moosectl.solve.multiperiod.task import Guess
from moosectl.solve.steady.findings import Region

BOX = (1e-3, 10.0)  # each state, as a multiple of the model's typical one
_GAP = 3e-5  # below the gap that is reported as a proof, to leave room for SCIP's own tolerance
_FEASIBLE = 1e-7


class Untranslatable(Exception):
    """The model uses a function that SCIP does not have."""


@dataclass(frozen=True)
class Proof:
    upper: float  # infinite where SCIP has none
    states: Range  # the box that was searched
    controls: Range  # in their own units
    message: str
    best: Guess | None  # SCIP's own point
    best_value: float


def upper_bound(
    system: System, parameters: Array, known: Guess, region: Region, lasting: Array, seconds: float
) -> Proof:
    """For a discount rate of 0. The box is widened to hold the `known` point. States outside the
    herd may be 0 in it, unless they are `lasting`."""
    scales, (low, high) = system.scales(parameters), system.control_range(parameters)
    lowest = np.minimum(BOX[0] * scales.typical, known.states / 2) * (system.with_herd | lasting)
    highest = np.maximum(BOX[1] * scales.typical, 2 * known.states)
    open_ended = np.isinf(system.highest_controls) & ~system.rates
    high = np.where(open_ended, np.maximum(high, 2 * known.controls), high)
    herd = float(system.size(known.states))
    units = system.units(herd, parameters)
    unit = herd * float(scales.unit_value)

    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.setParams({"limits/time": seconds, "limits/gap": _GAP, "numerics/feastol": _FEASIBLE})
    # Or its LP solver complains on stderr of tolerances that it cannot keep.
    scip.setParam("constraints/nonlinear/tightenlpfeastol", False)
    scip.setParam("propagating/obbt/dualfeastol", _FEASIBLE)
    state = [
        scip.addVar(lb=least, ub=most)
        for least, most in zip(lowest / units, highest / units, strict=True)
    ]
    controls = [scip.addVar(lb=0, ub=most) for most in high]
    year = system.year
    slacks = [bound.slack / system.bound_unit(bound, herd) for bound in system.bounds]
    outputs = [
        year.objective / unit,
        (year.next_state - system.state) / units,
        ca.vertcat(ca.SX(0, 1), *slacks),
    ]
    function = ca.Function(
        "steady",
        [system.state, system.controls, system.parameters],
        [ca.densify(o) for o in outputs],
    )
    steps = Steps(function, _operations(scip))
    if steps.untranslated:
        raise Untranslatable
    natural = [scale * variable for scale, variable in zip(units.tolist(), state, strict=True)]
    (objective,), growth, slack = steps(natural, controls, parameters.tolist())
    value = scip.addVar(lb=None)
    scip.addCons(value <= objective)
    for row in growth:
        scip.addCons(row == 0)
    for bound, row in zip(system.bounds, slack, strict=True):
        scip.addCons(row == 0 if bound.side == "equal" else row >= 0)
    for barrier in region.barriers:
        reached = sum(natural[index] for index in np.flatnonzero(barrier.members))
        beyond = (reached - barrier.level) / herd
        scip.addCons(beyond <= 0 if barrier.up else beyond >= 0)
    scip.setObjective(value, "maximize")
    scip.optimizeNogil()  # or the progress line would stand still

    if (message := scip.getStatus()) == "userinterrupt":
        raise KeyboardInterrupt
    best, best_value = None, -np.inf
    if scip.getNSols():
        found = [
            np.array([scip.getVal(variable) for variable in part]) for part in (state, controls)
        ]
        best, best_value = Guess(found[0] * units, found[1]), scip.getObjVal() * unit
    bounded = abs(scip.getDualbound()) < scip.infinity() / 10
    return Proof(
        scip.getDualbound() * unit if bounded else np.inf,
        Range(lowest, highest),
        Range(low * scales.control_units, high * scales.control_units),
        message,
        best,
        best_value,
    )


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

    factors: dict[int, tuple[Any, Any, Any]] = {}  # of each product, which is kept alive here

    def times(x: Any, y: Any) -> Any:
        if any(constant(factor) and factor == 0 for factor in (x, y)):
            return 0.0
        if constant(x) or constant(y):
            return x * y
        product = named(operator.mul)(x, y)
        factors[id(product)] = (x, y, product)
        return product

    def minus(x: Any, y: Any) -> Any:
        """As x - rate · x, what is left after a hunt would seem to SCIP to be possibly negative."""
        if id(y) in factors:
            one, other, _ = factors[id(y)]
            if x is one or x is other:
                left = times(x, 1 - (other if x is one else one))
                scip.addCons(left + y - x == 0)
                return left
        return x - y

    def over(x: Any, y: Any) -> Any:
        if constant(x) and x == 0:
            return 0.0
        return x * (1 / y) if constant(y) else named(operator.truediv)(x, y)

    def power(x: Any, y: Any) -> Any:
        return named(operator.pow)(x, y) if constant(y) else exp(times(y, log(x)))

    def compared(operation: Callable[..., Any]) -> Callable[..., Any]:
        def apply(*arguments: Any) -> float:
            if not all(map(constant, arguments)):
                raise Untranslatable
            return float(operation(*arguments))

        return apply

    exp, log = named(pyscipopt.exp, math.exp), named(pyscipopt.log, math.log)
    return {
        **ARITHMETIC,
        ca.OP_LT: compared(operator.lt),
        ca.OP_LE: compared(operator.le),
        ca.OP_INV: lambda x: over(1.0, x),
        ca.OP_SQRT: named(pyscipopt.sqrt, math.sqrt),
        ca.OP_LOG: log,
        ca.OP_LOG1P: lambda x: log(1 + x),
        ca.OP_EXPM1: lambda x: exp(x) - 1,
        ca.OP_TANH: lambda x: 1 - over(2.0, exp(2 * x) + 1),
        ca.OP_MUL: times,
        ca.OP_SUB: minus,
        ca.OP_DIV: over,
        ca.OP_SQ: named(lambda x: x * x),
        ca.OP_POW: power,
        ca.OP_CONSTPOW: power,
        ca.OP_EXP: exp,
        ca.OP_FMAX: named(lambda x, y: (x + y + abs(x - y)) / 2, max),
        ca.OP_FMIN: named(lambda x, y: (x + y - abs(x - y)) / 2, min),
    }
