# Draw it with: moosectl sweep nilsen-2005-fig5 --report
format: 1
description: Rates and yield at three sex ratios, with and without wolves
extends: nilsen-2005.yaml
cases:
  no wolves: {predation.multiplier: 0}
  wolves: {}
sweep:
  constraints.males_per_female: [0.25, 0.5, 1]
  constraints.harvest_rate.female: {from: 0, to: 0.16, points: 33}
