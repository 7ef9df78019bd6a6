# moosectl run mine.yaml --model-file mine.py
format: 1
description: A scenario for a model of my own
model: "mine"
discount_rate: 3%

biology:
  capacity: 3000
economics:
  price: 8000

trajectory:                  # the way from today's herd, for `run` and `plan`
  years: 10
  initial: {moose: 800}
plan:
  years: 5
uncertainty:                 # for `risk`
  fertility_cv: 10%
sweep:                       # for `sweep`
  economics.price: {from: 4000, to: 12000, points: 9}
