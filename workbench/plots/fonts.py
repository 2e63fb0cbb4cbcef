"""Measuring, shortening and finding fonts for text that users wrote."""

import unicodedata
from functools import cache

from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.ft2font import FT2Font

from workbench.results.phrases import printable

FAMILY = "DejaVu Sans"
"""It ships with matplotlib. Browsers that lack it use a narrower font, so labels still fit."""

SIZE = 9.5

_WIDEST = 1.1  # ems allowed for a character that some other font will draw
_TAIL = 5


def width(text: str, size: float = SIZE) -> float:
    """In points."""
    return size * sum(map(_advance, printable(text)))


def shortened(text: str, room: float, size: float = SIZE) -> str:
    """The text cut to fit. Its end stays, since that tells "Mill 2 #1" from "Mill 2 #2"."""
    text = printable(text)
    if width(text, size) <= room:
        return text
    tail = "…" + text[-_TAIL:] if width(text[-_TAIL:], size) < room / 2 else "…"
    used, kept = width(tail, size), 0
    while (used := used + width(text[kept], size)) <= room:
        kept += 1
    return text[:kept].rstrip() + tail


def families(text: str) -> list[str]:
    """The usual font, then this machine's fonts for the characters that it lacks."""
    others = (_family_with(character) for character in text if not _has(FAMILY, character))
    return [FAMILY, *dict.fromkeys(name for name in others if name), "sans-serif"]


@cache
def _advance(character: str) -> float:
    if not _has(FAMILY, character):
        return 0.0 if unicodedata.combining(character) else _WIDEST
    font = _font(FAMILY)
    font.set_size(100, 72)
    return font.load_char(ord(character)).linearHoriAdvance / 65536 / 100


@cache
def _family_with(character: str) -> str | None:
    names = {
        font.name
        for font in fontManager.ttflist
        if (font.style, font.weight) == ("normal", 400) and "Last Resort" not in font.name
    }
    ordered = sorted(names, key=lambda name: ("Sans" not in name, "Mono" in name, name))
    return next((name for name in ordered if _has(name, character)), None)


@cache
def _has(family: str, character: str) -> bool:
    try:
        return bool(_font(family).get_char_index(ord(character)))
    except (OSError, RuntimeError):  # a font that was removed, or that FreeType cannot read
        return False


def _font(family: str) -> FT2Font:
    return get_font(findfont(FontProperties(family=[family], style="normal", weight="normal")))
