# Draw it with: moosectl sweep skonhoft-friberg-2021-fig1 --report
format: 1
description: Optimal harvest rates as wolf pressure grows
regime: MEY
sweep:
  predation.multiplier: {from: 0, to: 7, points: 281}
