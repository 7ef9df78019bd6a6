constraints: {harvest_rate: {female.min: 0.1, calf: 0}, calf_female: yes}
