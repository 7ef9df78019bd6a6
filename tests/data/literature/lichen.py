import casadi as ca

from moosectl import modelling as m


class P(m.Block):
    g: m.Positive = m.key(0.08, "Lichen growth")
    K: m.Positive = m.key(6400, "Lichen capacity", "kg/ha")
    eat: m.Positive = m.key(0.08, "Intake per reindeer")
    half: m.Positive = m.key(500, "Half saturation")
    r: m.Positive = m.key(0.6, "Most births")
    mort: m.Share = m.key(0.15, "Mortality")
    p: m.Amount = m.key(300, "Price", "¤")
    c: m.Amount = m.key(20, "Herding cost", "¤")


class M(m.Model):
    name = "lichen"
    parameters = P
    wild = False
    states = [m.Animals("reindeer"), m.Resource("lichen", "Lichen", "kg/ha")]
    controls = [m.Harvest("reindeer")]

    def year(self, s, c, g, chance):
        h = c.reindeer * s.reindeer
        e = s.reindeer - h
        z = s.lichen
        f = z / (g.half + z)
        return m.Year(
            next_state={
                "reindeer": e * (1 - g.mort) + chance.births(g.r * f * e),
                "lichen": (z + g.g * z * (1 - z / g.K)) * ca.exp(-g.eat * e / (g.half + z)),
            },
            harvest={"reindeer": h},
            objective=g.p * h - g.c * e,
        )

    def typical(self, g):
        return {"reindeer": 1500, "lichen": g.K / 2}
