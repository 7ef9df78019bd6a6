import html
import re
from contextlib import chdir
from pathlib import Path
from string import Formatter

import numpy as np
import pytest
import yaml
from conftest import cli, process, read_csv, write
from record_files import BASE, goals_file, norwegian_moose, renamed_swedish, table

import moosectl
from moosectl.commands.options import LANGUAGES
from moosectl.output.handout import language

FITTED = {
    "plan.last_harvest": {"calf": 110, "yearling": 30, "female": 100, "male": 41},
    "plan.past.harvest": dict.fromkeys((2019, 2020, 2025, 2026), 281),
    "plan.past.herd": {2019: 1300, 2020: 1280, 2025: 1250, 2026: 1234},
}
RULE = {"policy": {"kind": "fixed_rates", "rates": {"calf": 0.4, "female": 0.2, "male": 0.2}}}
START = "trajectory.initial: {total: 1000}\n"
# It has long titles, many classes and goals, and tells `chance` nothing.
OWN_MODEL = """
from moosectl import modelling as m

NAMES = "abcdefgh"
LONG = "Wide Words With Many Mighty Marks " * 4

class Growth(m.Block):
    rate: m.Growth = m.key(0.4, "Growth of a small herd " + LONG)
    room: m.Herd = m.key(1e6, "Room " + LONG)

class Parameters(m.Block):
    growth: Growth = m.block(Growth, "Growth")

class Many(m.Model):
    name = "many"
    parameters = Parameters
    states = [m.Animals(n, f"<b>{n} {LONG}") for n in NAMES]
    controls = [m.Harvest(n) for n in NAMES]
    limits = [m.Limit(n, LONG, LONG, of=lambda y, n=n: y.stock[n], goal=True) for n in NAMES]

    def year(self, state, controls, given, chance):
        shot = state.vector * controls.vector
        left = state.vector - shot
        grown = left * (1 + given.growth.rate) / (1 + given.growth.rate * left / given.growth.room)
        return m.Year(next_state=grown, harvest=shot, objective=sum(shot[i] for i in range(8)))

    def typical(self, given):
        return dict.fromkeys(NAMES, given.growth.room / 2)
"""


@pytest.fixture(scope="module")
def steady():
    return moosectl.plan("steady-plan", overrides=FITTED)


@pytest.fixture(scope="module")
def meeting(tmp_path_factory):
    """A Norwegian area with a last plan, three options and twelve grounds."""
    with chdir(tmp_path_factory.mktemp("meeting")):
        files = norwegian_moose(BASE, ["0301"], male_share=0.6)
        moosectl.plan(goals_file(files, until=2017), runs=20).save()
        moosectl.fit(files, against="outputs/goals").save()
        keys = {
            "plan.goal_year": 2024,
            "constraints.seen_per_effort": {"min": 0.4, "max": 0.55},
            "constraints.seen_females_per_male.max": 2.5,
            "plan.grounds": {f"<b>Ground {n}": 100 * n for n in range(1, 13)},
            "cases": {
                "proposed": {},
                "more cows": {"plan.quotas.2020.female": 90},
                "far more": {
                    "plan.quotas": {
                        year: {"female": 130, "calf": 160, "yearling": 90, "male": 70}
                        for year in range(2020, 2025)
                    }
                },
            },
        }
        return moosectl.plan("goals.yaml", overrides=keys, runs=400)


def saved(results, lang=None):
    files = results.save(report=True, lang=lang, figure_format="svg")
    return next(path for path in files if path.name == "handout.html").resolve()


def text_of(path):
    """A table's cells are parted by |."""
    body = Path(path).read_text(encoding="utf-8").partition("<body>")[2]
    return html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"</t[dh]>", "|", body)))


def handout(source, overrides=None, runs=400):
    return text_of(saved(moosectl.plan(source, overrides=overrides, runs=runs)))


@pytest.mark.slow
def test_it_has_the_tables_numbers_and_no_key_names(steady):
    path = saved(steady)
    text, (risk,) = text_of(path), steady.risk
    assert "Cows|100|" + "".join(f"{row['quota_female']:.0f}|" for row in steady.quotas) in text
    assert "In all|281|" in text and "Herd before the hunt|1,234|1,200|" in text
    chances = (risk[f"all_goals_met{rule}_chance"] for rule in ("_adjusted", ""))
    assert "All goals together|" + "".join(f"{chance:.0%}|" for chance in chances) in text
    own = steady.goals[0]
    assert f"|met|{own['chance_corrected']:.0%}|{own['chance']:.0%}|" in text
    for row in steady.adjustments[:4]:
        assert f"|{row['count']:,.0f}: {row['quota_total']:.0f}|" in text
    taken = np.mean([row["predation_total"] for row in steady.quotas])
    assert f"Predators are assumed to take {taken:.0f}" in text
    assert f"than the 1,200 assumed|{steady.influences[0]['herd']:,.0f}|" in text
    assert "not from the records" not in text
    assert not re.search(r"[a-z][_.][a-z]", text)
    # The years without records are a gap in the line.
    past = path.read_text(encoding="utf-8").partition('<g class="past">')[2].partition("</g>")[0]
    assert [past.count(f"<{shape}") for shape in ("rect", "circle", "line")] == [4, 4, 2]


@pytest.mark.parametrize(
    ("lang", "cows", "about"), [("nb", "Eldre ku", "om lag"), ("sv", "Äldre ko", "cirka")]
)
@pytest.mark.slow
def test_words_and_numbers_follow_the_language(steady, lang, cows, about):
    text = text_of(saved(steady, lang))
    assert f"{cows}|100|" in text and f"|{about} 0,667|" in text
    assert "|1\u00a0234|" in text and "%|Plan|+" in text and re.search("2027(/28)?–2031", text)


def test_all_languages_have_the_same_phrases_and_blanks():
    def blanks(phrases):
        return {k: {part[1] for part in Formatter().parse(v)} - {None} for k, v in phrases.items()}

    files = Path(language.__file__).with_name("languages").iterdir()
    data = {path.stem: yaml.safe_load(path.read_text(encoding="utf-8")) for path in files}
    assert set(data) == set(LANGUAGES)
    english = blanks(data["en"]["phrases"])
    for words in data.values():
        assert blanks(words["phrases"]) == english
        assert blanks(words["phrases"] | words["livestock"]) == english


def test_lang_on_the_command_line_and_its_misuse():
    plan = ("plan", write("model: biomass\n" + START))
    assert cli(*plan, "--report", "--lang", "sv").code == 0
    assert "Djur att fälla" in text_of("outputs/s/plan/handout.html")
    assert "en, nb, sv" in cli(*plan, "--report", "--lang", "de").err
    assert "comes with the report" in " ".join(cli(*plan, "--lang", "nb").err.split())
    with pytest.raises(moosectl.InputError, match="only a plan"):
        moosectl.run("starter").save(report=True, lang="nb")


def test_influences_match_a_separate_simulation():
    text = "model: biomass\nuncertainty.initial_cv: 25%\nplan.years: 4\n" + START
    results = moosectl.plan(write(text + "policy: {kind: fixed_quota, quota: {total: 200}}"))

    def last(starting_herd=1.0, births=1.0, predation=1.0, harvest=1.0):
        herd = 1000 * starting_herd
        for _ in range(3):
            herd += births * 0.47 * herd * (1 - herd / 3500) - predation * 0.05 * herd
            herd -= harvest * 200
        return herd

    factors = {"starting_herd": 0.75, "births": 0.9, "predation": 1.3, "harvest": 0.9}
    expected = {name: last(**{name: factor}) for name, factor in factors.items()}
    found = {row["assumption"]: row["herd"] for row in results.influences}
    assert found == pytest.approx(expected)
    assert list(found) == sorted(expected, key=lambda name: -abs(expected[name] - last()))
    assert results.influences[0]["planned_herd"] == pytest.approx(last())


def test_the_starting_error_is_of_the_herd_with_its_calves():
    results = moosectl.plan("manager-plan", overrides=RULE | {"plan.years": 1}, runs=1)
    first, second = results.influences
    assert (first["assumption"], second["assumption"]) == ("starting_herd", "births")
    assert first["herd"] == pytest.approx(0.9 * results.quotas[0]["stock_total"])


@pytest.mark.parametrize(
    ("keys", "said", "unsaid"),
    [
        ("", ["No goals", "No odds", "year 0–4"], ["Last season", "Chance,"]),
        (
            "trajectory.first_year: 2027\n"
            "plan: {last_harvest: {total: 9}, past.harvest: {2025: 8}}",
            ["Last season|2027|", "In all|9|", "not from the records"],
            [],
        ),
        ("uncertainty: {survey_cv: 10%}\nconstraints.herd_size: 1100", ["No odds"], ["Chance,"]),
        (
            "uncertainty: {fertility_cv: 10%}\nconstraints.herd_size: 1100",
            ["Chance,", "exactly known", "taken as exact", "met within 10%"],
            ["No odds", "not met", "Draft"],
        ),
        (
            "constraints.herd_size.min: 2500\nplan.years: 2",
            ["does not meet the goals by year 1", "first be met in year", "|not met|"],
            ["|met|"],
        ),
        (
            "today.herd: 1000\nconstraints.herd_change: {min: -5%, max: 12.5%}\n"
            "plan.placeholder_goals: true",
            ["Draft:", "Placeholder goals", "of 1,000 animals||−5% to +12.5%|"],
            [],
        ),
        (
            "policy: {kind: fixed_quota, quota: {total: 600}}",
            ["fixed rule", "all but disappears"],
            ["Correcting"],
        ),
        (
            "policy: {kind: fixed_rates, rates: {total: 0.1}}\nplan.years: 1\n"
            "constraints.herd_size.min: 1000.3",
            ["at least 1,000.3|1,000|not met"],
            [],
        ),
    ],
)
@pytest.mark.slow
def test_it_says_only_what_holds(keys, said, unsaid):
    text = handout(write(f"model: biomass\n{START}{keys}"))
    assert [phrase for phrase in said if phrase not in text] == []
    assert [phrase for phrase in unsaid if phrase in text] == []


def test_no_odds_from_few_runs_and_no_quotas_without_a_plan():
    text = handout("manager-plan", RULE, runs=20)
    assert "Too few" in text and "Chance," not in text
    text = handout(
        write("predation.multiplier: 9\ntrajectory.initial.steady_state_of: {regime: MY}")
    )
    assert "no quotas to adopt" in text and "|" not in text


@pytest.mark.slow
def test_it_prints_on_one_page(steady, meeting, browser_page):
    def printed_pages(path):
        browser_page.goto(path.as_uri())
        # The widest font that a machine is likely to fall back on.
        browser_page.add_style_tag(content='body { font-family: "DejaVu Sans", Verdana }')
        assert browser_page.evaluate("document.querySelector('main').scrollWidth") <= 690
        assert browser_page.locator("script, b").count() == 0
        return len(re.findall(rb"/Type\s*/Page\b", browser_page.pdf(prefer_css_page_size=True)))

    assert [printed_pages(saved(steady, lang)) for lang in LANGUAGES] == [1, 1, 1]
    assert [printed_pages(saved(meeting, lang)) for lang in LANGUAGES] == [3, 3, 3]

    crowded = {
        "name": "W" * 100,
        "description": "<script>WWWW " * 200,
        "model": "many",
        "trajectory": {"first_year": 2027, "initial": dict.fromkeys("abcdefgh", 400_000)},
        "plan": {"years": 50, "fill_rate": 0.8, "placeholder_goals": True},
        "plan.last_harvest": {"a": 100_000},
        "constraints": {name: {"min": 2e6, "max": 3e6} for name in "abcdefgh"},
        "policy": {"kind": "fixed_rates", "rates": dict.fromkeys("abcdefgh", 0.2)},
        "uncertainty": {"harvest_cv": 0.3},
        "cases": {"M" * 100: {}, "other": {"plan.years": 1}},
    }
    arguments = ("plan", write(yaml.safe_dump(crowded, sort_keys=False)), "--runs", "400")
    own = ("--model-file", write(OWN_MODEL, "many.py"), "--figure-format", "svg", "--jobs", "1")
    finished = process(*arguments, *own, "--report", "--lang", "nb", "--out", "own")
    assert finished.returncode == 0, finished.stderr
    (path,) = Path("own").resolve().rglob("handout.html")
    assert printed_pages(path) == 2  # the plan, and the options
    text = text_of(path)
    assert "|2027|2028|" in text and "|…|2076|" in text and "<b>h Wide Words" in text
    assert "«Growth of a small herd" in text
    assert "growth.rate" in [row["key"] for row in read_csv(path.with_name("influences.csv"))]


@pytest.mark.slow
def test_a_meeting_gets_its_area_its_categories_its_options_and_its_grounds(meeting):
    text = text_of(saved(meeting))
    plan, options, grounds = re.split("The options side by side|Hunting grounds 2020", text)
    assert (
        "Harvest plan 2020–2024: Sande (0301)" in plan
        and "Moose" in plan
        and "goals.yaml" not in plan
    )
    year, calves, yearlings, cows, bulls, effort, seen, males, females, young = BASE[-1]
    assert f"Yearling bulls|{round(0.6 * yearlings)}|" in plan and f"Cows|{cows}|" in plan
    assert f"|{females / males:.1f}|\n" in plan and f"|{young / females:.2f}|\n" in plan
    assert "Moose seen per hunter-day" in plan and "Calves' carcass weight, kg|68|" in plan
    assert "No kills by predators are counted in" in plan and "way of counting" in plan
    assert f"and {sum(sum(row[1:5]) for row in BASE[-2:])} were shot" in plan
    first = [row for row in meeting.corrections if (row["case"], row["year"]) == ("proposed", 2021)]
    cells = "".join(f"{row['seen_per_effort']:.2f}: {row['quota_total']:.0f}|" for row in first)
    assert f"Seen in 2020: quota 2021|{cells}" in plan

    assert "|proposed|more cows|far more|" in options and "|90|130|" in options
    meat = (sum(r["meat_kg"] for r in meeting.quotas[at : at + 5]) for at in (0, 5, 10))
    assert "Meat, kg|" + "".join(f"{kg:,.0f}|" for kg in meat) in options
    assert "does not meet the goals" in options and "not met" not in plan
    assert grounds.count("<b>Ground 12|") == 6


@pytest.mark.slow
def test_swedish_kills_are_shown_as_they_were_reported():
    results = moosectl.plan(goals_file(renamed_swedish(BASE)), runs=20)
    text, reported = (
        text_of(saved(results, "sv")),
        moosectl.fit(["shot.csv", "seen.csv"]).harvest[-1],
    )
    for title, name in (("Kalv", "calf"), ("Hondjur", "female"), ("Tjur", "male")):
        quota = results.quotas[0][f"category_{name}"]
        assert f"{title}|{reported[f'harvest_{name}']:.0f}|{quota:.0f}|" in text
    assert "jolingar" not in text and "|2020/21|" in text and "Älgobs per mantimme" in text


@pytest.mark.slow
def test_options_of_different_lengths_are_compared_in_the_years_that_all_have():
    quotas = {
        year: {"calf": 150, "yearling": 90, "female": 55, "male": 66} for year in (2020, 2021)
    }
    keys = {"plan.quotas": quotas, "cases": {"long": {}, "short": {"plan.years": 2}}}
    text = handout(goals_file(table(BASE)), keys).partition("The options side by side")[2]
    assert "In 2021, in average years" in text and "In all|722|722|" in text
    assert re.search(r"8 in 10 outcomes, uncorrected\|([^|]+)\|\1\|", text)
    assert "Year|2024|2021|" in text
