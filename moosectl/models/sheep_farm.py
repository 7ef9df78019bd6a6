"""A sheep farm with two kinds of capital: animals X and buildings K.

Gauteplass (2013), doctoral thesis, NTNU 2013:69, chapter 2.

    X' = (1 + growth_rate) X - H        K' = (1 - depreciation) K + I
    profit = animal_price · H - feeding · X²/2 - congestion · X²/(2K) - investment_cost · I
"""

from moosectl.modelling import (
    TINY,
    Amount,
    Animals,
    Block,
    Chance,
    Control,
    Currency,
    Flow,
    Given,
    Growth,
    Harvest,
    InnerShare,
    Kind,
    Limit,
    Model,
    Positive,
    Resource,
    Values,
    Year,
    block,
    currency,
    key,
)


class Biology(Block):
    growth_rate: Growth = key(0.7, "Growth rate of the flock", "a year")


class Economics(Block):
    currency: Currency = currency("EUR")
    animal_price: Amount = key(240.0, "Value of an animal slaughtered", "¤")
    feeding_cost: Positive = key(1.1, "Feeding cost", "¤ per animal²")
    congestion_cost: Positive = key(45.0, "Congestion cost", "¤ m² per animal²")
    investment_cost: Positive = key(100.0, "Building cost", "¤ per m²")
    depreciation: InnerShare = key(0.04, "Depreciation", "share a year")


class Parameters(Block):
    biology: Biology = block(Biology, "Biology")
    economics: Economics = block(Economics, "Prices and costs")


class SheepFarm(Model):
    name = "sheep-farm"
    summary = "A sheep farm with animals and buildings, run for profit"
    parameters = Parameters
    states = [Animals("total", "sheep"), Resource("capital", "buildings", "m²", with_herd=True)]
    controls = [
        # Lambs are slaughtered too.
        Harvest("total", highest=lambda given: 1 + given.biology.growth_rate),
        Control(
            "investment_rate", under_rule=lambda given: given.economics.depreciation, column=False
        ),
    ]
    flows = [
        Flow("investment", "Investment", "m² a year"),
        Flow("slaughter_income", "Slaughter income", kind=Kind.INCOME),
        Flow("feeding_cost", "Feeding cost", kind=Kind.COST),
        Flow("congestion_cost", "Congestion cost", kind=Kind.COST),
        Flow("investment_cost", "Investment cost", kind=Kind.COST),
        Flow("profit", "Profit", kind=Kind.BALANCE),
    ]
    limits = [
        Limit(
            "max_investment",
            "Highest investment",
            "m² a year",
            of=lambda year: year.flows["investment"],
            cap=True,
            default=20,
        )
    ]
    wild = False
    defaults = {"discount_rate": 0.04}

    def year(self, state: Values, controls: Values, given: Given, chance: Chance) -> Year:
        economics, animals, capital = given.economics, state.total, state.capital
        slaughter, investment = controls.total * animals, controls.investment_rate * capital
        grown = animals + chance.births(given.biology.growth_rate * animals)

        income = economics.animal_price * slaughter
        costs = {
            "feeding_cost": economics.feeding_cost * animals**2 / 2,
            "congestion_cost": economics.congestion_cost * animals**2 / (2 * capital + TINY),
            "investment_cost": economics.investment_cost * investment,
        }
        profit = income - sum(costs.values())
        return Year(
            next_state={
                "total": grown - slaughter,
                "capital": (1 - economics.depreciation) * capital + investment,
            },
            harvest=slaughter,
            huntable=grown,
            objective=profit,
            flows={"investment": investment, "slaughter_income": income, "profit": profit} | costs,
        )

    def typical(self, given: Given) -> dict[str, Given]:
        economics = given.economics
        # The flock at which feeding eats up what one more animal yields.
        animals = 1 + economics.animal_price * given.biology.growth_rate / economics.feeding_cost
        return {"total": animals, "capital": 1.5 * animals, "investment_rate": 1}
