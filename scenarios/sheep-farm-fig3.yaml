# Draw it with: moosectl run sheep-farm-fig3 --report
format: 1
description: The farm's way from too few sheep, and from too many
model: sheep-farm
trajectory: {years: 15}
cases:
  B: {trajectory.initial: {capital: 210, total: 20}}
  D: {trajectory.initial: {capital: 210, total: 200}}
