"""The solvers. They read no files and print nothing. docs/method.md describes them as a whole,
and steady/comparison.py has the steps to a verdict.

    maximise  Σ β^t f(x_t, u_t)   subject to  x_{t+1} = g(x_t, u_t),  c(x_t, u_t) ≥ 0

The states x are animals and resources, the controls u are harvest rates and other choices, and
β = 1 / (1 + δ). At δ = 0 the long-run average of f is maximised. See C. W. Clark, Mathematical
Bioeconomics (Wiley, 1990).
"""
