# Draw it with: moosectl run olaussen-skonhoft-2011-fig4 --report
format: 1
description: Norway's harvest rates on the way to the social optimum
extends: norway.yaml
regime: OM
trajectory:
  years: 15
  initial: {yearling: 30000, female: 30000, male: 30000}
