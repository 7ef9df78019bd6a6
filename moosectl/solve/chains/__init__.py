"""Chains of years as nonlinear programs, and the searches that are made of them."""
