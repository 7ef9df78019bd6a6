marks: {thousands: ",", decimal: ".", percent: "%", season: "{}"}

# Names of a model's classes and goals. What is not here keeps the model's own title.
# A key phrase_X stands in for the phrase X.
models:
  moose: &moose
    males_per_female: adult bulls per cow before the hunt
    species: Moose
    phrase_goal_seen_females_per_male: Cows seen per bull
    phrase_females_per_male: Cows seen per bull
    phrase_goal_seen_male_share: Bulls among the adults seen
    phrase_calves_per_female: Calves seen per cow
    phrase_seen_per_day: Moose seen per hunter-day
    phrase_seen_per_hour: Moose seen per hunter-hour
  moose-ages: *moose
  red-deer:
    males_per_female: stags per hind before the hunt
    species: Red deer
    phrase_goal_seen_females_per_male: Hinds seen per stag
    phrase_females_per_male: Hinds seen per stag
    phrase_goal_seen_male_share: Stags among the adults seen
    phrase_calves_per_female: Calves seen per hind
    phrase_seen_per_day: Red deer seen per hunter-day

phrases:
  title: Harvest plan {years}
  year: Year
  numbered_year: year {year}

  no_plan: No plan could be worked out, so there are no quotas to adopt. The full report says why.
  no_plan_infeasible: No plan can keep the rules and goals that were set, so there are no quotas to adopt. The full report says why.
  doubtful_fit: "The estimate of the herd came with warnings. Ask for them before you decide."
  placeholders: "Draft: the goals are placeholders until one is set for the herd's size. They only keep the herd near today's."
  not_met: This plan does not meet the goals by {year}.
  first_met: They could first be met in {year}.
  wiped_out: Under this plan the herd all but disappears.
  fixed_rule: The quotas follow a fixed rule, and were not chosen to meet any goal.
  breaks_rules: The plan breaks at least one of the rules set for it.
  herd_lost: In the long run the herd dies out.
  does_not_last: The goals or the rules cannot be kept after the plan ends.
  chance_short: No plan was found with as good a chance as was asked for.
  tiny_herd: The herd is so small that bad luck could wipe it out.
  almost_all_shot: In at least one year, almost all animals of one kind are taken.
  jumps: The quotas change sharply in at least one year.
  goals_late: The goals are reached later than {year}, which was set for them.
  more_warnings: Read the warnings in the full report.

  goals: Goals for {year}
  placeholder_goals: Placeholder goals for {year}
  no_goals: No goals have been set for the herd.
  more_goals: "Further goals in the full report: {count}."
  goal: Goal
  today: Now, estimated
  chance: "Chance,"
  corrected: corrected yearly
  uncorrected: never corrected
  all_goals: All goals together
  likely: Likely in {year} (8 in 10 outcomes)
  reached: In average years
  met: met
  missed: not met
  wanted_equal: about {equal}
  wanted_min: at least {min}
  wanted_max: at most {max}
  wanted_max_min: "{min} to {max}"
  goal_herd_size: Animals before the hunt
  goal_density_after_hunt: Animals per km² after the hunt
  goal_winter_per_1000_ha: Winter herd per 1,000 ha
  goal_herd_change: Change from today's herd of {today} animals
  goal_seen_females_per_male: Females seen per male
  goal_seen_male_share: Males among the adults seen
  seen_per_unit: Animals seen per unit of effort
  seen_per_day: Animals seen per hunter-day
  seen_per_hour: Animals seen per hunter-hour

  quotas: Animals to shoot
  last_season: Last season
  total: In all
  licences: Licences, if {share} are filled
  herd: Herd before the hunt
  last_assumed: Last season's figures are not from the records.
  own_quotas: Underlined quotas were set by you; the rest are proposed.
  more_years: The full report has every year.
  more_classes: The full report has the quota for each kind of animal.
  more_controls: The plan makes other yearly choices too, which are in the full report.

  chart: Herd before the hunt and animals shot
  past_herd: Herd, estimated
  past_kills: Shot
  planned_herd: Herd, planned
  planned_kills: Quota
  past_seen: Seen
  planned_seen: Expected
  band_corrected: 8 in 10, corrected
  band_uncorrected: 8 in 10, uncorrected
  chart_band: 8 in 10 outcomes, uncorrected

  under: under {share}
  over: over {share}
  no_odds: No odds have been worked out. The figures hold for average years, and real years will differ.
  few_runs: Too few outcomes were simulated to give odds.
  collapse: "Risk that the herd then all but disappears: {chance}."
  band: A goal of one number counts as met within {share}.
  true_start: "The goal is counted from the true herd today, which may differ from the estimate."
  exact_start: Today's herd is taken as exactly known, so the real uncertainty is greater.
  exact_count: The yearly counts are taken as exact.
  exact_sightings: Sightings are taken to follow the herd exactly.

  corrections: Correcting the quota for {year}
  as_planned: Plan
  quota_change: Change in the quota
  count_then_quota: "Herd: quota"
  seen_then_quota: "Seen in {seen}: quota {year}"
  corrections_by_sightings: Correcting next year's quota. {seen}
  how_to_correct_by_sightings: After the hunt, find the figure nearest to what was seen, and read off next year's quota. Change every kind of animal by the same share. If sightings are outside the table, make a new plan.
  how_to_correct: Estimate the herd before the hunt, and read off the quota. Change every kind of animal by the same share. Do likewise in later years.

  history: Earlier years
  females_per_male: Females seen per male
  calves_per_female: Calves seen per female
  counting_changed: The way of counting sightings changed in these years, so the earlier ones cannot be compared with the later.
  calf_weight: Calves' carcass weight, kg
  last_plan_kills: The last plan was to shoot {planned} in {years}, and {shot} were shot.
  last_plan_seen_per_effort: It expected sightings of {expected} in {year}, and they were {found}.
  last_plan_herd: It expected a herd of {expected} in {year}, which is now put at {found}.

  assumptions: The assumptions that matter most
  predators: Predators are assumed to take {taken} a year.
  no_predators: No kills by predators are counted in. If more predators come, the quotas must be lower.
  unexplained_loss: The records show a further loss of about {lost} a year, of unknown cause, and the plan allows for such losses.
  if: With unchanged quotas, if …
  then: "Herd in {year} (plan: {herd})"
  if_starting_herd: the herd at the start is {share} smaller than the {today} assumed
  if_births: "{share} fewer young are born each year than assumed"
  if_deaths: "{share} more die of natural causes each year than assumed"
  if_predation: predators take {share} more each year than assumed
  if_harvest: "{share} of each year's quota is not taken"
  if_parameter: "“{title}” is {share} lower than assumed"

  options: The options side by side
  options_first_year: To shoot in {year}
  options_by_year: To shoot each year, in all
  options_whole_plan: The whole plan
  options_last_year: In {year}, in average years
  options_goals: Goals
  options_chance: Chance, corrected / not
  more_options: The full report has all {count} options.
  grounds: Hunting grounds {years}
  how_grounds: Each ground gets its share in whole animals. What is rounded off one year carries over to the next.

  estimates: Herd sizes and odds come from a model, and are no better than its assumptions.
  first_case: This is “{case}”, the first of {count} alternatives in the full report.
  made: Made with moosectl {version} on {date}.

# In place of the phrases above, for a model of animals that are not wild.
livestock:
  goal_herd_size: Animals in the herd
  quotas: Animals to take
  herd: Herd
  chart: Herd and animals taken
  past_kills: Taken
  how_to_correct: Count the herd, and read off the quota. Change every kind of animal by the same share. Do likewise in later years.
