import casadi as ca

from moosectl import modelling as m


class P(m.Block):
    r: m.Positive = m.key(0.35, "Growth rate")
    K: m.Positive = m.key(10000, "Capacity")
    beta: m.Amount = m.key(1e-4, "Transmission")
    mu: m.Share = m.key(0.2, "Disease mortality")
    p: m.Amount = m.key(5000, "Price", "¤")
    d: m.Amount = m.key(2000, "Damage per infected", "¤")


class M(m.Model):
    name = "cwd"
    parameters = P
    states = [m.Animals("healthy"), m.Animals("sick")]
    controls = [m.Harvest("deer", of=("healthy", "sick"))]

    def year(self, s, c, g, chance):
        S, Z = (1 - c.deer) * s.healthy, (1 - c.deer) * s.sick
        new = S * (1 - ca.exp(-g.beta * Z))
        return m.Year(
            next_state={
                "healthy": S - new + chance.births(g.r * S) * (1 - (S + Z) / g.K),
                "sick": (1 - g.mu) * Z + new,
            },
            harvest={"deer": c.deer * (s.healthy + s.sick)},
            objective=g.p * c.deer * s.healthy - g.d * Z,
        )

    def typical(self, g):
        return {"healthy": g.K / 2, "sick": g.K / 20}
