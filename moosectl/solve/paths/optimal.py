"""A case's path: the optimal one, solved far enough ahead, or the one under its rule."""

from dataclasses import replace
from itertools import compress

import numpy as np

from moosectl.modelling.variables import HERD
from moosectl.notes import NO_NOTES, Notes, Reason, Status, constraint_names
from moosectl.scenario.blocks import Trajectory
from moosectl.scenario.case import Case
from moosectl.solve.core.batch import Array
from moosectl.solve.core.system import System, parameters_by_year, vector_of
from moosectl.solve.core.tolerances import GONE, PATH_TOLERANCE
from moosectl.solve.multiperiod import turnpike
from moosectl.solve.multiperiod.cycles import ABOVE_FLOOR, Cycle
from moosectl.solve.multiperiod.extinction import YEARS, Extinction
from moosectl.solve.multiperiod.program import Solution, Style, solved
from moosectl.solve.multiperiod.pulsing import has_fixed_cost
from moosectl.solve.multiperiod.reach import Reach, least_hunted, way_out
from moosectl.solve.multiperiod.stage import missable
from moosectl.solve.multiperiod.task import Guess, Task
from moosectl.solve.paths.heading import Heading, heading_of
from moosectl.solve.paths.path import Path, Unanswered
from moosectl.solve.paths.planner import LOOKAHEAD, Planner
from moosectl.solve.paths.ruled import distance, under_rule
from moosectl.solve.paths.starts import starting_state
from moosectl.solve.rules.rule import earned_without_herd
from moosectl.solve.states import Steady
from moosectl.solve.steady.screens import pulse_allowance

DEFAULT_YEARS: int = Trajectory.model_fields["years"].default
_LONGEST_LOOKAHEAD = 400
_NEVER = 10**6  # a year
_LONGEST_WINDOW = 100
_WINDOW_DISCOUNT = 30  # a window ends before its money has shrunk by this factor
_UNSETTLED = 0.01  # a path that a longer horizon moves by more is no answer
_END_EFFECT = 5  # the last years, which feel the horizon
_OFF_COURSE = 0.15  # as a share of a population
_SETTLED = 1e-3  # from the steady state, as a share of the herd
_LINGERING = 0.9  # of the starting herd, at the end of a horizon that was to see it gone
_PULSE = 0.02  # a change in a rate from one year to the next, long after the start


def path_of(
    case: Case, final: Steady, years: int, cycle: Cycle | None = None, like: Path | None = None
) -> Path:
    """`like` is the path of a case that differs a little, in numbers alone."""
    status, note = final.answers.status[0], final.answers.note[0]
    if status == Status.INFEASIBLE or (
        status == Status.FAILED and (case.assumed or not final.rule)
    ):
        return Path(status, note)
    try:
        start = starting_state(case, final)
        path = (
            under_rule(case, final, start, years)
            if final.rule
            else optimal_path(case, final, start, years, cycle, like)
        )
    except Unanswered as why:
        empty = status == Status.COLLAPSE and not case.origin and Reason.NO_STEADY_START in why.note
        return Path(Status.COLLAPSE if empty else Status.FAILED, why.note)
    if case.last_change >= years:
        path = replace(
            path, note=path.note + Reason.CHANGES_LATER(case.first_year + case.last_change)
        )
    return path


def optimal_path(
    case: Case,
    final: Steady,
    start: Array,
    years: int,
    cycle: Cycle | None = None,
    like: Path | None = None,
) -> Path:
    costly = bool(final.variations.system.scales(final.variations.parameters[0]).hunt_costs)
    heading = heading_of(case, final, start)
    heading = replace(heading, must_end=costly and Reason.NONE_PAYS in final.answers.note[0])
    planner = Planner(case, heading, years - 1, None if heading.note else cycle)
    path = _in_windows(planner, start, years, like)
    ended = Reason.RUN_DOWN in path.note
    if heading.terminal and (ended or _extinction_pays(planner, final, start, path)):
        ending = Heading(dwindling=True, note=Reason.RUN_DOWN(), must_end=costly)
        shot_out = _in_windows(Planner(case, ending, years - 1), start, years)
        if shot_out.worth is not None and (ended or shot_out.worth > (path.worth or 0.0)):
            heading, path = ending, shot_out
    doubt = has_fixed_cost(planner.system, final.variations.parameters)[0]
    return replace(
        path, note=heading.note + path.note + (Reason.FIXED_COST() if doubt else NO_NOTES)
    )


def _extinction_pays(planner: Planner, final: Steady, start: Array, path: Path) -> bool:
    system, parameters = planner.system, parameters_by_year(planner.case, YEARS)
    scales = system.scales(parameters[-1])
    if not parameters[-1, system.discount] or scales.demands_herd or scales.rewards_rates:
        return False
    if path.prices is None or path.worth is None:
        return False
    idle, rate = float(earned_without_herd(system, parameters[-1])), parameters[-1, system.discount]
    keeping = path.worth - idle * (1 + rate) / rate
    # Where the average animal is worth clearly more than the last one, fewer would do no better.
    margin = pulse_allowance(system, parameters[-1:], final.answers)[0] * (1 + rate) / rate
    safe = keeping > (path.prices[0] * start)[system.with_herd].sum() + margin
    if safe and not (system.curved and planner.case.stages):  # a schedule can make one year pay
        return False
    wins = Extinction(system, parameters, start, planner.goals_due).best(path.worth) > path.worth
    return wins and way_out(system, parameters[-1], start, None).reach is Reach.ARRIVES


def _in_windows(planner: Planner, start: Array, years: int, like: Path | None = None) -> Path:
    """Long paths are solved a window at a time, because discounting would otherwise shrink their
    late years below the solver's tolerance."""
    case, system = planner.case, planner.system
    rate = parameters_by_year(case, years)[:, system.discount].max()
    window = (
        min(np.log(_WINDOW_DISCOUNT) / np.log1p(rate), _LONGEST_WINDOW) if rate else _LONGEST_WINDOW
    )
    parts: list[Path] = []
    while (first := sum(len(part.states) for part in parts if part.states is not None)) < years:
        count = min(max(int(window), 1), years - first)
        part = _window(planner, start, first, count, parts[-1] if parts else like)
        if part.states is None or part.controls is None:
            return part
        parts.append(part)
        parameters = vector_of(case.in_year(first + len(part.states) - 1))
        start = system.step(part.states[-1], part.controls[-1], parameters).next_state.clip(min=0)
    states, controls, prices, residuals = (
        np.vstack([getattr(part, name) for part in parts])
        for name in ("states", "controls", "prices", "residuals")
    )
    status = next((p.status for p in parts if p.status != Status.OPTIMAL), Status.OPTIMAL)
    note, largest = sum((part.note for part in parts), NO_NOTES), residuals.max(axis=0)
    whole = replace(parts[0], states=states, controls=controls, prices=prices, residuals=largest)
    last = parts[-1]
    return replace(whole, status=status, note=note, horizon=last.horizon, message=last.message)


def _window(planner: Planner, start: Array, first: int, years: int, like: Path | None) -> Path:
    """`like` is the window before, or for the first one the path of a case nearby."""
    system, status, note = planner.system, Status.OPTIMAL, NO_NOTES
    known_by = max(planner.case.last_change, planner.goals_due if system.goals.any() else 0) - first
    horizon = max(years, min(known_by, years + _LONGEST_WINDOW)) + LOOKAHEAD
    task = planner.task(start, first, horizon, years)
    nearby = like.warm_start if like and not first else None
    onward = like.onward if like and first else None
    near = onward.years(slice(horizon)) if onward and len(onward.states) >= horizon else None
    if not (found := planner.best(task, nearby, near)).verified:
        return _explained(planner, task, found)
    warm_start = found if planner.one_peak(task) else None
    pulsing = bool(planner.cycle) or _pulses(planner, found)
    years, moved = min(years, emptied := _emptied(planner, task, found)), None
    while years < emptied and not _settled(planner, task, found, pulsing):
        added = horizon - years
        longer = planner.task(start, first, horizon + added, years)
        guess = _lengthened(planner, task, found, added, pulsing)
        further = solved(system, longer, guess, Style.NEAR)
        if not further.verified and added <= _LONGEST_WINDOW:  # or each attempt takes seconds
            further = planner.solve(longer)
        if not further.verified:
            none = _explained(planner, longer, further)
            if none.status != Status.FAILED or moved is None:
                return none
            status, note = Status.UNSETTLED, Reason.SETTLES_SLOWLY(horizon, moved)
            break
        units = system.units(task.years.herd, task.years.parameters[0])
        moved = float(abs((further.states[: years + 1] - found.states[: years + 1]) / units).max())
        task, found, horizon = longer, further, horizon + added
        pulsing = pulsing or _pulses(planner, found)
        # Other pulses earn nearly as much and differ by more, so finer work would be wasted.
        if moved < (_UNSETTLED if pulsing else PATH_TOLERANCE):
            break
        if 2 * added > _LONGEST_LOOKAHEAD / (1 + pulsing):
            if moved > _UNSETTLED and not pulsing:
                return Path(Status.FAILED, Reason.PATH_UNSETTLED(horizon, moved))
            status = Status.UNSETTLED if moved > _UNSETTLED else status
            note = Reason.SETTLES_SLOWLY(horizon, moved)
            break
    note += _course(planner, task, found, years, pulsing)
    is_last = first + years > planner.goals_due and years < emptied
    if task.terminal and is_last and not (pulsing or note):
        late = found.states[years - 1 : 1 - _END_EFFECT]
        if (
            distance(system, late, task.terminal.state, task.years.parameters[-1]).min()
            > _OFF_COURSE
        ):
            note = Reason.KEPT_AWAY(first + horizon)
    smallest, sizes = task.limits.smallest, system.size(found.states)
    if smallest and sizes[:years].min() < ABOVE_FLOOR * smallest:
        note = Reason.KEEPS_A_FIFTH()
    if task.limits.dwindling:
        gone = (sizes < GONE * task.years.herd)[:, None]
        found.states[gone & system.with_herd], found.prices[gone & system.with_herd] = 0, np.nan
        idle = gone & (system.scales(task.years.parameters).culls | system.with_herd.all())
        found.controls[idle] = system.control_range(task.years.parameters).low[idle]
    if not task.terminal:
        found.prices[task.limits.empty] = np.nan
    states, controls, prices = (a[:years] for a in (found.states, found.controls, found.prices))
    path = Path(status, note, states, controls, prices, found.residuals, first + horizon - 1)
    worth = present_value(planner, task, found)
    onward = found.years(slice(years, None)) if pulsing else None
    return replace(path, message=found.message, worth=worth, warm_start=warm_start, onward=onward)


def _course(planner: Planner, task: Task, found: Solution, years: int, pulsing: bool) -> Notes:
    """Why the path does not end where it was aimed."""
    system, sizes = planner.system, planner.system.size(found.states)
    if not task.terminal:
        lingers = task.limits.dwindling and sizes[-LOOKAHEAD // 2] >= _LINGERING * sizes[0] > 0
        return Reason.NOT_SHOT_OUT() if lingers and not planner.heading.note else NO_NOTES
    if _ends_by_choice(system, task, found):
        return Reason.RUN_DOWN()
    rest, ends = task.terminal.state, found.states[years - 1 : years + 2]
    away = distance(system, ends, rest, task.years.parameters[-1]).max() >= _SETTLED
    return Reason.PULSING() if pulsing and away else NO_NOTES


def _settled(planner: Planner, task: Task, found: Solution, pulsing: bool) -> bool:
    return (pulsing and _on_course(planner, found)) or _at_rest(planner, task, found)


def _emptied(planner: Planner, task: Task, found: Solution) -> int:
    """The first year in which a costly herd or another population, which the path is to do without,
    has been shot to the last animal. A new window starts there, or rounding would revive it."""
    system, lacking = planner.system, planner.heading.lacking(planner.system)
    after = system.step(found.states, found.controls, task.years.parameters).next_state
    years = np.flatnonzero((after[:, lacking] <= 0).all(axis=1))
    costly = system.scales(task.years.parameters[-1]).hunt_costs
    costly |= (lacking & system.animals & ~system.populations[HERD]).any()
    return int(years[0]) + 1 if costly and len(years) and found.states[0] @ lacking else _NEVER


def _ends_by_choice(system: System, task: Task, found: Solution) -> bool:
    """A program that was aimed at the steady state can find by itself that ending the herd pays."""
    start, parameters = found.states[0], task.years.parameters
    few = GONE * system.size(start)
    if not (parameters[-1, system.discount] and system.size(found.states[-_END_EFFECT]) < few):
        return False
    return bool(system.size(least_hunted(system, start, parameters).states).min() > few)


def _lengthened(planner: Planner, task: Task, found: Solution, added: int, pulsing: bool) -> Guess:
    """A guess for a longer horizon: the last year that does not feel the end is held. Holding a
    pulse would ruin the herd, so there the last round of pulses is repeated."""
    horizon = len(found.states)
    held = horizon - _END_EFFECT
    if not pulsing:
        return found.years(np.insert(np.arange(horizon), [held] * added, held))
    system, parameters, states = planner.system, task.years.parameters[-1], found.states
    units = system.units(task.years.herd, parameters)
    period = min(
        range(2, held // 2), key=lambda p: abs((states[held] - states[held - p]) / units).sum()
    )
    repeated = held - period + np.arange(_END_EFFECT + added) % period
    return found.years(np.append(np.arange(held), repeated))


def present_value(planner: Planner, task: Task, found: Solution) -> float | None:
    """Of all years to come, for a discounted path that goes on at its steady state, or with no
    herd if it is to end."""
    system, parameters, controls = planner.system, task.years.parameters, planner.heading.controls
    rate = parameters[-1, system.discount]
    step = system.step(found.states, found.controls, parameters)
    if rate and task.limits.dwindling:
        after = task.years.weights[-1] * earned_without_herd(system, parameters[-1]) / rate
        return float(task.years.weights @ step.objective + after)
    if not rate or not task.terminal or controls is None:
        return None
    return turnpike.present_value(system, task, found, controls)


def _pulses(planner: Planner, found: Solution) -> bool:
    """Whether the late rates go up and down, as in a cycle longer than those searched for."""
    late = slice(min(len(found.controls) // 2, len(found.controls) - LOOKAHEAD), -LOOKAHEAD // 2)
    changes = np.diff(found.controls[late], axis=0)
    swings = (changes.max(axis=0) > _PULSE) & (changes.min(axis=0) < -_PULSE)
    return bool(planner.system.jumpy and not planner.heading.dwindling and swings.any())


def _on_course(planner: Planner, found: Solution) -> bool:
    """Whether the late years stay about the cycle. A swing of decades does not, and is shaped by
    where the horizon falls."""
    system, terminal = planner.system, planner.heading.terminal
    if not system.jumpy or not terminal:
        return True
    usual = np.vstack([terminal.state, *([planner.cycle.orbit.states] if planner.cycle else [])])
    late = found.states[-LOOKAHEAD:-_END_EFFECT]
    sizes = [(system.size(late, name), system.size(usual, name)) for name in system.populations]
    return all(
        (1 - _OFF_COURSE) * about.min() <= own.min()
        and own.max() <= (1 + _OFF_COURSE) * about.max() + PATH_TOLERANCE
        for own, about in sizes
    )


def _at_rest(planner: Planner, task: Task, found: Solution) -> bool:
    """Whether the path gets to the steady state, or to no herd, and stays to its end."""
    system, late = planner.system, found.states[-LOOKAHEAD // 2 :]
    if not task.terminal:
        gone = system.size(late).max() < PATH_TOLERANCE * task.years.herd
        return bool(gone and system.with_herd.all())
    units = system.units(system.size(found.states).max(), task.years.parameters[-1])
    return bool(abs((late - task.terminal.state) / units).max() < PATH_TOLERANCE)


def _explained(planner: Planner, task: Task, found: Solution) -> Path:
    """Which constraints cannot be kept, if that is why no path was found."""
    system = planner.system
    for rules_too in (False, True):
        bounds = list(compress(system.bounds, missable(system, rules_too)))
        if not bounds or (rules_too and all(bound.goal for bound in bounds)):
            continue
        nearest = planner.nearest(replace(task, goals=replace(task.goals, rules_too=rules_too)))
        missed = nearest.misses.reshape(len(task.years), 2, -1).max(axis=1) > PATH_TOLERANCE
        if nearest.verified and missed.any():
            names = constraint_names(
                dict.fromkeys(b.key for b in compress(bounds, missed.any(axis=0)))
            )
            reason = Reason.GOALS_TOO_SOON if task.terminal else Reason.GOALS_NEVER
            first = int(missed.any(axis=1).argmax())
            return Path(
                Status.INFEASIBLE, Reason.RULES_FAIL(names, first) if rules_too else reason(names)
            )
    return Path(Status.FAILED, Reason.NO_PATH(), message=found.message)
