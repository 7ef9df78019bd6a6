from moosectl import modelling as m


class P(m.Block):
    r: m.Positive = m.key(0.47, "Growth rate")
    K1: m.Positive = m.key(4550, "Capacity 1")
    K2: m.Positive = m.key(2540, "Capacity 2")
    mig: m.Share = m.key(0.2, "Share of herd 1 that winters in area 2")
    p: m.Amount = m.key(6500, "Price", "¤")
    d1: m.Amount = m.key(500, "Damage 1", "¤")
    d2: m.Amount = m.key(1500, "Damage 2", "¤")
    w1: m.Amount = m.key(1, "Weight of owner 1")
    w2: m.Amount = m.key(1, "Weight of owner 2")


class M(m.Model):
    name = "migrate"
    parameters = P
    states = [m.Animals("one"), m.Animals("two")]
    controls = [m.Harvest("one"), m.Harvest("two")]
    flows = [m.Flow("profit1", "Profit 1", "¤"), m.Flow("profit2", "Profit 2", "¤")]

    def year(self, s, c, g, chance):
        h1, h2 = c.one * s.one, c.two * s.two
        e1, e2 = s.one - h1, s.two - h2
        z1, z2 = (1 - g.mig) * e1, e2 + g.mig * e1
        p1, p2 = g.p * h1 - g.d1 * z1, g.p * h2 - g.d2 * z2
        return m.Year(
            next_state={
                "one": e1 + chance.births(g.r * e1) * (1 - e1 / g.K1),
                "two": e2 + chance.births(g.r * e2) * (1 - z2 / g.K2),
            },
            harvest={"one": h1, "two": h2},
            flows={"profit1": p1, "profit2": p2},
            objective=g.w1 * p1 + g.w2 * p2,
        )

    def typical(self, g):
        return {"one": g.K1 / 2, "two": g.K2 / 2}
