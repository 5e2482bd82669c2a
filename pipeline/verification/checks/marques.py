"""`crack-advance` against Marques et al. 2021, on the paper's 36 mm C(T) with 8 µm cells at the tip.
What the paper calls plane stress is one layer of 3D cells, 0.1 mm thick, on a plane of symmetry: here, the layer.
Shares of CTOD are compared within 3 points, and within half a point of a range that the paper gives."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from striation.inputs import outputs
from striation.inputs.materials.material import Material
from striation.inputs.units import ROOT_MM_PER_ROOT_M
from striation.outcome import Outcome
from striation.postprocess.closure.ctod import LSY_SHARE, SSY_SHARE
from striation.verification.cases import build, solve
from striation.verification.checks.warp3d import WARP3D
from striation.verification.claims import (
    Comparison,
    Evidence,
    Known,
    Regression,
    Row,
    Unchecked,
    Unexplained,
    absolute,
    check,
    percent,
)
from striation.verification.references.material_point import MaterialPoint

TITLE = "Marques et al. 2021: CTOD and small-scale yielding"
COMPARES = "CTOD, closure and the yielding verdict of `crack-advance`, with the paper"
UNEXPLAINED = (
    "Aluminium alloys have a far lower elastic share of CTOD than in the paper, though WARP3D gives ours. Closure 8 "
    "µm behind the tip still changes as the elements shrink."
)

_PAPER = "Marques et al. 2021"
_SHARE, _POINTS = outputs.ELASTIC_SHARE, absolute(3)
_ABOVE_ONE, _BELOW_ONE = (1 + 1e-6, math.inf), (-math.inf, 1 - 1e-6)  # exactly 1 would show no trend
_SSY = (SSY_SHARE, 100)
_COARSE = {"mesh.grading": 0.35}
_LAYER = {"specimen.state": "3d", "specimen.thickness": "0.2 mm", "mesh.layers": 1}
_AT_ODDS = (
    "The paper's aluminium is far more elastic than ours. It is not our solver, nor small strain: WARP3D gives our "
    "share, and a lower one with finite strains (`marques.aluminium-layer`). The paper's layer does not close the gap "
    "either. In our model the share is set mostly by Kmax / Y₀: at equal values 7050-T6 and Ti-6Al-4V differ by 5 "
    "points (`marques.alloys`). The paper ends SSY near 0.04 √m for titanium, much as we do, but keeps it to 0.09 √m "
    "for 2050-T8 and past 0.11 √m for 7050-T6. In a longer run than any here, with five cycles to each of 80 releases "
    "in the layer, 2050-T8 settled at 51% on the plane of symmetry and 54% on the free face."
)
_SHORT_AND_THIN = (
    "This run is short, and in true plane stress. A longer one than any here, in the paper's layer with five cycles to "
    "each of 48 releases, settled at 70.5% on the plane of symmetry and 74.5% on the free face: nearer, but not SSY."
)
_SIZE_IS_APART = (
    "The share compares the plastic zone with 8 µm, and E647 compares it with the ligament: a specimen ten times as "
    "large has the same share (next row). The two agree only if the share falls to 60% where this specimen fails "
    "E647, as the paper's higher shares for aluminium do."
)

# E in MPa, then Y0, Ysat, C_Y of Table 3 or Y0, C, n of Table 4, then C_X and X_Sat.
_VOCE = {
    "2050-t8": (70400, 383.9, 383.85, 0, 95.38, 265.41),
    "304l": (196000, 117, 204, 9, 300, 176),
    "7050-t6": (69724, 420.5, 420.5, 3.806, 228.91, 198.35),
    "7050-t6-isotropic": (69724, 420.5, 420.5, 3.806, 0, 0),
    "6082-t6": (70000, 238.15, 487.52, 0, 244.44, 83.18),
    "18ni300": (165000, 1000, 1000, 0, 728.34, 402.06),
}
_SWIFT = {
    "2024-t351": (72261, 288.96, 389, 0.056, 138.8, 111.84),
    "ti6al4v-hip": (115000, 823.5, 707.07, -0.0288, 104.26, 402.01),
    "ti6al4v-heat-treated": (115000, 700, 738.57, -0.013, 88.07, 585.18),
}


def _grown(alloy: str, crack_length: float, force: float, changes: dict[str, Any] | None = None) -> Outcome:
    """Twelve releases in true plane stress, two cycles apart, unless changed."""
    usual = {"material.name": alloy, "specimen.crack_length": f"{crack_length} mm", "loading.max": f"{force} N"}
    return solve("ti6al4v-crack-advance", _COARSE | usual | {"study.releases": 12} | (changes or {}))


def _faces(outcome: Outcome) -> dict[str, float]:
    """The share in the last cycle, on each face of the layer."""
    front = outcome.tables["front"]
    surface, inside = front[_SHARE][np.argsort(front[outputs.DEPTH])]
    return {"free face": float(surface), "plane of symmetry": float(inside)}


@check(seconds=1, quick=True)
def tables() -> Iterator[Row]:
    """Each library alloy is pulled to where the paper's Eqs. 8 to 10 and its constants give a plastic strain of
    0.5%. ΔK is the handbook's for the paper's forces."""
    flow = 0.005
    for name, (modulus, first, size, shape, rate, saturation) in (_VOCE | _SWIFT).items():
        if name in _VOCE:
            table, stress = 3, first + (size - first) * (1 - math.exp(-shape * flow))
        else:
            table, stress = 4, size * ((first / size) ** (1 / shape) + flow) ** shape
        stress += saturation * (1 - math.exp(-rate * flow))
        found = MaterialPoint(Material(name=name), "3d").pull(flow + stress / modulus, steps=2)
        yield Comparison(f"Stress of `{name}` (MPa)", f"{_PAPER}, Table {table}", stress, found, percent(1e-4))

    specimen = build("ti6al4v-crack-advance").specimen
    for table, length, place, printed, rounding in (
        (5, 7, "at 7 mm, the lowest", 9.3, 0.05),
        (6, 16.096, "before the overload of 1.5, taken to follow 12 releases", 18.246, 0.0005),
    ):
        k = (44.05 - 2.2) / specimen.force_per_stress() * specimen.k_per_stress(length) / ROOT_MM_PER_ROOT_M
        yield Comparison(f"ΔK {place} (MPa√m)", f"{_PAPER}, Table {table}", printed, k, absolute(rounding))
    reason = "They are higher than at the first crack length, by growth that is not printed"
    yield Unchecked("The other values of ΔK", f"{_PAPER}, Tables 2, 5 and 6", reason)
    reason = "They were fitted to measured rates, which are not printed"
    yield Unchecked("The critical strains", f"{_PAPER}, Tables 5 and 6", reason)


def _beside_separate_solver(releases: int, ctod: float, elastic: float, share: float, closure: float) -> Iterator[Row]:
    outcome = solve("ti6al4v-crack-advance", {"study.releases": releases, "solver.increments": 20})
    results, source = outcome.results, "Separate Q4 solver (unpublished)"
    first = float(outcome.tables["history"][outputs.CTOD_RANGE][0])
    yield Regression("CTOD in the first loading (µm)", source, 2.84, first, percent(4))
    yield Regression("CTOD range (µm)", source, ctod, results[outputs.CTOD_RANGE], percent(4))
    yield Regression("Elastic CTOD range (µm)", source, elastic, results[outputs.CTOD_ELASTIC], percent(4))
    yield Regression("Elastic share (%)", source, share, results[_SHARE], _POINTS)
    yield Regression("Closure U* (%)", source, closure, results[outputs.CLOSURE], _POINTS)


@check(seconds=3, quick=True)
def short_growth() -> Iterator[Row]:
    """`ti6al4v-crack-advance`, in true plane stress with 20 increments, after 20 releases. The references are
    regression values; the `warp3d` topic has node release by a published solver."""
    yield from _beside_separate_solver(20, 0.964, 0.764, 79, 41)


@check(seconds=18)
def long_growth() -> Iterator[Row]:
    """The same after 160 releases."""
    yield from _beside_separate_solver(160, 1.038, 0.804, 78, 43)


def _refined(distance: int, sizes: tuple[int, ...]) -> list[dict[str, Any]]:
    """The results after 0.16 mm of growth, with tip cells of each size. Lengths are in µm."""
    changes = {"study.ctod_distance": f"{distance} um", "mesh.grading": 0.25}
    return [
        solve("ti6al4v-crack-advance", changes | {"mesh.tip_size": f"{size} um", "study.releases": 160 // size}).results
        for size in sizes
    ]


@check(seconds=30)
def refinement() -> Iterator[Row]:
    """The same case grown by 0.16 mm and read where it is reported, 8 µm behind the tip: the default 8 µm cells beside
    4 and 2 µm ones. Its cyclic plastic zone is about 20 µm long. Some rows are read 32 µm behind the tip."""
    (usual, finer, finest), (far, far_finer) = _refined(8, (8, 4, 2)), _refined(32, (8, 4))
    unsettled = (
        "Closure and CTOD 8 µm behind the tip have not converged even with 2 µm cells, though 32 µm behind "
        "it they have. Each halving of the cell also doubles the cycles to a length of growth, and no check tells the "
        "two apart. Heed the error bars of these results."
    )
    ours = {outputs.CTOD_RANGE: 0.953, outputs.CTOD_PLASTIC: 0.19, outputs.CLOSURE: 40.65}
    on_record = {key: Unexplained(value, unsettled) for key, value in ours.items()}
    for key, name, unit, tolerance in (
        (outputs.CTOD_RANGE, "CTOD range", "µm", percent(4)),
        (outputs.CTOD_PLASTIC, "Plastic CTOD range", "µm", percent(4)),
        (outputs.CLOSURE, "Closure U*", "%", _POINTS),
        (_SHARE, "Elastic share", "%", _POINTS),
    ):
        for size, fine in ((4, finer), (2, finest)):
            yield Comparison(
                f"{name} ({unit})", f"{size} µm cells", fine[key], usual[key], tolerance, on_record.get(key)
            )
        yield Comparison(f"{name} 32 µm behind the tip ({unit})", "4 µm cells", far_finer[key], far[key], tolerance)


@check(seconds=60)
def one_layer() -> Iterator[Row]:
    """`ti6al4v-one-layer`: the paper's model and critical strain, up to where it applies its overload."""
    for face, share in _faces(solve("ti6al4v-one-layer")).items():
        yield Comparison(f"Elastic share on the {face} (%)", f"{_PAPER}, section 3.2.2", (85, 93), share, absolute(0.5))


@check(seconds=25)
def overload_share() -> Iterator[Row]:
    """The overload of 1.5 in the layer, after 12 releases ten cycles apart. The paper does not say how long after
    a release it comes, so it is applied in the tenth cycle at its crack length, and in the first."""
    source, study = f"{_PAPER}, section 3.2.2", {"kind": "crack-advance", "releases": 12, "cycles_per_release": 10}
    blocks = [{"cycles": 129, "max": "88.1 N", "min": "4.4 N"}, {"cycles": 1, "max": "132.15 N", "min": "4.4 N"}]
    for face, share in _faces(solve("ti6al4v-one-layer", {"study": study, "loading": {"blocks": blocks}})).items():
        yield Comparison(f"Elastic share on the {face}, tenth cycle (%)", source, 48, share, _POINTS)
    at_once = solve("ti6al4v-one-layer", {"study": study, "loading.overloads": {"at": "16.096 mm", "max": "132.15 N"}})
    cause = (
        "The first loading after a release opens a node that has never been open, and is far more plastic than later "
        "ones. The rows above differ from this one only in when the overload comes."
    )
    share = at_once.results[f"overload_{_SHARE}"]
    yield Comparison(
        "Elastic share on the plane of symmetry, first cycle (%)",
        source,
        48,
        share,
        _POINTS,
        Known(38.67, cause, shown_by=Evidence("tenth cycle")),
    )


@check(seconds=30)
def overload_transient() -> Iterator[Row]:
    """`ti6al4v-overload-1p5` and `ti6al4v-overload-2`, in true plane stress on a coarse mesh, for 28 and 10 releases
    after the overload. The paper's values are only in a figure, so the rows test the trends that its text gives."""
    source = f"{_PAPER}, section 3.2.2"
    mild = solve("ti6al4v-overload-1p5", _COARSE | {"study.releases": 40})
    growth, results = mild.tables["growth"], mild.results
    rate, closure, share = (growth[key] for key in (outputs.RATE, outputs.CLOSURE, _SHARE))
    at = int(np.searchsorted(growth[outputs.CRACK_LENGTH], 16.096 - 1e-6))
    before = at - 1
    trends = {
        "Rate just before the overload, over that after one release": (_BELOW_ONE, rate[before] / rate[1]),
        "U* just before the overload, over that after one release": (_ABOVE_ONE, closure[before] / closure[1]),
        "Rate at the overload, over that before": (_ABOVE_ONE, rate[at] / rate[before]),
        "U* just after the overload, over that before": (_BELOW_ONE, closure[at] / closure[before]),
        "Elastic share in the overload: LSY (%)": ((0, LSY_SHARE), results[f"overload_{_SHARE}"]),
        "Highest U* after the overload, over that before": (_ABOVE_ONE, closure[at:].max() / closure[before]),
        "Lowest rate after the overload, over that before": (_BELOW_ONE, results[outputs.LOWEST_RATE_RATIO]),
        "Last rate over the lowest": (_ABOVE_ONE, rate[-1] / rate[at:].min()),
        "Last U* over the highest": (_BELOW_ONE, closure[-1] / closure[at:].max()),
    }
    severe = solve("ti6al4v-overload-2", _COARSE | {"study.releases": 25}).results
    for key, name, trend in (
        ("highest_rate_ratio", "Jump in the rate", _ABOVE_ONE),
        (outputs.LOWEST_RATE_RATIO, "Lowest rate", _BELOW_ONE),
        (f"overload_{_SHARE}", "Elastic share in the overload", _BELOW_ONE),
    ):
        trends[f"{name} at an overload of 2, over that at 1.5"] = trend, severe[key] / results[key]
    for claim, (trend, found) in trends.items():
        yield Comparison(claim, source, trend, float(found))
    yield Comparison("Elastic share four releases on: as before (%)", source, share[before], share[at + 4], _POINTS)
    yield Unchecked("da/dN and U* against crack length", f"{_PAPER}, Figure 11", "Only in a figure")


@check(seconds=20)
def titanium_limit() -> Iterator[Row]:
    """Both treatments of Ti-6Al-4V in plane strain, with the critical strains of Table 5, for 12 releases from 19, 22
    and 24 mm. The paper ends SSY at about 22 mm, which its neighbouring lengths place between 19 and 24."""
    lengths = (24, 22, 19)
    for alloy, strain in (("ti6al4v-hip", 0.859), ("ti6al4v-heat-treated", 0.406)):
        study = {"kind": "crack-advance", "releases": 12, "critical_strain": strain}
        changes = {"study": study, "specimen.state": "plane-strain"}
        shares = [_grown(alloy, length, 44.05, changes).results[_SHARE] for length in lengths]
        limit = float(np.interp(SSY_SHARE, shares, lengths, left=math.nan, right=math.nan))
        yield Comparison(
            f"Crack length at which `{alloy}` leaves SSY (mm)", f"{_PAPER}, section 3.2.1", (19, 24), limit
        )


@check(seconds=27)
def alloys() -> Iterator[Row]:
    """The alloys of the paper's Figures 7 and 9 under 49.61 N, after 12 releases two cycles apart, in true plane
    stress unless stated."""
    source, force = f"{_PAPER}, section 2.2", 49.61
    lengths = {"2050-t8": (7, 19, 22), "304l": (7,), "7050-t6": (7, 24), "18ni300": (7, 24)}
    runs = {(alloy, a): _grown(alloy, a, force).results for alloy, each in lengths.items() for a in each}
    share = {key: results[_SHARE] for key, results in runs.items()}
    constrained = _grown("2050-t8", 19, force, {"specimen.state": "plane-strain"}).results[_SHARE]
    for claim, ratio in {
        "2050-T8: share at 7 mm over that at 19 mm": share["2050-t8", 7] / share["2050-t8", 19],
        "2050-T8 at 19 mm: share in plane strain over that in plane stress": constrained / share["2050-t8", 19],
        "At 7 mm: share of 18Ni300 over that of 7050-T6": share["18ni300", 7] / share["7050-t6", 7],
        "At 7 mm: share of 7050-T6 over that of 304L": share["7050-t6", 7] / share["304l", 7],
    }.items():
        yield Comparison(claim, source, _ABOVE_ONE, ratio)
    for alloy, length in (("304l", 7), ("2050-t8", 22)):
        yield Comparison(
            f"`{alloy}` at {length} mm is not SSY: share (%)", source, (0, SSY_SHARE), share[alloy, length]
        )
    for (alloy, length), known in {
        ("18ni300", 7): None,
        ("18ni300", 24): Unexplained(53.34, _SHORT_AND_THIN),
        ("7050-t6", 7): None,
        ("7050-t6", 24): Unexplained(23.48, _AT_ODDS),
        ("2050-t8", 19): Unexplained(41.86, _AT_ODDS),
    }.items():
        claim = f"`{alloy}` at {length} mm is SSY: share (%)"
        yield Comparison(claim, source, _SSY, share[alloy, length], absolute(0.5), known)
    for claim, alloy, load in (
        ("`ti6al4v-hip` at 24 mm is not SSY", "ti6al4v-hip", 44.05),
        ("So neither is `7050-t6` at the same Kmax / Y₀, under 22.5 N", "7050-t6", 44.05 * 420.5 / 823.5),
    ):
        found = _grown(alloy, 24, load).results[_SHARE]
        yield Comparison(f"{claim}: share (%)", f"{_PAPER}, section 3.2.1", (0, SSY_SHARE), found)

    met = [results["e647_met"] for results in runs.values() if results[_SHARE] > 80]
    yield Comparison(f"Of {len(met)} cases above 80%, those that meet E647 (%)", source, 100, 100 * float(np.mean(met)))
    failed = [not results["e647_met"] for results in runs.values() if results[_SHARE] < LSY_SHARE]
    claim = f"Of {len(failed)} LSY cases, those that fail E647: virtually all (%)"
    yield Comparison(claim, source, (90, 100), 100 * float(np.mean(failed)), known=Unexplained(20, _SIZE_IS_APART))
    wide = _grown("2050-t8", 190, force * math.sqrt(10), {"specimen.width": "360 mm"}).results[_SHARE]
    claim = "2050-T8 at the K of 19 mm, in a specimen ten times as large: share (%)"
    yield Comparison(claim, "The 36 mm specimen", share["2050-t8", 19], wide, _POINTS)

    reason = "The loads of configurations B and C are printed only as ranges"
    yield Unchecked("171 cases have shares of 30 to 100%, most often 70 to 75%", f"{_PAPER}, Figures 5 and 6", reason)
    yield Unchecked("Both states in a 160 mm M(T)", f"{_PAPER}, Figure 8", "Its loads are not printed")
    reason = "Neither their sizes nor their results are printed"
    yield Unchecked("The criterion holds for SENT specimens", f"{_PAPER}, section 5", reason)


@check(seconds=15)
def aluminium_layer() -> Iterator[Row]:
    """2050-T8 at 19 mm in the layer, after six releases two cycles apart; beside the paper, and beside WARP3D on the
    same model, as the `warp3d` topic describes. There the faces' penalty stiffness was 100 times a tip cell's."""
    layer = _grown("2050-t8", 19, 2 * 49.61, _LAYER | {"study.releases": 6})
    for (face, share), small, finite in zip(_faces(layer).items(), (52.4, 47.2), (47.0, 44.7), strict=True):
        yield Comparison(f"Share on the {face} (%)", WARP3D, small, share, absolute(1))
        claim = f"Finite strain does not raise it: share on the {face} (%)"
        yield Comparison(claim, f"{WARP3D}, finite strain", (finite, 100), share)
    traces = layer.tables["ctod_traces"]
    peak = float(traces[outputs.CTOD][traces["cycle"] == traces["cycle"][-1]].max())
    yield Comparison("Peak CTOD (µm)", WARP3D, 5.35, peak, percent(2))
    cause = "Our strains are small, and this opening is two thirds of the tip cell. With small strains WARP3D agrees."
    known = Known(5.43, cause, shown_by=Evidence("Peak CTOD (µm)"))
    yield Comparison("Peak CTOD with finite strain (µm)", f"{WARP3D}, finite strain", 5.95, peak, percent(2), known)
    for (face, share), found in zip(_faces(layer).items(), (51.82, 46.81), strict=True):
        claim, known = f"It is SSY: share on the {face} (%)", Unexplained(found, _AT_ODDS)
        yield Comparison(claim, f"{_PAPER}, section 2.2", _SSY, share, absolute(0.5), known)


@check(seconds=8)
def release_load() -> Iterator[Row]:
    """Ti-6Al-4V (HIP) at 19 mm in plane strain, released at a strain of 85.9% for 12 cells. The paper finds no
    effect of the load at release; one cycle in the 20 that a cell takes would be 5%."""
    study = {"kind": "crack-advance", "releases": 12, "critical_strain": 0.859}
    at_min, at_max = (
        _grown("ti6al4v-hip", 19, 44.05, {"study": study | {"release_at": end}, "specimen.state": "plane-strain"})
        for end in ("min", "max")
    )
    rates = [outcome.results[outputs.RATE] for outcome in (at_min, at_max)]
    yield Comparison(
        "Rate with release at maximum load, over minimum", f"{_PAPER}, section 2.1", 1, rates[1] / rates[0], percent(5)
    )
