"""A chart's words: their subscripts and powers, and the room that they take."""

import re
import textwrap

FONTS = ("Helvetica", "Arial", "Liberation Sans", "DejaVu Sans")
SMALLER = 0.72  # of a subscript or a power
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

_LOWERED = {raised: plain for plain, raised in RAISED.items()}
_SCRIPTS = re.compile(r"(?:(?<=\b[KSP])|(?<=ΔK))(max|min|eff|op|cl|th|res|(?<=K)II?)\b|([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
# In ems, rounded up: a chart is laid out without its font, which the reader's browser chooses.
_WIDTHS = dict.fromkeys(" .,:;!'|ijltfI/()[]r-", 0.31) | dict.fromkeys("mwMW%@", 0.89)


def runs(text: str) -> list[tuple[str, int]]:
    """The pieces of a text, each with its level: −1 for a subscript, as in Kmax, and 1 for a power."""
    pieces = _SCRIPTS.split(_NOT_XML.sub(" ", text))
    levels = [(piece, (0, -1, 1)[index % 3]) for index, piece in enumerate(pieces) if piece]
    return [(piece.translate(_LOWERED).replace("-", "−") if level > 0 else piece, level) for piece, level in levels]


def text_width(text: str, size: float) -> float:
    """In points, at a size of font."""
    return size * sum((SMALLER if level else 1) * sum(map(_width, piece)) for piece, level in runs(text))


def wrapped(text: str, size: float, room: float, most_lines: int = 3) -> list[str]:
    """The text in lines that fit a width."""
    if (width := text_width(text, size)) <= room:
        return [text] if text else []
    letters = max(int(0.95 * len(text) * room / width), 4)
    if most_lines == 1:
        return [shortened(text, letters)]
    return textwrap.wrap(text, letters, max_lines=most_lines, placeholder="…")


def shortened(text: str, most_letters: int) -> str:
    """Without its middle, since names that are alike, such as those of files, differ at one end or the other."""
    half = (most_letters - 1) // 2
    return text if len(text) <= most_letters else f"{text[:half]}…{text[-half:]}"


def _width(letter: str) -> float:
    return _WIDTHS.get(letter) or (1.0 if letter >= "\u2e80" else 0.71 if letter.isupper() else 0.56)
