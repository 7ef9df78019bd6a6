"""The model's own year as a state-space model: known kills in, noisy sightings out."""

from dataclasses import dataclass

import casadi as ca

from moosectl.modelling import Chance
from moosectl.solve.core.batch import Batched
from moosectl.solve.core.system import System

CAPACITY_KEY = "biology.fertility.half_fertility_at"
# The filter's state, all in logs. The first three are the model's own.
HERD = slice(0, 3)
SIGHTABILITY, FERTILITY, CALVING, BULL_BIAS, CALF_BIAS, CAPACITY, HARVEST_RATE = range(3, 10)
SIZE = 10
_HIGHEST_RATES = ca.DM([0.8, 0.8, 0.4, 0.8])


@dataclass(frozen=True)
class Noise:
    """Standard deviations on the log scale, shared by all areas. They are our judgement, checked
    on simulated herds and on the Norwegian municipalities whose number divides by 4."""

    herd: float = 0.05  # a year, all classes together: migration and mortality
    classes: float = 0.05  # a year, each on its own
    sightability: float = 0.04  # yearly drift
    fertility: float = 0.03  # yearly drift
    calving: float = 0.06  # one year's own
    bull_bias: float = 0.03  # yearly drift
    harvest_rate: float = 0.12  # yearly change
    index: float = 0.08
    bulls_per_cow: float = 0.06
    counting: float = 1.5  # times the error of independent sightings
    rate_memory: float = 0.85  # the share of an unusual harvest rate that lasts a year


USUAL_RATE = 0.23


class _Calving(Chance):
    def __init__(self, factor: ca.SX) -> None:
        self.factor = factor

    def births(self, expected: ca.SX) -> ca.SX:
        return expected * self.factor


class StateSpace:
    """Functions of the state, the kills by class, whether those tell yearlings apart, and the
    model's parameters."""

    def __init__(self, system: System) -> None:
        state, shot, apart = ca.SX.sym("state", SIZE), ca.SX.sym("shot", 4), ca.SX.sym("apart")
        chance = _Calving(ca.exp(state[FERTILITY] + state[CALVING]))
        year = system.model.year(ca.exp(state[HERD]), system.controls, system.given, chance)
        stock, after = ca.substitute(
            [year.stock, year.next_state], [system.symbols[CAPACITY_KEY]], [ca.exp(state[CAPACITY])]
        )
        calves, yearlings, cows, bulls = ca.vertsplit(stock)
        # Hunters' cows and bulls include the yearlings.
        share = system.given.biology.female_share
        females, males = cows + share * yearlings, bulls + (1 - share) * yearlings
        cow_rate, bull_rate = shot[2] / females, shot[3] / males
        pooled = ca.vertcat(
            shot[0] / calves, share * cow_rate + (1 - share) * bull_rate, cow_rate, bull_rate
        )
        rates = apart * shot / stock + (1 - apart) * pooled
        # A guess at the herd that is smaller than the kill must still leave some animals.
        rates = rates / (1 + (rates / _HIGHEST_RATES) ** 8) ** (1 / 8)
        after = ca.log(ca.substitute(after, system.controls, rates))

        total = ca.log(ca.sum1(stock))
        signals = ca.vertcat(
            total + state[SIGHTABILITY],
            ca.log(males / females) + state[BULL_BIAS],
            ca.log(calves / females) + state[CALF_BIAS],
            total + state[HARVEST_RATE],
        )
        counts = ca.vertcat(ca.log(stock), total)
        inputs = [state, shot, apart, system.parameters]
        self.advance = Batched(inputs, [after], [ca.jacobian(after, state)])
        self.observe = Batched(inputs, [signals], [ca.jacobian(signals, state)])
        self.count = Batched(inputs, [counts, rates], [ca.jacobian(counts, state)])
