model: sheep-farm
discount_rate: 0.05
biology.growth_rate: 0.65
economics:
  {animal_price: 250, feeding_cost: 1, congestion_cost: 40, investment_cost: 90, depreciation: 5%}
constraints.max_investment: 25
trajectory: {years: 3, initial: {total: 80, capital: 150}}
