"""Text and numbers as LaTeX prints them, whatever the font encoding of the paper."""

import re
import unicodedata

_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi"
_GREEK += " _ pi rho varsigma sigma tau upsilon phi chi psi omega"
_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
_SYMBOLS = "pm times leq geq approx neq rightarrow cdot infty"
_MATHEMATICS = {
    character: rf"\ensuremath{{\{name}}}"
    for characters, names in (
        ("αβγδεζηθικλμνξοπρςστυφχψω", _GREEK),
        ("ΓΔΘΛΞΠΣΦΨΩ", _CAPITALS),
        ("±×≤≥≈≠→·∞", _SYMBOLS),
    )
    for character, name in zip(characters, names.split(), strict=True)
}
_REPLACED = str.maketrans(
    _MATHEMATICS
    | {character: "\\" + character for character in "&%$#_{}"}
    # After the end of a row, these would be read as its arguments.
    | {character: f"{{{character}}}" for character in "[]*"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        '"': r"\texttt{\char34}",
        "²": r"\textsuperscript{2}",
        "−": r"\ensuremath{-}",
        "–": r"\textendash{}",
        "…": r"\dots{}",
        "ο": "o",
    }
)
_LIGATURE = re.compile(r"([-',])(?=\1)")


def escaped(text: str) -> str:
    printable = "".join(c if c.isprintable() else " " for c in unicodedata.normalize("NFC", text))
    return _LIGATURE.sub(r"\1{}", printable.translate(_REPLACED))


def number(cell: str) -> str:
    """A cell of numbers, with true minus signs, dashes and powers of ten."""
    text = re.sub(
        r"(?<=\d)e([-+]\d+)\b", lambda e: rf"\ensuremath{{\times10^{{{int(e[1])}}}}}", escaped(cell)
    )
    text = re.sub(r"(?<=\d)-(?=\d)", "--", text)
    return re.sub(r"(?<![^ (])-(?=\d)", r"\\ensuremath{-}", text)


def width(text: str) -> float:
    """In em, and rather too much than too little."""

    def of(character: str) -> float:
        if character in " .,:;'!|il()[]":
            return 0.34
        if character in "MW…" or unicodedata.east_asian_width(character) == "W":
            return 1.03
        return 0.52 if character.isdigit() or character.islower() and character not in "mw" else 0.8

    return sum(map(of, text))
