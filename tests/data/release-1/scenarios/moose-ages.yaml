model: moose-ages
biology:
  fertility: {by_age: [0, 0.2, 0.9, 1.2], half_fertility_at: 2000, shape: 3, male_strength: 10}
  survival: {summer: [0.9, 1], winter: [0.95]}
  weight: {female: [70, 140, 180], male: [75, 150, 220]}
predation.kills: 30
policy: {kind: fixed_rates, rates: {calf: 0.2, female: 0.05, male: 0.3}}
trajectory: {years: 2, initial: {female: [150, 120, 60], male: [150, 100, 20]}}
