"""The reindeer and lichen problem as one plain CasADi program. The argument is its years."""

import sys

import casadi as ca


def plain_lichen(years: int) -> float:
    """The best present value that one plain program finds."""
    program = ca.Opti()
    states, rates, value = program.variable(2, years + 1), program.variable(years), 0
    for year in range(years):
        deer, lichen = 1000 * states[0, year], 1000 * states[1, year]
        left = (1 - rates[year]) * deer
        grown = (lichen + 0.08 * lichen * (1 - lichen / 6400)) * ca.exp(
            -0.08 * left / (500 + lichen)
        )
        after = ca.vertcat(left * (0.85 + 0.6 * lichen / (500 + lichen)), grown)
        program.subject_to(1000 * states[:, year + 1] == after)
        value += (300 * rates[year] * deer - 20 * left) / 1.02**year
    program.subject_to([states[:, 0] == [1, 2], program.bounded(0, rates, 1), ca.vec(states) >= 0])
    program.minimize(-value / 1e5)
    program.set_initial(states, 1.5)
    program.set_initial(rates, 0.2)
    program.solver("ipopt", {"print_time": False, "expand": True}, {"print_level": 0, "sb": "yes"})
    return float(program.solve().value(value))


if __name__ == "__main__":
    plain_lichen(int(sys.argv[1]))
