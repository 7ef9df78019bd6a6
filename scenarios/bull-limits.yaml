format: 1
description: What it costs to keep more bulls in the herd
model: moose
regime: MEY
cases:
  free: {}
  at most half shot: {constraints.harvest_rate.male.max: 50%}
  2 bulls to 3 cows: {constraints.males_per_female.min: 0.667}
