"""Names and paths on Windows, and in locales that lack their letters."""

import os
import sys
from pathlib import Path

import pytest
from conftest import cli, process, read_csv, write

from moosectl.errors import OutputError
from moosectl.output.folder import writing
from moosectl.scenario import names

linux = pytest.mark.skipif(sys.platform != "linux", reason="file names are bytes only there")


@pytest.mark.parametrize(
    ("name", "on_windows"),
    [
        ("CON", "CON_"),
        ("nul.2027", "nul_.2027"),
        ("Com1", "Com1_"),
        ("LPT² .x", "LPT²_ .x"),
        ("aux. ", "aux_"),
        ("St. Olav.", "St. Olav"),
        ("what?", "what_"),
        ("Conifers", "Conifers"),
        ("COM10", "COM10"),
    ],
)
def test_only_windows_changes_the_names_that_it_cannot_hold(monkeypatch, name, on_windows):
    monkeypatch.setattr(names, "_ON_WINDOWS", False)
    assert names.folder_name(name) == name
    monkeypatch.setattr(names, "_ON_WINDOWS", True)
    assert names.folder_name(name) == on_windows


def test_a_device_name_gets_a_warning_everywhere():
    finished = cli("validate", write("name: CON"))
    assert finished.code == 0
    assert 's.yaml:1: name: "CON" is no folder name on Windows' in finished.err


@pytest.mark.slow
@linux
def test_an_ascii_locale_takes_any_name_and_path():
    write("regime: MY", "Østre/grunn på.yaml")
    area = write("name: Ål\nextends: grunn på.yaml", "Østre/Å.yaml")
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    case = "cases.Søndre.discount_rate=0"
    finished = process("run", area, "--set", case, "--out", "Æ", env=os.environ | ascii_only)
    assert (finished.returncode, finished.stderr) == (0, b"")
    assert finished.stdout.isascii()
    (row,) = read_csv("Æ/Ål/steady_state.csv")
    assert (row["case"], row["regime"]) == ("Søndre", "MY")


def test_another_locale_that_lacks_a_letter_is_named_as_the_cause():
    with pytest.raises(OutputError, match="locale.*PYTHONUTF8=1"), writing(Path("麋")):
        "麋".encode("latin-1")


@linux
def test_arguments_in_another_encoding():
    file = os.fsdecode("Ål.yaml".encode("latin-1"))
    assert "Give a name in the file" in cli("run", write("regime: MY", file)).err
    options = ("--report", "--format", "xlsx", "--set", f"economics.currency={file}")
    assert cli("run", write("name: named", file), *options).code == 0
