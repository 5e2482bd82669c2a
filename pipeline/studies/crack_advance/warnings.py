"""What limits the trust in a crack that was grown by node release."""

import numpy as np

from striation.case import Case
from striation.inputs import outputs
from striation.inputs.studies.crack_advance import CrackAdvance
from striation.meshes.mesh import OPENING_AXIS
from striation.postprocess.closure.ctod import blunting_warnings, distance_warnings
from striation.postprocess.fracture.zones import Zone, coarse_mesh_warnings
from striation.simulation.finite_elements import model_warnings
from striation.solvers.fe.fields import Fields
from striation.studies.crack_advance.node_release import Growth, Record, Rule

UNEQUAL_ENDS = 0.02  # of the load range; shedding moves the minimum by less


def release_warnings(
    case: Case[CrackAdvance], growth: Growth, station: int, monotonic: Zone, cyclic: Zone
) -> list[str]:
    """Of the model, the wake, the gauge and the last cycle. `station` is the tip's place on the crack's path."""
    study, specimen, at_max, last = case.study, case.specimen, growth.at_max, growth.record.history[-1]
    assert at_max, "rank 0 has the fields"
    mesh, length = at_max.mesh, last[outputs.CRACK_LENGTH]
    warnings = model_warnings(case, (specimen.crack_length, length)) + distance_warnings(study.ctod_distance)
    if case.material.yield_strength:
        warnings += coarse_mesh_warnings(mesh, cyclic)
        warnings += blunting_warnings(_first_opening(at_max, station), mesh.tip_size)
        if length - specimen.crack_length < monotonic.radius:
            warnings.append(
                f"The crack has grown {length - specimen.crack_length:.3g} mm, less than its plastic zone "
                f"({monotonic.radius:.3g} mm), so closure may not have settled; raise study.releases."
            )
    else:
        warnings.append(
            "The material is elastic, so there is no wake and the verdict says nothing; give it a yield law."
        )
    if study.ctod_distance < 0.999 * mesh.tip_size:
        mend = "refine the mesh" if case.specimen.mesh_file else "lower mesh.tip_size"
        warnings.append(f"CTOD is read inside the first cell, where it is only interpolated; {mend}.")
    loads = growth.record.traces[-1][outputs.NOMINAL_STRESS]
    if abs(loads[-1] - loads[0]) > UNEQUAL_ENDS * np.ptp(loads):
        warnings.append(
            "The last cycle rises from one minimum and falls to another. Its CTOD, closure and verdict are of the "
            "rise, and its ΔK is of the fall; history.csv has other cycles."
        )
    if last[outputs.CTOD_RANGE] <= 0:
        warnings.append("The crack stays closed at the CTOD gauge through the last cycle, so the verdict says nothing.")
    return warnings


def rate_warnings(rule: Rule, record: Record) -> list[str]:
    """Where a rate is not settled, or is only a lower bound."""
    warnings = []
    if record.stop_reason == "run-out":
        warnings.append(
            "The crack was still growing at the end of the run, and CTOD may not have settled since the last release; "
            "raise study.max_cycles."
        )
    if rule.strain is not None and (fast := [row for row in record.lengths if row[outputs.CYCLES_AT_LENGTH] == 1]):
        warnings.append(
            f"At {len(fast)} crack lengths, from {fast[0][outputs.CRACK_LENGTH]:.6g} mm, the tip went in a single "
            "cycle. The crack cannot grow by more than one cell in a cycle, so those rates are lower bounds."
        )
    return warnings


def _first_opening(fields: Fields, station: int) -> float:
    """The full opening one cell behind the tip, where it is largest along the front."""
    return 2 * float(fields.displacement[fields.mesh.path[station - 1], OPENING_AXIS].max())
