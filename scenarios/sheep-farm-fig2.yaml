# Draw it with: moosectl run sheep-farm-fig2 --report
format: 1
description: The farm's way from too few buildings, and from too many
model: sheep-farm
trajectory: {years: 15}
cases:
  A: {trajectory.initial: {capital: 50, total: 110}}
  C: {trajectory.initial: {capital: 300, total: 110}}
