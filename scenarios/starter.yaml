# A moosectl scenario. Every key is optional, and the values here are the defaults.
# Solve it with `moosectl run FILE`. docs/scenario-reference.md lists all keys.
format: 1
description: A herd with one wolf pack, managed for landowner profit
model: moose

# What to maximise:
#   MY       hunting value            LO   the same, with no more cows shot than calves
#   MEY      less browsing damage     LOF  the same, with no more cows shot than calves
#   offtake  animals shot             OM   as LOF, less traffic damage too
regime: MEY
discount_rate: 0

biology:
  fertility:
    half_fertility_at: 1000   # cows; this sets the size of the herd

predation:
  multiplier: 1               # 0: no wolves, 2: twice the pressure

economics:
  currency: NOK
  meat_price: 75              # per kg

# Remove the # from the start of the lines that you want.

#constraints:
#  harvest_rate: {male: {max: 60%}}
#  males_per_female: {min: 0.5}

#trajectory:                  # the way from today's herd to the steady state
#  years: 20
#  initial: {yearling: 200, female: 300, male: 100}

#cases:                       # variants, shown side by side
#  with wolves: {}
#  no wolves: {predation.multiplier: 0}
