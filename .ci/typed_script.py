"""A user's script, for mypy to check against the installed package. It is never run."""

from pathlib import Path

import moosectl

keys = {"regime": "MY", "economics": {"meat_price": 90}}
scenario: moosectl.Scenario = moosectl.load(keys, {"discount_rate": 0.03})
studies: list[moosectl.Results] = [
    moosectl.run(keys, years=5),
    moosectl.sweep(scenario, {"regime": ["MY", "MEY"]}, paths=True),
    moosectl.sensitivity(Path("mine.yaml"), {"economics.meat_price": (50, 150)}, samples=64),
    moosectl.risk("risk-of-rules", runs=100, seed=1),
    moosectl.plan(moosectl.fit(["shot.csv", Path("seen.csv")], area=3420).fitted_scenario()),
    moosectl.reproduce("nilsen-2005"),
]
for results in studies:
    try:
        files: list[Path] = results.save("paper", format="latex", figure_format="pdf")
    except (moosectl.InputError, moosectl.OutputError) as error:
        print(error)
    for name, figure in results.figures().items():
        figure.savefig(f"{name}.pdf")
    print(results.ok, sum(row["quota_total"] for row in results.quotas))

moosectl.plan(scenario, runs="many")  # type: ignore[arg-type]
moosectl.fit("shot.csv", untill=2020)  # type: ignore[call-arg]
print(studies[0].qoutas)  # type: ignore[attr-defined]
moosectl.sweeep(scenario)  # type: ignore[attr-defined]
