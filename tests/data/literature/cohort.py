import casadi as ca
import numpy as np

from moosectl import modelling as m

W = np.array([0.1, 0.3, 0.7, 1.3, 2.0, 2.8, 3.5, 4.1])
MAT = np.array([0, 0, 0.2, 0.6, 1, 1, 1, 1.0])
Q = np.array([0.6, 0.9, 1, 1, 1, 1, 1, 1.0])


class P(m.Block):
    surv: m.Share = m.key(0.82, "Survival")
    a: m.Positive = m.key(2.0, "Recruits per kg")
    b: m.Positive = m.key(1000, "Half saturation", "t")
    cost: m.Amount = m.key(0, "Cost of effort", "¤")


class M(m.Model):
    name = "cohort"
    parameters = P
    states = [m.Animals("cod", ages=8)]
    controls = [m.Harvest("cod")]

    def year(self, s, c, g, chance):
        x = s.cod
        h = c.cod * ca.DM(Q) * x
        left = g.surv * (x - h)
        ssb = ca.dot(ca.DM(W * MAT), x)
        nxt = ca.vertcat(chance.births(g.a * ssb / (1 + ssb / g.b)), left[:6], left[6] + left[7])
        return m.Year(
            next_state={"cod": nxt},
            harvest={"cod": ca.sum1(h)},
            stock={"cod": ca.dot(ca.DM(Q), x)},
            objective=ca.dot(ca.DM(W), h) - g.cost * c.cod,
        )

    def typical(self, g):
        return {"cod": 1500 * 0.7 ** np.arange(8)}
