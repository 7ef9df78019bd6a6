# Draw it with: moosectl run red-deer-fig4 --report
format: 1
description: With recreation value, pulses beat every steady state
extends: red-deer-fig2.yaml
economics: {day_value: 50}
