"""IPOPT, silent and deaf to option files. Its verdict may end a search, but verifies nothing."""

from dataclasses import dataclass
from typing import Any

import casadi as ca
import numpy as np

from moosectl.solve.core.batch import Array

INFEASIBLE = "Infeasible_Problem_Detected"
_OPTIONS = {
    "print_time": False,
    "show_eval_warnings": False,
    "calc_lam_p": False,
    "no_nlp_grad": True,
    "ipopt.sb": "yes",
    "ipopt.print_level": 0,
    "ipopt.option_file_name": "",  # or a stray ipopt.opt would override these
    "ipopt.tol": 1e-10,
    "ipopt.bound_relax_factor": 1e-10,
    "ipopt.max_iter": 200,
    "ipopt.mu_init": 1e-2,
    "ipopt.min_refinement_steps": 0,  # a step is still refined where its residual asks for that
}


@dataclass(frozen=True)
class Ending:
    """Multipliers are for a maximum: positive where a lower bound binds."""

    variables: Array
    rows: Array
    row_multipliers: Array
    bound_multipliers: Array
    value: float
    message: str


class Ipopt:
    """Minimises `f`, which callers give as the negative of what they maximise."""

    def __init__(self, problem: dict[str, Any], **options: Any) -> None:
        self.solver = solver = ca.nlpsol("solver", "ipopt", problem, _OPTIONS | options)
        # Converting arrays for each call would take a third of a short solve.
        self._buffer, self._run = solver.buffer()
        self._given = {name: np.zeros(solver.nnz_in(name)) for name in solver.name_in()}
        self._found = {name: np.zeros(solver.nnz_out(name)) for name in solver.name_out()}
        for attach, arrays in (
            (self._buffer.set_arg, self._given),
            (self._buffer.set_res, self._found),
        ):
            for index, array in enumerate(arrays.values()):
                attach(index, array.data)

    def __call__(self, **arguments: Array) -> Ending:
        """Takes CasADi's arguments: `x0`, `p`, all four bounds, and optionally multipliers."""
        for name, array in self._given.items():
            array[:] = np.ravel(arguments.get(name, 0.0))
        self._run()
        message = self._buffer.stats()["return_status"]
        # CasADi turns Ctrl-C into a failed solve, and would let the loop go on.
        if message in ("NonIpopt_Exception_Thrown", "User_Requested_Stop"):
            raise KeyboardInterrupt
        x, g, lam_g, lam_x, f = (self._found[name] for name in ("x", "g", "lam_g", "lam_x", "f"))
        return Ending(x.copy(), g.copy(), -lam_g, -lam_x, -float(f[0]), message)
