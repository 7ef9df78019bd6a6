model: biomass
regime: OM
area_km2: 2000
biology: {growth_rate: 0.45, capacity: 3000}
predation: {multiplier: 1, rates: 0.04, exponent: 1}
economics: {animal_price: 9000, browsing_cost: 1000, traffic_cost: 500, wolf_value: 100000}
constraints.harvest_rate: {total: {max: 0.9}}
