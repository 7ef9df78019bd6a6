# The input with every default filled in. Running it gives the same tables.
format: 1
name: stored
model: moose
regime: MEY
discount_rate: 0
area_km2: 1500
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
    calf: auto
    yearling: auto
    female: auto
    male: auto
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
  harvest_rate: {}
  herd_size:
    max: 5000
  density_after_hunt: none
  calf_female: auto
  uniform_harvest: false
  males_per_female: none
  calf_share: none
policy:
  kind: optimal
trajectory:
  years: 8
  first_year: 2027
  initial:
    total: 1500
  schedule:
    economics.meat_price:
      '2030': 80
plan:
  years: 5
  max_change: 0.2
  fill_rate: 1
uncertainty:
  fertility_cv: 0.1
  survey_cv: 0
  harvest_cv: 0
  predation_cv: 0
  mortality_cv: 0
  severe_winter:
    chance: 0.1
    mortality_factor: 2
  demographic: false
cases:
  base: {}
  pack:
    predation.predators.wolves.kills: 100
    predation.predators.wolves.prey.calf: 1
  ignored:
    policy.assuming.predation.multiplier: 0
  rule:
    policy.kind: threshold
    policy.leave.female: 600
    policy.leave.male: 150
sweep:
  predation.multiplier:
    from: 0
    to: 2
    points: 3
  regime:
  - MY
  - OM
