"""Results survive interruptions, full disks and reruns, and users' text stays text."""

import os
import signal
import subprocess
import time
from pathlib import Path

import pytest
from conftest import MOOSECTL, cli, posix, process, read_csv, wait_until, write

FOLDER = Path("outputs/s")


def contents():
    return {path.name: path.read_bytes() for path in FOLDER.iterdir()}


def group_is_gone(leader):
    listing = subprocess.run(
        ["ps", "-A", "-o", "pgid=,stat="], capture_output=True, text=True
    ).stdout
    return not any(
        group == str(leader) and state[0] != "Z"
        for group, state in map(str.split, listing.splitlines())
    )


@pytest.mark.slow
@posix
@pytest.mark.parametrize(
    ("stop", "code", "jobs"),
    [(signal.SIGINT, 130, "1"), (signal.SIGINT, 130, "2"), (signal.SIGTERM, 143, "2")],
)
def test_a_signal_stops_a_sweep_and_its_workers(stop, code, jobs):
    command = [
        *MOOSECTL,
        "sweep",
        write("regime: MY"),
        "--cold",
        "--over",
        "discount_rate=0:0.1:90000",
        "--jobs",
        jobs,
    ]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, start_new_session=True, text=True
    ) as running:
        wait_until(lambda: len(list(FOLDER.glob("sweep/.unfinished/*"))) >= 2)
        os.killpg(running.pid, stop)
        errors = running.communicate(timeout=30)[1]
    assert running.returncode == code
    assert "Traceback" not in errors
    wait_until(lambda: group_is_gone(running.pid))
    assert [path.name for path in (FOLDER / "sweep").iterdir()] == [".unfinished"]


@pytest.mark.slow
@posix
@pytest.mark.parametrize(
    "arguments", [("run", "s.yaml"), ("risk", "risk-of-rules", "--runs", "1000000")]
)
def test_ctrl_c_stops_other_commands(arguments):
    write("model: moose-ages\ntrajectory.years: 900")  # minutes inside IPOPT
    announce = "from moosectl.cli import main, session\n"
    announce += "real = session.Session.progress\n"
    announce += "session.Session.progress = lambda *a: print(flush=True) or real(*a)\nmain.main()"
    with subprocess.Popen(
        [MOOSECTL[0], "-c", announce, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as running:
        running.stdout.readline()
        time.sleep(1)
        running.send_signal(signal.SIGINT)
        errors = running.communicate(timeout=30)[1]
    assert running.returncode == 130
    assert b"Traceback" not in errors


@pytest.mark.slow
@posix
def test_a_full_disk_leaves_the_earlier_results_whole():
    import resource

    cli("run", write("trajectory: {}"))
    before = contents()
    limited = process(
        "run",
        write("{regime: MY, trajectory: {}}"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000)),
    )
    assert limited.returncode == 2
    assert b"trajectory.csv: cannot be written: the disk is full" in limited.stderr
    assert contents() == before


@pytest.mark.slow
@posix
@pytest.mark.parametrize("renames", [0, 1, 2, 3])
def test_a_kill_at_any_step_leaves_whole_files_and_a_folder_that_reruns(renames):
    cli("run", write("regime: MY"))
    old = contents()["steady_state.csv"]
    killer = (
        "import os, pathlib, itertools; from moosectl.cli.main import main\n"
        "count, real = itertools.count(), pathlib.Path.replace\n"
        f"pathlib.Path.replace = lambda *a: os._exit(9) if next(count) == {renames} else real(*a)\n"
        "main()"
    )
    assert (
        subprocess.run([MOOSECTL[0], "-c", killer, "run", write("trajectory: {}")]).returncode == 9
    )
    between = contents()["steady_state.csv"]
    assert cli("run", write("regime: MEY")).code == 0
    assert between in (old, contents()["steady_state.csv"])
    assert set(contents()) == {"steady_state.csv", "scenario.yaml", "run.json"}


def test_a_rerun_removes_stale_tables_and_nothing_else():
    cli("run", write("trajectory: {}"))
    write("mine", FOLDER / "notes.csv")
    write("# my edit", FOLDER / "scenario.yaml")
    assert "scenario.edited.yaml" in cli("run", write("regime: MY")).err
    assert set(contents()) == {
        "steady_state.csv",
        "scenario.yaml",
        "run.json",
        "notes.csv",
        "scenario.edited.yaml",
    }
    assert (contents()["notes.csv"], contents()["scenario.edited.yaml"]) == (b"mine", b"# my edit")


def test_a_file_that_is_not_ours_is_not_replaced():
    write("mine", FOLDER / "steady_state.csv")
    assert cli("run", write("regime: MY")).code == 2
    assert contents() == {"steady_state.csv": b"mine"}


def test_a_file_locked_by_excel(monkeypatch):
    cli("run", write("regime: MY"))
    before, real = contents(), Path.open

    def locked(path, mode="r", *arguments, **options):
        if path.name == "steady_state.csv" and mode != "rb":
            raise PermissionError(13, "Permission denied")
        return real(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", locked)
    finished = cli("run", write("regime: MEY"))
    assert finished.code == 2
    assert "open in Excel, close it" in finished.err
    assert contents() == before


@pytest.mark.parametrize("rerun", [False, True])
def test_a_read_only_folder_is_not_blamed_on_excel(rerun, monkeypatch):
    write("regime: MY")
    if rerun:
        cli("run", "s.yaml")

    def denied(path, *_, **__):
        raise PermissionError(13, "Permission denied", str(path))

    monkeypatch.setattr(os, "open" if rerun else "mkdir", denied)  # root could write anywhere
    finished = cli("run", "s.yaml")
    assert finished.code == 2 and "Excel" not in finished.err
    assert "folder is read-only" in finished.err and "--out" in finished.err


def test_init_suggests_no_option_that_it_lacks():
    write("a file", "taken")
    finished = cli("init", "taken/mine.yaml")
    assert finished.code == 2 and "another place" in finished.err


@pytest.mark.slow
def test_a_stray_ipopt_opt_changes_nothing():
    cli("run", write("trajectory: {}"))
    before = contents()["trajectory.csv"]
    write("max_iter 1\nprint_level 5\n", "ipopt.opt")
    assert process("run", "s.yaml", "--quiet").stdout == b""
    assert contents()["trajectory.csv"] == before


def test_infeasible_names_the_constraints_in_conflict_and_no_others():
    text = (
        "constraints: {harvest_rate: {female.min: 0.1, calf: 0, male.max: 0.9}, calf_female: "
        "yes, herd_size.max: 9000}"
    )
    assert cli("run", write(text)).code == 1
    (row,) = read_csv(FOLDER / "steady_state.csv")
    assert row["status"] == "infeasible"
    assert [
        key in row["note"]
        for key in ("female.min", "harvest_rate.calf", "calf_female", ".male", "herd_size")
    ] == [True] * 3 + [False] * 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("extends: norway\nregime: OM", "almost all bulls"),
        ("biology.fertility.half_fertility_at: 10", "tiny herd"),
        ("extends: nilsen-2005\nconstraints.herd_size: 500", "unstable equilibrium"),
    ],
)
def test_implausible_answers_get_a_warning(text, words):
    assert words in cli("run", write(text), "--quiet").err
    assert words in read_csv(FOLDER / "steady_state.csv")[0]["note"]


def test_names_stay_text_in_the_terminal_and_in_csv():
    finished = cli(
        "run", write('description: "\\e[2J"\ncases: {"[/bold]": {}, "=1+1": {}, ":moose:": {}}')
    )
    assert all(name in finished.out for name in ("[/bold]", "=1+1", ":moose:"))
    assert "\x1b" not in finished.out
    assert [row["case"] for row in read_csv(FOLDER / "steady_state.csv")] == [
        "[/bold]",
        "'=1+1",
        ":moose:",
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    "environment",
    [{}, {"NO_COLOR": "1"}, {"PYTHONIOENCODING": "cp1252"}, {"PYTHONIOENCODING": "ascii"}],
)
def test_output_works_on_plain_streams(environment):
    finished = process(
        "run", write("description: Ål 麋\ntrajectory: {}"), env=os.environ | environment
    )
    assert (finished.returncode, finished.stderr) == (0, b"")
    assert b"3,566,181" in finished.stdout
    assert b"\x1b" not in finished.stdout
