"""A model's year as symbols, and the means to evaluate and optimise it.

Derivatives come from algorithmic differentiation: Andersson, Gillis, Horn, Rawlings and Diehl,
Mathematical Programming Computation 11 (2019), 1-36. Programs are solved by SQP, or by the
interior-point method of Wächter and Biegler, Mathematical Programming 106 (2006), 25-57.
"""
