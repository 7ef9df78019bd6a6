format: 1
name: moose
description: Every block of the moose model
model: moose
regime: LOF
discount_rate: 2%
area_km2: 1_500
biology:
  fertility: {max_rate: 1.1, half_fertility_at: 900, shape: 2, male_effect: ratio, male_strength: 9}
  survival: {calf: 88%, yearling: 0.95, female: 0.95, male: 0.94}
  female_share: 0.5
  weight: {calf: 66, yearling: 130, female: 155, male: 175}
predation: {multiplier: 1.2, rates: auto}
economics:
  currency: SEK
  meat_price: 8e1
  browsing_cost: {calf: 200, yearling: 450, female: 700, male: 700}
  traffic_cost: 1500
constraints:
  harvest_rate: {male: {max: 55%}}
  herd_size: {min: 500, max: 5000}
  calf_female: auto
  uniform_harvest: no
cases:
  base: {}
  goals:
    constraints: {density_after_hunt: {max: 0.8}, males_per_female: 0.7, calf_share: {min: 40%}}
  uniform: {regime: msy, constraints.uniform_harvest: yes}
  bears:
    predation.predators.bears: {count: 5, kills: 4, prey: {calf: 100%}, season: before_hunt}
    policy: {kind: fixed_rates, rates: {calf: 0.2, female: 0.1, male: 0.4}}
  unaware: {policy.assuming: {predation: none}}
  quota: {policy: {kind: fixed_quota, quota: {calf: 50, male: 60}}}
  threshold: {policy: {kind: threshold, leave: {female: 600, male: 150}}}
