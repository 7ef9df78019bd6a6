from moosectl import modelling as m


class Parameters(m.Block):
    usual: m.Positive = m.key(1, "Typical feeding")


class Feed(m.Model):
    name = "feed"
    parameters = Parameters
    states = [m.Animals("moose")]
    controls = [m.Harvest("moose"), m.Control("feed", "Feed", "t")]

    def year(self, state, controls, given, chance):
        shot = controls.moose * state.moose
        left = state.moose - shot
        f = controls.feed
        growth = 0.3 + 0.2 * f**4 / (f**4 + 25**4)  # feeding only helps at scale
        born = growth * left * (1 - left / 3000)
        return m.Year(
            next_state={"moose": left + born},
            harvest={"moose": shot},
            objective=8000 * shot - 10000 * f,
        )

    def typical(self, given):
        return {"moose": 1500, "feed": given.usual}
