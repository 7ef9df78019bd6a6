"""Input past these is refused. All lie well above real use; docs/scenario-files.md lists them."""

FILE_BYTES = 250_000
NESTING = 20
VALUES = 20_000  # in one file, with aliases expanded
EXTENDS = 20
CASES = 500
YEARS = 1_000
CYCLE_YEARS = 30
PLAN_YEARS = 50
RUN_YEARS = 100_000_000  # runs times years, in one case of `risk`
GROUNDS = 100
GRID_POINTS = 5_000_000  # over all cases
GRID_VARIANTS = 2_000  # cases times combinations of swept values that are not numbers
NAME_LENGTH = 100
MAGNITUDE = 1e12
