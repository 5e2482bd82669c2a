"""The colours of a field of values."""

import numpy as np

from striation.postprocess.charts.chart import Panel
from striation.postprocess.charts.marks import Cells, Numbers
from striation.postprocess.charts.scales import ends

LEVELS = 48
# Nine colours of viridis (Smith and van der Walt, CC0), which is even in lightness and prints in grey.
_STOPS = "440154 472d7b 3b528b 2c728e 21918c 28ae80 5ec962 addc30 fde725"


def _between_stops() -> list[str]:
    stops = np.array([list(bytes.fromhex(stop)) for stop in _STOPS.split()])
    places = np.linspace(0, len(stops) - 1, LEVELS)
    channels = np.array([np.interp(places, np.arange(len(stops)), channel) for channel in stops.T]).T
    return ["#" + bytes(colour).hex() for colour in channels.round().astype(int).tolist()]


SHADES = _between_stops()


def scale_ends(panel: Panel) -> tuple[float, float]:
    """The values at the two ends of a panel's colour scale."""
    assert panel.colour_scale
    fields = [mark.values for mark in panel.marks if isinstance(mark, Cells) and mark.values is not None]
    return ends(panel.colour_scale, np.concatenate(fields))


def shades(shares: Numbers) -> np.ndarray:
    """The colour at each share of the scale."""
    return np.array(SHADES)[(np.nan_to_num(shares) * LEVELS).clip(0, LEVELS - 1).astype(int)]
