"""What the estimator believes before it sees an area. Spreads are standard deviations of logs,
so 0.05 is about 5%. They are judgements, checked on simulated herds and on the Norwegian
municipalities whose number divides by 4."""

# The herd from year to year.
WINTER_SD = 0.04  # all classes together: hard winters and migration
CLASS_SD = 0.035  # each class on its own: migration, and animals put in the wrong class
CALVING_SD = 0.11  # calves vary more, with the summer
SMALL_HERD_VARIANCE = 0.3  # over a class's size: single animals die, leave and arrive by chance
UNKNOWN_KILLS_SD = 0.06  # the herd after a year whose kills are stand-ins

# Yearly drift.
SIGHTABILITY_DRIFT = 0.035  # forests, dogs and habits change
MALE_BIAS_DRIFT = 0.015
FERTILITY_DRIFT = 0.03
DEATHS_DRIFT = 0.012  # predators, traffic and disease come and go
CONSTANT = 1e-4  # for what does not drift, or is given

# Sightings, beside the chance error of counting so many animals.
INDEX_SD = 0.1  # weather during the hunt
MALES_PER_FEMALE_SD = 0.06
CALVES_PER_FEMALE_SD = 0.02  # calves are seen with their mothers, so weather cancels
REPEAT_SIGHTINGS = 1.5  # times the error of independent sightings: one animal is seen often
PAIRED_CALVES = 0.7  # of a count's variance remains in calves per female, for the same reason
SEEN_PER_KILL = 5  # for an index that is published without its number of sightings
SMALLEST_COUNT_CV = 0.02  # no survey is exact

# The share that is shot, as log odds. Its usual value is the species', or --harvest-rate.
USUAL_ODDS_SD = 0.3  # 23% stands for 17% to 30%
GIVEN_ODDS_SD = 0.1  # a user who gives a rate knows it better
COUNTED_ODDS_SD = 3.0  # with counts it is as good as free
ODDS_CHANGE_SD = 0.14  # quotas follow the herd, but slowly
RATE_MEMORY = 0.85  # the part of an unusual rate that lasts a year
# Kills tell the level over many years, but next to nothing of one year's herd. If they did, a quota
# that is too high would pass for a larger herd, and be raised again.
KILLS_SD = 0.8
# Above these rates a class grows unlikely. Most hunts spare the adult females.
HIGH_RATE, HIGH_FEMALE_RATE, HIGH_RATE_SD = 0.6, 0.3, 0.4
# No hunt keeps that up. But the last years' may be a mistake that has yet to show, so they may have
# so many times those odds.
RECENT_YEARS, RECENT_ODDS = 3, 2.5
FEWEST_LEFT = 0.02  # of a class in a forecast, however many are said to be shot
# The animals left cover later kills with this much to spare, as some die first.
COVER_MARGIN, COVER_SD = 1.05, 0.005

# The first year.
SHARES_SD = 0.35  # each class's share of the herd, around the species' usual one
MALE_BIAS_SD = 0.25  # males move more in the rut, and the shot ones are all seen
CALF_BIAS_SD = 0.05
FERTILITY_SD = 0.3
CAPACITY_SD = 0.5
CAPACITY_OVER_FEMALES = 1.5  # at their peak: hunted herds stay below the size that halves fertility
CROWDED_SD = 0.15  # and females beyond that size grow unlikely
VAGUE_SD = 5.0

# Deaths beyond those that the scenario assumes, as a share of the herd a year. Survival is near 1,
# so it can be further below the assumed than above.
OTHER_DEATHS, OTHER_DEATHS_SD = 0.01, 0.04
FEWEST_DEATHS, FEWEST_DEATHS_SD = -0.02, 0.02
# Where counts or a given rate set the level, the records can tell much more of them.
FREE_DEATHS_SD, FREE_DEATHS_DRIFT = 0.1, 0.02
LARGEST_GAIN = 3.0  # times the herd. Where hunting is very light, `log_gain` has no limit

# Breaks in the records.
RULE_CHANGE_SD = 0.18  # each municipality changed its counting in its own year
STEP_SD = 0.2  # the ground that joined or left is not just like the rest
UNIT_CHANGE_SD = 0.3

# An area's noise is scaled to its own records. The spreads above weigh as this many years of them.
PRIOR_YEARS = 8
OUTLIER_DEGREES = 5  # of Student's t, so that one odd year does not bend the rest
