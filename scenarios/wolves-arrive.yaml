format: 1
description: Wolves arrive in 2032 in a herd managed without them
model: moose
regime: LOF
predation: {multiplier: 0}
trajectory:
  years: 20
  first_year: 2027
  initial: {steady_state_of: {}}   # the steady state before any change
  schedule:
    predation.multiplier: {2032: 1, 2036: 2}
cases:
  adapt: {}
  carry on: {policy.assuming: {predation.multiplier: 0}}
