"""Steady states: the search, following, verdicts and proof."""
