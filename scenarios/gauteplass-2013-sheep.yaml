# Gauteplass (2013), chapter 2, Table III.
format: 1
description: The sheep farm at a higher price and a higher discount rate
model: sheep-farm
cases:
  baseline: {}
  price +50%: {economics.animal_price: 360}
  discount rate +50%: {discount_rate: 6%}
