# The input with every default filled in. Running it gives the same tables.
format: 1
name: moose
description: Every block of the moose model
model: moose
regime: LOF
discount_rate: 0.02
area_km2: 1500
biology:
  fertility:
    max_rate: 1.1
    half_fertility_at: 900
    shape: 2
    male_effect: ratio
    male_strength: 9
  survival:
    calf: 0.88
    yearling: 0.95
    female: 0.95
    male: 0.94
  female_share: 0.5
  weight:
    calf: 66
    yearling: 130
    female: 155
    male: 175
predation:
  multiplier: 1.2
  rates:
    calf: auto
    yearling: auto
    female: auto
    male: auto
  predators: {}
economics:
  currency: SEK
  meat_price: 80
  browsing_cost:
    calf: 200
    yearling: 450
    female: 700
    male: 700
  traffic_cost:
    calf: 1500
    yearling: 1500
    female: 1500
    male: 1500
constraints:
  harvest_rate:
    male:
      max: 0.55
  herd_size:
    min: 500
    max: 5000
  density_after_hunt: none
  calf_female: auto
  uniform_harvest: false
  males_per_female: none
  calf_share: none
policy:
  kind: optimal
trajectory: none
plan: none
uncertainty: none
cases:
  base: {}
  goals:
    constraints.males_per_female: 0.7
    constraints.density_after_hunt.max: 0.8
    constraints.calf_share.min: 0.4
  uniform:
    regime: MY
    constraints.uniform_harvest: true
  bears:
    policy.kind: fixed_rates
    policy.rates.calf: 0.2
    policy.rates.female: 0.1
    policy.rates.male: 0.4
    predation.predators.bears.count: 5
    predation.predators.bears.kills: 4
    predation.predators.bears.season: before_hunt
    predation.predators.bears.prey.calf: 1
  unaware:
    policy.assuming.predation: none
  quota:
    policy.kind: fixed_quota
    policy.quota.calf: 50
    policy.quota.male: 60
  threshold:
    policy.kind: threshold
    policy.leave.female: 600
    policy.leave.male: 150
