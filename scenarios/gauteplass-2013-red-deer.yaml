# Gauteplass (2013), chapter 3, Tables 3 and 4.
format: 1
description: The five cases of the red deer paper
model: red-deer
cases:
  case 1: {}
  case 2: {economics.meat_price: 112.5}
  case 3: {regime: LO}                           # crop damage ignored
  case 4: {constraints.calf_female: false}
  case 5: {constraints.uniform_harvest: true}    # the printed figures need the calf-female rule on
