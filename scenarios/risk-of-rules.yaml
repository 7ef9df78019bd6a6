# For `moosectl risk risk-of-rules`. The optimum is tried as fixed rates, as a fixed quota
# and as a threshold, on the same random years.
format: 1
description: Three harvest rules under varying years and survey error
model: moose
regime: LOF
constraints:
  herd_size: {min: 1500}
trajectory:
  years: 30
  initial: {steady_state_of: {}}   # start at this scenario's own steady state
uncertainty:                       # for illustration; use your own area's figures
  fertility_cv: 10%
  mortality_cv: 20%
  predation_cv: 20%
  severe_winter: {chance: 10%, mortality_factor: 2.5}
  survey_cv: 15%
  harvest_cv: 10%
