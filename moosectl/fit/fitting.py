"""One area's fit: an estimate that has passed its check, or the reasons why there is none."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from moosectl.errors import refusal
from moosectl.fit.check import NOT_SOLVED, Failure, failures_of
from moosectl.fit.estimator import Estimate, estimate
from moosectl.fit.estimator.model_year import CAPACITY_KEY
from moosectl.fit.estimator.terms import Given
from moosectl.fit.series import Array, Series
from moosectl.fit.species import Species
from moosectl.fit.tables import herd_table
from moosectl.modelling.wildlife import MIXED, YEARLING_OF
from moosectl.scenario.case import Case
from moosectl.scenario.examples import examples
from moosectl.scenario.loading import load_scenario
from moosectl.scenario.scenario import Scenario
from moosectl.tables import Table

LOSS_YEARS = 4
_NOT_FOR_A_FIT = ("model", "cases", "sweep", "policy", "name")


@dataclass(frozen=True)
class Assumptions:
    scenario: Scenario
    given: Given

    @property
    def case(self) -> Case:
        return self.scenario.cases[0]


@dataclass(frozen=True)
class Fit:
    series: Series
    estimate: Estimate
    herd: Table
    given: Given
    # The share of the herd lost a year of late, beyond the kills and assumed deaths, if notable.
    unexplained_loss: float = 0.0

    @property
    def shot_as_planned(self) -> Array:
        """By year and class. Where the records count yearlings as adults, a plan takes half of them
        to be of each sex. Each sex then loses just its own quota, however many are yearlings."""
        species, found = self.series.area.species, self.estimate
        shot, pooled = found.shot.copy(), ~self.series.yearlings_apart
        if MIXED in species.classes:
            young, cows, bulls = map(species.classes.index, (MIXED, *YEARLING_OF))
            sexes = self.series.shot[pooled][:, [cows, bulls]]
            shot[pooled, young] = np.minimum(shot[pooled, young], 2 * sexes.min(axis=1))
            shot[pooled, cows], shot[pooled, bulls] = sexes.T - shot[pooled, young] / 2
        return shot

    @property
    def last_harvest(self) -> dict[str, float]:
        """The last season's kills, by the model's classes."""
        classes = self.series.area.species.classes
        return dict(zip(classes, self.estimate.shot[-1].tolist(), strict=True))


@dataclass(frozen=True)
class Failed:
    failures: list[Failure]

    def __str__(self) -> str:
        return "; ".join(failure.reason for failure in self.failures)


def assumptions_for(
    species: Species, overrides: Sequence[str] = (), harvest_rate: float | None = None
) -> Assumptions:
    """The model's defaults under --set. There are no predators unless some are given."""
    blocks = {option.partition("=")[0].partition(".")[0].strip() for option in overrides}
    if blocks.intersection(_NOT_FOR_A_FIT):
        raise refusal(
            "--set",
            "a fit takes biology, predation and economics. Change the rest in its scenario.yaml"
            + (", and the species with --species." if "model" in blocks else "."),
        )
    ours = [f"model={species.model}", *["predation.multiplier=0"] * ("predation" not in blocks)]
    scenario = load_scenario(examples()["starter"], [*ours, *overrides])
    capacity_given = any(one.key == CAPACITY_KEY for one in scenario.base[-1])
    capacity = scenario.cases[0].parameters[CAPACITY_KEY] if capacity_given else None
    return Assumptions(scenario, Given(harvest_rate, capacity))


def fitted(series: Series, assumptions: Assumptions) -> Fit | Failed:
    try:
        found = estimate(assumptions.case, series, assumptions.given)
    except np.linalg.LinAlgError:
        return Failed([NOT_SOLVED])
    if not found.converged:
        return Failed([NOT_SOLVED])
    herd = herd_table(series, found)
    failures = failures_of(herd, series)
    return Failed(failures) if failures else Fit(series, found, herd, assumptions.given)
