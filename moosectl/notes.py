"""Statuses and notes as types. Code decides by these; their words are made only for output."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, StrEnum
from typing import Any
from weakref import WeakValueDictionary


class Status(StrEnum):
    OPTIMAL = "optimal"
    EQUILIBRIUM = "equilibrium"
    UNSETTLED = "unsettled"  # a path that a longer horizon would change
    COLLAPSE = "collapse"
    INFEASIBLE = "infeasible"
    FAILED = "failed"


class Reason(Enum):
    """Each kind of note, with the sentence that its facts fill in. None holds "; "."""

    # Why there is no herd
    NONE_PAYS = "no herd pays: the best policy runs it down to nothing"
    NONE_PERSISTS = "no herd persists, even without hunting"
    NONE_AT_FORCED_RATES = (
        "no herd persists at the harvest rates that constraints.harvest_rate demands"
    )
    RULES_FAIL_IN_DECLINE = (
        "no herd persists at the harvest rates that constraints.harvest_rate demands, and the "
        "other constraints cannot hold while it dies out"
    )
    NONE_UNDER_RULE = "no herd persists under this rule"
    GOALS_NEED_A_HERD = "{} cannot hold: no herd persists, even without hunting"
    NO_LASTING_HERD = "no lasting herd meets {}"
    NO_LASTING_HERD_TOGETHER = "no lasting herd meets {} together"

    # Why there is no verified answer
    NO_PEAK = (
        "no start led to a point that meets the optimality conditions. In a model of your "
        "own, a kink from fmin or fmax can cause this"
    )
    BEST_UNVERIFIED = "the best point found does not meet the optimality conditions"
    NO_DISCOUNTED_STATE = "no steady state of the discounted problem could be verified"
    LOSES_A_POPULATION = "a population dwindles, and no steady state without it could be verified"
    NONE_ADMISSIBLE = (
        "the best steady state lacks animals that no allowed hunt can keep away, and none with "
        "them could be verified"
    )
    UNBOUNDED = (
        "no best herd: the objective keeps rising with the herd's size. Set "
        "constraints.herd_size.max"
    )
    CONTROL_UNBOUNDED = "no best policy: the objective keeps rising with {}. Give it a limit"
    SETTLES_TOO_SLOWLY = (
        "the herd settles too slowly under this rule for an equilibrium to be verified"
    )
    SWINGS = "the herd swings for ever under this rule"
    BOUNDLESS = "the herd grows without limit under this rule: shoot more, or use a threshold"
    NO_ASSUMED_RATES = "the assumed values give no rates to hold"
    NO_PATH = "no path meets the optimality conditions"
    PATH_UNSETTLED = (
        "the herd settles too slowly: doubling the horizon to {} years moved the path by {:.2%}"
    )
    NO_STEADY_START = "the steady state to start from is {}. Give trajectory.initial"
    NO_PROPORTIONS = "the rule leaves no herd to take proportions from. Give the state"

    # About a steady state
    KEPT_AT_A_LOSS = (
        "this herd is kept at a loss, as no allowed hunt can end it. It is the least loss that the "
        "rules allow"
    )
    DEAR_TO_END = "this herd is kept at a loss, as ending it would cost more"
    HELD_DOWN = (
        "the last few animals cannot be taken, and keeping them down has a yearly cost that this "
        "row leaves out"
    )
    BETTER_BARRED = (
        "another steady state{} would earn more, but no allowed hunt takes a healthy herd there "
        "and holds it"
    )
    DEPENDS_ON_START = "from another start, another steady state may be the best to head for"
    NO_WAY_THERE = "no allowed hunt was found that takes a healthy herd here"
    ONLY_IF_HUNTED = (
        "a herd that has long gone unhunted cannot be brought to this one, as the rules between "
        "classes allow too little hunting of it"
    )
    SMALL_ONE_COULD_END = "a much smaller herd could be brought to an end under the same rules"
    PAYS_IN_PULSES = (
        "this herd is worth keeping only if it is hunted in pulses, which can mean shooting all of "
        "a class in one year"
    )
    CLOSE_CALL = (
        "a close call: another verdict earns nearly as much, and a better search could tip it"
    )
    FIXED_COST = (
        "a light hunt loses more than a harder one, as with a fixed cost, so a few large hunts may "
        "earn far more than any that were found"
    )
    POPULATION_GONE = "no {} are left in this steady state"
    EMPTY_FOREST = (
        "the formula pays more for hunting an empty forest, which earns nothing, so this is the "
        "best real herd"
    )
    CYCLE = (
        "{} {}-year cycle of pulses earns more than this steady state: at least {:,.0f} {} a year{}"
    )
    CYCLE_AT_LONGEST = "a longer cycle may earn more still: raise longest_cycle"
    CYCLE_POSSIBLE = "a cycle of pulses may earn more, which `run` looks for"
    LAST_SCHEDULED = "this is the steady state of the last scheduled values"
    RULE_BREAKS = "the rule breaks constraints.{}"
    OVERDRAWN = "the rule takes more {} than there is, and the stock is held at 0"
    QUOTA_UNFILLED = "there are too few {} to fill the quota"
    ALMOST_ALL_SHOT = (
        "almost all {} are shot, which few hunters would accept. Consider "
        "constraints.harvest_rate.{}.max"
    )
    TINY_HERD = "a tiny herd, of fewer than {} animals, which chance could wipe out"
    UNSTABLE = (
        "an unstable equilibrium, from which the herd drifts unless the harvest is adjusted "
        "each year"
    )

    # About separate management
    NO_EQUILIBRIUM = "no rates were found at which each owner's are the best reply to the others'"
    RUN_DOWN_BY_OWNERS = "the owners' best replies to each other run the herd down to nothing"
    OWN_HERD_GONE = "owner {} keeps no herd"
    SEVERAL_EQUILIBRIA = (
        "there are several equilibria: {} were found, and this one has the highest objective"
    )
    SHARED_LIMIT = (
        "the owners keep constraints.{} together, and each way to share that burden is an "
        "equilibrium. In this one it costs each the same at the margin"
    )
    OWNER_MAY_PULSE = "owner {} might earn more by hunting in pulses than at any steady rates"

    # About a proof
    PROVEN = "proven the best steady state to {:.2%}, among {}"
    SCIP_BETTER = "SCIP found this point, which beats the local search"
    NO_PROOF_OF_THIS = "no proof: only an optimal herd can be certified"
    NO_PROOF_DISCOUNTED = (
        "no proof: with a positive discount rate, the optimum is not the best equilibrium"
    )
    NO_PROOF_OF_FORMULA = "no proof: the model uses a function, such as if_else, that SCIP lacks"
    NO_BOUND = "no proof: {}, for {}"
    GAP_LEFT = "no proof: {} with a gap of {:.2%}, for {}"

    # About a path
    DOOMED = "this starting herd dies out even without hunting, and never gets to the steady state"
    DOOMED_BY_RULES = (
        "this starting herd dies out even under the least hunting that the rules allow, and "
        "never gets to the steady state"
    )
    DIES_UNDER_RULE = (
        "under this rule the starting herd dies out, and never gets to the steady state, which "
        "needs a larger one"
    )
    STRAYS_UNDER_RULE = "under this rule the starting herd does not head for the steady state"
    RUN_DOWN = (
        "from this start it pays more to shoot the herd out than to bring it to the steady state"
    )
    HEADS_ELSEWHERE = "from this start it is best to head for another steady state, of {:,.0f}"
    OUT_OF_REACH = (
        "this starting herd cannot be brought {} to the steady state by any allowed hunt, so the "
        "path does not head for it"
    )
    KEPT_AWAY = (
        "this path does not come near the steady state in the {} years solved: from this start, "
        "the rules bar the way or make it too dear"
    )
    POPULATION_DIES = "the {} die out from this start, so the path never gets to the steady state"
    NOT_SHOT_OUT = (
        "this path keeps a herd: from this start the rules bar shooting it out, or that earns less"
    )
    CHANGES_LATER = "the values change again in year {}, and the steady state is of those after it"
    PULSING = (
        "the best pulsing path found, though others earn nearly as much. It does not settle at "
        "the steady state, as pulses earn more"
    )
    SETTLES_SLOWLY = (
        "the herd settles very slowly, and doubling the horizon to {} years moved the path by "
        "{:.2%}"
    )
    KEEPS_A_FIFTH = (
        "the formula pays for emptying the forest, so this path keeps a fifth of the herd"
    )
    GOALS_TOO_SOON = "{} cannot be reached by the last year from this start. Allow more years"
    GOALS_NEVER = "{} cannot be reached from this start"
    RULES_FAIL = "{} cannot be kept from this start: the nearest path fails after {} years"
    GOAL_NOT_DUE = "constraints.{} does not bind in this year, as goals bind from the last one"

    # About a plan
    NEAREST_PLAN_UNTIL = "this is the nearest plan, and the goals could first be reached in year {}"
    NEAREST_PLAN_NEVER = "this is the nearest plan, and the goals cannot be reached within {} years"
    NEAREST_WHOLE = (
        "this is the nearest plan in whole animals. The goals are within reach but for the "
        "rounding, so give them as a range, with min and max"
    )
    OWN_QUOTAS_FAIL = (
        "with the quotas that you gave, the goals and rules cannot all be kept. The rest are those "
        "that come nearest"
    )
    OWN_JUMPS = (
        "the quotas jump: by class they differ by {:,} animals from the {:,} of the year before, "
        "and real hunts seldom change by over a quarter"
    )
    NO_WHOLE_NUMBERS = "no whole numbers were found that keep every rule"
    NO_PLAN = "no plan could be verified"
    PLAN_MISSES = "the plan misses constraints.{}"
    PLAN_BREAKS = "the plan breaks constraints.{}"
    TOO_ABRUPT = "the total quota changes by more than plan.max_change"
    JUMPS = (
        "the quotas jump: by class they differ by {:,} animals from the {:,} of the year before, "
        "and real hunts seldom change by over a quarter. For small, even changes, set "
        "plan.aim: steady"
    )
    STEADY_JUMPS = (
        "the quotas jump: by class they differ by {:,} animals from the {:,} of the year before, "
        "and no gentler way was found. Give the plan more years, or ease the goals"
    )
    PLACEHOLDERS = (
        "the goals are placeholders until you set one for the herd's size: "
        "`moosectl init my-goals.yaml --from` the fit's folder writes a file for them"
    )
    DOUBTFUL_FIT = (
        "the fit behind this plan gave warnings about the herd. Read them before you use it"
    )
    CHANCE_SHORT = (
        "no plan was found that meets the goals {:.0%} of the time, and this one has the best "
        "chance found. Widen the goals, or count the herd and adjust the quotas each year"
    )
    SHOOTS_OUT = (
        "no herd pays under these values, so the plan runs it down to nothing. To keep one, set "
        "constraints.herd_size.min"
    )
    HERD_UNVALUED = (
        "no herd pays under these values, so any that the plan leaves is given no value. To keep "
        "one, set constraints.herd_size.min"
    )
    GOALS_LATE = (
        "the goals are to hold from {}, and do not in this year: the plan gets there by even steps"
    )
    CHANCE_IDLE = "plan.chance has no effect, as there are no goals"
    OUTLOOK_FAILS = "the goals or the rules do not go on holding after the plan: see the outlook"
    GOALS_CANNOT_LAST = "the goals cannot be held for ever"
    HERD_LOST = "from year {}, no herd persists under these values, even without hunting"

    # About simulated runs
    NOT_SIMULATED = "not simulated"
    NO_RULE = "there is no rule to try, as the status is {}"
    RULE_HELD_OVER = "the values from year {} have no optimal herd, so the nearest rule is held"
    RUNS_BOUNDLESS = "failed: the herd grows without limit under this rule"

    def __call__(self, *facts: str | float) -> "Notes":
        return Notes((Note(self, facts),))


_WARNINGS = frozenset(
    {
        Reason.KEPT_AT_A_LOSS,
        Reason.PAYS_IN_PULSES,
        Reason.DEAR_TO_END,
        Reason.HELD_DOWN,
        Reason.NO_WAY_THERE,
        Reason.CLOSE_CALL,
        Reason.FIXED_COST,
        Reason.SEVERAL_EQUILIBRIA,
        Reason.SHARED_LIMIT,
        Reason.ALMOST_ALL_SHOT,
        Reason.TINY_HERD,
        Reason.UNSTABLE,
        Reason.OVERDRAWN,
        Reason.DOOMED,
        Reason.DOOMED_BY_RULES,
        Reason.DIES_UNDER_RULE,
        Reason.STRAYS_UNDER_RULE,
        Reason.RUN_DOWN,
        Reason.HEADS_ELSEWHERE,
        Reason.OUT_OF_REACH,
        Reason.KEPT_AWAY,
        Reason.POPULATION_DIES,
        Reason.NOT_SHOT_OUT,
        Reason.SETTLES_SLOWLY,
        Reason.GOAL_NOT_DUE,
        Reason.GOALS_CANNOT_LAST,
        Reason.RULE_HELD_OVER,
        Reason.HERD_LOST,
        Reason.JUMPS,
        Reason.STEADY_JUMPS,
        Reason.PLACEHOLDERS,
        Reason.DOUBTFUL_FIT,
        Reason.CHANCE_SHORT,
        Reason.GOALS_LATE,
        Reason.OWN_JUMPS,
        Reason.CHANCE_IDLE,
        Reason.SHOOTS_OUT,
        Reason.HERD_UNVALUED,
        Reason.OUTLOOK_FAILS,
    }
)


@dataclass(frozen=True)
class Note:
    reason: Reason
    facts: tuple[str | float, ...]

    @property
    def is_warning(self) -> bool:
        return self.reason in _WARNINGS

    def __str__(self) -> str:
        return "warning: " * self.is_warning + self.reason.value.format(*self.facts)


class Notes:
    """A cell of a `note` column. It is no tuple, as NumPy would take that for a row. Equal cells
    are one object, so that long columns are compared and counted at no cost."""

    notes: tuple[Note, ...]
    _made: "WeakValueDictionary[tuple[Note, ...], Notes]" = WeakValueDictionary()

    def __new__(cls, notes: tuple[Note, ...] = ()) -> "Notes":
        cell = super().__new__(cls)
        cell.notes = notes
        return cls._made.setdefault(notes, cell)

    def __reduce__(self) -> tuple[Any, ...]:
        return Notes, (self.notes,)

    def __add__(self, other: "Notes") -> "Notes":
        return Notes(tuple(dict.fromkeys(self.notes + other.notes)))

    def __iter__(self) -> Iterator[Note]:
        return iter(self.notes)

    def __bool__(self) -> bool:
        return bool(self.notes)

    def __contains__(self, reason: Reason) -> bool:
        return any(note.reason is reason for note in self.notes)

    def __str__(self) -> str:
        return "; ".join(map(str, self.notes))

    def without_warnings(self) -> "Notes":
        return Notes(tuple(note for note in self.notes if not note.is_warning))

    def stored(self) -> list[list[Any]]:
        return [[note.reason.name, *note.facts] for note in self.notes]

    @classmethod
    def restored(cls, stored: list[list[Any]]) -> "Notes":
        return cls(tuple(Note(Reason[name], tuple(facts)) for name, *facts in stored))


NO_NOTES = Notes()


def constraint_names(keys: Iterable[str]) -> str:
    return ", ".join(f"constraints.{key}" for key in keys)
