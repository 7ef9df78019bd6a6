"""Games whose equilibria are known."""

from moosectl import modelling as m


class Parameters(m.Block):
    r: m.Positive = m.key(0.47, "Growth rate")
    k1: m.Positive = m.key(4550, "Capacity, east")
    k2: m.Positive = m.key(2540, "Capacity, west")
    away: m.Share = m.key(0.4, "Share of the east herd that winters in the west")
    crowding: m.Amount = m.key(0, "Crowding between the herds")
    price: m.Amount = m.key(6500, "Price", "¤")
    d1: m.Amount = m.key(500, "Damage, east", "¤")
    d2: m.Amount = m.key(1500, "Damage, west", "¤")


class Areas(m.Model):
    name = "areas"
    parameters = Parameters
    states = [m.Animals("east"), m.Animals("west")]
    controls = [m.Harvest("east"), m.Harvest("west")]
    flows = [m.Flow("east_profit"), m.Flow("west_profit")]
    owners = [
        m.Owner("east", controls=["east"], objective="east_profit"),
        m.Owner("west", controls=["west"], objective="west_profit"),
    ]

    def year(self, s, c, g, chance):
        shot = {"east": c.east * s.east, "west": c.west * s.west}
        e, w = s.east - shot["east"], s.west - shot["west"]
        east = g.price * shot["east"] - g.d1 * (1 - g.away) * e
        west = g.price * shot["west"] - g.d2 * (w + g.away * e)
        return m.Year(
            next_state={
                "east": e + chance.births(g.r * e) * (1 - (e + g.crowding * w) / g.k1),
                "west": w + chance.births(g.r * w) * (1 - (w + g.crowding * e) / g.k2),
            },
            harvest=shot,
            flows={"east_profit": east, "west_profit": west},
            objective=east + west,
        )

    def typical(self, g):
        return {"east": g.k1 / 2, "west": g.k2 / 2}


class Fleets(m.Block):
    revenue: m.Amount = m.key(1, "Price")


class Commons(m.Model):
    """Three efforts on one stock."""

    name = "commons"
    parameters = Fleets
    states = [m.Animals("fish", unit="t")]
    controls = [m.Control(name, highest=0.3) for name in "abc"]
    flows = [m.Flow(f"catch_{name}") for name in "abc"]
    owners = [m.Owner(name, [name], f"catch_{name}") for name in "abc"]

    def year(self, s, c, g, chance):
        flows = {f"catch_{name}": g.revenue * c[name] * s.fish for name in "abc"}
        growth = 0.4 * s.fish * (1 - s.fish / 1000)
        return m.Year(
            next_state={"fish": s.fish + growth - (c.a + c.b + c.c) * s.fish},
            harvest={},
            flows=flows,
            objective=sum(flows.values()),
        )

    def typical(self, g):
        return {"fish": 500}


class Stakes(m.Block):
    first: float = m.key(1, "What the first owner gains by matching the second's rate")
    habit: m.Amount = m.key(0, "What each gains by keeping to an end of the range")


class Matching(m.Model):
    """The herds always recover, and only the rates pay. So it is a game of two by two."""

    name = "matching"
    parameters = Stakes
    states = [m.Animals("one"), m.Animals("two")]
    controls = [m.Harvest("one"), m.Harvest("two")]
    flows = [m.Flow("first"), m.Flow("second")]
    owners = [m.Owner("first", ["one"], "first"), m.Owner("second", ["two"], "second")]
    defaults = {"constraints.harvest_rate": {"one": {"max": 0.4}, "two": {"max": 0.4}}}

    def year(self, s, c, g, chance):
        a, b = c.one - 0.2, c.two - 0.2
        first = s.one * (1 + g.first * a * b + g.habit * a**2)
        second = s.two * (1 + a * b + g.habit * b**2)
        left = {"one": s.one * (1 - c.one / 1000), "two": s.two * (1 - c.two / 1000)}
        return m.Year(
            next_state={name: 2 * x / (1 + x / 1000) for name, x in left.items()},
            harvest={"one": c.one * s.one, "two": c.two * s.two},
            flows={"first": first, "second": second},
            objective=first + second,
        )

    def typical(self, g):
        return {"one": 1000, "two": 1000}
