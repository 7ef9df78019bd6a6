# Fitted to the records of 2008-2016. The next fit replaces this file, so keep your goals in
# one of your own: moosectl init my-goals.yaml --from THIS_FOLDER
format: 1
name: "herd"
model: moose
biology.fertility.half_fertility_at: 846   # mostly assumed: 558 to 1,285 (80%), and the optimum hangs on it
biology.fertility.max_rate: 1.163   # from the data, given half_fertility_at
biology.survival: {calf: 0.9, yearling: 0.95, female: 0.95, male: 0.95}   # assumed: higher mortality means a larger herd
biology.weight.calf: 65   # assumed
biology.weight.yearling: 135   # assumed
biology.weight.female: 150   # assumed
biology.weight.male: 170   # assumed
trajectory.first_year: 2017   # the year after the records
trajectory.initial: {yearling: 300, female: 640, male: 299}   # before calving; from the data, with a standard error of 18%
regime: "LOF"   # assumed, as are all prices and costs
today.herd: 1708   # before the hunt in 2017
today.seen_per_effort: 0.568   # expected at that herd, in the records' unit
plan.placeholder_goals: true   # until you set a goal for the herd's size
constraints.herd_size: {min: 1537, max: 1879}   # a placeholder: near today's herd
constraints.males_per_female.min: 0.42   # a placeholder, which a goal for the herd's size leaves in force
constraints.harvest_share: {calf: {min: 0.33, max: 0.49}, yearling: {min: 0.18, max: 0.35}, female: {min: 0.1, max: 0.24}, male: {min: 0.12, max: 0.26}}   # near the area's own mix
constraints.calf_female: true   # no more cows than calves: the area has kept this
constraints.harvest_rate: {calf: {max: 0.54}, yearling: {max: 0.56}, female: {max: 0.45}, male: {max: 0.45}}   # no class is hit much harder than now
trajectory.years: 20
plan.years: 5
plan.last_harvest: {calf: 154, yearling: 103, female: 54, male: 69}   # shot in 2016
plan.past.harvest: {2008: 390, 2009: 389, 2010: 377, 2011: 370, 2012: 347, 2013: 393, 2014: 364, 2015: 374, 2016: 380}
plan.past.herd: {2008: 1598, 2009: 1581, 2010: 1562, 2011: 1567, 2012: 1604, 2013: 1651, 2014: 1621, 2015: 1647, 2016: 1702}
uncertainty.initial_cv: 0.18   # from the data and the fit's assumptions
uncertainty.fertility_cv: 0.08   # assumed
uncertainty.mortality_cv: 0.3   # assumed
uncertainty.survey_cv: 0.15   # assumed
predation.multiplier: 0   # no predators; add them with --set when you fit
cases:
  steady:   # small and even changes from last season
    plan.aim: steady
  current practice:   # the harvest rates of the last 3 years
    policy: {kind: fixed_rates, rates: {calf: 0.337, yearling: 0.359, female: 0.091, male: 0.222}}
  optimum:   # earns the most, under general rules in place of the area's own mix
    constraints.harvest_share: none
    constraints.calf_share.min: 0.25
    constraints.calf_female: "auto"
    constraints.harvest_rate: {max: 0.45}
    plan.last_harvest: none
    plan.max_change: 0.25
