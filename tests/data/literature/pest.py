import casadi as ca

from moosectl import modelling as m


class P(m.Block):
    r: m.Positive = m.key(0.5, "Growth rate")
    K: m.Positive = m.key(5000, "Capacity")
    d: m.Amount = m.key(100, "Damage per boar", "¤")
    c: m.Amount = m.key(300000, "Cost per unit of culling effort", "¤")


class M(m.Model):
    name = "boar"
    parameters = P
    objective = "net benefit"
    states = [m.Animals("boar")]
    controls = [m.Harvest("boar")]

    def year(self, s, c, g, chance):
        h = c.boar * s.boar
        e = s.boar - h
        return m.Year(
            next_state={"boar": e + chance.births(g.r * e) * (1 - e / g.K)},
            harvest={"boar": h},
            objective=-g.d * e + g.c * ca.log(1 - c.boar + m.TINY),
        )

    def typical(self, g):
        return {"boar": g.K / 2}
