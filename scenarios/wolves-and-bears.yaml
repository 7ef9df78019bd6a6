# Predators in numbers. Listing them sets the default predation rates to 0.
format: 1
description: What a wolf pack and 30 bears take from the harvest
model: moose
regime: LOF
area_km2: 1500
cases:
  no predators: {predation: none}
  wolves:
    # Sand et al. (2007): 100-130 moose a pack a year, 70-90% of them young.
    predation.predators.wolves: &pack
      {count: 1, kills: 120, prey: {calf: 70%, yearling: 15%, female: 10%, male: 5%}}
  wolves and bears:
    predation.predators.wolves: *pack
    # Swenson et al. (2007): 30 bears per 1,000 km² took 26% of the calves, nearly all in
    # their first month. We chose `kills` so that they take about that share of this herd's.
    predation.predators.bears: {count: 30, kills: 5.5, prey: {calf: 100%}, season: before_hunt}
