"""Moose that browse a stock of pine, which can be planted. `pine.unit` is tonnes in one unit."""

import casadi as ca

from moosectl import modelling as m


class Pine(m.Block):
    unit: m.Positive = m.key(1, "Unit", "t")
    capacity: m.Positive = m.key(20_000, "Pine without browsing", "t")
    regrowth: m.Share = m.key(0.25, "Regrowth", "a year")
    bite: m.Amount = m.key(2e-4, "Share that one moose browses")


class Parameters(m.Block):
    fertility: m.Amount = m.key(0.7, "Calves on plenty of pine")
    survival: m.Share = m.key(0.9, "Survival")
    price: m.Amount = m.key(9000, "Price of a moose", "¤")
    timber: m.Amount = m.key(40, "Value of standing pine", "¤ per t a year")
    planting_cost: m.Positive = m.key(0.2, "Cost of planting", "¤ per t²")
    pine: Pine = m.block(Pine, "Pine")


class Forage(m.Model):
    name = "forage"
    parameters = Parameters
    states = [m.Resource("pine", unit="units"), m.Animals("moose")]
    controls = [m.Control("planting", unit="units a year"), m.Harvest("moose")]
    flows = [m.Flow("income", kind=m.Kind.INCOME), m.Flow("nursery", kind=m.Kind.COST)]
    limits = [m.Limit("pine", "Pine", "units", of=lambda year: year.state["pine"], goal=True)]

    def year(self, state, controls, given, chance):
        pine, tonnes = given.pine, state.pine * given.pine.unit
        planted, shot = controls.planting * pine.unit, controls.moose * state.moose
        left = state.moose - shot
        browsed = tonnes * ca.exp(-pine.bite * left)
        grown = browsed * (1 + pine.regrowth) / (1 + pine.regrowth * browsed / pine.capacity)
        calves = chance.births(given.fertility * left * ca.tanh(browsed / pine.capacity))
        income = given.price * shot + given.timber * tonnes
        nursery = given.planting_cost * planted**2
        return m.Year(
            next_state={
                "moose": chance.some(left, chance.survival(given.survival)) + calves,
                "pine": (grown + planted) / pine.unit,
            },
            harvest={"moose": shot},
            objective=income - nursery,
            flows={"income": income, "nursery": nursery},
        )

    def typical(self, given):
        pine = given.pine.capacity / given.pine.unit
        return {"moose": 0.15 / given.pine.bite, "pine": pine / 2, "planting": pine / 20}
