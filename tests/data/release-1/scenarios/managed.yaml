regime: LOF
constraints: {herd_size: {max: 1700}, harvest_rate: {max: 45%}}
trajectory: {years: 4, first_year: 2027, initial: {total: 1800}}
plan: {years: 3, max_change: 20%, fill_rate: 90%}
uncertainty:
  fertility_cv: 10%
  mortality_cv: 10%
  predation_cv: 10%
  survey_cv: 10%
  harvest_cv: 5%
  severe_winter: {chance: 10%, mortality_factor: 2}
  demographic: true
