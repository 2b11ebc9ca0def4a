"""Bytes to text: Unicode in any form, or the Western or Cyrillic Windows code page where the words tell."""

import codecs
import re
from collections import Counter

import charset_normalizer

from domain.errors import BadInput

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_SIGNS = re.compile("[°№\xa0–—«»‘’“”„…·±§µ€®©™•]")
_ACCENTED = "ÄÅÖÜÆØÉÈÁÀÓÚÍÑÇŠŽäåöüæøßéèêëáàâãóòôõúùûíìîïñçšž"
_WESTERN = re.compile(f"(?=.*[A-Za-z])[A-Za-z{_ACCENTED}]+|[ÄÅÖÜÆØäåöøàé]|[A-Za-z]*[²³]|×|º[CF]?|[A-Za-z]*")
_CYRILLIC = re.compile("[А-ЯЁІЇЄ]*[а-яёіїє]*|(?:[А-Я][а-я]+){2,9}|[а-я][А-Я][а-я]?|[A-Za-z]*")
_SAMPLE_BYTES = 2_000_000


def decode(data: bytes, encoding: str | None = None) -> str:
    """A byte-order mark outranks `encoding`."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding) or _detect(data)
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise BadInput(f"is not valid {encoding} text", field=f"line {line}") from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise BadInput("the file is not text")
    return text


def _detect(data: bytes) -> str:
    start = data[:2000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 10 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    if b"\x00" in start.rstrip(b"\x00"):
        raise BadInput("the file is not text")
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page(data)
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Each word votes for the code page in which it alone could be a word.

    Statistical detectors need running text; a table has a few marks and headings.
    """
    votes: Counter[tuple[bool, bool]] = Counter()
    example = b""
    words = (word for line in data.splitlines() if not line.isascii() for word in _WORD.findall(line))
    for word in dict.fromkeys(word[:80] for word in words if not word.isascii()):
        western, cyrillic = word.decode("cp1252", "replace"), word.decode("cp1251", "replace")
        if western != cyrillic:
            example = example or word
            votes[_could_be(_WESTERN, western), _could_be(_CYRILLIC, cyrillic)] += 1
    only_western, only_cyrillic, neither = votes[True, False], votes[False, True], votes[False, False]
    if not votes or only_western > 5 * (only_cyrillic + neither):
        return "cp1252"
    if only_cyrillic > 5 * (only_western + neither):
        return "cp1251"
    likely = charset_normalizer.from_bytes(data[:_SAMPLE_BYTES]).best() if neither else None
    line = data.count(b"\n", 0, data.find(example)) + 1
    raise BadInput(
        f"the encoding cannot be told: '{example.decode('cp1252', 'replace')}' in cp1252 is "
        f"'{example.decode('cp1251', 'replace')}' in cp1251"
        f"{f', and the file may be {likely.encoding}' if likely else ''}. "
        "Save it as UTF-8, or set the option 'encoding'",
        field=f"line {line}",
    )


def _could_be(script: re.Pattern[str], word: str) -> bool:
    return all(script.fullmatch(part) for part in _SIGNS.split(word))
