"""The blocks of a scenario file that all models share. `schema.py` fits them to one model."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal

from annotated_types import Ge, Gt, Le, Lt

from moosectl.modelling.fields import (
    Amount,
    AmountBound,
    Block,
    Classes,
    Conflict,
    FactorBound,
    Form,
    Idle,
    InnerShare,
    Overrides,
    Positive,
    PositiveShare,
    Share,
    ShareBound,
    Side,
    Trait,
    block,
    key,
)
from moosectl.scenario import limits

DiscountRate = Annotated[float, Ge(0), Lt(1), Trait.PERCENT]
Spread = Annotated[float, Ge(0), Le(2), Trait.PERCENT]
Counts = Annotated[dict[str, Amount] | None, Classes(), Trait.COUNTS]
Change = Annotated[float, Gt(-1), Le(100), Trait.PERCENT]
ChangeBound = Annotated[Change | dict[Side, Change] | None, Form.BOUND]

DENSITY_GOALS = {"density_after_hunt": 1.0, "winter_per_1000_ha": 10.0}  # km² that each is per
SIZE_GOALS = ("herd_size", *DENSITY_GOALS, "herd_change", "seen_per_effort")
RULE_AMOUNTS = {"fixed_rates": "rates", "fixed_quota": "quota", "threshold": "leave"}
_ROUNDED_SHARES = 0.03  # how far from 100% shares that were rounded may add up
START_FORMS = ("total", "steady_state_of", "settled_under")


class Policy(Block):
    kind: Literal["optimal", "fixed_rates", "fixed_quota", "threshold"] = key(
        "optimal", "Kind of policy", detail="A new kind replaces the whole policy"
    )
    assuming: Overrides = key(
        None, "Assumed values", detail="Hold fixed the rates that are optimal under these keys"
    )
    rates: Annotated[dict[str, Share] | None, Classes()] = key(
        None, "Fixed harvest rate", "share", "For fixed_rates. A class left out is not hunted"
    )
    quota: Counts = key(None, "Fixed quota", "animals a year", "For fixed_quota")
    leave: Counts = key(None, "Animals left", "animals", "For threshold. The rest are shot")
    controls: Any = None  # a block with the model's other controls, where it has any

    def conflicts(self) -> Iterator[Conflict]:
        for kind, amounts in (*RULE_AMOUNTS.items(), ("optimal", "assuming")):
            given = getattr(self, amounts) is not None
            if given and kind != self.kind:
                fix = f"Set policy.kind to {kind}, or remove it."
                yield Conflict((amounts,), f"has no effect when kind is {self.kind}. {fix}")
            elif not given and kind == self.kind != "optimal":
                yield Conflict(("kind",), f"{kind} needs policy.{amounts}. Add it.")

    def idle(self) -> Iterator[Idle]:
        if self.kind == "optimal":
            yield Idle("controls", "kind", "an optimal policy chooses these itself.")


class Constraints(Block):
    harvest_rate: Annotated[dict[str, ShareBound], Classes()] = key({}, "Harvest rate", "share")
    herd_size: AmountBound = key(None, "Herd size before the hunt", "animals")
    density_after_hunt: AmountBound = key(
        None, "Density after the hunt", "animals per km²", "Needs area_km2"
    )
    winter_per_1000_ha: AmountBound = key(
        None, "Winter herd per 1,000 ha", "animals", "After the hunt. Needs area_km2"
    )
    herd_change: ChangeBound = key(
        None, "Change from today's herd", "share", "Before the hunt. Needs today.herd"
    )
    seen_per_effort: FactorBound = key(
        None, "Animals seen per unit of effort", detail="Needs today.herd and today.seen_per_effort"
    )
    seen_females_per_male: FactorBound = key(
        None, "Females per male, as seen", detail="Yearlings count with the adults"
    )
    seen_male_share: ShareBound = key(
        None, "Males' share of the adults, as seen", "share", "Yearlings count with the adults"
    )
    harvest_share: Annotated[dict[str, ShareBound], Classes()] = key(
        {}, "Share of the harvest", "share", "Each class's share of all that are shot"
    )
    uniform_harvest: bool = key(False, "One rate for all classes")

    def conflicts(self) -> Iterator[Conflict]:
        rates = {f"harvest_rate.{name}": bound for name, bound in self.harvest_rate.items()}
        rates |= {f"harvest_share.{name}": bound for name, bound in self.harvest_share.items()}
        least = [
            b.get("min", 0) if isinstance(b, dict) else b or 0 for b in self.harvest_share.values()
        ]
        if round(sum(least), 9) > 1:
            message = f"the least shares add up to {sum(least):.0%}. Lower some of them."
            yield Conflict(("harvest_share",), message)
        for name, bound in (dict(self) | rates).items():
            if isinstance(bound, dict) and bound.get("min", -1) > bound.get("max", float("inf")):
                message = f"min {bound['min']:g} is above max {bound['max']:g}. Change one of them."
                yield Conflict((f"{name}.min", f"{name}.max"), message)


class Initial(Block):
    """A model adds one field for each part of its state, and lists them in STATE."""

    STATE: ClassVar[tuple[str, ...]] = ()

    total: Positive | None = key(
        None, "Starting herd", "animals", "Before the hunt, in the steady state's proportions"
    )
    steady_state_of: Overrides = key(
        None, "Starting steady state", detail="Start from the steady state under these keys"
    )
    settled_under: Overrides = key(
        None,
        "Starting proportions",
        detail="With total: the proportions that a herd held at that size takes under these keys",
    )

    def conflicts(self) -> Iterator[Conflict]:
        given = [name for name, value in self if value is not None]
        state = [name for name in given if name in self.STATE and name != "total"]
        if state and (others := [name for name in given if name not in self.STATE]):
            yield Conflict(tuple(given), f"give either the state or {others[0]}, not both.")
        elif state and (missing := [name for name in self.STATE if name not in given]):
            message = f"the starting state lacks {', '.join(missing)}. Add it; 0 is allowed."
            yield Conflict(tuple(state), message)
        elif self.settled_under is not None and given != ["total", "settled_under"]:
            yield Conflict(("settled_under",), "goes with total, and with nothing else.")


class Trajectory(Block):
    years: Annotated[int, Ge(1), Le(limits.YEARS)] = key(30, "Years reported", "years")
    first_year: Annotated[int, Ge(1), Le(9999)] | None = key(
        None, "First calendar year", detail="Without it, years count from 0"
    )
    initial: Initial | None = key(None, "Starting herd", detail="Without it, half the steady state")
    schedule: Annotated[dict[str, dict[str, Any]] | None, Form.SCHEDULE] = key(
        None, "Changes over time", detail="{KEY: {YEAR: VALUE}}. A value holds from its year on"
    )


class Today(Block):
    herd: Positive | None = key(None, "Today's herd before the hunt", "animals")
    seen_per_effort: Positive | None = key(None, "Animals seen per unit of effort at today's herd")
    male_sightability: Positive | None = key(
        None, "How much likelier a male is to be seen than a female", "×", "Without it, 1"
    )

    @property
    def seen_per_animal(self) -> float | None:
        return self.seen_per_effort / self.herd if self.seen_per_effort and self.herd else None


class Past(Block):
    harvest: dict[str, Amount] = key({}, "Shot in earlier years", "animals", "By calendar year")
    herd: dict[str, Amount] = key({}, "Herd before the hunt in earlier years", "animals")
    seen_per_effort: dict[str, Amount] = key({}, "Animals seen per unit of effort")
    females_per_male: dict[str, Amount] = key({}, "Females seen per male")
    calves_per_female: dict[str, Amount] = key({}, "Calves seen per female")
    calf_weight: dict[str, Amount] = key({}, "Calves' carcass weight", "kg")
    quota: dict[str, Amount] = key({}, "The last plan's quota", "animals", "From `fit --against`")
    planned_herd: dict[str, Amount] = key({}, "The herd that it expected", "animals")
    planned_seen_per_effort: dict[str, Amount] = key({}, "The sightings that it expected")

    def conflicts(self) -> Iterator[Conflict]:
        for name, by_year in self:
            for year in by_year:
                if not (year.isascii() and year.isdecimal()):
                    yield Conflict((f"{name}.{year}",), "is no year. Write one such as 2024.")


def _ground_conflicts(grounds: dict[str, float]) -> Iterator[Conflict]:
    first: dict[str, str] = {}
    for name, size in grounds.items():
        if (same := first.setdefault(" ".join(name.casefold().split()), name)) != name:
            yield Conflict((f"grounds.{name}",), f'is "{same}" again. Keep one, or rename it.')
        if not name.isprintable() or len(name) > limits.NAME_LENGTH:
            message = f"a name is plain text of up to {limits.NAME_LENGTH} letters. Shorten it."
            yield Conflict((f"grounds.{name}",), message)
        if size < 1 <= max(grounds.values()):
            message = "reads as a share, and others as areas. Give all with %, or all as areas."
            yield Conflict((f"grounds.{name}",), message)
    if len(grounds) > limits.GROUNDS:
        message = f"there are {len(grounds)}; the limit is {limits.GROUNDS}. Join some of them."
        yield Conflict(("grounds",), message)
    sizes = grounds.values()
    if sizes and max(sizes) < 1 and abs(sum(sizes) - 1) > _ROUNDED_SHARES:
        message = f"the shares add up to {sum(sizes):.0%}. Make that 100%, or give the areas."
        yield Conflict(("grounds",), message)


class Plan(Block):
    years: Annotated[int, Ge(1), Le(limits.PLAN_YEARS)] = key(5, "Years in the plan", "years")
    max_change: Share | None = key(
        None, "Largest yearly change in the total quota", "share of the year before"
    )
    fill_rate: PositiveShare = key(1.0, "Licences filled", "share")
    aim: Literal["earnings", "steady"] = key(
        "earnings",
        "Aim of the plan",
        detail="earnings: the most, until the goals fall due. steady: small, even changes",
    )
    mix: Annotated[dict[str, Share] | None, Classes()] = key(
        None,
        "Mix to hold",
        "share of the harvest",
        "With it, a steady plan holds this mix and aims inside its goals, whatever it earns",
    )
    aim_at: dict[str, float] = key(
        {}, "Aim", detail="With mix, by goal: where to steer within its limits, if not to today's"
    )
    goal_year: Annotated[int, Ge(0), Le(9999)] | None = key(
        None, "Date of the goals", detail="With mix: they are held from this year on"
    )
    quotas: dict[str, dict[str, Annotated[int, Ge(0)]]] = key(
        {}, "Your own quotas", "animals", "{YEAR: {CATEGORY: NUMBER}}. The planner chooses the rest"
    )
    grounds: dict[str, Annotated[Positive, Trait.PERCENT]] = key(
        {}, "Hunting grounds", detail="Each one's area, in any one unit, or its share"
    )
    yearlings: Literal["apart", "by_sex", "with_adults"] = key(
        "apart", "How the records count yearlings", detail="Quotas are shown and given so too"
    )
    yearling_males: Share = key(0.5, "Males among the yearlings shot", "share")
    last_harvest: Counts = key(
        None, "Shot last season", "animals", "By class. A class left out had none shot"
    )
    last_reported: dict[str, Amount] = key(
        {}, "Shot last season, as reported", "animals", "By the records' categories"
    )
    chance: InnerShare | None = key(
        None, "Wanted chance of meeting the goals", "share", "Needs `uncertainty`"
    )
    placeholder_goals: bool = key(
        False,
        "The goals are placeholders",
        detail="Set by `fit`. A later goal for the herd's size replaces them, and ends this",
    )
    placeholder_limits: bool = key(
        False,
        "The limits on the mix are placeholders",
        detail="Set by `fit`. A later limit on a share replaces them. Holding mix leaves them out",
    )
    doubtful_fit: bool = key(
        False,
        "The herd's estimate came with warnings",
        detail="Set by `fit`. The plan then says so",
    )
    area_name: str = key("", "The area's name", detail="For the handout")
    effort: Literal["unit", "day", "hour"] = key(
        "unit", "What sightings are counted per", detail="For the handout"
    )
    counting_changed: bool = key(
        False, "The way of counting changed in the earlier years", detail="For the handout"
    )
    unexplained_loss: Amount = key(
        0.0, "Lost to other causes, beyond the usual", "animals a year", "For the handout"
    )
    past: Past | None = key(None, "Earlier years", detail="For the handout")

    @property
    def holds_mix(self) -> bool:
        return self.aim == "steady" and bool(self.mix)

    def conflicts(self) -> Iterator[Conflict]:
        if self.mix and abs((total := sum(self.mix.values())) - 1) > _ROUNDED_SHARES:
            message = (
                f"the shares add up to {total:.0%}. Give every class's, so that they make 100%."
            )
            yield Conflict(("mix",), message)
        yield from _ground_conflicts(self.grounds)

    def idle(self) -> Iterator[Idle]:
        if not self.holds_mix:
            yield Idle("goal_year", "aim", "only a steady plan with plan.mix has a date.")


class SevereWinter(Block):
    chance: Share = key(0.0, "Chance of a severe winter", "a year")
    mortality_factor: Annotated[float, Ge(1), Le(100)] = key(
        2.0, "Mortality in a severe winter", "× normal"
    )

    def idle(self) -> Iterator[Idle]:
        if not self.chance:
            yield Idle("mortality_factor", "chance", "the chance of a severe winter is 0. Set it.")


class Uncertainty(Block):
    initial_cv: Spread = key(0.0, "Error in the starting herd", "CV")
    fertility_cv: Spread = key(0.0, "Yearly variation in fertility", "CV")
    survey_cv: Spread = key(0.0, "Survey error", "CV")
    harvest_cv: Spread = key(0.0, "Uneven filling of quotas", "CV")
    predation_cv: Spread = key(0.0, "Yearly variation in predation", "CV")
    mortality_cv: Spread = key(0.0, "Yearly variation in natural mortality", "CV")
    severe_winter: SevereWinter | None = key(None, "Severe winters")
    demographic: bool = key(False, "Chance in single births and deaths")
    level_cv: Spread = key(
        0.0, "Error in the herd's level", "CV", "In every year alike, so no trend can show it"
    )
    class_cv: Spread = key(0.0, "Yearly variation in each class", "CV", "Such as by migration")
    growth_sd: Share = key(0.0, "Lasting error in the herd's growth", "share a year")
    growth_drift: Share = key(0.0, "Yearly drift in the herd's growth", "share a year")
    sightings_cv: Spread = key(0.0, "Yearly variation in sightings per effort", "CV")
    sightings_drift: Spread = key(0.0, "Yearly drift in how easily animals are seen", "CV")

    @property
    def has_sightings(self) -> bool:
        """Then they tell of the herd. If not, they are taken to follow it from its true start."""
        return bool(self.sightings_cv or self.sightings_drift)


class Settings(Block):
    """One case of a scenario, apart from the model's own parameters."""

    discount_rate: DiscountRate = key(0.0, "Discount rate", "a year")
    area_km2: Positive | None = key(None, "Area", "km²", "Adds densities to the tables")
    today: Today = block(Today, "Today", "What relative goals are measured from. `fit` sets it")
    constraints: Constraints = block(Constraints, "Rules and goals")
    policy: Policy = block(Policy, "Harvest policy")
    longest_cycle: Annotated[int, Ge(2), Le(limits.CYCLE_YEARS)] = key(
        6, "Longest cycle of pulses", "years", "Cycles up to this long are searched for"
    )
    trajectory: Trajectory | None = key(
        None, "Path over time", detail="With this block, `run` also writes a path"
    )
    plan: Plan | None = key(None, "Quota plan", detail="For `plan`")
    uncertainty: Uncertainty | None = key(
        None, "Uncertainty", detail="For `risk` and `plan`. CV: standard deviation / mean"
    )

    def conflicts(self) -> Iterator[Conflict]:
        for goal in DENSITY_GOALS:
            if getattr(self.constraints, goal) not in (None, {}) and self.area_km2 is None:
                fix = "Add area_km2; 1,000 ha are 10 km²."
                yield Conflict((f"constraints.{goal}",), f"needs an area. {fix}")
        yield from (conflict for conflict, passed in self._quota_years() if not passed)
        needs = {"herd_change": ["herd"], "seen_per_effort": ["herd", "seen_per_effort"]}
        for goal, names in needs.items():
            lacking = [f"today.{name}" for name in names if getattr(self.today, name) is None]
            if lacking and getattr(self.constraints, goal) not in (None, {}):
                message = f"needs {' and '.join(lacking)}. Add that, or extend a fitted scenario."
                yield Conflict((f"constraints.{goal}",), message)
        goals = self.plan.aim_at if self.plan else {}
        for name in (name for name in goals if name not in type(self.constraints).model_fields):
            yield Conflict((f"plan.aim_at.{name}",), "is no goal. Name one under constraints.")
        if self.plan and self.plan.chance and not self.uncertainty:
            yield Conflict(("plan.chance",), "needs an `uncertainty` block. Add one.")

    @property
    def first_year(self) -> int:
        return (self.trajectory and self.trajectory.first_year) or 0

    def _quota_years(self) -> Iterator[tuple[Conflict, bool]]:
        """Those outside the plan, and whether a refit has merely passed them."""
        if not (plan := self.plan):
            return
        first, last = self.first_year, self.first_year + plan.years - 1
        period = max(plan.years, Plan().years)
        began = plan.goal_year - period + 1 if plan.goal_year else 0
        for year in plan.quotas:
            keys = (f"plan.quotas.{year}",)
            if not (year.isascii() and year.isdecimal() and str(int(year)) == year):
                yield Conflict(keys, f"is no year. Write one such as {first}."), False
            elif began <= int(year) < first and plan.past:
                yield Conflict(keys, "has been hunted, so it is left out. You may remove it."), True
            elif not first <= int(year) <= last:
                fix = "Change the year" + ", or raise plan.years" * (int(year) > last)
                yield Conflict(keys, f"is outside the plan, {first} to {last}. {fix}."), False

    def doubts(self) -> Iterator[Conflict]:
        yield from (conflict for conflict, passed in self._quota_years() if passed)
        if (plan := self.plan) and plan.holds_mix and plan.goal_year:
            last = self.first_year + plan.years - 1
            if plan.goal_year > last:
                fault = f"{plan.goal_year} is after the plan, so the goals fall due in {last}."
                yield Conflict(("plan.goal_year",), f"{fault} Write that, or raise plan.years.")

    def idle(self) -> Iterator[Idle]:
        if self.policy.kind != "optimal" or self.policy.assuming is not None:
            for name in ("max_change", "aim", "chance", "quotas"):
                yield Idle(f"plan.{name}", "policy", "a fixed rule is simulated as it is given.")
        if (
            self.plan
            and self.plan.years == 1
            and self.plan.aim != "steady"
            and not self.plan.last_harvest
        ):
            yield Idle("plan.max_change", "plan.years", "the plan has one year.")
