"""A request for each study, with its options as fields. Each loads its study only to solve."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, Any

from moosectl.commands.checks import (
    AsGiven,
    Checked,
    Jobs,
    Runs,
    Samples,
    Seconds,
    Seed,
    Switch,
    Text,
)
from moosectl.commands.options import require_extra
from moosectl.commands.separate import refuse_if_separate
from moosectl.commands.sources import Source, as_texts, scenario_of
from moosectl.errors import refusal
from moosectl.results import Progress, Result
from moosectl.scenario.loading import path_length
from moosectl.scenario.scenario import Options, Scenario
from moosectl.turns import in_turn

if TYPE_CHECKING:
    from moosectl.studies.sweep import Method, Store


class Request(Checked, ABC):
    overrides: AsGiven[Options]
    jobs: Jobs

    @in_turn()
    def solve(self, progress: Progress) -> Result:
        return self._solve(progress)

    @abstractmethod
    def _solve(self, progress: Progress) -> Result: ...


class _OfScenario(Request):
    source: AsGiven[Source]

    @cached_property
    def scenario(self) -> Scenario:
        return scenario_of(self.source, self.overrides, **self._asked())

    def _asked(self) -> dict[str, Any]:
        """The options that are read with the scenario."""
        return {}


class Run(_OfScenario):
    years: AsGiven[int | None]
    certify: Switch
    certify_seconds: Seconds

    def check_together(self) -> None:
        if self.certify:
            require_extra("--certify", "pyscipopt", "certify")

    def _asked(self) -> dict[str, Any]:
        return {"changes": path_length(self.years, "--years")}

    def _solve(self, progress: Progress) -> Result:
        from moosectl.studies.run import run_scenario

        if self.certify:
            refuse_if_separate(self.scenario, "a proof", "Leave out --certify")
        with_path = [case for case in self.scenario.cases if case.settings.trajectory]
        refuse_if_separate(self.scenario, "a path", "Remove `trajectory` and --years", with_path)
        seconds = self.certify_seconds if self.certify else None
        return run_scenario(self.scenario, seconds, self.jobs, progress)


class Sweep(_OfScenario):
    over: AsGiven[Options]
    paths: Switch
    cold: Switch
    scheduler: Text | None

    def check_together(self) -> None:
        if self.scheduler:
            require_extra("--scheduler", "distributed", "cluster")

    def _asked(self) -> dict[str, Any]:
        return {"over": self.over, "needs_grid": True}

    @property
    def method(self) -> "Method":
        from moosectl.studies.sweep import Method

        return Method(self.cold, self.paths)

    def _solve(self, progress: Progress) -> Result:
        return self.solve_into({}, progress)

    @in_turn()
    def solve_into(self, store: "Store", progress: Progress) -> Result:
        from moosectl.studies.sweep import run_sweep

        if self.paths:
            refuse_if_separate(self.scenario, "a path", "Leave out --paths", swept=True)
        return run_sweep(self.scenario, self.method, store, self.jobs, self.scheduler, progress)


class Sensitivity(_OfScenario):
    ranges: AsGiven[Options]
    samples: Samples
    seed: Seed

    def _asked(self) -> dict[str, Any]:
        return {"ranges": self.ranges}

    def _solve(self, progress: Progress) -> Result:
        from moosectl.studies.sensitivity import run_sensitivity

        return run_sensitivity(self.scenario, self.samples, self.seed, self.jobs, progress)


class Plan(_OfScenario):
    runs: Runs
    seed: Seed

    def _solve(self, progress: Progress) -> Result:
        from moosectl.studies.plan import run_plan

        refuse_if_separate(self.scenario, "a plan", "Use `run`")
        if not self.scenario.cases[0].declared.herd_classes:
            fix = "Use `run` with a `trajectory`."
            raise refusal(self.scenario.source, f"a plan needs a Harvest to set quotas for. {fix}")
        return run_plan(self.scenario, self.runs, self.seed, self.jobs, progress)


class Risk(_OfScenario):
    runs: Runs
    seed: Seed

    def _solve(self, progress: Progress) -> Result:
        from moosectl.studies.risk import run_risk

        return run_risk(self.scenario, self.runs, self.seed, self.jobs, progress)


class Reproduce(Request):
    paper: Text | None

    def _solve(self, progress: Progress) -> Result:
        from moosectl.studies.reproduce import reproduce

        return reproduce(self.paper, as_texts(self.overrides), self.jobs, progress)
