regime: LOF
economics:
  fee: {calf: 300, yearling: 500, female: 550, male: 550}
  extra_value: {male: 4000}
constraints.harvest_share: {calf: {min: 30%}, male: {max: 40%}}
trajectory: {years: 3}
