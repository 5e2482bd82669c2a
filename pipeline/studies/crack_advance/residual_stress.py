"""What node release reports of a residual stress."""

import numpy as np

from striation.case import Case
from striation.inputs import outputs
from striation.inputs.profile_checks import profile_warnings
from striation.inputs.studies.crack_advance import CrackAdvance
from striation.meshes.front import front_of
from striation.meshes.mesh import Floats
from striation.outcome import Outcome
from striation.simulation.residual_stress import NOTE, residual_k
from striation.solvers.fe.analysis import Analysis

MOST_LENGTHS = {2: 41, 3: 3}  # by dimension: at which the residual K is solved for


def residual_k_by_length(case: Case[CrackAdvance], analysis: Analysis) -> tuple[Floats, Floats]:
    """Crack lengths from the first to the present one, and the residual K at each."""
    mesh = analysis.model.mesh
    releases = np.linspace(0, analysis.crack.station - mesh.tip_station, MOST_LENGTHS[mesh.dimension])
    counts = np.unique(releases.round().astype(int))
    k = residual_k(analysis, counts.tolist())[:, front_of(mesh).main]
    return case.specimen.crack_length + case.study.tip_size(case) * counts, k


def add_residual_stress(outcome: Outcome, case: Case[CrackAdvance], lengths: Floats, k: Floats) -> None:
    """Adds the residual K to the results, the tables and the headline."""
    outcome.results[f"final_{outputs.K_RESIDUAL}"] = float(k[-1])
    for table in filter(None, map(outcome.tables.get, ("history", "growth"))):
        table[outputs.K_RESIDUAL] = np.interp(table[outputs.CRACK_LENGTH], lengths, k)
    outcome.headline += f" The residual K is {k[-1]:.3g} MPa√m."
    outcome.notes.append(NOTE)
    outcome.warnings += profile_warnings(case.specimen)
