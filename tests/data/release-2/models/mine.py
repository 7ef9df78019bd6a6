"""A herd with logistic growth, and a cost for each animal left. Change it into your own model.

    moosectl check-model mine.py
    moosectl run mine.yaml --model-file mine.py

The manual's page on your own models (docs/own-models.md) explains each part.
"""

import casadi as ca

from moosectl import modelling as m


# Each Block is a block of keys in the scenario file. A key has a default, a title and a unit, and
# its type gives its range: Share is 0 to 1, Amount is 0 or more, and Positive is above 0.
class Biology(m.Block):
    growth_rate: m.Positive = m.key(0.4, "Growth rate of a small herd", "a year")
    capacity: m.Positive = m.key(3000, "Carrying capacity", "animals")


class Economics(m.Block):
    currency: m.Currency = m.currency("NOK")  # ¤ in a unit stands for this
    price: m.Amount = m.key(8000, "Value of an animal shot", "¤")
    damage: m.Amount = m.key(700, "Damage", "¤ per animal left")


class Parameters(m.Block):
    biology: Biology = m.block(Biology, "Biology")
    economics: Economics = m.block(Economics, "Prices and costs")


class MyModel(m.Model):
    name = "mine"  # what the scenario file gives as its `model`
    summary = "One herd, hunted for profit"
    parameters = Parameters

    # What is carried from one year to the next. Others could be
    # m.Animals("wolves", population="wolves") or m.Resource("pine", unit="t").
    states = [m.Animals("moose")]
    # What is chosen each year. A Harvest is the share of a class that is shot.
    # m.Control("feed", unit="t", highest=500) would be any other choice.
    controls = [m.Harvest("moose")]
    # Further columns for the tables.
    flows = [
        m.Flow("hunting_value", "Hunting value", kind=m.Kind.INCOME),
        m.Flow("damage_cost", "Damage", kind=m.Kind.COST),
    ]

    def year(self, state: m.Values, controls: m.Values, given: m.Given, chance: m.Chance) -> m.Year:
        # These are symbols and not numbers, so use ca.exp, ca.log, ca.fmin and ca.if_else in
        # place of `math`, `min` and `if`.
        biology, economics = given.biology, given.economics
        shot = controls.moose * state.moose
        left = state.moose - shot
        # `chance` marks what `moosectl risk` may vary. Everywhere else it changes nothing.
        born = chance.births(biology.growth_rate * left)
        crowding = 1 + biology.growth_rate * left / biology.capacity

        income, damage = economics.price * shot, economics.damage * left
        return m.Year(
            next_state={"moose": (left + born) / crowding},
            harvest={"moose": shot},
            objective=income - damage,  # what is maximised
            flows={"hunting_value": income, "damage_cost": damage},
        )

    def typical(self, given: m.Given) -> dict[str, ca.SX]:
        # A healthy size for each state. It need only be of the right order.
        return {"moose": given.biology.capacity / 2}
