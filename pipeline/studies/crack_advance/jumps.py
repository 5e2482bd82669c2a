"""What a run says of the cycles that it jumped over."""

import numpy as np

from striation.inputs import outputs
from striation.meshes.mesh import Floats
from striation.outcome import Outcome
from striation.postprocess.tables import Row, Table, from_rows
from striation.solvers.fe.jumping.control import Jump

# What the next tip gains in a cycle, over what this one does: a release a cycle off moved the next rate by 5% at 10
# cycles to a cell, and by 2% at 20.
NEXT_TIP_SHARE = 0.5


def jump_row(jump: Jump, cycles_before: int, crack_length: float) -> Row:
    """One row of `jumps.csv`."""
    return {
        "first_cycle": cycles_before + 1,
        "cycles_jumped": jump.jumped,
        outputs.CRACK_LENGTH: crack_length,
        "strain_gained": jump.strain,
        "jump_error_percent": 100 * jump.error,
    }


def add_jumps(outcome: Outcome, rows: list[Row], cycles: int, tolerance: float) -> str:
    """Says which cycles were not solved, and widens the rates' bars by that. Returns a sentence for the headline."""
    if not rows:
        return ""
    jumps, growth = from_rows(rows), outcome.tables.get("growth")
    lengths, place = np.unique(jumps[outputs.CRACK_LENGTH], return_inverse=True)
    gained = np.bincount(place, jumps["strain_gained"])
    errors = np.bincount(place, jumps["strain_gained"] * jumps["jump_error_percent"]) / np.where(gained > 0, gained, 1)
    solved, error = cycles - int(jumps["cycles_jumped"].sum()), float(errors.max())
    critical = outcome.results.get("critical_strain")
    if growth is not None:
        here = growth[outputs.CRACK_LENGTH][:, None] == lengths
        jumped = here @ np.bincount(place, jumps["cycles_jumped"]).astype(int)
        by_length = np.maximum.accumulate(here @ errors)  # an error stays in the wake
        if critical:
            by_length = _with_releases_a_cycle_off(by_length, growth, critical)
        growth |= {"cycles_solved": growth[outputs.CYCLES_AT_LENGTH] - jumped, "jump_error_percent": by_length}
        error = max(error, float(by_length.max()))
    outcome.tables["jumps"] = jumps
    outcome.results |= {"cycles": cycles, "cycles_solved": solved, "jump_error_percent": error}
    for name in {outputs.RATE, outputs.CTOD_RATE} & outcome.uncertainty.keys():
        outcome.uncertainty[name] += error / 100 * outcome.results[name]
    said = (
        f"Cycles were jumped over, at a study.jump_tolerance of {100 * tolerance:g}%; 0 solves them all. That puts an "
        f"estimated error of up to {error:.1f}% in"
    )
    if critical:
        outcome.warnings.append(f"{said} da/dN at one crack length.")
    else:
        outcome.notes.append(f"{said} the strain that the tip gains at one crack length.")
    return f" {solved:,} of the {cycles:,} cycles were solved, and the rest jumped over."


def _with_releases_a_cycle_off(percents: Floats, growth: Table, critical: float) -> Floats:
    """Where an error could have moved a release by a whole cycle, adds what that does to the next rate."""
    cycles, pace = growth[outputs.CYCLES_AT_LENGTH], np.maximum(growth[outputs.STRAIN_PER_CYCLE], 1e-300)
    spare, percents = (growth[outputs.TIP_PLASTIC_STRAIN] - critical) / pace, percents.copy()
    for row in range(len(cycles) - 1):
        if 0 <= min(spare[row], 1 - spare[row]) < percents[row] / 100 * cycles[row]:
            percents[row + 1] += 100 * min(NEXT_TIP_SHARE * pace[row] / pace[row + 1] / cycles[row + 1], 1)
    return percents
