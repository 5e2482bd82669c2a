"""Text with a unit in, a number in mm, N, MPa and s out."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache

from striation.inputs.display.current import spoken
from striation.inputs.errors import InputError, quote

UM_PER_MM = 1e3
MM_PER_M = 1e3
ROOT_MM_PER_ROOT_M = math.sqrt(MM_PER_M)

INCH, POUND = 25.4, 4.4482216152605  # exact by definition
# A closed list in lower case and without prefixes, so that "mpa" cannot be read as millipascal. A units
# library would add a third of a second to every command. Keys are the powers of mm, N, s and cycles.
_SIZES: dict[tuple[int, ...], dict[str, float]] = {
    (1, 0, 0, 0): {
        "nm": 1e-6,
        "um micron micrometre micrometer": 1e-3,
        "mm millimetre millimeter": 1,
        "cm": 10,
        "m metre meter": 1e3,
        "mil": 1e-3 * INCH,
        "in inch inches": INCH,
        "ft foot feet": 12 * INCH,
    },
    (0, 1, 0, 0): {"n newton": 1, "kn": 1e3, "meganewton": 1e6, "lbf lb": POUND, "kip": 1e3 * POUND},
    (-2, 1, 0, 0): {"pa": 1e-6, "kpa": 1e-3, "mpa": 1, "gpa": 1e3}
    | {name: size * POUND / INCH**2 for name, size in (("psi", 1), ("ksi", 1e3), ("msi", 1e6))},
    (0, 0, 1, 0): {"ms": 1e-3, "s sec second": 1, "min minute": 60, "h hr hour": 3600, "day": 86400},
    (0, 0, -1, 0): {"hz": 1},
    (0, 0, 0, 1): {"reversal": 0.5, "cycle cyc": 1, "kcycle kilocycle kcyc": 1e3, "megacycle": 1e6},
    (0, 0, 0, 0): {"microstrain ustrain ue": 1e-6, "percent pct": 1e-2, "strain fraction": 1},
}
_UNITS = {
    name: (size, powers) for powers, sizes in _SIZES.items() for names, size in sizes.items() for name in names.split()
}
_NUMBER = re.compile(r"\s*([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
_FACTOR = re.compile(r"\s*([*/]?)\s*([a-z]+)(?:\^\(?(-?\d\.?\d{0,3}|-?\.5)(?:/([1-9]))?\)?)?")
_SPELLINGS = {"µ": "u", "μ": "u", "**": "^", "·": "*", "⋅": "*", "²": "^2", "½": "^0.5", "{": "(", "}": ")"}
_SPELLINGS |= {"%": "percent", "ε": "e", "_": " ", " per ": "/"}
_LONGEST_TEXT = 80


@dataclass(frozen=True)
class Dimension:
    """A kind of quantity, the unit its numbers are held in, and an example for messages."""

    name: str
    unit: str
    example: str


LENGTH = Dimension("length", "mm", "1.4 mm")
STRESS = Dimension("stress", "MPa", "200 MPa")
FORCE = Dimension("force", "N", "10 kN")
INTENSITY = Dimension("stress intensity", "MPa√m", "25 MPa√m")
TIME = Dimension("time", "s", "60 s")
STRAIN = Dimension("strain", "mm/mm", "0.5 %")
CYCLES = Dimension("cycles", "cycles", "1000 cycles")
GROWTH_RATE = Dimension("growth rate", "mm/cycle", "1e-8 m/cycle")


def split_quantity(value: object, example: str) -> tuple[float, str]:
    """The number and the unit's text in a value such as "1.4 mm"."""
    match = None
    if isinstance(value, str | int | float) and len(str(value)) <= _LONGEST_TEXT:
        match = _NUMBER.fullmatch(str(value).replace("−", "-"))
    if not match:
        raise InputError(f'{quote(value)} is not a number with a unit; write it like "{example}"')
    digits, unit = match.groups()
    if not unit:
        usual = spoken(example).split()[1]  # the user's number is not to be converted with it
        raise InputError(f'{digits} needs a unit; write it in quotes, like "{digits} {usual}"')
    if re.match(r"(?:[- ]*\d+)?/\d", unit):
        raise InputError(f"{quote(value)} has a fraction; write it as a decimal, such as 0.125 for 1/8")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", digits):
        raise InputError(
            f"the comma in {quote(value)} could mark thousands or decimals; "
            f"write {digits.replace(',', '')} or {digits.replace(',', '.')}"
        )
    return float(digits.replace(",", ".")), unit


def parse_quantity(value: object, dimension: Dimension) -> float:
    """The value in the dimension's own unit."""
    return convert(*split_quantity(value, dimension.example), dimension)


def convert(number: float, unit: str, dimension: Dimension) -> float:
    """A number given in `unit`, in the dimension's own unit."""
    factor = conversion_factor(unit, dimension)
    if factor is None:
        raise InputError(f'{quote(unit)} is not a unit of {dimension.name}; write it like "{dimension.example}"')
    if not math.isfinite(number * factor):
        raise InputError(f"{number} {unit} is not a finite {dimension.name}; check the number")
    # Rounding makes "1.4 in" and "35.56 mm" the same case, and a stored case reload exactly.
    return float(f"{number * factor:.13g}")


@lru_cache(maxsize=256)
def conversion_factor(unit: str, dimension: Dimension) -> float | None:
    """What one `unit` is in the dimension's own unit, or None if it measures something else."""
    if unit == dimension.unit:
        return 1.0
    given, own = _read_unit(unit), _read_unit(dimension.unit)
    return given[0] / own[0] if given and own and given[1] == own[1] else None


def is_unit(text: str) -> bool:
    """Whether the text is a unit of anything."""
    return bool(text.strip(" 1")) and _read_unit(text) is not None


@lru_cache(maxsize=256)
def _read_unit(text: str) -> tuple[float, tuple[float, ...]] | None:
    """The size and dimension of a product of powers of known units."""
    if len(text) > _LONGEST_TEXT:
        return None
    text = re.sub(r"\bMN\b", "meganewton", text).lower()
    for spelling, plain in _SPELLINGS.items():
        text = text.replace(spelling, plain)
    text = re.sub(r"(?:√|sqrt)\s*\(?\s*([a-z]+)\s*\)?", r" \1^0.5", text)
    text = re.sub(r"(?<=[a-z])[-.](?=[a-z ])", " ", text)
    text = re.sub(r"(?<=[a-z])(?=-?\d)", "^", text).strip().removeprefix("1")
    size, powers, position = 1.0, [0.0] * 4, 0
    while position < len(text):
        factor = _FACTOR.match(text, position)
        if not factor:
            return None
        name = factor[2]
        known = _UNITS.get(name) or _UNITS.get(name.removesuffix("s") if len(name) > 2 else name)
        if not known:
            return None
        power = float(factor[3] or 1) / float(factor[4] or 1) * (-1 if factor[1] == "/" else 1)
        if abs(power) >= 10:
            return None
        size *= known[0] ** power
        powers = [total + power * each for total, each in zip(powers, known[1], strict=True)]
        position = factor.end()
    return size, tuple(round(power, 9) for power in powers)
