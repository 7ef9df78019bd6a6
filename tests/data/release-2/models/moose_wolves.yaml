# moosectl run examples/moose_wolves.yaml --model-file examples/moose_wolves.py
# The numbers are for illustration, and are from no real area.
format: 1
description: What a social value of wolves does to the hunt and the cull
model: moose-wolves
discount_rate: 3%
trajectory:
  years: 15
  initial: {moose: 2500, wolves: 4}
uncertainty: {fertility_cv: 10%, predation_cv: 15%, survey_cv: 10%}
cases:
  wolves valued: {}
  at least 14 wolves: {constraints.wolves: {min: 14}}
  wolves not valued: {economics.wolf_value: 0}
