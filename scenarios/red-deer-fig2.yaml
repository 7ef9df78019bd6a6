# Draw it with: moosectl run red-deer-fig2 --report
format: 1
description: Red deer harvest rates on the way to the steady state
model: red-deer
trajectory:
  years: 25
  initial: {calf: 300, yearling_female: 300, yearling_male: 300, female: 300, male: 300}
