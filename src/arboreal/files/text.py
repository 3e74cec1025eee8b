"""Turns a file's bytes into text, however it was saved."""

import codecs
import re
import unicodedata
import warnings
from pathlib import Path

from arboreal.errors import ArborealError, GuessWarning

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WHOLE_WORD_ABOVE_ASCII = re.compile(rb"[\x80-\xff]{3}")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060"))


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise ArborealError(f"{path}: cannot be read ({error.strerror}); check the path") from None


def read_text(path: Path, encoding: str | None = None) -> str:
    """The file's text, with "\\n" for every line end."""
    data = read_bytes(path)
    encoding = encoding or _encoding_of(data, path)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise ArborealError(f"{path}: there is no encoding {encoding!r}; try cp1252") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise ArborealError(
            f"{path}, line {line}: this is not {encoding} text; save the file as UTF-8"
        ) from None
    if "\0" in text:
        raise ArborealError(f"{path}: this is not a text file; save it as CSV or xlsx")
    return re.sub(r"\r+\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a")


def tidy(text: str) -> str:
    """A name without the differences that cannot be seen."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", text).translate(_INVISIBLE).replace("\xa0", " ").strip()


def _encoding_of(data: bytes, path: Path) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    lenient = data.decode("utf-8", "surrogateescape")
    undecoded = len(re.findall("[\udc80-\udcff]", lenient))
    # Mostly valid UTF-8 is damaged UTF-8: a code page would silently split its names in two.
    if 2 * undecoded <= len(re.findall("[^\0-\x7f]", lenient)) or 0 in data:
        return "utf-8"
    guess = "cp1252"
    if _WHOLE_WORD_ABOVE_ASCII.search(data):
        from charset_normalizer import from_bytes

        pages = [f"cp{n}" for n in (1252, 1251, 1250, 1253, 932, 949, 950)] + ["gb18030"]
        if match := from_bytes(data, cp_isolation=pages).best():
            guess = match.encoding
    message = f"{path}: not UTF-8, so read as {guess}; if names look wrong, save it as UTF-8"
    warnings.warn(message, GuessWarning, stacklevel=2)
    return guess
