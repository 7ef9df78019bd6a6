# Fitted to the records of 2000-2015. Copy this file before you edit it.
format: 1
name: "Plain"
model: moose
biology.fertility.half_fertility_at: 280   # partly from the data: 224 to 350 (80%), and the optimum hangs on it
biology.fertility.max_rate: 1.014   # from the data, given half_fertility_at
biology.survival: {calf: 0.9, yearling: 0.95, female: 0.95, male: 0.95}   # assumed: higher mortality means a larger herd
biology.weight.calf: 66   # from the data, last 10 years
biology.weight.yearling: 135   # assumed
biology.weight.female: 150   # assumed
biology.weight.male: 170   # assumed
area_km2: 900   # from the data
trajectory.first_year: 2016   # the year after the records
trajectory.initial: {yearling: 88, female: 249, male: 68}   # from the data; herd.csv has the intervals
regime: "LOF"   # assumed, as are all prices and costs
constraints.herd_size.max: 616   # a goal to edit: near the herd that the records know
constraints.males_per_female.min: 0.27   # a goal to edit
constraints.calf_share.min: 0.25   # a rule to edit
constraints.harvest_rate: {max: 0.45}   # a rule to edit: no class is hit hard in any one year
trajectory.years: 20
plan.years: 5
plan.max_change: 0.25
uncertainty.fertility_cv: 0.08   # assumed, and without the error in the starting herd
uncertainty.mortality_cv: 0.3   # assumed
uncertainty.survey_cv: 0.15   # assumed
predation.multiplier: 0   # no predators; add them with --set when you fit
cases:
  current practice:   # the harvest rates of the last 3 years
    policy: {kind: fixed_rates, rates: {calf: 0.222, yearling: 0.216, female: 0.074, male: 0.492}}
  optimum: {}
