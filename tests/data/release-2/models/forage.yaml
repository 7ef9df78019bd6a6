model: forage
discount_rate: 2%
trajectory: {years: 3}
