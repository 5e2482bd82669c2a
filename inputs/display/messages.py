"""Converts the quantities in a message.

Every message is written and stored in SI, as a number, a space and its unit, and is converted as it is shown. So a
new message needs nothing more, and a stored one can be read in either system. A quantity may be `1 to 2 mm`,
`between 1 and 2 mm` or `1 ± 0.2 mm`; any other number needs a unit of its own.
"""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from striation.inputs import outputs
from striation.inputs.display.current import Units, own_words_in
from striation.inputs.display.values import US_UNITS, name_in, number_in, unit_in, unit_of, value_in

_NUMBER = r"-?(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:e[-+]?\d+)?"
# K is left out, being a stress intensity too: messages give temperatures in °C.
_UNIT = "|".join(sorted({*US_UNITS, "um"} - {"K"}, key=len, reverse=True))
_START, _END = r"(?<![\w./\\^+-])", r"(?![\w/\\√^*²-]|\.\w)"
_QUANTITY = re.compile(
    rf"(?:(?<=etween )(?P<low>{_NUMBER}) and |{_START}(?:(?P<first>{_NUMBER}) (?P<link>to|±) )?)"
    rf"(?P<last>{_NUMBER}) (?P<unit>{_UNIT}){_END}"
)
_PARIS = re.compile(rf"({_NUMBER}) ΔK\^({_NUMBER}) m/cycle")
_OF_A_PARIS_COEFFICIENT = re.compile(r"Paris coefficient(?:(?![.;] ).)*$")
_NAME = re.compile(r"\b[a-z]\w*_\w+\b(?! changes with)")  # of a result, unless its bare values follow
_QUOTED = r'"[^"\n]*"'
_OFFERS_AN_EXAMPLE = re.compile(r"\b(?:like|such as|as in|give|add|set)\b", re.IGNORECASE)
_AT_MOST = re.compile(r"(?:below|within|at most|lower \S+ to|no more than) $")
_AT_LEAST = re.compile(r"(?:above|at least|raise \S+ to) $")
_IS_A_RANGE = re.compile(r"(?:between|lie from) $")
_FEWEST_FIGURES, _MOST_FIGURES = 3, 6


@dataclass(frozen=True)
class _Known:
    """The results that a message may cite, whose exact values keep it from differing from their table by rounding."""

    results: Mapping[str, Any]
    uncertainty: Mapping[str, float]

    def named(self, text: str, unit: str) -> str | None:
        """The result that is written so, if all that are agree."""
        number = _read(text)
        near = {
            name: value
            for name, value in self.results.items()
            if isinstance(value, float) and unit_of(name) == unit and abs(value - number) <= _rounding(text)
        }
        return next(iter(near)) if len(set(near.values())) == 1 else None


def message_in(
    text: str, units: Units, results: Mapping[str, Any] | None = None, uncertainty: Mapping[str, float] | None = None
) -> str:
    """The message with its quantities in these units. The user's own words stay, and so does what is quoted,
    unless it is an example."""
    if units == "si":
        return text
    known = _Known(results or {}, uncertainty or {})
    return "".join(_pieces(text, known))


def _pieces(text: str, known: _Known) -> Iterator[str]:
    own = own_words_in([text])
    apart = "|".join([*(rf"(?<![\d.]){re.escape(words)}" for words in own), _QUOTED])
    start = 0
    for found in re.finditer(apart, text):
        yield _converted(text[start : found.start()], known)
        example = _QUANTITY.fullmatch(found[0][1:-1]) if found[0] not in own else None
        if example and not example["first"] and _OFFERS_AN_EXAMPLE.search(text, 0, found.start()):
            unit = example["unit"].replace("um", "µm")
            figures = max(_figures(example["last"].rstrip("0")), 2)
            yield f'"{_written(number_in(_read(example["last"]), unit, "us"), figures)} {unit_in(unit, "us")}"'
        else:
            yield found[0]
        start = found.end()
    yield _converted(text[start:], known)


def _converted(text: str, known: _Known) -> str:
    text = _PARIS.sub(lambda found: _paris_law(found, known), text)
    text = text.replace("for ΔK in MPa√m", "for ΔK in ksi√in as shown here, and in SI in the stored files")
    if "--hold" not in text:  # which takes the stored names
        text = _NAME.sub(lambda found: name_in(found[0], "us") if found[0] in known.results else found[0], text)
    return _QUANTITY.sub(lambda found: _quantity(found, known), text)


def _paris_law(found: re.Match[str], known: _Known) -> str:
    law = {outputs.PARIS_COEFFICIENT: _read(found[1]), outputs.PARIS_EXPONENT: _read(found[2])}
    if known.named(found[1], "m/cycle") == outputs.PARIS_COEFFICIENT:
        law = dict(known.results)
    coefficient = value_in(outputs.PARIS_COEFFICIENT, law[outputs.PARIS_COEFFICIENT], "us", law)
    return f"{coefficient:.3g} ΔK^{found[2]} in/cycle"


def _quantity(found: re.Match[str], known: _Known) -> str:
    """A limit is rounded to the side that is allowed, so that it can be typed as it stands."""
    unit, before = found["unit"].replace("um", "µm"), found.string[: found.start()]
    first, link = found["low"] or found["first"], found["link"] or "and"
    if unit == "m/cycle" and _OF_A_PARIS_COEFFICIENT.search(before):  # whose conversion takes its own exponent
        name = None if first else known.named(found["last"], unit)
        if not (name and name.endswith(outputs.PARIS_COEFFICIENT)):
            return found[0]
        return f"{value_in(name, known.results[name], 'us', known.results):.4g} {unit_in(unit, 'us')}"
    if link == "±":
        name = known.named(first, unit)
        bar = number_in(known.uncertainty.get(name or "") or _read(found["last"]), unit, "us", difference=True)
        numbers = f"{_number(first, unit, known)} ± {_written(bar, 2, side=1)}"
    elif first:
        inwards = 1 if _IS_A_RANGE.search(before) else 0
        numbers = f"{_number(first, unit, known, inwards)} {link} {_number(found['last'], unit, known, -inwards)}"
    else:
        numbers = _number(found["last"], unit, known, bool(_AT_LEAST.search(before)) - bool(_AT_MOST.search(before)))
    return f"{numbers} {unit_in(unit, 'us')}"


def _number(text: str, unit: str, known: _Known, side: int = 0) -> str:
    figures = min(max(_figures(text), _FEWEST_FIGURES), _MOST_FIGURES)
    if not side and (name := known.named(text, unit)):
        return _written(number_in(known.results[name], unit, "us"), figures)
    number = number_in(_read(text), unit, "us")
    # Where a round number would have been written as this one, it was probably typed: 0.625 in, and not 0.6252 in.
    slack = number_in(_rounding(text), unit, "us", difference=True) * (1 + 1e-9)
    short = _written(number, figures - 1)
    may_shorten = figures == _MOST_FIGURES or not side
    return short if may_shorten and abs(_read(short) - number) <= slack else _written(number, figures, side)


def _written(number: float, figures: int, side: int = 0) -> str:
    """The number to so many figures: the nearest, or the next above or below if `side` is 1 or -1."""
    if side and number:
        step = 10.0 ** (math.floor(math.log10(abs(number))) - figures + 1)
        number = side * math.ceil(side * number / step - 1e-7) * step
    rounded = float(f"{number:.{figures}g}")
    return f"{rounded:.0f}" if 1e4 <= abs(rounded) < 1e9 and not side else f"{rounded:g}"


def _read(text: str) -> float:
    return float(text.replace(",", ""))


def _figures(text: str) -> int:
    return len(re.sub(r"\D", "", text.partition("e")[0]).lstrip("0"))


def _rounding(text: str) -> float:
    """How far the value may be from what is written, whose trailing zeros may have been dropped."""
    number, figures = abs(_read(text)), max(_figures(text), _FEWEST_FIGURES)
    return 0.5 * 10.0 ** (math.floor(math.log10(number)) - figures + 1) if 0 < number < math.inf else 0.0
