"""Makes a new guess out of the best stretches of all the peaks found so far.

A year of one peak can serve in any other year that has the same values. Dynamic programming chains
such years, and values the gap at each seam at the shadow prices, less a penalty.
"""

import numpy as np

MOST_YEARS = 700


class Peaks:
    """The years of the peaks found for one scenario, over any of its horizons."""

    def __init__(self):
        self._years = {}

    def add(self, horizon, path):
        moose, points = horizon.moose, horizon.points(path.rates, path.years.next_state)[:, 0].T
        prices = path.multipliers[:-1, :3] * moose.animal_value / horizon.weights[1:, None]
        prices = np.vstack([prices[:1], prices])
        keeps_goals = np.ones(horizon.length, dtype=bool)
        for rule in moose.rules(path.years):
            keeps_goals &= rule.breach[0] < 1e-5 * horizon.herd
        for year, point in enumerate(points):
            likeness = (*np.round(point[:3] * 100), *np.round(point[3:] * 20), keeps_goals[year])
            self._years.pop(likeness, None)  # the oldest are forgotten first
            self._years[likeness] = (
                point[:3] * horizon.herd,
                point[3:],
                path.years.next_state[:, 0, year],
                prices[year],
                path.years.objective[0, year],
                keeps_goals[year],
                horizon.when[year],
            )

    def splice(self, horizon, stiffness):
        """Rates and next states by year. The stiffer the seams, the closer the states they join."""
        columns = zip(*list(self._years.values())[-MOST_YEARS:], strict=True)
        states, rates, next_states, prices, objectives, keeps_goals, whens = map(np.array, columns)
        moose = horizon.moose
        penalty = stiffness * moose.animal_value / horizon.herd

        def entering(origins):
            """What each year (row) is worth, entered from each origin (column)."""
            level = objectives - (prices * states + penalty * states**2).sum(1)
            slopes = prices + 2 * penalty * states
            return level[:, None] + slopes @ origins.T - penalty * (origins**2).sum(1)

        seams, worth, origins = entering(next_states), np.zeros(1), []
        for year, when in enumerate(horizon.when):
            gains = seams if year else entering(horizon.start.reshape(1, 3))
            totals = gains + worth / horizon.weights[year]
            origins.append(totals.argmax(1))
            fits = keeps_goals | (year < horizon.goals_from)
            for values in (moose.multiplier, moose.meat_price):
                fits &= values[whens] == values[when]
            best = totals[np.arange(len(totals)), origins[-1]] * horizon.weights[year]
            worth = np.where(fits, best, -np.inf)
        endings = horizon.end_weight * horizon.ending.worth(next_states.T[:, None])[0]
        chain = [(worth + endings).argmax()]
        for origin in origins[:0:-1]:
            chain.insert(0, origin[chain[0]])
        return rates[chain].T[:, None], next_states[chain].T[:, None]
