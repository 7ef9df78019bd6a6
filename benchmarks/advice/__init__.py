"""Tries the advice of `fit` and `plan` on herds that moosectl did not model."""
