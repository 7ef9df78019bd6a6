"""Fixed harvest rules u = π(x), with and without luck.

The equilibrium x = g(x, π(x)) that a healthy herd approaches is found by simulation, and then by
Newton's method. It is stable if the Jacobian's spectral radius is below 1. See C. W. Clark,
Mathematical Bioeconomics (Wiley, 1990).
"""
