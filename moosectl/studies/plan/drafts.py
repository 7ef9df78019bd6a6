"""One case's quotas, and how they stand against its rules and goals."""

from dataclasses import dataclass, replace

import numpy as np

from moosectl.notes import NO_NOTES, Notes, Reason, Status
from moosectl.scenario.case import Case
from moosectl.scenario.merging import without_mix_limits
from moosectl.solve.core.batch import Array, Batched
from moosectl.solve.core.system import System, system_of, vector_of
from moosectl.solve.paths.path import Unanswered
from moosectl.solve.paths.starts import starting_state
from moosectl.solve.plans.even import EvenPlanner
from moosectl.solve.plans.holding import HoldingPlanner, NearPlanner
from moosectl.solve.plans.quotas import QuotaPlanner
from moosectl.solve.plans.whole import Quotas
from moosectl.solve.states import FixedRule, Steady, steady_state
from moosectl.studies.binding import without
from moosectl.studies.plan import own_quotas
from moosectl.studies.trials import Trial

# Nine real hunts in ten change by less, as the sum over classes against last year's total.
_JUMP = 0.26


def _huntable(system: System) -> Batched:
    return system.batched(system.huntable)


@dataclass(frozen=True)
class Verdict:
    status: Status
    note: Notes
    first_reachable: int | None = None


@dataclass(frozen=True)
class Draft:
    planner: QuotaPlanner
    all_years: Quotas  # with the outlook, where there is one
    note: Notes  # about the goals in the long run

    @property
    def case(self) -> Case:
        return self.planner.case

    @property
    def plan(self) -> Quotas:
        return self.all_years.take(slice(self.planner.years))

    @property
    def stock(self) -> Array:
        """What can be shot, by year and class."""
        plan, system = self.plan, self.planner.system
        parameters = self.planner.seasons.parameters[: self.planner.years]
        return system.built(_huntable)(plan.states, 0 * plan.controls, parameters)[0]

    @property
    def is_chosen(self) -> bool:
        """As opposed to following from a fixed rule."""
        return not self.planner.final.rule

    @property
    def holds(self) -> bool:
        return not any(self.planner.seasons.faults(self.plan)[:2])

    def trial(self) -> Trial:
        plan, system = self.plan, self.planner.system
        units = system.scales(self.planner.seasons.parameters[: len(plan.quotas)]).control_units
        amounts = np.hstack([plan.quotas, (plan.controls * units)[:, plan.quotas.shape[1] :]])
        note = Reason.PLACEHOLDERS() if self.case.plan.placeholder_goals else NO_NOTES
        return Trial(self.case, "plan", FixedRule("fixed_quota", amounts), plan.states[0], note)

    def remarks(self) -> dict[Notes, Array]:
        """Each with the years it is about."""
        years, seasons = self.all_years, self.planner.seasons
        found = {Reason.TOO_ABRUPT(): years.too_abrupt > 0}
        for bound, breach in zip(seasons.system.bounds, years.breaches.T, strict=True):
            remark = (Reason.PLAN_MISSES if bound.goal else Reason.PLAN_BREAKS)(bound.key)
            found[remark] = found.get(remark, np.False_) | (breach > 0)
        if (plan := self.case.plan).holds_mix and plan.goal_year is not None:
            dated = replace(seasons, due=plan.goal_year - self.case.first_year).judged(years)
            late = (seasons.missed_goals(dated) > 0) & (np.arange(len(years.quotas)) < seasons.due)
            found[Reason.GOALS_LATE(plan.goal_year)] = late
        changes, before = seasons.changes(years.quotas)
        if (categories := own_quotas.categories_of(self.case)).counted == "with_adults":
            rows = [categories.shares(name, {}) for name in categories.by_category]
            counted = np.array([[one.get(n, 0) for one in rows] for n in categories.classes])
            steps = np.diff(np.vstack([seasons.before, years.quotas]) @ counted, axis=0)
            changes = np.minimum(changes, np.rint(abs(steps).sum(axis=1)))
        # One animal more or less in each class is no jump, however small the hunt.
        jumps = changes > _JUMP * before + len(seasons.system.model.herd_classes)
        if self.is_chosen and jumps.any():
            shares = jumps * changes / np.maximum(before, 1)
            reason = Reason.STEADY_JUMPS if self.case.plan.aim == "steady" else Reason.JUMPS
            reason = Reason.OWN_JUMPS if seasons.fixed else reason
            year = int(np.where(before > 0, shares, np.minimum(shares, 1.0)).argmax())
            found[reason(int(changes[year]), int(before[year]))] = np.arange(len(jumps)) == year
        return found

    def verdict(self) -> Verdict:
        planner = self.planner
        if not self.is_chosen:
            return Verdict(Status.EQUILIBRIUM, self.note)
        if self.holds:
            lasts = not any(planner.seasons.faults(self.all_years)[:2])
            return Verdict(
                Status.OPTIMAL, self.note + (NO_NOTES if lasts else Reason.OUTLOOK_FAILS())
            )
        why, first = Reason.NEAREST_PLAN_NEVER(planner.years + planner.longest_wait), None
        if planner.seasons.fixed:
            why = Reason.OWN_QUOTAS_FAIL()
        elif planner.seasons.broken_rules(self.plan).any():
            why = Reason.NO_WHOLE_NUMBERS()
        elif planner.reachable(planner.years):
            why = Reason.NEAREST_WHOLE()
        elif wait := planner.first_reachable():
            why = Reason.NEAREST_PLAN_UNTIL(first := self.case.first_year + wait - 1)
        return Verdict(Status.INFEASIBLE, why + self.note, first)


class NoPlan(Exception):
    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        self.verdict = verdict


def drafted(case: Case, start: Array | None = None) -> Draft:
    """Raises NoPlan, or AboveTheHerd."""
    if case.settings.policy.kind != "optimal" or case.assumed or not case.plan.quotas:
        return _drafted(_without_own_quotas(case), start)
    if own_quotas.names_a_sex(case):
        case = own_quotas.with_both_sexes(
            case, _drafted(_without_own_quotas(case), start).plan.quotas
        )
        case = own_quotas.with_sexes_left(case, _drafted(case, start).stock)
    draft = _drafted(case, start)
    own_quotas.check_against_the_herd(case, draft.plan.quotas, draft.stock)
    return draft


def _without_own_quotas(case: Case) -> Case:
    plan = case.tree["plan"]
    return replace(case, tree=case.tree | {"plan": plan | {"quotas": {}}}) if plan else case


def _planner(case: Case, final: Steady, start: Array) -> QuotaPlanner:
    if final.rule:
        return QuotaPlanner(case, final, start)
    fixed = own_quotas.fixed_by_year(case)
    if case.plan.holds_mix:
        return HoldingPlanner(case, final, start, fixed)
    free = (EvenPlanner if case.plan.aim == "steady" else QuotaPlanner)(case, final, start)
    return NearPlanner(case, free, fixed) if fixed else free


def _drafted(case: Case, start: Array | None) -> Draft:
    if case.plan.holds_mix and case.plan.placeholder_limits:
        case = _without_mix_limits(case)
    steady = steady_state(case)
    lasting = steady.answers.status[0] != Status.INFEASIBLE
    try:
        final = steady if lasting or steady.rule else _without_goals(case)
        unanswered = final.answers.status[0] in (Status.FAILED, Status.INFEASIBLE)
        if unanswered and (case.assumed or not final.rule):
            raise Unanswered(final.answers.note[0])
        start = starting_state(case, final) if start is None else start
        planner = _planner(case, final, start)
        quotas = planner.under_rule() if final.rule else planner.optimal()
    except Unanswered as why:
        raise NoPlan(Verdict(Status.FAILED if lasting else Status.INFEASIBLE, why.note)) from None
    note = planner.heading.note if planner.heading else NO_NOTES
    note += NO_NOTES if lasting else Reason.GOALS_CANNOT_LAST() + steady.answers.note[0]
    if Reason.NONE_PERSISTS in final.answers.note[0]:
        note += Reason.HERD_LOST(case.first_year + case.last_change)
    elif Reason.NONE_PAYS in final.answers.note[0]:
        # Goals that cannot last were left out of that verdict, but they still hold the plan.
        if not system_of(case).scales(vector_of(case.final)).demands_herd:
            note += Reason.HERD_UNVALUED() if planner.further else Reason.SHOOTS_OUT()
            note += Reason.CLOSE_CALL() if final.answers.close_call[0] else NO_NOTES
    elif final.answers.status[0] == Status.COLLAPSE:
        note += final.answers.note[0]
    return Draft(planner, quotas, note)


def _without_mix_limits(case: Case) -> Case:
    tree = case.tree | {"constraints": without_mix_limits(case.tree["constraints"])}
    stages = tuple((year, _without_mix_limits(stage)) for year, stage in case.stages)
    return replace(case, tree=tree, stages=stages)


def _without_goals(case: Case) -> Steady:
    """Where the goals can never be held, the plan still needs to know what a herd is worth."""
    final = replace(case.final, stages=())
    for key in dict.fromkeys(bound.key for bound in system_of(case).bounds if bound.goal):
        final = without(final, key)
    return steady_state(final)
