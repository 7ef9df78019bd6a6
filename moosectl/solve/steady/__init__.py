"""The long-run answer: a steady state, a cycle or extinction. Start at comparison.py.

A steady state meets the KKT conditions of the infinite-horizon problem with x, u and the shadow
prices λ constant: x = g(x, u), and H = f + β λ·g - λ·x is stationary. Those are found by multistart
at one point, and by continuation along a sweep. Where there are several, the start decides: Skiba,
Econometrica 46 (1978), 527-539. Extinction can beat them all: Clark, Journal of Political Economy
81 (1973), 950-961.
"""
