"""IPOPT, silent and deaf to option files. Its verdict is recorded, but never relied on."""

from dataclasses import dataclass
from typing import Any

import casadi as ca

from moosectl.solve.core.batch import Array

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
}


@dataclass(frozen=True)
class Ending:
    """Multipliers are for a maximum: positive where a lower bound binds."""

    variables: Array
    rows: Array
    row_multipliers: Array
    value: float
    message: str


class Ipopt:
    """Minimises `f`, which callers give as the negative of what they maximise."""

    def __init__(self, problem: dict[str, Any], **options: Any) -> None:
        self.solver = ca.nlpsol("solver", "ipopt", problem, _OPTIONS | options)

    def __call__(self, **arguments: Array) -> Ending:
        result = self.solver(**arguments)
        message = self.solver.stats()["return_status"]
        # CasADi turns Ctrl-C into a failed solve, and would let the loop go on.
        if message in ("NonIpopt_Exception_Thrown", "User_Requested_Stop"):
            raise KeyboardInterrupt
        x, g, lam_g, f = (result[name].full().ravel() for name in ("x", "g", "lam_g", "f"))
        return Ending(x, g, -lam_g, -float(f[0]), message)
