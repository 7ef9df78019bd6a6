extends: starter
trajectory: {years: 3, first_year: 2030}
cases:
  half: {}
  total: {trajectory.initial.total: 1500}
  state: {trajectory.initial: {yearling: 300, female: 600, male: 200}}
  steady: {trajectory.initial.steady_state_of: {regime: MY}}
  settled:
    trajectory.initial:
      total: 1500
      settled_under: {policy: {kind: fixed_rates, rates: 0.2}}
  scheduled: {trajectory.schedule: {predation.multiplier: {2031: 2}}}
