"""Random models of one and two states, with pests, losses, thresholds and fixed rates. Each verdict
is held against dynamic programming and against a long path."""

from typing import Literal

import casadi as ca
import numpy as np

import moosectl
from moosectl import modelling as m
from moosectl.scenario.loading import scenario_from
from moosectl.solve.states import steady_state
from moosectl.studies.second_opinion import contradictions

from .verdict import Verdict

CAPACITY = 1000
GROWTH = ("logistic", "saturating", "threshold", "pit")
COSTS = ("none", "effort", "rate", "catch")
LINKS = ("competition", "disease", "stages", "predator", "pasture")


class Stock(m.Block):
    growth: Literal[GROWTH] = m.key("logistic", "Form of growth")
    rate: m.Positive = m.key(0.5, "Growth rate")
    threshold: m.Share = m.key(0.1, "Where small herds suffer, as a share of the capacity")
    price: m.Amount = m.key(10, "Price")
    damage: float = m.key(0.0, "Cost of an animal left. Below 0, it is valued")
    cost: Literal[COSTS] = m.key("none", "Form of the hunt's cost")
    dear: m.Amount = m.key(0, "Size of that cost")


class Parameters(m.Block):
    first: Stock = m.block(Stock, "First")
    second: Stock = m.block(Stock, "Second")
    link: m.Amount = m.key(0.5, "Strength of the link")
    arrivals: m.Amount = m.key(0, "Immigrants a year")


def grown(stock, left, crowd):
    share, crowding = left / CAPACITY, crowd / CAPACITY
    if stock.growth == "saturating":
        return left * (1 + stock.rate) / (1 + stock.rate * crowding)
    growth = stock.rate * (1 - crowding)
    if stock.growth == "threshold":
        growth *= (share - stock.threshold) / (share + stock.threshold + 0.2)
    if stock.growth == "pit":
        growth -= 0.21 * stock.rate * share / (share**2 + (stock.threshold / 4 + 0.03) ** 2)
    return left * ca.exp(growth)


def earned(stock, animals, rate):
    costs = {
        "none": 0,
        "effort": -CAPACITY * ca.log(1 - rate + m.TINY),
        "rate": 3 * CAPACITY * rate**2,
        "catch": 3 * (rate * animals) ** 2 / CAPACITY,
    }
    income = stock.price * rate * animals - stock.damage * (1 - rate) * animals
    return income - stock.dear * costs[stock.cost]


class Single(m.Model):
    name = "single"
    parameters = Parameters
    states = [m.Animals("a")]
    controls = [m.Harvest("a")]

    def year(self, state, controls, given, chance):
        left = (1 - controls.a) * state.a
        return m.Year(
            next_state={"a": grown(given.first, left, left)},
            harvest={"a": controls.a * state.a},
            objective=earned(given.first, state.a, controls.a),
        )

    def typical(self, given):
        return dict.fromkeys((part.name for part in self.states), 0.6 * CAPACITY)


class Competition(Single):
    name = "competition"
    states = [m.Animals("a"), m.Animals("b")]
    controls = [m.Harvest("a"), m.Harvest("b")]

    def after(self, a, b, given):
        crowds = a + 0.6 * given.link * b, b + 0.3 * given.link * a
        return grown(given.first, a, crowds[0]), grown(given.second, b, crowds[1])

    def year(self, state, controls, given, chance):
        left = (1 - controls.vector) * state.vector
        return m.Year(
            next_state=list(self.after(left[0], left[1], given)),
            harvest=controls.vector * state.vector,
            objective=earned(given.first, state.a, controls.a)
            + earned(given.second, state.b, controls.b),
        )


class Stages(Competition):
    name = "stages"

    def after(self, a, b, given):
        return grown(given.first, a, a + b) - 0.7 * a + 0.5 * b, 0.3 * a + 0.3 * b


class Predator(Competition):
    name = "predator"
    states = [m.Animals("a"), m.Animals("b", population="predators")]

    def after(self, a, b, given):
        prey = grown(given.first, a, a) * ca.exp(-0.3 * given.link * b / CAPACITY)
        return prey, grown(given.second, b, b + 0.8 * CAPACITY * ca.exp(-3 * a / CAPACITY))


class Disease(Single):
    name = "disease"
    states = [m.Animals("a"), m.Animals("b")]
    controls = [m.Harvest("all", of=("a", "b"))]

    def year(self, state, controls, given, chance):
        well, sick = ca.vertsplit((1 - controls.all) * state.vector)
        infected = well * (1 - ca.exp(-1.5 * given.link * sick / CAPACITY))
        after = grown(given.first, well - infected, well + sick), 0.8 * sick + infected
        return m.Year(
            next_state=list(after),
            harvest={"all": controls.all * (state.a + state.b)},
            objective=earned(given.first, state.a, controls.all)
            - ca.fabs(given.second.damage) * sick,
        )

    def typical(self, given):
        return {"a": 0.6 * CAPACITY, "b": 0.1 * CAPACITY}


class Pasture(Single):
    name = "pasture"
    states = [m.Animals("a"), m.Resource("b")]

    def year(self, state, controls, given, chance):
        left, food = (1 - controls.a) * state.a, state.b / CAPACITY
        regrown = state.b * ca.exp(given.second.rate * (1 - food - given.link * left / CAPACITY))
        return m.Year(
            next_state=[grown(given.first, left, left + 0.6 * (CAPACITY - state.b)), regrown],
            harvest={"a": controls.a * state.a},
            objective=earned(given.first, state.a, controls.a) + given.second.price * state.b / 10,
        )


class Effort(Single):
    name = "effort"
    controls = [m.Control("effort", "Effort", "days")]

    def year(self, state, controls, given, chance):
        stocks, after, objective = (given.first, given.second), [], 0
        for number, animals in enumerate(ca.vertsplit(state.vector)):
            stock, left = stocks[number], animals * ca.exp(-controls.effort * given.link**number)
            after.append(grown(stock, left, left) + given.arrivals)
            objective += stock.price * (animals - left) - stock.damage * left
        cost = 3 * controls.effort**2 if given.first.cost == "rate" else controls.effort
        objective -= given.first.dear * CAPACITY * cost
        return m.Year(next_state=after, harvest={}, objective=objective)

    def typical(self, given):
        return super().typical(given) | {"effort": 0.3}


class Bycatch(Effort):
    name = "bycatch"
    states = [m.Animals("a"), m.Animals("b")]


class Market(Single):
    name = "market"

    def year(self, state, controls, given, chance):
        catch, stock = controls.a * state.a, given.first
        left = state.a - catch
        existence = 20 * given.second.price * left / (left + CAPACITY * given.second.threshold)
        glut = given.link * stock.price * catch**2 / CAPACITY
        return m.Year(
            next_state={"a": grown(stock, left, left) + given.arrivals},
            harvest={"a": catch},
            objective=earned(stock, state.a, controls.a) + existence - glut,
        )


class Swinging(Single):
    name = "swinging"

    def year(self, state, controls, given, chance):
        left = (1 - controls.a) * state.a
        return m.Year(
            next_state={"a": left * ca.exp((1.5 + 2 * given.first.rate) * (1 - left / CAPACITY))},
            harvest={"a": controls.a * state.a},
            objective=earned(given.first, state.a, controls.a),
        )


LINKED = (Competition, Stages, Predator, Disease, Pasture)
FURTHER = (Effort, Bycatch, Market, Effort, Swinging)
MODELS = (Single, *LINKED, *FURTHER)


def _stock(random):
    pest = random.random() < 0.35
    return {
        "growth": str(random.choice(GROWTH)),
        "rate": random.uniform(0.15, 0.8),
        "threshold": random.uniform(0.03, 0.3),
        "price": 0.0 if pest else random.uniform(2, 15),
        "damage": random.uniform(0.1, 3) if pest else random.uniform(-0.6, 2.5),
        "cost": str(random.choice(COSTS)),
        "dear": float(np.exp(random.uniform(-1.5, 2.3))),
    }


def scenario(seed):
    return _scenario(Single if seed % 2 else LINKED[seed // 2 % 5], np.random.default_rng(seed))


def further_scenario(seed):
    """With efforts, immigration, a demand curve, or a herd that swings by itself."""
    random = np.random.default_rng(seed)
    keys = _scenario(FURTHER[seed % len(FURTHER)], random)
    return keys | {"arrivals": (random.random() < 0.35) * 10 ** random.uniform(-2, 1.5)}


def _scenario(model, random):
    keys = {"model": model.name, "first": _stock(random), "second": _stock(random)}
    keys["link"] = random.uniform(0.2, 1)
    keys["discount_rate"] = 0.0 if random.random() < 0.25 else random.uniform(0.02, 0.2)
    for control in model.controls:
        kind, rate = random.random(), random.uniform(0.03, 0.45)
        if kind < 0.4 and isinstance(control, m.Harvest):
            bound = {"max": rate} if kind < 0.28 else rate / 2
            keys[f"constraints.harvest_rate.{control.name}"] = bound
    return keys


def check_small(keys):
    moosectl.add_model(next(model for model in MODELS if model.name == keys["model"]))
    (case,) = scenario_from(keys, (), "cross-check").cases
    steady = steady_state(case)
    status = str(steady.answers.status[0])
    if steady.answers.close_call[0]:
        return Verdict("close call")
    judged = status in ("optimal", "collapse")
    return Verdict(status, list(contradictions(case, steady)) if judged else [])
