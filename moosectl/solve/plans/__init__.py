"""A few years of quotas in whole animals: an integer control problem, solved approximately.

The continuous relaxation gives a guide, and rounding or a beam search gives whole numbers near it.
The guide earns the most (quotas.py, even.py), or tracks a reference as in model predictive control
(holding.py): Rawlings, Mayne and Diehl, Model Predictive Control (Nob Hill, 2017).
"""
