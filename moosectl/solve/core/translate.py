"""Runs a CasADi function's expressions on other things: NumPy arrays, or SCIP's variables."""

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import casadi as ca

Operations = Mapping[int, Callable[..., Any]]

# What Python's own operators cover. A user of `Steps` adds the rest.
ARITHMETIC: Operations = {
    ca.OP_ADD: operator.add,
    ca.OP_SUB: operator.sub,
    ca.OP_MUL: operator.mul,
    ca.OP_DIV: operator.truediv,
    ca.OP_NEG: operator.neg,
    ca.OP_POW: operator.pow,
    ca.OP_CONSTPOW: operator.pow,
    ca.OP_SQ: lambda x: x * x,
    ca.OP_TWICE: lambda x: 2 * x,
    ca.OP_INV: lambda x: 1 / x,
    ca.OP_FABS: abs,
    ca.OP_LT: lambda x, y: 1.0 * (x < y),
    ca.OP_LE: lambda x, y: 1.0 * (x <= y),
}


class Steps:
    def __init__(self, function: ca.Function, operations: Operations) -> None:
        self.sizes = [function.nnz_out(index) for index in range(function.n_out())]
        self.slots = function.sz_w()
        self.steps = []
        for index in range(function.n_instructions()):
            code = function.instruction_id(index)
            constant = code == ca.OP_CONST
            source = (function.instruction_constant if constant else function.instruction_input)(
                index
            )
            target = function.instruction_output(index)
            self.steps.append((code, operations.get(code), source, target))
        known = {*operations, ca.OP_CONST, ca.OP_INPUT, ca.OP_OUTPUT}
        self.untranslated = {code for code, *_ in self.steps} - known

    def __call__(self, *inputs: Sequence[Any]) -> list[list[Any]]:
        """Inputs and outputs are sequences of nonzeros. Nothing may be `untranslated`."""
        assert not self.untranslated
        work: list[Any] = [None] * self.slots
        outputs: list[list[Any]] = [[None] * size for size in self.sizes]
        for code, operation, source, target in self.steps:
            if operation and len(source) == 2:
                work[target[0]] = operation(work[source[0]], work[source[1]])
            elif operation:
                work[target[0]] = operation(work[source[0]])
            elif code == ca.OP_CONST:
                work[target[0]] = source
            elif code == ca.OP_INPUT:
                work[target[0]] = inputs[source[0]][source[1]]
            else:
                outputs[target[0]][target[1]] = work[source[0]]
        return outputs
