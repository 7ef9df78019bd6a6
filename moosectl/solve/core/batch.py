"""A CasADi function evaluated at many points at once."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from moosectl.solve.core.translate import ARITHMETIC, Operations, Steps

Array = np.ndarray[Any, Any]

_NUMPY: Operations = {
    **ARITHMETIC,
    ca.OP_EXP: np.exp,
    ca.OP_LOG: np.log,
    ca.OP_LOG1P: np.log1p,
    ca.OP_EXPM1: np.expm1,
    ca.OP_TANH: np.tanh,
    ca.OP_SQRT: np.sqrt,
    ca.OP_FMIN: np.fmin,
    ca.OP_FMAX: np.fmax,
    ca.OP_FLOOR: np.floor,
    ca.OP_SIGN: np.sign,
    ca.OP_EQ: lambda x, y: 1.0 * (x == y),
    ca.OP_NE: lambda x, y: 1.0 * (x != y),
    ca.OP_NOT: lambda x: 1.0 * (x == 0),
    ca.OP_AND: lambda x, y: 1.0 * np.logical_and(x, y),
    ca.OP_IF_ELSE_ZERO: lambda condition, x: np.where(condition != 0, x, 0.0),
}
# NumPy is several times quicker for each point than CasADi's own loop, but slower to start.
# The two differ in the last bit, so nothing but the number of points may choose between them.
_NUMPY_FROM = 600
PROBES = 24  # points of a sweep at which a test is tried that is too slow for all


class Attached:
    """A function that reads and writes these arrays in place. Converting them for each call would
    take longer than most calls do."""

    def __init__(
        self, function: ca.Function, arguments: Iterable[Array], results: Iterable[Array]
    ) -> None:
        self.arguments, self.results = list(arguments), list(results)
        self.buffer, self.run = function.buffer()
        sides = (self.buffer.set_arg, self.arguments), (self.buffer.set_res, self.results)
        for attach, arrays in sides:
            for index, array in enumerate(arrays):
                if array.size:
                    attach(index, array.data)


class Matrices(NamedTuple):
    """A sparse matrix at each of many points."""

    shape: tuple[int, int]
    rows: Array
    columns: Array
    values: Array  # points, nonzeros

    def dense(self) -> Array:
        return _filled(self.shape, self.rows, self.columns, self.values.T)

    def cut(self, rows: Array, columns: Array) -> Array:
        """Some rows and columns, as dense matrices."""
        return self.cutter(rows, columns)(self.values)

    def cutter(self, rows: Array, columns: Array) -> Callable[[Array], Array]:
        """`cut`, for any values of this layout."""
        down, across = np.full(self.shape[0], -1), np.full(self.shape[1], -1)
        down[rows], across[columns] = np.arange(len(rows)), np.arange(len(columns))
        down, across = down[self.rows], across[self.columns]
        inside = np.flatnonzero(np.minimum(down, across) >= 0)
        places = (len(rows), len(columns)), down[inside], across[inside]
        return lambda values: _filled(*places, values.T[inside])


def _filled(shape: tuple[int, int], rows: Array, columns: Array, values: Array) -> Array:
    dense = np.zeros((*shape, values.shape[1]))
    dense[rows, columns] = values
    return dense.transpose(2, 0, 1)


class Batched:
    """Each input has a row for each point, or is one row that all share. Each output has the
    points first: (points, rows) for vectors, and (points, rows, columns) for `matrices`."""

    def __init__(
        self, inputs: Sequence[Any], vectors: Sequence[Any], matrices: Sequence[Any] = ()
    ) -> None:
        outputs = [*(ca.densify(vector) for vector in vectors), *matrices]
        self.function = ca.Function("batched", list(inputs), outputs)
        self.sizes = [self.function.nnz_out(index) for index in range(len(outputs))]
        self.layouts = [None] * len(vectors) + [
            (matrix.shape, *np.array(matrix.sparsity().get_triplet(), dtype=int))
            for matrix in matrices
        ]
        self.buffers: dict[int, Attached] = {}

    @cached_property
    def _steps(self) -> Steps:
        return Steps(self.function, _NUMPY)

    @cached_property
    def _translatable(self) -> bool:
        """Whatever else a model uses, CasADi itself evaluates."""
        return self.function.is_a("SXFunction") and not self._steps.untranslated

    def __call__(self, *inputs: Array) -> list[Array]:
        return [one.dense() if isinstance(one, Matrices) else one for one in self.sparse(*inputs)]

    def sparse(self, *inputs: Array) -> list[Any]:
        """As a call, but with the matrices left as `Matrices`."""
        count = next((len(array) for array in inputs if array.ndim == 2), 1)
        in_numpy = count >= _NUMPY_FROM and self._translatable
        results = (self._in_numpy if in_numpy else self._in_casadi)(inputs, count)
        return [
            Matrices(layout[0], layout[1], layout[2], values) if layout else values
            for layout, values in zip(self.layouts, results, strict=True)
        ]

    def one(self, *inputs: Array) -> list[Array]:
        return [result[0] for result in self(*inputs)]

    def _in_casadi(self, inputs: Sequence[Array], count: int) -> list[Array]:
        if count == 0:
            return [np.empty((0, size)) for size in self.sizes]
        if count not in self.buffers:
            if len(self.buffers) > 16:
                self.buffers.clear()
            self.buffers[count] = Attached(
                self.function.map(count) if count > 1 else self.function,
                (np.empty((count, array.shape[-1])) for array in inputs),
                (np.empty((count, size)) for size in self.sizes),
            )
        attached = self.buffers[count]
        for argument, array in zip(attached.arguments, inputs, strict=True):
            argument[:] = array
        attached.run()
        return [result.copy() for result in attached.results]

    def _in_numpy(self, inputs: Sequence[Array], count: int) -> list[Array]:
        with np.errstate(all="ignore"):
            outputs = self._steps(*map(_columns, inputs))
        results = [np.empty((size, count)) for size in self.sizes]
        for result, output in zip(results, outputs, strict=True):
            for row, values in enumerate(output):
                result[row] = values
        return [result.T for result in results]


def probed(test: Callable[[Array], Array], rows: Array) -> Array:
    """`test` of these rows of a sweep. If it holds at none of a spread, the rest are spared it."""
    spread = np.linspace(0, len(rows) - 1, PROBES).astype(int)
    spared = len(rows) > PROBES and not test(rows[spread]).any()
    return np.zeros(len(rows), dtype=bool) if spared else test(rows)


def solve_each(matrices: Array, vectors: Array) -> Array:
    """Solves each linear system. A singular one gives NaN, and does not stop the others."""
    try:
        return np.linalg.solve(matrices, vectors[..., None])[..., 0]
    except np.linalg.LinAlgError:
        regular = np.linalg.slogdet(np.nan_to_num(matrices))[0] != 0
        regular &= np.isfinite(matrices).all(axis=(1, 2))
        solutions = np.full(vectors.shape, np.nan)
        solutions[regular] = np.linalg.solve(matrices[regular], vectors[regular, :, None])[..., 0]
        return solutions


def _columns(array: Array) -> Sequence[Any]:
    """One number for a column that does not vary, so that what depends on it is done once."""
    if array.ndim == 1:
        return list(array)
    columns = list(array[0])
    for index in np.flatnonzero((array[1:] != array[:-1]).any(axis=0)):
        columns[index] = np.ascontiguousarray(array[:, index])
    return columns
