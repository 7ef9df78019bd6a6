"""The layouts that we can read, each as a translation into the plain table's columns."""

import re
from dataclasses import dataclass, field

CLASSES = ("calf", "yearling", "female", "male")
SHOT = tuple(f"shot_{name}" for name in CLASSES)
SEEN = ("seen_total", "seen_male", "seen_female", "seen_calf")
WEIGHTS = tuple(f"weight_{name}" for name in CLASSES)


@dataclass(frozen=True)
class Layout:
    """A column of ours is the sum of the headings listed for it."""

    title: str
    year: str
    sums: dict[str, tuple[str, ...]] = field(default_factory=dict)
    optional: dict[str, tuple[str, ...]] = field(default_factory=dict)
    # Mean weights, each with the number weighed in the column to its right.
    means: dict[str, tuple[str, ...]] = field(default_factory=dict)
    number: str = ""
    name: str = ""
    rules_changed: bool = False  # how sightings are counted, in 2018-2020

    @property
    def required(self) -> list[str]:
        parts = (*self.sums.values(), *self.means.values())
        return list(dict.fromkeys([self.year, *(heading for part in parts for heading in part)]))


def simplified(heading: str) -> str:
    plain = heading.casefold().replace("1/2", "½").translate(str.maketrans("åäöø", "aaoo"))
    return re.sub(r"[\W_]", "", plain)


_NORWEGIAN = (
    ("Oksekalv", "Kukalv"),
    ("Okse 1 ½ år", "Ku 1 ½ år"),
    ("Ku 2 ½ år og eldre",),
    ("Okse 2 ½ år og eldre",),
)
_NORWEGIAN_COWS = ("Ku uten kalv", "Ku med en kalv", "Ku med to kalver")
_SWEDISH_COWS = ("ensamt_hondjur", "hondjur_med_en_kalv", "hondjur_med_tva_kalvar")
_SWEDISH_CALVES = (*_SWEDISH_COWS[1:], _SWEDISH_COWS[2], "ensam_kalv")  # twins count twice

WEIGHT_HEADING = "Gjennomsnittsvekt"
LAYOUTS = (
    Layout(
        "Hjorteviltregisteret, moose shot",
        "Jaktår",
        dict(zip(SHOT, _NORWEGIAN, strict=True)),
        number="Kommunenr",
        name="Kommune",
    ),
    Layout(
        "Hjorteviltregisteret, moose seen",
        "Jaktår",
        {
            "seen_total": ("Sum sette elg",),
            "seen_male": ("Okse",),
            "seen_female": _NORWEGIAN_COWS,
            "seen_calf": ("Sum kalver",),
            "effort": ("Antall jegerdager",),
        },
        number="Kommunenr",
        name="Kommune",
        rules_changed=True,
    ),
    Layout(
        "Hjorteviltregisteret, carcass weights",
        "Jaktår",
        means=dict(zip(WEIGHTS, _NORWEGIAN, strict=True)),
        number="Kommunenr",
        name="Kommune",
    ),
    Layout(
        "Älgdata, moose shot",
        "jaktsasong",
        {
            "shot_calf": ("fallda_kalvar_totalt",),
            "shot_female": ("fallda_vuxna_hondjur",),
            "shot_male": ("fallda_vuxna_handjur",),
        },
        {"hectares": ("registrerad_areal_ha",)},
        number="registreringsnummer",
        name="jaktomradesnamn",
    ),
    Layout(
        "Älgdata, moose seen",
        "jaktsasong",
        {
            "seen_total": ("handjur", *_SWEDISH_COWS, *_SWEDISH_CALVES, "oidientifierad"),
            "seen_male": ("handjur",),
            "seen_female": _SWEDISH_COWS,
            "seen_calf": _SWEDISH_CALVES,
            "effort": ("mantimmar",),
        },
        number="registreringsnummer",
        name="jaktomradesnamn",
    ),
    Layout(
        "Ontario, moose shot",
        "Year",
        {
            "shot_calf": ("Calf Harvest",),
            "shot_female": ("Cow Harvest",),
            "shot_male": ("Bull Harvest",),
        },
        number="WMU",
    ),
    Layout(
        "the plain table",
        "year",
        {name: (name,) for name in SHOT if name != "shot_yearling"},
        {name: (name,) for name in ("shot_yearling", "effort", *SEEN, *WEIGHTS, "area_km2")},
        name="area",
    ),
)
