# The input with every default filled in. Running it gives the same tables.
format: 1
name: managed
model: moose
regime: LOF
discount_rate: 0
area_km2: none
biology:
  fertility:
    max_rate: 1.15
    half_fertility_at: 1000
    shape: 2
    male_effect: ratio
    male_strength: 10
  survival:
    calf: 0.9
    yearling: 0.95
    female: 0.95
    male: 0.95
  female_share: 0.5
  weight:
    calf: 65
    yearling: 135
    female: 150
    male: 170
predation:
  multiplier: 1
  rates:
    calf: 0.103
    yearling: 0.017
    female: 0.013
    male: 0
  predators: {}
economics:
  currency: NOK
  meat_price: 75
  browsing_cost:
    calf: 250
    yearling: 500
    female: 750
    male: 750
  traffic_cost:
    calf: 800
    yearling: 1700
    female: 1900
    male: 2100
constraints:
  harvest_rate:
    calf:
      max: 0.45
    yearling:
      max: 0.45
    female:
      max: 0.45
    male:
      max: 0.45
  herd_size:
    max: 1700
  density_after_hunt: none
  calf_female: auto
  uniform_harvest: false
  males_per_female: none
  calf_share: none
policy:
  kind: optimal
trajectory:
  years: 4
  first_year: 2027
  initial:
    total: 1800
  schedule: none
plan:
  years: 3
  max_change: 0.2
  fill_rate: 0.9
uncertainty:
  fertility_cv: 0.1
  survey_cv: 0.1
  harvest_cv: 0.05
  predation_cv: 0.1
  mortality_cv: 0.1
  severe_winter:
    chance: 0.1
    mortality_factor: 2
  demographic: true
