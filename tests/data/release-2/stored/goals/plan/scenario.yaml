# The input with every default filled in. Running it gives the same tables.
format: 1
name: goals
description: herd
model: moose
regime: LOF
discount_rate: 0
area_km2: none
biology:
  fertility:
    max_rate: 1.163
    half_fertility_at: 846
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
  multiplier: 0
  rates:
    calf: 0.103
    yearling: 0.017
    female: 0.013
    male: 0
  predators: {}
economics:
  currency: NOK
  meat_price: 75
  fee:
    calf: 0
    yearling: 0
    female: 0
    male: 0
  extra_value:
    calf: 0
    yearling: 0
    female: 0
    male: 0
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
today:
  herd: 1708
  seen_per_effort: 0.568
constraints:
  harvest_rate:
    calf:
      max: 0.54
    yearling:
      max: 0.56
    female:
      max: 0.45
    male:
      max: 0.45
  herd_size:
    min: 1196
    max: 1537
  density_after_hunt: none
  herd_change: none
  seen_per_effort: none
  harvest_share:
    calf:
      min: 0.33
      max: 0.49
    yearling:
      min: 0.18
      max: 0.35
    female:
      min: 0.1
      max: 0.24
    male:
      min: 0.12
      max: 0.26
  uniform_harvest: false
  males_per_female:
    min: 0.42
  calf_share: none
  calf_female: true
policy:
  kind: optimal
trajectory:
  years: 20
  first_year: 2017
  initial:
    yearling: 300
    female: 640
    male: 299
  schedule: none
plan:
  years: 5
  max_change: none
  fill_rate: 1
  aim: steady
  last_harvest:
    calf: 154
    yearling: 103
    female: 54
    male: 69
  chance: none
  placeholder_goals: false
  doubtful_fit: false
  past:
    harvest:
      '2008': 390
      '2009': 389
      '2010': 377
      '2011': 370
      '2012': 347
      '2013': 393
      '2014': 364
      '2015': 374
      '2016': 380
    herd:
      '2008': 1598
      '2009': 1581
      '2010': 1562
      '2011': 1567
      '2012': 1604
      '2013': 1651
      '2014': 1621
      '2015': 1647
      '2016': 1702
uncertainty:
  initial_cv: 0.18
  fertility_cv: 0.08
  survey_cv: 0.15
  harvest_cv: 0
  predation_cv: 0
  mortality_cv: 0.3
  severe_winter: none
  demographic: false
