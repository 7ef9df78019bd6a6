"""One case of a scenario: its keys merged and validated."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from moosectl.modelling.declared import Declared
from moosectl.modelling.fields import Trait
from moosectl.modelling.keys import Tree, by_age, leaves
from moosectl.registry import get_model
from moosectl.scenario.blocks import Initial, Plan, Settings
from moosectl.scenario.keys import keys_of, parameter_blocks
from moosectl.scenario.schema import settings_of

NO_CURRENCY = "money"


@dataclass(frozen=True)
class Case:
    name: str
    model: str
    tree: Tree  # every key, nested as in a file
    assumed: "Case | None" = None  # policy.assuming
    origin: "Case | None" = None  # trajectory.initial's steady_state_of or settled_under
    stages: tuple[tuple[int, "Case"], ...] = ()  # the schedule: values from a year on, from 0

    @property
    def final(self) -> "Case":
        """The case with the last scheduled values, which decide the steady state."""
        return self.stages[-1][1] if self.stages else self

    @property
    def last_change(self) -> int:
        """The year of the last scheduled change; 0 if there is none."""
        return self.stages[-1][0] if self.stages else 0

    def in_year(self, year: int) -> "Case":
        return next((case for start, case in reversed(self.stages) if start <= year), self)

    @cached_property
    def settings(self) -> Settings:
        return settings_of(self.model).model_validate(self._part(Settings.model_fields))

    @property
    def own_parameters(self) -> Any:
        """The model's own blocks, validated."""
        schema = self.declared.definition.parameters
        return schema.model_validate(self._part(schema.model_fields))

    def _part(self, names: Any) -> Tree:
        return {name: value for name, value in self.tree.items() if name in names}

    def __getstate__(self) -> dict[str, Any]:
        # The classes of the cached settings are made anew in each process.
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def declared(self) -> Declared:
        return get_model(self.model)

    @property
    def regime(self) -> str:
        return regime if isinstance(regime := self.tree.get("regime"), str) else ""

    @property
    def separate(self) -> bool:
        """Whether each owner chooses for themselves. Under a fixed rule, no one chooses."""
        chosen = self.tree["policy"]["kind"] == "optimal"
        return bool(self.declared.owners) and chosen and self.tree["management"] == "separate"

    @cached_property
    def currency(self) -> str:
        for path, key in keys_of(self.model).walk():
            if Trait.CURRENCY in key.marks:
                value: Any = self.tree
                for name in path:
                    value = (value or {}).get(name)
                return value or NO_CURRENCY
        return NO_CURRENCY

    @property
    def plan(self) -> Plan:
        return self.settings.plan or Plan()

    @property
    def first_year(self) -> int:
        return self.settings.first_year

    @property
    def last_winter_herd(self) -> float | None:
        """After last season's hunt, where `plan.past` has that year."""
        past, year = self.plan.past, str(self.first_year - 1)
        known = past and year in past.herd and year in past.harvest
        return past.herd[year] - past.harvest[year] if past and known else None

    @property
    def initial(self) -> Initial:
        return (self.settings.trajectory and self.settings.trajectory.initial) or Initial()

    @property
    def initial_state(self) -> list[float] | None:
        """The starting state, where `trajectory.initial` spells it out."""
        keys = keys_of(self.model).at(("trajectory", "initial")).children
        given = (self.tree["trajectory"] or {}).get("initial") or {}
        values: dict[str, Any] = {name: given.get(name) for name in self.declared.parts}
        if self.origin or None in values.values():
            return None
        parts = (by_age(keys[n], v) if isinstance(v, list) else [v] for n, v in values.items())
        return [number for part in parts for number in part]

    @cached_property
    def _leaves(self) -> dict[str, Any]:
        blocks = parameter_blocks(self.model).items()
        return dict(leaf for name, key in blocks for leaf in leaves(key, self.tree[name], name))

    @cached_property
    def parameters(self) -> dict[str, float]:
        """The numbers that the equations use, by dotted key. A list has a key for each age."""
        return {name: value for name, value in self._leaves.items() if isinstance(value, float)}

    @cached_property
    def shape(self) -> tuple[Any, ...]:
        """Equal for cases that differ in their parameters alone, and so can share solvers."""
        found = ((n, float if n in self.parameters else value) for n, value in self._leaves.items())
        return self.declared, *found
