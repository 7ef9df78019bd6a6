# Draw them with: moosectl sweep nilsen-2005-fig2-3 --report
format: 1
description: At fixed goals, more cows shot means fewer animals and more meat
extends: nilsen-2005.yaml
cases:
  no wolves: {predation.multiplier: 0}
  wolves: {}
sweep:
  constraints.harvest_rate.female: {from: 0, to: 0.16, points: 33}
