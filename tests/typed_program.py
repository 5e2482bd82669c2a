"""A user's program, for tools/typecheck.py. mypy must pass it, and needs each `ignore`, or it says so."""

import numpy as np

import striation


def sound() -> float:
    case = striation.Case(
        study={"kind": "stationary"},
        specimen=striation.Compact(width="50 mm", thickness="25 mm", crack_length="25 mm", state="plane-strain"),
        material=striation.Material(youngs_modulus="207 GPa", poissons_ratio=0.3, growth={"law": "paris"}),
        loading=striation.Loading(max={"values": [1, 2], "unit": "kN"}, ratio=np.linspace(0, 0.5, 3)),
    )
    loaded: striation.Case = striation.load_case("case.toml")
    striation.Case(study=loaded.study, specimen=case.specimen, material=case.material, loading=case.loading)
    striation.Case(study=loaded.study, specimen={"kind": "mesh", "file": "deck.inp", "length_unit": "mm"})
    return striation.run(case, force=True).uncertainty["cycles"]


def unsound() -> None:
    striation.Compact(width=50, crack_length="25 mm")  # type: ignore[arg-type]
    striation.Compact(width="50 mm")  # type: ignore[call-arg]
    striation.Loading(maximum="1 kN")  # type: ignore[call-arg]
