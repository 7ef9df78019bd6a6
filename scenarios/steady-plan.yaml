# For `moosectl plan steady-plan --report`. docs/plan.md walks through it.
format: 1
description: The herd and the goals of manager-plan, reached with small and even changes
extends: manager-plan

plan:
  aim: steady

uncertainty:                   # for illustration; use your own area's figures
  initial_cv: 10%              # how well today's herd is known
  survey_cv: 10%               # how well each year's count will be
