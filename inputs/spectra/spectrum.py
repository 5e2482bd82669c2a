"""The block of cycles that a life repeats."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from striation.inputs.errors import InputError
from striation.inputs.loading.load import Load
from striation.inputs.loading.loading import Loading
from striation.inputs.spectra.history import History
from striation.inputs.spectra.keys import SPECTRUM_KEYS
from striation.inputs.units import Dimension

_last_extremes: list[tuple[Loading, float, Load]] = []  # so that a long file is not read again for them alone


class Spectrum(NamedTuple):
    """Levels in order. Each rises from its valley to its peak, `repeats` times over."""

    valleys: NDArray[np.float64]
    peaks: NDArray[np.float64]
    repeats: NDArray[np.int64]

    @property
    def cycles(self) -> int:
        """How many cycles the block has."""
        return sum(self.repeats.tolist())

    def scaled(self, factor: float) -> "Spectrum":
        """The same block with every load multiplied."""
        return Spectrum(self.valleys * factor, self.peaks * factor, self.repeats)


def one_level(valley: float, peak: float, repeats: int = 1) -> Spectrum:
    """Constant amplitude."""
    return Spectrum(np.array([valley], float), np.array([peak], float), np.array([repeats], np.int64))


def turning_points(loads: NDArray[np.float64]) -> NDArray[np.float64]:
    """The first load, the last, and those between at which the load reverses. A plateau counts once."""
    loads = loads[np.append(True, np.diff(loads) != 0)]
    rising = np.diff(loads) > 0
    return loads[np.concatenate([[True], rising[1:] != rising[:-1], [True]])] if len(loads) > 2 else loads


def repeating(history: History, scale: float = 1.0) -> Spectrum:
    """The history as a block whose end runs on into its start."""
    loads = history.loads * scale
    if history.repeats is not None:
        pairs = np.sort(loads.reshape(-1, 2))
        return Spectrum(pairs[:, 0].copy(), pairs[:, 1].copy(), history.repeats)
    loads = turning_points(loads)
    if len(loads) == 1:
        return one_level(loads[0], loads[0])
    loads = loads[:-1] if loads[0] == loads[-1] else loads
    loads = loads[(loads > np.roll(loads, 1)) == (loads > np.roll(loads, -1))]
    loads = np.roll(loads, 1) if loads[0] > loads[1] else loads
    return Spectrum(loads[::2].copy(), loads[1::2].copy(), np.ones(len(loads) // 2, np.int64))


def spectrum_of(loading: Loading) -> tuple[Spectrum, Dimension]:
    """The block that `[loading]` gives in any of its ways, and the kind of its loads."""
    spectrum, dimension = _read_block(loading)
    _last_extremes[:] = [(loading, float(spectrum.valleys.min()), Load(float(spectrum.peaks.max()), dimension))]
    return spectrum, dimension


def extremes_of(loading: Loading) -> tuple[float, Load]:
    """The block's lowest load, and its highest."""
    if not (_last_extremes and _last_extremes[0][0] is loading):
        spectrum_of(loading)
    return _last_extremes[0][1:]


def _read_block(loading: Loading) -> tuple[Spectrum, Dimension]:
    given = [key for key in ("max", "blocks", "sequence", "file") if getattr(loading, key)]
    if len(given) > 1:
        raise InputError(f"is given beside loading.{given[0]}; remove one of them", f"loading.{given[1]}")
    heeded = {"file": SPECTRUM_KEYS, "sequence": ("sequence", "scale")}.get(given[0], ())
    for key in SPECTRUM_KEYS:
        if getattr(loading, key) is not None and key not in heeded:
            raise InputError(f"has no effect beside loading.{given[0]}; remove it", f"loading.{key}")
    if loading.max:
        loading.require_one_cycle()
        return one_level(loading.ratios[0] * loading.max[0].value, loading.max[0].value), loading.max[0].dimension
    if loading.blocks:
        if len({block.max.dimension for block in loading.blocks}) > 1:
            raise InputError("mixes kinds of load; give all as force, all as stress or all as K", "loading.blocks")
        loads = [load * block.max.value for block in loading.blocks for load in (block.load_ratio(), 1)]
        history = History(np.array(loads), np.array([block.cycles for block in loading.blocks]))
        return repeating(history), loading.blocks[0].max.dimension
    if loading.file:
        from striation.inputs.spectra.files import read_history

        if len(loading.ratio or ()) > 1:
            raise InputError("is a list, but this study takes one value; give just one", "loading.ratio")
        ratio, scaled = loading.ratio[0] if loading.ratio else None, loading.scale is not None
        history = read_history(loading.file, loading.format, loading.columns, loading.units, "loading.", ratio, scaled)
    else:
        history = History(np.array(loading.sequence, float))
    if history.dimension and loading.scale:
        raise InputError("is not needed, since the file gives its loads a unit; remove it", "loading.scale")
    if history.dimension:
        return repeating(history), history.dimension
    if loading.scale is None or loading.scale.value == 0:
        raise InputError('is needed; give the load for which 1 stands, such as "150 MPa"', "loading.scale")
    return repeating(history, loading.scale.value), loading.scale.dimension
