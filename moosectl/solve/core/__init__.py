"""Symbols, batching, IPOPT and the tolerances that all solvers share."""
