# Nilsen et al. (2005). `run` gives the rates that hold one set of goals; `sweep` gives Table 3.
format: 1
description: Rates that hold a herd size and sex ratio, and whether they are stable
model: moose-ages
constraints:
  herd_size: 1000
  males_per_female: 0.5
  harvest_rate: {female: 0.05}
sweep:
  constraints.herd_size: [500, 1000, 1500]
  predation.multiplier: [0, 1, 2]          # the paper's alpha of 0, 20 and 40
  biology.fertility.half_fertility_at: [2000, 3000, 4000]
  constraints.males_per_female: [0.25, 0.5, 1]
