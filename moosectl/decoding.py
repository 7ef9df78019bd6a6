"""Bytes to text, for files saved by Notepad, Word and Excel."""

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(content: bytes) -> str:
    """Text with plain newlines. Raises UnicodeDecodeError where the bytes are not text."""
    try:
        return decode_unicode(content)
    except UnicodeDecodeError:
        if _encoding(content) != "utf-8":
            raise
        return plain_newlines(content.decode("cp1252"))


def decode_unicode(content: bytes) -> str:
    """As `decode`, but it tries no code page."""
    return plain_newlines(content.decode(_encoding(content)))


def plain_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # UTF-16 without a mark shows as a zero in every other byte.
    for zeros, encoding in ((content[1::2], "utf-16-le"), (content[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return encoding
    return "utf-8"
