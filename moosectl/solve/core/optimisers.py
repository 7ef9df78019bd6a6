"""Local optimisers, silent and deaf to option files. What they say verifies nothing."""

from dataclasses import dataclass
from typing import Any

import casadi as ca
import numpy as np

from moosectl.solve.core.batch import Array, Attached

INFEASIBLE = "Infeasible_Problem_Detected"
_SHARED = {
    "print_time": False,
    "show_eval_warnings": False,
    "calc_lam_p": False,
    "no_nlp_grad": True,
}
_IPOPT = {
    "ipopt.sb": "yes",
    "ipopt.print_level": 0,
    "ipopt.option_file_name": "",  # or a stray ipopt.opt would override these
    "ipopt.tol": 1e-10,
    "ipopt.bound_relax_factor": 1e-10,
    "ipopt.max_iter": 200,
    "ipopt.mu_init": 1e-2,
    "ipopt.min_refinement_steps": 0,  # a step is still refined where its residual asks for that
}
_SQP = {
    "print_header": False,
    "print_iteration": False,
    "print_status": False,
    "second_order_corrections": True,
    # BFGS, never restarted, as the exact Hessian is indefinite.
    "hessian_approximation": "limited-memory",
    "lbfgs_memory": 100,
    "max_iter": 80,
    "max_iter_ls": 10,
    "tol_pr": 1e-9,
    "tol_du": 1e-7,
}
_DAQP = {"qpsol": "daqp", "qpsol_options": {"error_on_fail": False, "daqp": {"primal_tol": 1e-10}}}
# Slower, but part of every build of CasADi.
_QRQP = {
    "qpsol": "qrqp",
    "qpsol_options": {"error_on_fail": False, "max_iter": 100}
    | dict.fromkeys(("print_header", "print_iter", "print_info"), False),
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


class _Optimiser:
    """Minimises `f`, which callers give as the negative of what they maximise."""

    def __init__(self, name: str, problem: dict[str, Any], options: dict[str, Any]) -> None:
        solver = ca.nlpsol("solver", name, problem, _SHARED | options)
        self._given = {name: np.zeros(solver.nnz_in(name)) for name in solver.name_in()}
        self._found = {name: np.zeros(solver.nnz_out(name)) for name in solver.name_out()}
        self._attached = Attached(solver, self._given.values(), self._found.values())

    def __call__(self, **arguments: Array) -> Ending:
        """Takes CasADi's arguments: `x0`, `p`, all four bounds, and optionally multipliers."""
        for name, array in self._given.items():
            array[:] = np.ravel(arguments.get(name, 0.0))
        self._attached.run()
        x, g, lam_g, lam_x, f = (self._found[name] for name in ("x", "g", "lam_g", "lam_x", "f"))
        return Ending(x.copy(), g.copy(), -lam_g, -lam_x, -float(f[0]), self._message())

    def _message(self) -> str:
        return ""


class Ipopt(_Optimiser):
    """Seldom fails. But its barrier draws every start to the middle, and so past narrow peaks."""

    def __init__(self, problem: dict[str, Any], **options: Any) -> None:
        super().__init__("ipopt", problem, _IPOPT | options)

    def _message(self) -> str:
        message: str = self._attached.buffer.stats()["return_status"]
        # CasADi turns Ctrl-C into a failed solve, and would let the loop go on.
        if message in ("NonIpopt_Exception_Thrown", "User_Requested_Stop"):
            raise KeyboardInterrupt
        return message


class Sqp(_Optimiser):
    """An active-set method for small programs. It ends at a peak near its start, and is far
    quicker than IPOPT, but less sure."""

    def __init__(self, problem: dict[str, Any], **options: Any) -> None:
        steps = _DAQP if ca.has_conic("daqp") else _QRQP
        super().__init__("sqpmethod", problem, _SQP | steps | options)
