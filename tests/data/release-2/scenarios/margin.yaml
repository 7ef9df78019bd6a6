extends: manager-plan
plan.chance: 70%
