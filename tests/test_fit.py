"""`fit`, on made-up records in the real layouts."""

import io
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from conftest import cli, read_csv, read_json, write
from simulated_records import HEADER, simulated

import moosectl

LINES, HERD = simulated(3)
ROWS = [[int(cell) for cell in line.split(",")[1:]] for line in LINES]
FIT = Path("outputs/area 3/fit")


def plain(lines=LINES):
    return write("\n".join([HEADER, *lines]), "records.csv")


def test_known_herds_are_recovered_with_honest_intervals():
    areas = [simulated(seed) for seed in range(100, 200)]
    assert (
        cli("fit", plain([line for lines, _ in areas for line in lines]), "--all-areas").code == 0
    )
    rows = read_csv("outputs/all-areas/fit/herd.csv")
    truth = np.concatenate([herd for _, herd in areas])
    low, middle, high = (
        np.array([row[f"stock_total{end}"] for row in rows]) for end in ("_low", "", "_high")
    )
    error, covered = np.median(abs(middle / truth - 1)), ((low < truth) & (truth < high)).mean()
    score = read_json("outputs/all-areas/fit/run.json")["backtest"]
    print(f"median error {error:.3f}, coverage {covered:.3f}, forecasts {score}")
    assert error < 0.15
    assert 0.7 <= covered <= 0.9
    assert score["error"] < score["error_of_last_year"]


def test_sightings_after_until_cannot_change_the_forecast_but_kills_can():
    def forecast(change):
        lines = [
            ",".join(map(str, ["area 3", *(change(row) if row[0] > 2008 else row)])) for row in ROWS
        ]
        assert cli("fit", plain(lines), "--until", 2008).code == 0
        return [
            [row[n] for n in ("year", "forecast", "low", "high")]
            for row in read_csv(FIT / "forecast.csv")
        ]

    honest = forecast(list)
    assert [row[0] for row in honest] == [2009, 2010, 2011]
    assert (
        forecast(lambda row: [*row[:5], 7, 9000, 1, 2, 3])
        == forecast(lambda row: [*row[:5], 0, 0, 0, 0, 0])
        == honest
    )
    assert forecast(lambda row: [*row[:3], 2 * row[3], *row[4:]]) != honest


def test_run_plan_and_risk_accept_the_fitted_scenario():
    wolves = "predation.predators.wolves={kills: 20, prey: {calf: 1}}"
    assert cli("fit", plain(), "--set", wolves, "--report").code == 0
    scenario = moosectl.load(FIT / "scenario.yaml")
    assert [case.name for case in scenario.cases] == ["current practice", "optimum"]
    assert scenario.cases[0].parameters["predation.predators.wolves.kills"] == 20
    assert (FIT / "figures/data-against-fit.png").exists()
    assert [cli(command, FIT / "scenario.yaml").code for command in ("run", "plan", "risk")] == [
        0,
        0,
        0,
    ]


def workbook(name, rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return write(content.getvalue(), name)


def norwegian(rows=ROWS):
    start, ages = (
        ["Jaktår", "Kommunenr", "Kommune"],
        [f"{sex} {age}" for age in ("1 ½ år", "2 ½ år og eldre") for sex in ("Okse", "Ku")],
    )
    classes = ["Oksekalv", "Kukalv", *ages]
    shot, seen = (
        [["Felte elg"], [], start + classes],
        [
            [
                *start,
                "Okse",
                "Ku uten kalv",
                "Ku med en kalv",
                "Ku med to kalver",
                "Sum kalver",
                "Sum sette elg",
                "Antall jegerdager",
            ]
        ],
    )
    weights = [
        start + [cell for name in classes for cell in (name, "")],
        ["", "", "", *["Gjennomsnittsvekt", "Antall"] * 6],
    ]
    for number in ("0301", "1514"):
        shot.append([rows[0][0] - 1, number, "Sande", *[0] * 6])
        for year, calves, yearlings, cows, bulls, effort, total, males, females, young in rows:
            shot.append([year, number, "Sande", 1, calves - 1, yearlings - 1, 1, bulls, cows])
            seen.insert(1, [year, number, "Sande", males, females - 2, 1, 1, young, total, effort])
            weights.append([year, number, "Sande", 70.5, 30, 60.5, 10, *["", 0] * 4])
    return [
        workbook(f"{n}.xls", table)
        for n, table in enumerate((weights, seen, [*shot, ["Sum", "", "", 9]]))
    ]


def test_norwegian_exports_give_the_same_herd_as_the_plain_table():
    cli("fit", plain())
    files = norwegian()
    finished = cli("fit", *files, "--area", 301)
    herd = read_csv("outputs/Sande 0301/fit/herd.csv")
    assert [row["stock_total"] for row in herd] == [
        row["stock_total"] for row in read_csv(FIT / "herd.csv")
    ]
    assert "Set aside 1989: no kills reported" in finished.out
    assert (
        moosectl.load("outputs/Sande 0301/fit/scenario.yaml")
        .cases[0]
        .parameters["biology.weight.calf"]
        == 68
    )
    for name in ("sande", "Sandee"):
        refused = cli("fit", *files, "--area", name)
        assert refused.code == 2
        assert "Sande (0301)" in refused.err and "Sande (1514)" in refused.err


def test_the_change_in_counting_rules_is_not_read_as_growth():
    def last_herd(factor):
        rows = [
            [row[0] + 6, *row[1:5], round(row[5] / (factor if row[0] + 6 >= 2019 else 1)), *row[6:]]
            for row in ROWS
        ]
        cli("fit", *norwegian(rows), "--area", "0301")
        return read_csv("outputs/Sande 0301/fit/herd.csv")[-1]["stock_total"]

    assert last_herd(1.4) == pytest.approx(HERD[-1], rel=0.15)
    assert last_herd(1.4) < 1.15 * last_herd(1.0)


def test_swedish_files_have_no_yearlings_and_still_give_a_fit():
    shot = [
        "jaktomradesnamn;jaktsasong;registrerad_areal_ha;fallda_vuxna_handjur;fallda_vuxna_hondjur;fallda_kalvar_totalt"
    ]
    seen = [
        "jaktsasong;mantimmar;handjur;ensamt_hondjur;hondjur_med_en_kalv;"
        "hondjur_med_tva_kalvar;ensam_kalv;oidientifierad"
    ]
    for year, calves, yearlings, cows, bulls, effort, _, males, females, young in ROWS:
        young_adults = yearlings // 2
        kills = f"{bulls + young_adults};{cows + young_adults};{calves}"
        shot.append(f"Åsen;{year}/{year + 1};35567,05;{kills}")
        seen.append(f"{year}/{year + 1};{effort};{males};{females - 30};20;10;{young - 40};0")
    assert (
        cli(
            "fit",
            write("\n".join(seen), "a.csv"),
            write("\r\n".join(shot).encode("cp1252"), "b.csv"),
        ).code
        == 0
    )
    assert read_csv("outputs/Åsen/fit/herd.csv")[-1]["stock_total"] == pytest.approx(
        HERD[-1], rel=0.2
    )


def test_kills_alone_give_a_summary_and_no_herd():
    text = (
        "WMU,Year,Active Hunters,Bull Harvest,Cow Harvest,Calf "
        "Harvest\n01A,2020,9,5,3,2\n01A,2021,9,6,3,1\nTotal,2021,9,6,3,1"
    )
    finished = cli("fit", write(text, "ontario.csv"))
    assert finished.code == 0
    assert "No herd can be estimated" in finished.out
    assert [row["calf_share"] for row in read_csv("outputs/01A/fit/harvest.csv")] == [0.2, 0.1]
    assert not Path("outputs/01A/fit/herd.csv").exists()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Jaktår;Kommunenr;Bukkekalv;Kollekalv\n2020;1;2;3", "Only moose"),
        ("year,shot_calf,shot_male\n2020,1,2", "also needs: shot_female"),
        (
            "year,shot_calf,shot_female,shot_male\n2020,1,many,2",
            'x.csv:2: shot_female: "many" is not a number',
        ),
        (
            "year,shot_calf,shot_female,shot_male\n2020,1,1,2\n2020,1,1,3",
            "x.csv:3: 2020 is given twice",
        ),
    ],
)
def test_records_that_cannot_be_used(text, words):
    finished = cli("fit", write(text, "x.csv"))
    assert finished.code == 2
    assert words in finished.err
