"""CSV files in an old code page, which nothing in them names. Only the letters can tell."""

import re
from contextlib import suppress

from moosectl.decoding import decode_unicode, plain_newlines
from moosectl.errors import refusal

# What Excel writes for "CSV", "CSV (Macintosh)" and "CSV (MS-DOS)" in western Europe.
_USUAL = "Windows-1252"
_CODE_PAGES = {_USUAL: "cp1252", "Mac Roman": "mac_roman", "MS-DOS 850": "cp850"}
_NORDIC, _OTHER_LETTERS = "åäöøæéü", "áàâçèêëíîïñóôúûß"
_MARKS = "½²³°§€£†«»“”‘’–—…\xa0"  # noqa: RUF001
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_FIX = 'Save the file as "CSV UTF-8" or xlsx.'


def text_of(source: str, content: bytes) -> tuple[str, str]:
    """The text, and a warning if its letters are a guess. Raises UnicodeDecodeError if it is
    no text at all."""
    try:
        return decode_unicode(content), ""
    except UnicodeDecodeError as error:
        if error.encoding != "utf-8" or b"\0" in content:
            raise
    texts = {}
    for name, codec in _CODE_PAGES.items():
        with suppress(UnicodeDecodeError):
            texts[name] = plain_newlines(content.decode(codec))
    words = {name: _foreign_words(text) for name, text in texts.items()}
    likely = [name for name in texts if all(map(_is_likely, words[name]))]
    name = max(likely, key=lambda name: sum(map(_nordic_letters, words[name])), default=_USUAL)
    if name != _USUAL and not any(map(_nordic_letters, words[name])):
        name = _USUAL
    if name not in texts:
        lines = plain_newlines(content.decode("cp1252", "replace")).partition("\ufffd")[0]
        fault = f"its encoding is not UTF-8, UTF-16, {', '.join(_CODE_PAGES)}. {_FIX}"
        raise refusal(source, fault, lines.count("\n") + 1)
    if name == _USUAL and name in likely:
        return texts[name], ""
    word = min(words[name], key=_is_likely)[:40]
    doubt = f'{source}: its encoding is taken to be {name}, which gives "{word}".'
    return texts[name], f"{doubt} If that is wrong: {_FIX}"


def _foreign_words(text: str) -> list[str]:
    return [word for word in dict.fromkeys(_WORD.findall(text)) if not word.isascii()]


def _is_likely(word: str) -> bool:
    """A wrong code page puts signs and capitals within words."""
    return all(
        not re.search(r"[^\0-\x7f]{4}", part)
        and all(c.isascii() or c.lower() in _NORDIC + _OTHER_LETTERS for c in part)
        and (part.isupper() or part[1:] == part[1:].lower())
        for part in re.split(r"[\xa0–—’]", word.strip(_MARKS))  # noqa: RUF001
    )


def _nordic_letters(word: str) -> int:
    """A capital that starts a name counts twice. A letter on its own, or at both ends of a word,
    may be a mark in another code page."""
    letters = sum(c.lower() in _NORDIC for c in word) + (word[0] in _NORDIC.upper())
    return letters * (word[0] != word[-1])
