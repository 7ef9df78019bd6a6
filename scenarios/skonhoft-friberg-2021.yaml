# Skonhoft & Friberg (2021), Tables 2-7. `moosectl reproduce` sets these beside the printed ones.
format: 1
description: The tables of the 2021 paper on moose and wolves
model: moose
cases:
  # Tables 2 and 3
  MY: {regime: MY}
  MY, no wolves: {regime: MY, predation.multiplier: 0}
  MEY: {regime: MEY}
  MEY, no wolves: {regime: MEY, predation.multiplier: 0}
  # Table 4
  MY, wolves ignored: {regime: MY, policy.assuming: {predation.multiplier: 0}}
  MEY, wolves ignored: {regime: MEY, policy.assuming: {predation.multiplier: 0}}
  # Table 5
  offtake: {regime: offtake}
  offtake, no wolves: {regime: offtake, predation.multiplier: 0}
  # Table 6: MY and MEY with the calf-female rule are LO and LOF
  LO: {regime: LO}
  LO, no wolves: {regime: LO, predation.multiplier: 0}
  LOF: {regime: LOF}
  LOF, no wolves: {regime: LOF, predation.multiplier: 0}
  # Table 7
  MY, discount 5%: {regime: MY, discount_rate: 5%}
  MEY, discount 5%: {regime: MEY, discount_rate: 5%}
  MY, price 100: {regime: MY, economics.meat_price: 100}
  MEY, price 100: {regime: MEY, economics.meat_price: 100}
  MY, damage doubled:
    regime: MY
    economics.browsing_cost: &doubled {calf: 500, yearling: 1000, female: 1500, male: 1500}
  MEY, damage doubled: {regime: MEY, economics.browsing_cost: *doubled}
  MY, weights 80%:
    regime: MY
    biology.weight: &lighter {calf: 52, yearling: 108, female: 120, male: 136}
  MEY, weights 80%: {regime: MEY, biology.weight: *lighter}
