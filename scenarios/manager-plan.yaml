# For `moosectl plan manager-plan --report`. docs/plan.md walks through it.
format: 1
description: 1,200 moose and one wolf pack, to 0.8 per km² and 40% bulls in five years
model: moose
regime: LOF                    # landowner profit, with no more cows shot than calves
area_km2: 1000

predation:
  predators:
    wolves:                    # Sand et al. (2007): 100-130 moose a pack a year, 70-90% young
      count: 1
      kills: 120
      prey: {calf: 70%, yearling: 15%, female: 10%, male: 5%}
      season: after_hunt

constraints:
  density_after_hunt: 0.8      # per km²
  males_per_female: 0.667      # 40% bulls among adults is 40/60
  harvest_rate: {max: 45%}     # no class is hit hard in any one year

trajectory:
  first_year: 2027
  initial: {yearling: 206, female: 450, male: 135}   # with their calves, 1,200

plan: {years: 5, max_change: 15%, fill_rate: 85%}

uncertainty:                   # for illustration; use your own area's figures
  fertility_cv: 8%
  mortality_cv: 20%
  predation_cv: 15%
  harvest_cv: 10%
