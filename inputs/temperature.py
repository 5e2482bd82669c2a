"""Temperatures, whose units have an offset. Inside, they are in kelvin."""

import re
from typing import Annotated

from pydantic import BeforeValidator, PlainSerializer

from striation.inputs.errors import InputError, quote
from striation.inputs.units import split_quantity

ICE_POINT = 273.15
HOTTEST = 5000.0  # K; above the melting point of any solid

# Kelvin for each degree, and the reading at absolute zero.
_SCALES = {"k": (1.0, 0.0), "c": (1.0, -ICE_POINT), "f": (5 / 9, -459.67)}
_NAMES = {"kelvin": "k", "celsius": "c", "centigrade": "c", "fahrenheit": "f", "℃": "c", "℉": "f"}


def to_kelvin(number: float, unit: str) -> float:
    """A temperature given in °C, K or °F, however that is spelt."""
    name = re.sub(r"deg(?:rees?)?|[°º˚\s._]", "", unit.lower())
    if (scale := _SCALES.get(_NAMES.get(name, name))) is None:
        raise InputError(f'{quote(unit)} is not a unit of temperature; give it in °C, °F or K, like "500 °C"')
    kelvin = (number - scale[1]) * scale[0]
    if not 0 < kelvin <= HOTTEST:
        raise InputError(
            f"{quote(f'{number:g} {unit}')} is not between absolute zero and {celsius(HOTTEST)}; check the number"
        )
    return float(f"{kelvin:.13g}")


def celsius(kelvin: float) -> str:
    """A temperature as it appears in a message."""
    return f"{round(kelvin - ICE_POINT, 2):g} °C"


Temperature = Annotated[
    float,
    BeforeValidator(lambda value: to_kelvin(*split_quantity(value, "500 °C"))),
    PlainSerializer(lambda kelvin: f"{kelvin:.13g} K"),
]
