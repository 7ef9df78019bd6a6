policy: {kind: fixed_rates, rates: {calf: 0.2, yearling: 0.1, female: 0.1, male: 0.3}}
trajectory: {years: 4, initial: {total: 1500}}
uncertainty: {initial_cv: 10%, fertility_cv: 10%}
