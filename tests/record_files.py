"""Made-up records, written in each of the layouts that `fit` reads."""

import io
from dataclasses import dataclass
from pathlib import Path

import openpyxl
from conftest import cli, read_csv, read_json, write

import moosectl
from moosectl.fit.records.areas import choose_area
from moosectl.fit.records.reading import read_records
from moosectl.fit.series import Selection, series_of

CASES = Path(__file__).parent / "data" / "records"
HEADINGS, *_LINES = (line.split(",") for line in (CASES / "base.csv").read_text().splitlines())
BASE = [[int(cell) for cell in line] for line in _LINES]  # 2008-2019
YEAR, CALVES, YEARLINGS, COWS, BULLS, EFFORT, SEEN = range(7)
SHOT, SIGHTINGS = range(CALVES, EFFORT), range(SEEN, SEEN + 4)


@dataclass
class Fitted:
    code: int
    text: str  # all that was printed, on one line
    warnings: str
    folder: Path | None

    def table(self, name):
        return read_csv(self.folder / f"{name}.csv")

    @property
    def herds(self):
        return {row["year"]: row["stock_total"] for row in self.table("herd")}

    @property
    def facts(self):
        return read_json(self.folder / "run.json")

    @property
    def files(self):
        return {path.name for path in self.folder.iterdir()}


def fit(*arguments):
    out = Path(f"out{len(list(Path().glob('out*')))}")
    finished = cli("fit", *arguments, "--out", out)
    text = " ".join((finished.out + finished.err).split())
    return Fitted(finished.code, text, finished.err, next(out.glob("*/fit"), None))


def control():
    """The herd of 2019 in the records as they are. Its size moves with the estimator."""
    return moosectl.fit(CASES / "base.csv").herd[-1]["stock_total"]


def table(rows, headings=HEADINGS, name="records.csv", separator=","):
    return write("\n".join(separator.join(map(str, row)) for row in [headings, *rows]), name)


def scaled(columns, factor, years, rows=BASE):
    return [
        [
            round(v * factor) if at in columns and row[YEAR] in years else v
            for at, v in enumerate(row)
        ]
        for row in rows
    ]


def workbook(name, *sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for at, rows in enumerate(sheets):
        sheet = book.create_sheet() if at else book.active
        for row in rows:
            sheet.append(row)
    book.save(content)
    return write(content.getvalue(), name)


_PLACE = ["Jaktår", "Kommunenr", "Kommune"]


def norwegian_moose(rows, numbers=("0301", "1514"), male_share=0.5):
    ages = [f"{sex} {age}" for age in ("1 ½ år", "2 ½ år og eldre") for sex in ("Okse", "Ku")]
    classes = ["Oksekalv", "Kukalv", *ages]
    cows = ["Ku uten kalv", "Ku med en kalv", "Ku med to kalver"]
    shot = [["Felte elg"], [], _PLACE + classes]
    seen = [[*_PLACE, "Okse", *cows, "Sum kalver", "Sum sette elg", "Antall jegerdager"]]
    weights = [
        _PLACE + [cell for name in classes for cell in (name, "")],
        ["", "", "", *["Gjennomsnittsvekt", "Antall"] * 6],
    ]
    for number in numbers:
        shot.append([rows[0][0] - 1, number, "Sande", *[0] * 6])
        for year, calves, yearlings, cows, bulls, effort, total, males, females, young in rows:
            young_bulls = round(male_share * yearlings)
            by_sex = [young_bulls, yearlings - young_bulls]
            shot.append([year, number, "Sande", 1, calves - 1, *by_sex, bulls, cows])
            seen.insert(1, [year, number, "Sande", males, females - 2, 1, 1, young, total, effort])
            weights.append([year, number, "Sande", 70.5, 30, 60.5, 10, *["", 0] * 4])
    tables = (weights, seen, [*shot, ["Sum", "", "", 9]])
    return [workbook(f"{n}.xls", one) for n, one in enumerate(tables)]


def norwegian_deer(rows):
    def classes(male, female):
        ages = ("1 ½ år", "2 ½ år og eldre")
        return ["Hannkalv", "Hunnkalv", *(f"{s} {age}" for age in ages for s in (male, female))]

    shot = [_PLACE + classes("Hann", "Hunn")]
    seen = [[*_PLACE, "Spissbukk", "Bukk", "Kolle", "Kalv", "Sum sette hjort", "Antall jegerdager"]]
    weights = [
        _PLACE + [cell for name in classes("Bukk", "Kolle") for cell in (name, "")],
        ["", "", "", *["Gjennomsnittsvekt", "Antall"] * 6],
    ]
    for year, calves, heifers, spikes, hinds, stags, effort, total, males, females, young in rows:
        place = [year, "4699", "Vik"]
        shot.append([*place, 1, calves - 1, spikes, heifers, stags, hinds])
        seen.append([*place, 5, males - 5, females, young, total, effort])
        weights.append([*place, 27, 9, 25, 9, 50, 9, 44, 9, 85, 9, 58, 9])
    return [workbook(f"deer{n}.xls", one) for n, one in enumerate((shot, seen, weights))]


def _swedish(row):
    """The season, the kills with the yearlings among the adults, and the sightings."""
    year, calves, yearlings, cows, bulls, effort, _, males, females, young = row
    kills = [bulls + yearlings // 2, cows + yearlings // 2, calves]
    return f"{year}/{year + 1}", kills, [effort, males, females - 30, 20, 10, young - 40, 3]


def renamed_swedish(rows):
    shot = (
        "jaktomradesnamn jaktsasong fallda_vuxna_handjur fallda_vuxna_hondjur fallda_kalvar_totalt"
    )
    seen = (
        "jaktsasong mantimmar handjur ensamt_hondjur hondjur_med_en_kalv hondjur_med_tva_kalvar "
        "ensam_kalv oidientifierad"
    )
    seasons = list(map(_swedish, rows))
    return [
        table([["Åsen", s, *kills] for s, kills, _ in seasons], shot.split(), "shot.csv", ";"),
        table([[s, *sightings] for s, _, sightings in seasons], seen.split(), "seen.csv", ";"),
    ]


def portal_swedish(rows, open_season):
    """As the portal has them: the second heading row is not aligned with the first."""
    shot = [
        "Registreringsnummer;Jaktområdets namn;Säsong;Registrerad areal ha;Fällda älgar;Tjur %;"
        "Kalv %;Avskjutningsmål ÄJO;Nyttjandegrad - ÄJO",
        "Vuxen;Handjur;Hondjur;Kalv;Handjur kalv;Hondjur kalv;Totalt;Varav otjänliga;"
        "Varav oregistrerad mark;Älgar/ 1000 ha;Vuxen;Handjur;Hondjur;Kalv;Totalt;Älgar/ 1000 ha;"
        "Vuxen;Kalv;Totalt",
    ]
    seen = [
        "Jaktår;Statistiskt säkerställd;Mantimmar;Handjur;Ensamt hondjur;Hondjur med en kalv;"
        "Hondjur med två kalvar;Ensam kalv;Oidentifierad"
    ]
    weights = [
        "Jaktår;Handjur;Hondjur;Kalvar totalt;Han-kalv;Kalvar totalt sep",
        ";".join(["Vikt (kg);Antal"] * 5),
        "Summa:;" + ";".join(["1 272 (1 272)"] * 10),
    ]
    for row in [*rows, open_season]:
        season, (bulls, cows, calves), sightings = _swedish(row)
        kills = f"{bulls + cows};{bulls};{cows};{calves};1;{calves - 1};{bulls + cows + calves}"
        targets = "900;500;400;300;1200;3,7;92%;92%;92%"
        shot.append(f"99-1-Ä;Åsen;{season};35567,05;{kills};0;0;3,4;53%;45%;{targets}")
        if row is not open_season:
            seen.append(";".join(map(str, [season, "JA", *sightings])))
            weights.append(f"{season};210;30;175;30;72;30;80;15;60;9")
    texts = {"shot": shot, "seen": seen, "weights": weights}
    texts["empty"] = [seen[0], "Tabellen innehåller ingen data"]
    return [write("\n".join(lines), f"portal-{name}.csv") for name, lines in texts.items()]


def series(*paths, areas=(), **selection):
    area = choose_area(read_records([*map(Path, paths)]).areas, areas)
    return series_of(area, Selection(**selection))


FALLING_HEADINGS, *_LINES = (
    line.split(",") for line in (CASES / "falling.csv").read_text().splitlines()
)
# 2010-2021, with level kills and sightings that halve.
FALLING = [dict(zip(FALLING_HEADINGS, map(int, line), strict=True)) for line in _LINES]


def falling(change, name="records.csv", without=()):
    """`change` gives the cells of a row that differ."""
    rows = [{c: v for c, v in (row | change(row)).items() if c not in without} for row in FALLING]
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    return table([[row.get(heading, "") for heading in headings] for row in rows], headings, name)


def goals_file(records, **options):
    """As `init --from` writes it for a fit of these records."""
    folder = moosectl.fit(records, **options).save()[0].parent
    assert cli("init", "goals.yaml", "--from", folder).code == 0
    return Path("goals.yaml")
