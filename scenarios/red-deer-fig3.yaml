# Draw it with: moosectl sweep red-deer-fig3 --report
format: 1
description: Profit over fixed hind and stag rates
model: red-deer
# The other rates are those of each case's optimum.
policy:
  kind: fixed_rates
  rates: {female: 0.15, male: 0.55}
constraints: {calf_female: false}
cases:
  case 1: {policy.rates.calf: 0.1986}
  case 4: {policy.rates.calf: 0}
sweep:
  policy.rates.female: {from: 0, to: 0.35, points: 71}
  policy.rates.male: {from: 0, to: 0.55, points: 56}
