"""Which steady states need comparing with extinction. The screen works on many points at once.

At a steady state's shadow prices, a path from it gains the discounted sum of its years'
Hamiltonians less the steady one. So ending the herd can win only if the Hamiltonian with no herd is
higher, or nearly so where single years on the way can beat the steady one.
"""

import numpy as np

from moosectl.solve.core.answers import Answers
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System
from moosectl.solve.core.tolerances import NO_GAIN
from moosectl.solve.multiperiod.extinction import simulated
from moosectl.solve.multiperiod.pulsing import gain_of_a_pulse
from moosectl.solve.multiperiod.reach import THERE
from moosectl.solve.rules.rule import earned_without_herd, healthy_herd

_PULSES = 12  # years in which a herd that is run down may gain what a pulse does


def may_lose(system: System, parameters: Array, steady: Answers) -> Array:
    """The rows that the screen does not clear. Where the start matters, the hardest hunt from a
    healthy herd must also earn less than the steady rates do."""
    scales, idle = system.scales(parameters), earned_without_herd(system, parameters)
    earned = hamiltonian(system, parameters, steady, 0 * steady.prices)
    sold = system.with_herd, system.with_herd | system.animals  # the herd, or all that lives
    net = np.minimum(*(hamiltonian(system, parameters, steady, steady.prices * s) for s in sold))
    net -= pulse_allowance(system, parameters, steady)
    margin = np.where(scales.rewards_rates, earned, np.minimum(earned, net)) - idle
    free = steady.has_herd & ~scales.demands_herd
    at_stake = free & (margin <= NO_GAIN * scales.size * scales.unit_value)
    if len(rows := np.flatnonzero(free & start_matters(system, parameters) & ~at_stake)):
        values, usual = parameters[rows], steady.controls[rows]
        start = healthy_herd(system, values)
        hardest = np.where(scales.culls[rows], system.control_range(values).high, usual)
        (kept, _), (ended, left) = (simulated(system, values, start, c) for c in (usual, hardest))
        at_stake[rows] = (ended > kept) & (system.size(left) < THERE * system.size(start))
    return at_stake


def start_matters(system: System, parameters: Array) -> Array:
    """Whether ending a healthy herd may pay though ending the steady one does not: where the hunt
    has a cost, or something besides the herd must be brought to the steady state."""
    other = system.scales(parameters).hunt_costs | (not system.with_herd.all())
    return other & (parameters[..., system.discount] > 0)


def hamiltonian(system: System, parameters: Array, steady: Answers, prices: Array) -> Array:
    """What each steady state earns in a year, less the interest on it at these shadow prices."""
    rate = parameters[:, system.discount]
    earned = system.step(steady.state, steady.controls, parameters).objective
    return earned - rate / (1 + rate) * np.nansum(prices * steady.state, axis=1)


def pulse_allowance(system: System, parameters: Array, steady: Answers) -> Array:
    """What the years on the way to extinction may gain, as an even yearly sum."""
    growth = (1 + parameters[:, system.discount]) ** _PULSES - 1
    return growth * gain_of_a_pulse(system, parameters, steady) if system.curved else 0 * growth
