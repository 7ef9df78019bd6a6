"""The made-up records come with the package. .ci/check-install tries that in a wheel."""

from pathlib import Path

from conftest import ROOT, cli, write


def test_the_readmes_fit_works_in_any_folder():
    assert cli("fit", "examples/records.csv").code == 0
    assert Path("outputs/records/fit/scenario.yaml").exists()


def test_they_stand_in_for_no_other_file():
    assert cli("fit", "records.csv").code == 2
    write("year,nothing\n2020,1", "examples/records.csv")
    assert cli("fit", "examples/records.csv").code == 2


def test_init_copies_them():
    assert "moosectl fit mine.csv" in cli("init", "mine.csv", "--from", "example-records").out
    assert Path("mine.csv").read_bytes() == (ROOT / "examples/records.csv").read_bytes()
    assert cli("init", "--from", "example-records").code == 2
