regime: LOF
today: {herd: 1800, seen_per_effort: 0.6}
constraints:
  herd_change: {min: -30%, max: -10%}
  seen_per_effort: {max: 0.5}
  harvest_rate: {max: 45%}
trajectory: {years: 4, first_year: 2027, initial: {total: 1800}}
plan:
  years: 4
  aim: steady
  last_harvest: {calf: 150, yearling: 60, female: 90, male: 110}
  doubtful_fit: true
  past: {harvest: {2025: 400, 2026: 410}, herd: {2025: 1780, 2026: 1790}}
uncertainty: {initial_cv: 10%, fertility_cv: 10%, survey_cv: 10%}
