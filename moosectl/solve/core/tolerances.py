"""The tolerances that several solvers share. All apply to quantities scaled to order one."""

# Newton steps make a steady state exact to about 1e-12, so this leaves room for rounding alone.
EXACT = 1e-9
# What IPOPT itself attains on a multi-period program, which gets no Newton steps.
PATH_TOLERANCE = 1e-6
# IPOPT stops about this far short of a bound, or outside a constraint that it means to keep.
AT_BOUND = 1e-7
# Two values that differ by less are a tie: this is the noise of a verified program.
TIE = 1e-6
# What a model's TINY leaves of an objective of 0, as a share of the herd's worth.
NO_GAIN = 1e-8
# A herd below this share of the model's typical one counts as gone.
GONE = 1e-5
# Stands in for no herd where formulas divide by one, as a share of the typical herd.
EMPTY = 1e-9
# A state this many times its typical size is growing without limit.
BOUNDLESS = 1e6
