model: red-deer
regime: MEY
biology:
  fertility: {max_rate: {yearling_female: 0.5, female: 0.9}, half_fertility_at: 3000}
  survival: {calf: 0.8}
economics: {fee: {calf: 200}, day_value: 0, catchability: 1e-4}
