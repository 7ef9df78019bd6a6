format: 1
description: The best way up from a small herd, at a 5% discount rate
model: moose
discount_rate: 5%
trajectory:
  years: 10
  initial: {yearling: 200, female: 300, male: 100}
