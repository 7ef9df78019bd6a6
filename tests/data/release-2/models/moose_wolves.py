"""Moose, and wolves whose numbers follow their prey. The numbers are for illustration only.

A year runs: births, the hunt and the cull, then a winter in which the wolves eat.

    kills = left moose · (1 - exp(-appetite · left wolves / (left moose + half_fed_at)))
    M' = left moose - kills
    W' = left wolves · (survival + pups · fed / (1 + left wolves / territories))
"""

import casadi as ca

from moosectl import modelling as m


class Moose(m.Block):
    growth_rate: m.Growth = m.key(0.45, "Growth rate of a small herd", "a year")
    capacity: m.Herd = m.key(5000, "Carrying capacity", "moose")


class Wolves(m.Block):
    appetite: m.Amount = m.key(22, "Kills where moose abound", "moose per wolf a year")
    half_fed_at: m.Positive = m.key(600, "Herd at which wolves get half their fill", "moose")
    survival: m.Share = m.key(0.75, "Survival of wolves", "share a year")
    pups: m.Amount = m.key(0.7, "Pups raised when well fed", "per wolf a year")
    territories: m.Positive = m.key(30, "Wolves that halve the pups raised", "wolves")


class Economics(m.Block):
    currency: m.Currency = m.currency("NOK")
    moose_price: m.Amount = m.key(9000, "Value of a moose shot", "¤")
    damage: m.Amount = m.key(900, "Browsing and traffic damage", "¤ per moose left")
    cull_cost: m.Amount = m.key(40_000, "Cost of a wolf culled", "¤")
    wolf_value: m.Amount = m.key(1_500_000, "Social value of wolves", "¤ × ln(1 + wolves)")


class Parameters(m.Block):
    moose: Moose = m.block(Moose, "Moose")
    wolves: Wolves = m.block(Wolves, "Wolves")
    economics: Economics = m.block(Economics, "Prices and costs")


class MooseAndWolves(m.Model):
    name = "moose-wolves"
    summary = "Moose, and wolves that respond in numbers and can be culled"
    objective = "social surplus"
    parameters = Parameters
    states = [m.Animals("moose"), m.Animals("wolves", population="wolves")]
    controls = [m.Harvest("moose"), m.Harvest("wolves")]
    flows = [
        m.Flow("hunting_value", "Hunting value", kind=m.Kind.INCOME),
        m.Flow("wolf_value", "Value of wolves", kind=m.Kind.INCOME),
        m.Flow("damage", "Damage by moose", kind=m.Kind.COST),
        m.Flow("cull_cost", "Cost of the cull", kind=m.Kind.COST),
    ]
    limits = [
        m.Limit("wolves", "Wolves before the cull", of=lambda y: y.stock["wolves"], goal=True),
    ]

    def year(self, state: m.Values, controls: m.Values, given: m.Given, chance: m.Chance) -> m.Year:
        wolves, economics = given.wolves, given.economics
        born = chance.births(given.moose.growth_rate * state.moose)
        autumn = (state.moose + born) / (
            1 + given.moose.growth_rate * state.moose / given.moose.capacity
        )
        shot, culled = controls.moose * autumn, controls.wolves * state.wolves
        prey, pack = autumn - shot, state.wolves - culled

        hunger = chance.pressure(wolves.appetite) * pack / (prey + wolves.half_fed_at)
        kills = prey * (1 - ca.exp(-hunger))
        fed = prey / (prey + wolves.half_fed_at)
        pups = wolves.pups * fed / (1 + pack / wolves.territories)

        gains = {
            "hunting_value": economics.moose_price * shot,
            "wolf_value": economics.wolf_value * ca.log1p(pack),
        }
        costs = {"damage": economics.damage * prey, "cull_cost": economics.cull_cost * culled}
        return m.Year(
            next_state={
                "moose": prey - kills,
                "wolves": pack * (chance.survival(wolves.survival) + pups),
            },
            stock={"moose": autumn},
            harvest={"moose": shot, "wolves": culled},
            predation={"moose": kills},
            objective=sum(gains.values()) - sum(costs.values()),
            flows=gains | costs,
        )

    def typical(self, given: m.Given) -> dict[str, ca.SX]:
        return {"moose": given.moose.capacity / 2, "wolves": given.wolves.territories / 2}
