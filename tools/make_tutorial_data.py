"""Writes the tutorial's tables, for invented alloys. Nothing in them is measured.

python tools/make_tutorial_data.py
"""

from pathlib import Path

import numpy as np

from striation.verification.references import synthetic_coupons as coupons
from striation.verification.references import synthetic_cracks as cracks

FOLDER = Path(__file__).parents[1] / "workflows" / "tutorial"


def tables() -> dict[str, str]:
    """The text of each file, under a line that says what it is."""
    random = np.random.default_rng(1)
    loads, ctod = cracks.ctod_loops(4)
    texts = {
        "tensile": ("A tensile test.", coupons.tensile_table(random)),
        "lcf": ("Fatigue tests of the alloy of tensile.csv.", coupons.lcf_table(random)),
        "hysteresis": (
            "Hysteresis loops.",
            coupons.loops_table(random, lambda p: 380 - 80 * np.exp(-8 * p), [(200, 150)], 0.008, (1, 2, 5, 20)),
        ),
        "creep": ("Creep curves to rupture.", coupons.creep_table(random, 40)),
        "crack-lengths": ("Centre-cracked panels 100 mm wide.", cracks.crack_length_table(random)),
        "panels": ("Centre-cracked panels; yield at 400 MPa and strength 500 MPa.", cracks.fracture_table(random)),
        "opening": (
            "The opening 8 µm behind a tip.",
            cracks.ctod_table(loads.round(1), (ctod + 0.3 + random.normal(0, 0.01, len(ctod))).round(4)),
        ),
    }
    return {"flights.csv": _flights()} | {
        f"{name}.csv": f"# SYNTHETIC data for an invented alloy, not measurements. {what}\n{text}"
        for name, (what, text) in texts.items()
    }


def _flights() -> str:
    """Twenty flights of a lower wing skin: the ground, then gusts about the stress of level flight. One is rough."""
    random = np.random.default_rng(2)
    rows = ["# SYNTHETIC stresses of 20 invented flights, not measurements.", "Stress (MPa)"]
    for flight in range(20):
        gusts = np.minimum(15 + random.exponential(10, 12), 50)
        if flight == 9:
            gusts[5] = 85
        rows += ["-20", *(f"{70 + sign * gust:.0f}" for gust in gusts for sign in (1, -1))][:-1]
    return "\n".join(rows) + "\n"


if __name__ == "__main__":
    for name, text in tables().items():
        (FOLDER / name).write_text(text, encoding="utf-8")
