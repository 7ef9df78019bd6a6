import casadi as ca

from moosectl import modelling as m

N = 10
VOL = [0, 5, 25, 70, 135, 205, 265, 310, 340, 355]  # m3/ha by age class
A = [f"a{i + 1}" for i in range(N)]


class P(m.Block):
    land: m.Positive = m.key(1000, "Land", "ha")
    power: m.Positive = m.key(1.0, "Curvature of utility")


class M(m.Model):
    name = "forest"
    parameters = P
    wild = False
    objective = "utility"
    states = [m.Animals(a) for a in A[1:]]
    controls = [m.Harvest(a) for a in A[1:]]

    def year(self, s, c, g, chance):
        x = s.vector
        h = c.vector * x
        left = x - h
        young = g.land - ca.sum1(x)
        nxt = ca.vertcat(young, left[: N - 3], left[N - 3] + left[N - 2])
        return m.Year(
            next_state=nxt, harvest=h, objective=(ca.dot(ca.DM(VOL[1:]), h) + 1e-6) ** g.power
        )

    def typical(self, g):
        return dict.fromkeys(A[1:], g.land / N)
