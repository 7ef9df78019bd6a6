"""The sweep as a researcher would write it, with CasADi, SciPy or GEKKO. No product code.

    python -m benchmarks.baselines SOLVER REGIME DISCOUNT_RATE POINTS.npy OBJECTIVES.csv

A point is a multiplier, a price and an anchor. With discounting the anchor is the product's own
answer, so that one solve is enough. That spares the baseline the anchor iteration.
"""

import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

Solver = Callable[[np.ndarray], float]
START = [0.45, 0.8, 0.3, 0.1, 0.1, 0.2, 0.5]  # thousands of yearlings, cows and bulls; four rates
LOWER, UPPER = [0.01] * 3 + [0] * 4, [5] * 3 + [1] * 4


def year(
    z: Sequence[Any], point: Sequence[Any], rate: float, exp: Any
) -> tuple[Any, list[Any], Any]:
    """Profit in millions, what must be 0, and calves shot less cows shot."""
    stock = [z[1] * 1.15 / (1 + z[1] ** 2) * (1 - exp(-10 * z[2] / z[1])), z[0], z[1], z[2]]
    shot = [z[3 + i] * stock[i] for i in range(4)]
    left = [stock[i] - shot[i] for i in range(4)]
    losses = zip((0.9, 0.95, 0.95, 0.95), (0.103, 0.017, 0.013, 0), left, strict=True)
    alive = [survival * (1 - point[0] * killed) * animals for survival, killed, animals in losses]
    after = [alive[0], alive[1] / 2 + alive[2], alive[1] / 2 + alive[3]]
    meat = sum(kg * animals for kg, animals in zip((65, 135, 150, 170), shot, strict=True))
    browsing = sum(cost * animals for cost, animals in zip((250, 500, 750, 750), left, strict=True))
    growth = [after[i] - z[i] - rate * (z[i] - point[2 + i]) for i in range(3)]
    return (point[1] * meat - browsing) / 1000, growth, shot[0] - shot[2]


def with_casadi(rule: bool, rate: float) -> Solver:
    import casadi as ca

    z, p = ca.SX.sym("z", 7), ca.SX.sym("p", 5)
    profit, growth, spare = year(z, p, rate, ca.exp)
    problem = {"x": z, "p": p, "f": -profit, "g": ca.vertcat(*growth, *[spare] * rule)}
    solver = ca.nlpsol(
        "solver", "ipopt", problem, {"print_time": False, "ipopt.sb": "yes", "ipopt.print_level": 0}
    )
    bounds = {"lbx": LOWER, "ubx": UPPER, "lbg": 0, "ubg": [0, 0, 0] + [np.inf] * rule}
    return lambda point: -float(solver(x0=START, p=point, **bounds)["f"])


def with_slsqp(rule: bool, rate: float) -> Solver:
    from scipy.optimize import minimize

    def solve(point: np.ndarray) -> float:
        def part(index: int) -> Callable[[np.ndarray], Any]:
            return lambda z: year(z, point, rate, np.exp)[index]

        profit = part(0)
        rules = [{"type": "eq", "fun": part(1)}] + [{"type": "ineq", "fun": part(2)}] * rule
        bounds = list(zip(LOWER, UPPER, strict=True))
        found = minimize(
            lambda z: -profit(z), START, method="SLSQP", bounds=bounds, constraints=rules, tol=1e-9
        )
        return -found.fun if found.success else np.nan

    return solve


def with_gekko(rule: bool, rate: float) -> Solver:
    from gekko import GEKKO

    def solve(point: np.ndarray) -> float:
        model = GEKKO(remote=False)
        z = [model.Var(*values) for values in zip(START, LOWER, UPPER, strict=True)]
        profit, growth, spare = year(z, point.tolist(), rate, model.exp)
        model.Equations([row == 0 for row in growth] + [spare >= 0] * rule)
        model.Maximize(profit)
        model.options.OTOL = model.options.RTOL = 1e-9
        model.solve(disp=False, debug=0)
        value = -model.options.OBJFCNVAL
        model.cleanup()
        return value

    return solve


SOLVERS = {"CasADi loop": with_casadi, "SciPy SLSQP": with_slsqp, "GEKKO": with_gekko}

if __name__ == "__main__":
    name, regime, rate, points, objectives = sys.argv[1:]
    solve = SOLVERS[name](regime == "LOF", float(rate))
    np.savetxt(objectives, [1e6 * solve(point) for point in np.load(points)])
