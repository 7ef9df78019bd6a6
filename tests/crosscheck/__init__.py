"""The `moose` model, written again from its documentation, to check the product's answers.

It shares no code with the product. `small_models` checks other models, by dynamic programming.
Run both with `python -m tests.crosscheck --help`.
"""
