# Skonhoft & Friberg (2021). Every value not given here is the model's default.
format: 1
description: A herd with one wolf pack, and the same herd without
model: moose
regime: MEY
cases:
  with wolves: {}
  no wolves: {predation.multiplier: 0}
