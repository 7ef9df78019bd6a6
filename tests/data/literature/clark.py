import casadi as ca

from moosectl import modelling as m


class P(m.Block):
    r: m.Positive = m.key(0.71, "Growth rate")
    K: m.Positive = m.key(80500, "Capacity", "t")
    p: m.Amount = m.key(1000, "Price", "¤/t")
    c: m.Amount = m.key(1.6e7, "Cost over catchability", "¤")


class M(m.Model):
    name = "clark"
    parameters = P
    states = [m.Animals("fish", "tonnes")]
    controls = [m.Harvest("fish", "tonnes")]

    def year(self, s, c, g, chance):
        h = c.fish * s.fish
        e = s.fish - h
        return m.Year(
            next_state={"fish": chance.births((1 + g.r) * e / (1 + g.r * e / g.K))},
            harvest={"fish": h},
            objective=g.p * h + g.c * ca.log(1 - c.fish + m.TINY),
        )

    def typical(self, g):
        return {"fish": g.K / 2}
