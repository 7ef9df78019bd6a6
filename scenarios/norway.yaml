# Olaussen & Skonhoft (2011), Tables 2 and 3.
format: 1
description: All of Norway under three regimes, against the rates of the time
model: moose
biology:
  fertility: {half_fertility_at: 80000, male_effect: count, male_strength: 0.00024}
predation: {multiplier: 0}
cases:
  current:
    regime: OM
    policy:
      kind: fixed_rates
      rates: {calf: 0.186, yearling: 0.281, female: 0.126, male: 0.6}
  LO: {regime: LO}
  LOF: {regime: LOF}
  OM: {regime: OM}
