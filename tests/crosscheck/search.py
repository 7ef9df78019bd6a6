"""The best path over a horizon, among the many peaks that predators in numbers make."""

from itertools import cycle

import numpy as np

from .model import BULL, CALF, COW, YEARLING, column
from .splice import Peaks


def best_of(paths):
    return max(filter(None, paths), key=lambda path: path.worth, default=None)


def stretched(rates, length):
    """Cut or lengthened by repeating the last six years, which keeps short pulses in phase."""
    while rates.shape[-1] < length:
        rates = np.concatenate([rates, rates[..., -6:]], axis=-1)
    return rates[..., :length]


def plain_guesses(horizon):
    """Even rates, each with a guess at the herd if the herd is not to follow from them."""
    even, light, heavy = (
        np.tile(column(rates), horizon.length)
        for rates in ([0.1, 0.1, 0.1, 0.4], [0, 0, 0, 0.1], [0.9, 0.9, 0.5, 0.9])
    )
    target = horizon.ending.target
    if not target.any():
        return [(even, None), (light, None), (heavy, None)]
    approach = target + (horizon.start - target) * 0.8 ** np.arange(1, horizon.length + 1)
    return [(even, approach), (light, None)]


class Search:
    """Searches horizons of one scenario. What it finds in one, it also tries in the next."""

    def __init__(self, seed=0):
        self.random, self.peaks = np.random.default_rng(seed), Peaks()

    def best(self, horizon, moves=0, guesses=(), best=None):
        """Climbs from the guesses, or from plain ones, and then tries moves from the best path."""
        best = best_of([best, *(self._climb(horizon, guess, barrier=1e-5) for guess in guesses)])
        for barrier in (1e-3, 1e-2, 1e-5):
            best = best or best_of(
                self._climb(horizon, guess, None, states, barrier=barrier, iterations=150)
                for guess, states in plain_guesses(horizon)
            )
        if best is None:
            return None
        jumps = cycle((_pulse, _flip_many, _pulse, _flip, _calm, _flip_many))
        for move in range(1, moves + 1):
            if move % 4 and move < moves:
                guess, held = next(jumps)(horizon, best, self.random)
                found = self._climb(horizon, guess, held, best.years.next_state, iterations=50)
            else:
                self.peaks.add(horizon, best)
                guess, states = self.peaks.splice(horizon, 10 ** self.random.uniform(0, 1.3))
                found = self._climb(horizon, guess, None, states, barrier=1e-5)
            best = best_of([best, found])
        return best

    def _climb(self, horizon, *arguments, **options):
        path = horizon.climb(*arguments, **options)
        if path:
            self.peaks.add(horizon, path)
        return path


def _temptations(horizon, path, random):
    """For each rate, a far one, and the odds of trying it.

    The odds follow what the jump would earn if the shadow prices stayed as they are.
    """
    lowest, highest = horizon.moose.lowest, horizon.moose.highest
    points = horizon.points(path.rates, path.years.next_state)
    variants = np.repeat(points, 9, axis=1)
    for index in range(4):
        variants[3 + index, 1 + index] = lowest[index]
        variants[3 + index, 5 + index] = highest[index]
    outputs = horizon.outputs(variants)
    level = outputs[0] + np.einsum("opt,to->pt", outputs[1:], path.multipliers)
    down, up = (level[1:] - level[0]).reshape(2, 4, 1, -1)
    part = lowest + (path.rates - lowest) * random.choice([0, 0.5, 0.75])
    odds = np.maximum(np.maximum(down, up), 0) ** 0.5 + 1e-9
    return np.where(up > down, highest, part), odds / odds.sum()


def _flip(horizon, path, random, count=1):
    """All of a class in place of part of it, or the reverse."""
    far, odds = _temptations(horizon, path, random)
    held = np.zeros(far.shape, dtype=bool)
    held.flat[random.choice(far.size, count, p=odds.ravel())] = True
    return np.where(held, far, path.rates), held


def _flip_many(horizon, path, random):
    return _flip(horizon, path, random, count=random.integers(2, 6))


def _pulse(horizon, path, random):
    """One class is hunted hard every few years, and less or not at all between."""
    _, odds = _temptations(horizon, path, random)
    index = random.choice([CALF, YEARLING, COW, BULL], p=odds.sum((1, 2)))
    period = random.choice([2, 2, 3, 3, 4, 5])
    beat = np.arange(horizon.length) % period == random.integers(period)
    guess, held = path.rates.copy(), np.zeros(path.rates.shape, dtype=bool)
    usual = np.median(guess[index])
    if usual > 0.6:
        guess[index] = np.where(beat, usual * random.choice([0, 0.4, 0.7]), 1)
    else:
        guess[index] = np.where(beat, min(1, period * guess[index].mean() + 0.05), 0)
    held[index] = True
    return guess, held


def _calm(horizon, path, random):
    """A stretch of years gets its mean rates, shaken."""
    first = random.integers(horizon.length - 2)
    stretch = slice(first, first + random.integers(4, horizon.length))
    guess = path.rates.copy()
    noise = random.normal(0, 0.15, guess[..., stretch].shape)
    guess[..., stretch] = guess[..., stretch].mean(-1, keepdims=True) + noise
    return guess, None
