# The input with every default filled in. Running it gives the same tables.
format: 1
name: biomass
model: biomass
regime: OM
discount_rate: 0
area_km2: 2000
biology:
  growth_rate: 0.45
  capacity: 3000
predation:
  multiplier: 1
  rates: 0.04
  exponent: 1
economics:
  currency: NOK
  animal_price: 9000
  browsing_cost: 1000
  traffic_cost: 500
  wolf_value: 100000
constraints:
  harvest_rate:
    total:
      max: 0.9
  herd_size: none
  density_after_hunt: none
policy:
  kind: optimal
trajectory:
  years: 2
  first_year: none
  initial: none
  schedule: none
plan: none
uncertainty: none
