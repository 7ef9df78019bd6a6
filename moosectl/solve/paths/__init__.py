"""The herd year by year: optimal paths, paths under a rule, and plans in whole animals."""
