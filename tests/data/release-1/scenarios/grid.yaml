extends: biomass.yaml
sweep:
  regime: [MY, OM]
  economics.animal_price: {from: 7000, to: 9000, points: 2}
