# Your goals. All else comes from the fit, and follows it when you fit again.
format: 1
description: "herd"
extends: "stored/herd/fit/scenario.yaml"
plan.aim: steady

# Remove the # from one of these, and put in your numbers. Until then, the goal is a
# placeholder that keeps the herd near today's.
#constraints.herd_change: {min: -30%, max: -10%}   # from today's herd; a refit moves that
#constraints.herd_size: {min: 1196, max: 1537}   # before the hunt; today 1708
constraints.seen_per_effort: {min: 0.398, max: 0.511}   # today 0.568

# This goal holds too, whichever you chose above. The number is a placeholder,
# below today's. Change it to yours, or write none.
constraints.males_per_female.min: 0.42

# Remove the # from any of these too, if you want it.
#constraints.harvest_share: none   # drops the fit's limits on the mix
#plan.years: 5   # the goals fall due in the last
#plan.chance: 80%   # keeps a margin
