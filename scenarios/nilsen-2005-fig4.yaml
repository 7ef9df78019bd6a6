# Draw it with: moosectl sweep nilsen-2005-fig4 --report
format: 1
description: The share of meat lost to wolves, by herd size and sex ratio
extends: nilsen-2005.yaml
cases:
  no wolves: {predation.multiplier: 0}
  wolves: {}
sweep:
  constraints.herd_size: {from: 500, to: 1500, points: 21}
  constraints.males_per_female: {from: 0.25, to: 1, points: 16}
