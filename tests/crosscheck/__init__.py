"""The `moose` model, written again from its documentation, to check the product's answers.

It shares no code with the product. Run it with `python -m tests.crosscheck --help`.
"""
