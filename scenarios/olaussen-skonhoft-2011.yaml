# Olaussen & Skonhoft (2011), Tables 2-5. `moosectl reproduce` sets these beside the printed ones.
format: 1
description: The tables of the 2011 paper on browsing and traffic
extends: norway.yaml
cases:
  # Tables 2 and 3
  LO: {regime: LO}
  LOF: {regime: LOF}
  current: &current
    policy:
      kind: fixed_rates
      rates: {calf: 0.186, yearling: 0.281, female: 0.126, male: 0.6}
  OM: {regime: OM}
  # Tables 4 and 5
  LO, costs +10%:
    regime: LO
    economics: &dearer
      browsing_cost: {calf: 275, yearling: 550, female: 825, male: 825}
      traffic_cost: {calf: 880, yearling: 1870, female: 2090, male: 2310}
  LOF, costs +10%: {regime: LOF, economics: *dearer}
  current, costs +10%: {<<: *current, economics: *dearer}
  OM, costs +10%: {regime: OM, economics: *dearer}
