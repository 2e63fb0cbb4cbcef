"""Guessing the Windows code page of text that is not UTF-8.

A table is nearly all digits and ASCII, which tell nothing, so only its other words are judged.
"""

import re

_LATIN = {"cp1252": "Western European", "cp1250": "Central European", "cp1254": "Turkish"}
_OTHER = {
    "cp1251": "Cyrillic",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gbk": "simplified Chinese",
    "cp950": "traditional Chinese",
    "cp1253": "Greek",
}
_LINE_SAMPLE = 2_000
_HIGH = re.compile(rb"[\x80-\xff]")
_WORD = re.compile(rb"[\x40-\xff]+")
_ESCAPED = re.compile("[\udc80-\udcff]")
# Signs that stand inside no Western word, where the neighbouring code pages have letters.
_MISPLACED = re.compile(r"[^\W\d_][³¹¿¾¼¥£¯\ufffd][^\W\d_]|[£¯\ufffd][a-z]{2}")


def decode_legacy(data: bytes) -> tuple[str, str]:
    """The text, and the name of the encoding taken."""
    sample = _telling_lines(data)
    if _mostly_utf8(sample):
        text = _ESCAPED.sub(_as_western, data.decode(errors="surrogateescape"))
        return text, "UTF-8 with stray Western European bytes"
    words = [word for word in _WORD.findall(sample) if not word.isascii()]
    page = (None if _look_latin(words) else _other_page(words)) or _latin_page(sample)
    return data.decode(page, errors="replace"), f"{(_LATIN | _OTHER)[page]} ({page})"


def _telling_lines(data: bytes) -> bytes:
    """The first lines that are not ASCII."""
    lines: list[bytes] = []
    end = 0
    while len(lines) < _LINE_SAMPLE and (found := _HIGH.search(data, end)):
        before = data[max(end, found.start() - 40) : found.start()].rpartition(b"\n")[2]
        after = data[found.start() : found.start() + 2_000].partition(b"\n")[0]
        lines.append(before + after)
        end = found.start() + len(after)
    return b"\n".join(lines)


def _mostly_utf8(sample: bytes) -> bool:
    text = sample.decode(errors="surrogateescape")
    stray = len(_ESCAPED.findall(text))
    return sum(not character.isascii() for character in text) >= 2 * stray


def _as_western(escaped: re.Match[str]) -> str:
    return bytes([ord(escaped[0]) - 0xDC00]).decode("cp1252", errors="replace")


def _look_latin(words: list[bytes]) -> bool:
    """Accents are a minority in their words; other scripts fill whole words."""
    long_words = b"".join(word for word in words if len(word) > 1)
    return len(_HIGH.findall(long_words)) <= 0.55 * len(long_words)


def _latin_page(sample: bytes) -> str:
    """Western European, unless read so it mixes letters as no Western language does."""
    western = sample.decode("cp1252", errors="replace")
    letters = set(western)
    acute = letters & set("áíú")
    if letters & set("ýþÞÝ") and not acute and not letters & set("óéìøè"):
        return "cp1254"
    czech = letters & set("ìø") and (acute or "ý" in letters)
    return "cp1250" if czech or _MISPLACED.search(western) else "cp1252"


def _other_page(words: list[bytes]) -> str | None:
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(dict.fromkeys(words)), cp_isolation=list(_OTHER)).best()
    return best.encoding if best and best.encoding in _OTHER else None
