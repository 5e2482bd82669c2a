"""The counter behind `striation rainflow`, on the worked example of the standard. A `life` counts on the fly by another
algorithm, which must give the same damage when the opening load is fixed."""

from collections.abc import Iterator

import numpy as np

from striation.inputs.spectra.files import History
from striation.postprocess.rates.rainflow import count_cycles
from striation.verification.cases import solve
from striation.verification.claims import Comparison, Row, check, percent
from striation.verification.references.life_cases import TREE, WIDE_PLATE, paris_life

TITLE = "Rainflow counting"
COMPARES = "Cycle counts, with the example of ASTM E1049"


@check(seconds=1, quick=True)
def worked_example() -> Iterator[Row]:
    """The history −2, 1, −3, 5, −1, 3, −4, 4, −2."""
    counted = count_cycles(History(np.array([-2.0, 1, -3, 5, -1, 3, -4, 4, -2])))
    for size, cycles in {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}.items():
        found = float(counted["cycles"][counted["range"] == size].sum())
        yield Comparison(f"Cycles of range {size}", "ASTM E1049", cycles, found)


@check(seconds=0.5, quick=True)
def on_the_fly() -> Iterator[Row]:
    """Lives from 5 to 25 mm with the opening stress held at 50 MPa, against Paris's law integrated over the counted
    cycles of the history clipped at that stress."""
    histories = {"A rising tree of 6 cycles": np.array(TREE)}
    for seed in (1, 2, 3):
        histories[f"150 random loads, seed {seed}"] = np.random.default_rng(seed).integers(-5, 21, 150) / 20
    for name, loads in histories.items():
        counted = count_cycles(History(np.maximum(150 * loads, 50)), repeats=True)
        expected = paris_life(float(counted["cycles"] @ counted["range"] ** 3))
        changes = {"loading": {"sequence": loads.tolist(), "scale": "150 MPa"}, "study.opening": "50 MPa"}
        blocks = solve(WIDE_PLATE, changes).results["blocks"]
        yield Comparison(f"{name} (blocks)", "Counting by ASTM E1049", expected, blocks, percent(0.1))
