"""Node release with contact and Armstrong–Frederick hardening, against WARP3D, an open solver that has all three.
Its figures are recorded here, not computed again. They are from release 18.3.7, built with gfortran, on the mesh and
the steps of the deck that `striation export` writes, converted to its input language: `l3disop` bricks with B-bar, its
`cyclic` material with `nonlinear_hardening`, and penalty contact a thousand times as stiff as a tip cell.
Its traces were divided into their parts by Striation's own routine, so this checks the solver and not that definition.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from striation.export.deck import plan_of
from striation.inputs.units import UM_PER_MM
from striation.meshes.front import front_of
from striation.meshes.mesh import Floats
from striation.postprocess.closure.ctod import split_ctod
from striation.simulation.context import Context
from striation.simulation.finite_elements import start_analysis, steps_for
from striation.solvers.fe.analysis import Trace
from striation.solvers.fe.crack import Gauge
from striation.studies.crack_advance.node_release import RELEASE_STEPS
from striation.verification.cases import build
from striation.verification.claims import Comparison, Row, absolute, check, percent

TITLE = "WARP3D"
COMPARES = "Node release with contact and kinematic hardening, with WARP3D"

WARP3D = "WARP3D 18.3.7"
_LAYER: dict[str, Any] = {
    "study": {"kind": "crack-advance", "releases": 160},
    "specimen": {"kind": "compact", "width": "36 mm", "thickness": "0.2 mm", "crack_length": "16 mm", "state": "3d"},
    "material": {
        "youngs_modulus": "115 GPa",
        "poissons_ratio": 0.33,
        "yield_stress": "823.5 MPa",
        "kinematic": [{"rate": 104.26, "saturation": "402.01 MPa"}],
    },
    "loading": {"max": "88.1 N", "ratio": 0.05},
    "mesh": {"tip_size": "8 um", "grading": 0.35, "layers": 1},
    "solver": {"increments": 20},
}
# By the cycle that is read; there are two to a release.
_CYCLES = {1: "first cycle", 10: "after 4 releases", 34: "after 16 releases"}
_PEAKS = {8: (2.444, 1.293, 1.279), 32: (3.544, 2.679, 2.565)}  # µm, by the µm behind the tip
_SHARES, _OPENING_RATIOS = (56.9, 84.6, 83.4), (None, 0.215, 0.240)


def _rises() -> Iterator[tuple[Trace, Floats]]:
    """Each cycle's rise at both distances, with the elastic slopes at its peak."""
    case, context = build(_LAYER), Context(estimate=False)
    plan = plan_of(case)
    analysis, steps = start_analysis(case, context, plan), steps_for(case)
    main = front_of(analysis.model.mesh).main
    for cycle in plan.histories[0]:
        gauges = [analysis.gauge(distance / UM_PER_MM) for distance in _PEAKS]
        both = Gauge(np.array([each.nodes[main] for each in gauges]), np.array([each.weights[main] for each in gauges]))
        yield analysis.ramp(cycle.peak, steps, both), analysis.elastic_slope(both)
        analysis.ramp(cycle.valley, steps)
        if cycle.release_at:
            analysis.release(RELEASE_STEPS)


@check(seconds=15)
def one_layer() -> Iterator[Row]:
    """The layer of `ti6al4v-one-layer` with a constant yield stress, two cycles to a release and 20 increments to a
    half cycle, on the mesh for 160 releases at a grading of 0.35 (1,856 cells). It is read on the plane of symmetry."""
    rises = list(islice(_rises(), max(_CYCLES)))
    for place, (cycle, when) in enumerate(_CYCLES.items()):
        rise, slopes = rises[cycle - 1]
        for (distance, peaks), found in zip(_PEAKS.items(), rise.openings[-1] * UM_PER_MM, strict=True):
            claim = f"Peak CTOD {distance} µm behind the tip, {when} (µm)"
            yield Comparison(claim, WARP3D, peaks[place], found, percent(0.5))
        split = split_ctod(rise.loads, rise.openings[:, 0], slopes[0])
        yield Comparison(f"Elastic share, {when} (%)", WARP3D, _SHARES[place], split.elastic_share, absolute(1))
        if opening := _OPENING_RATIOS[place]:
            found = split.opening_load / split.max_load
            yield Comparison(f"Fopen / Fmax, {when}", WARP3D, opening, found, absolute(0.005))
