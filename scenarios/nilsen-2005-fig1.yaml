# Draw it with: moosectl run nilsen-2005-fig1 --report
format: 1
description: Ten years of fixed rates under three levels of predation
model: moose-ages
policy:
  kind: fixed_rates
  rates: {calf: 18%, female: 11%, male: 28%}
trajectory:
  years: 11
  initial: {total: 600, settled_under: {predation.multiplier: 0}}
cases:
  600, K 2000, no wolves: &from600_2000
    trajectory.initial.total: 600
    biology.fertility.half_fertility_at: 2000
    predation.multiplier: 0
  600, K 2000, alpha 20: {<<: *from600_2000, predation.multiplier: 1}
  600, K 2000, alpha 40: {<<: *from600_2000, predation.multiplier: 2}
  600, K 3000, no wolves: &from600_3000
    trajectory.initial.total: 600
    biology.fertility.half_fertility_at: 3000
    predation.multiplier: 0
  600, K 3000, alpha 20: {<<: *from600_3000, predation.multiplier: 1}
  600, K 3000, alpha 40: {<<: *from600_3000, predation.multiplier: 2}
  1200, K 2000, no wolves: &from1200_2000
    trajectory.initial.total: 1200
    biology.fertility.half_fertility_at: 2000
    predation.multiplier: 0
  1200, K 2000, alpha 20: {<<: *from1200_2000, predation.multiplier: 1}
  1200, K 2000, alpha 40: {<<: *from1200_2000, predation.multiplier: 2}
  1200, K 3000, no wolves: &from1200_3000
    trajectory.initial.total: 1200
    biology.fertility.half_fertility_at: 3000
    predation.multiplier: 0
  1200, K 3000, alpha 20: {<<: *from1200_3000, predation.multiplier: 1}
  1200, K 3000, alpha 40: {<<: *from1200_3000, predation.multiplier: 2}
