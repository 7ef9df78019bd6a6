"""The tables that we can read: the registers' exports, and our own plain table."""

from functools import cache
from typing import Any

from moosectl.fit.records.layouts import (
    COUNT,
    COUNT_CV,
    EFFORT,
    HECTARES,
    INDEX,
    KM2,
    SEEN,
    SEEN_CALVES,
    SEEN_FEMALES,
    SEEN_MALES,
    SEEN_TOTAL,
    TEAMS,
    YEARLING_MALES,
    Layout,
    Sums,
    sexed_columns,
    shot_column,
    shot_columns,
    weight_column,
)
from moosectl.fit.species import MOOSE, RED_DEER, Species


@cache
def layouts_for(plain_species: Species) -> tuple[Layout, ...]:
    """Only the plain table's headings do not tell the species."""
    return (*_EXPORTS, _plain(plain_species))


def _plain(species: Species) -> Layout:
    yearlings = [shot_column(name) for name in species.yearlings]
    yearlings += sexed_columns(species)
    weights = map(weight_column, species.classes)
    return Layout(
        "the plain table",
        species,
        "year",
        {column: (column,) for column in shot_columns(species) if column not in yearlings},
        {
            column: (column,)
            for column in (*yearlings, EFFORT, *SEEN, INDEX, COUNT, COUNT_CV, *weights, KM2)
        },
        name="area",
        grounds=("ground",),
        shot_total="shot_total",
        made_by_hand=True,
    )


def _norwegian(
    species: Species, shot: Sums, total: str, seen: Sums, weighed: Sums
) -> tuple[Layout, ...]:
    def layout(what: str, **parts: Any) -> Layout:
        grounds = [
            unit + ending for unit in ("Vald", "Jaktfelt") for ending in ("", "nr", "ID", "navn")
        ]
        return Layout(
            f"Hjorteviltregisteret, {what}",
            species,
            "Jaktår",
            number="Kommunenr",
            name="Kommune",
            grounds=tuple(grounds),
            rules_changed=True,  # for sightings in a plain table beside the kills too
            **parts,
        )

    below = ("Gjennomsnittsvekt", "Antall")
    by_sex = {YEARLING_MALES: shot["yearling"][:1]} if sexed_columns(species) else {}
    return (
        layout(f"{species.name} carcass weights", **_weights(weighed, below)),
        layout(
            f"{species.name} shot",
            sums={shot_column(name): headings for name, headings in shot.items()},
            optional={TEAMS: ("Antall jaktfelt",), **by_sex},
            shot_total=total,
        ),
        layout(
            f"{species.name} seen",
            sums=seen | {EFFORT: ("Antall jegerdager",)},
            effort_unit="day",
        ),
    )


def _weights(headings: Sums, below: tuple[str, str], *other_groups: str) -> dict[str, Any]:
    tops = [top for part in headings.values() for top in part]
    return {
        "means": {
            name: tuple((f"{top}: {below[0]}", f"{top}: {below[1]}") for top in part)
            for name, part in headings.items()
        },
        "groups": dict.fromkeys([*tops, *other_groups], below),
    }


def _swedish_seen(year: str, unknown: str) -> Layout:
    cows = ("ensamt_hondjur", "hondjur_med_en_kalv", "hondjur_med_tva_kalvar")
    calves = (*cows[1:], cows[2], "ensam_kalv")  # twins count twice
    return Layout(
        "Älgdata, moose seen",
        MOOSE,
        year,
        {
            SEEN_TOTAL: ("handjur", *cows, *calves, unknown),
            SEEN_MALES: ("handjur",),
            SEEN_FEMALES: cows,
            SEEN_CALVES: calves,
            EFFORT: ("mantimmar",),
        },
        effort_unit="hour",
        number="registreringsnummer",
        name="jaktomradesnamn",
    )


def _shot(calves: str, females: str, males: str) -> Sums:
    return {"shot_calf": (calves,), "shot_female": (females,), "shot_male": (males,)}


def _deer(female: str, male: str) -> Sums:
    return {
        "calf": ("Hannkalv", "Hunnkalv"),
        "yearling_female": (f"{female} 1 ½ år",),
        "yearling_male": (f"{male} 1 ½ år",),
        "female": (f"{female} 2 ½ år og eldre",),
        "male": (f"{male} 2 ½ år og eldre",),
    }


_NORWEGIAN_MOOSE: Sums = {
    "calf": ("Oksekalv", "Kukalv"),
    "yearling": ("Okse 1 ½ år", "Ku 1 ½ år"),  # the males first
    "female": ("Ku 2 ½ år og eldre",),
    "male": ("Okse 2 ½ år og eldre",),
}
_PORTAL_CLASSES = ("Vuxen", "Handjur", "Hondjur", "Kalv")
_EXPORTS = (
    *_norwegian(
        MOOSE,
        _NORWEGIAN_MOOSE,
        "Sum felte",
        {
            SEEN_TOTAL: ("Sum sette elg",),
            SEEN_MALES: ("Okse",),
            SEEN_FEMALES: ("Ku uten kalv", "Ku med en kalv", "Ku med to kalver"),
            SEEN_CALVES: ("Sum kalver",),
        },
        _NORWEGIAN_MOOSE,
    ),
    *_norwegian(
        RED_DEER,
        _deer("Hunn", "Hann"),
        "Sum felte hjort",
        {
            SEEN_TOTAL: ("Sum sette hjort",),
            SEEN_MALES: ("Spissbukk", "Bukk"),
            SEEN_FEMALES: ("Kolle",),
            SEEN_CALVES: ("Kalv",),
        },
        _deer("Kolle", "Bukk"),
    ),
    Layout(
        "Älgdata, moose shot",
        MOOSE,
        "Säsong",
        _shot("Fällda älgar: Kalv", "Fällda älgar: Hondjur", "Fällda älgar: Handjur"),
        {HECTARES: ("Registrerad areal ha",)},
        groups={
            "Fällda älgar": (
                *_PORTAL_CLASSES,
                *("Handjur kalv", "Hondjur kalv", "Totalt", "Varav otjänliga"),
                *("Varav oregistrerad mark", "Älgar/ 1000 ha"),
            ),
            "Avskjutningsmål": (*_PORTAL_CLASSES, "Totalt", "Älgar/ 1000 ha"),
            "Nyttjandegrad": ("Vuxen", "Kalv", "Totalt"),
        },
        number="Registreringsnummer",
        name="Jaktområdets namn",
        shot_total="Fällda älgar: Totalt",
    ),
    _swedish_seen("Jaktår", "Oidentifierad"),
    Layout(
        "Älgdata, carcass weights",
        MOOSE,
        "Jaktår",
        **_weights(
            {"calf": ("Kalvar totalt",), "female": ("Hondjur",), "male": ("Handjur",)},
            ("Vikt", "Antal"),
            "Han-kalv",
            "Hon-kalv",
        ),
    ),
    # The same tables under the headings that one public repository gave them.
    Layout(
        "Älgdata, moose shot",
        MOOSE,
        "jaktsasong",
        _shot("fallda_kalvar_totalt", "fallda_vuxna_hondjur", "fallda_vuxna_handjur"),
        {HECTARES: ("registrerad_areal_ha",)},
        number="registreringsnummer",
        name="jaktomradesnamn",
        shot_total="fallda_totalt",
    ),
    _swedish_seen("jaktsasong", "oidientifierad"),
    Layout(
        "Ontario, moose shot",
        MOOSE,
        "Year",
        _shot("Calf Harvest", "Cow Harvest", "Bull Harvest"),
        number="WMU",
        shot_total="Total Harvest",
    ),
)
