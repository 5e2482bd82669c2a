"""Striation: fatigue crack growth from the mechanics at the crack tip.

The names in `__all__` are the public API. Every submodule but `extend` is internal and may change.
"""

from striation.solvers.runtime.loading import uncollected

with uncollected():
    from striation.case import Case, load_case
    from striation.inputs.errors import InputError, RunError
    from striation.inputs.loading.loading import Loading
    from striation.inputs.materials.material import Material
    from striation.inputs.specimens import CentreCrack, Compact, CornerCrack, DoubleEdgeCrack, EdgeCrack, ThreePointBend
    from striation.postprocess.result import Result, open_result
    from striation.runner import run
del uncollected

__all__ = [
    "Case",
    "CentreCrack",
    "Compact",
    "CornerCrack",
    "DoubleEdgeCrack",
    "EdgeCrack",
    "InputError",
    "Loading",
    "Material",
    "Result",
    "RunError",
    "ThreePointBend",
    "load_case",
    "open_result",
    "run",
]
