import pytest
from conftest import cli, read_csv, read_json, write

from moosectl.solve.steady import search

pytest.importorskip("pyscipopt")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("paper", "optima"),
    [("skonhoft-friberg-2021", 16), ("olaussen-skonhoft-2011", 6), ("skonhoft-wolf-costs", 2)],
)
def test_every_undiscounted_optimum_is_proven(paper, optima):
    assert cli("run", paper, "--certify", "--certify-seconds", 300, "--jobs", 1).code == 0
    rows = read_csv(f"outputs/{paper}/steady_state.csv")
    proven = [row for row in rows if row["status"] == "optimal" and "discount" not in row["case"]]
    assert len(proven) == optima
    for row in rows:
        if row in proven:
            assert row["objective"] <= row["upper_bound"] <= row["objective"] * (1 + 1e-4)
            assert row["optimality_gap"] <= 1e-4
            assert "among herds of" in row["note"]
        else:
            assert (row["upper_bound"], row["optimality_gap"]) == (None, None)
            assert "no proof" in row["note"]


@pytest.mark.slow
def test_running_out_of_time_is_no_proof():
    assert (
        cli(
            "run",
            "nilsen-2005",
            "--set",
            "constraints.harvest_rate=none",
            "--certify",
            "--certify-seconds",
            0.01,
        ).code
        == 0
    )
    assert "no proof: time ran out" in read_csv("outputs/nilsen-2005/steady_state.csv")[0]["note"]


def test_a_better_point_from_scip_is_used(monkeypatch):
    file = write("regime: MEY")
    cli("run", file)
    (best,) = read_csv("outputs/s/steady_state.csv")
    thorough = search.Search.run

    def careless(self):
        """Without a hint, it returns an equilibrium that is optimal at another price."""
        parameters = self.parameters.copy()
        if self.region.hint is None:
            parameters[self.system.names.index("economics.meat_price")] = 30
        return thorough(
            search.Search(self.system, parameters, self.absent, self.healthy, self.region)
        )

    monkeypatch.setattr(search.Search, "run", careless)
    cli("run", file)
    assert read_csv("outputs/s/steady_state.csv")[0]["objective"] < best["objective"] - 100
    cli("run", file, "--certify", "--certify-seconds", 10)
    (row,) = read_csv("outputs/s/steady_state.csv")
    assert row["objective"] == pytest.approx(best["objective"])
    assert "SCIP found" in row["note"]
    assert list(read_json("outputs/s/run.json")["cases"]["base"]["certificate"]["box"]) == [
        "yearling",
        "female",
        "male",
    ]


@pytest.mark.slow
def test_a_hard_search_prints_nothing_of_its_own(capfd):
    assert cli("run", "nilsen-2005", "--certify", "--certify-seconds", 8, "--jobs", 1).code == 0
    assert capfd.readouterr() == ("", "")
