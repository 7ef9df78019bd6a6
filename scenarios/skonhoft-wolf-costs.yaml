# Skonhoft's draft on the cost of wolves, Tables 1-4 and one example from its text.
format: 1
description: Four management rules under no, usual and double predation
model: biomass
cases:
  threshold: {policy: {kind: threshold, leave: 1750}}
  threshold 875: {policy: {kind: threshold, leave: 875}}
  fixed fraction: {policy: {kind: fixed_rates, rates: 0.3}}
  fixed quota: {policy: {kind: fixed_quota, quota: 200}}
  optimal: {}
  social planner: {regime: OM}
sweep:
  predation.multiplier: [0, 1, 2]
