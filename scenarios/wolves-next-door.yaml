# The migration figures are made up, for illustration. Measure your own before you cite a result.
# Draw it with: moosectl sweep wolves-next-door --over east.migration=0:1:11 --report
format: 1
description: Who pays when wolves settle in the west? Migration figures are for illustration
model: moose-neighbours
management: separate
east:
  migration: 50%
  predation.multiplier: 0
west:
  migration: 10%
cases:
  no wolves: {west.predation.multiplier: 0}
  wolves in the west: {}
