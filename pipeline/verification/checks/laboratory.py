"""`striation rates` and `striation ctod` on records whose answer has a closed form, and `striation fit` on synthetic
tables made from known constants by separate code (only Newman's opening equation is shared). The estimates and their
uncertainties are also set beside independent regressions.
"""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from striation.fitting.job import Fitted, Job
from striation.fitting.material_file import MaterialFile
from striation.fitting.runner import fit_material
from striation.inputs import outputs
from striation.inputs.measurements.conditions import read_conditions
from striation.inputs.table import open_table
from striation.inputs.units import MM_PER_M
from striation.lab.ctod import reduce_ctod
from striation.lab.rates import reduce_rates
from striation.outcome import Outcome
from striation.postprocess.error_bars import UNCERTAINTY
from striation.postprocess.labels import label
from striation.solvers.life.opening import opening_ratio
from striation.verification.claims import Comparison, Row, Unchecked, absolute, check, percent
from striation.verification.references import synthetic_coupons as coupons
from striation.verification.references import synthetic_cracks as cracks
from striation.verification.references.synthetic_coupons import ALLOY, MODULUS, as_csv

TITLE = "Laboratory data: reductions and fits"
COMPARES = "Data reduction and fits, with closed forms and data made from known constants"

_MADE = "Constants of the synthetic data"
_LOOP, _SHARES = "Closed form of the loop", {outputs.ELASTIC_SHARE: 80, outputs.CLOSURE: 30}
_STRAIN_LIFE = {
    "strength_coefficient_MPa": 1100,
    "strength_exponent": -0.09,
    "ductility_coefficient": 0.5,
    "ductility_exponent": -0.6,
}


@contextmanager
def _files(*texts: str) -> Iterator[list[Path]]:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{number}.csv") for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        yield paths


def _fit(kind: str, *texts: str, material: Any = None, held: Any = None, **options: Any) -> tuple[Fitted, MaterialFile]:
    file, flags = MaterialFile(None, material or {}), {key.replace("_", "-"): value for key, value in options.items()}
    with _files(*texts) as paths:
        return fit_material(Job(kind, paths, file.material(), held or {}, flags), file), file


def _rows(fitted: Fitted) -> dict[str, dict[str, Any]]:
    return {row["parameter"]: row for row in fitted.parameters}


def _recovered(name: str, fitted: Fitted, truth: Mapping[str, float], within: float) -> Iterator[Row]:
    rows = _rows(fitted)
    for key, value in truth.items():
        yield Comparison(f"{name}: {label(key)}", _MADE, value, rows[key]["value"], percent(within))
    worst = max(abs(rows[key]["value"] - value) / rows[key][outputs.STANDARD_ERROR] for key, value in truth.items())
    yield Comparison(f"{name}: the largest error, in standard errors", "Normal distribution", (0, 4), worst)


def _scattered(cycles: Any) -> Any:
    return cycles * 10 ** np.random.default_rng(4).normal(0, 0.05, len(cycles))


def _rates(cycles: Any, lengths: Any, method: str) -> Outcome:
    test = read_conditions(None, {"kind": "centre-crack", "width": "100 m"}, f"{cracks.STRESS_RANGE} MPa", 0, None)
    with _files(as_csv("Cycles,Crack length (mm)", cycles, lengths)) as (path,):
        return reduce_rates(open_table(path), test, method)


def _ctod(loads: Any, ctod: Any) -> dict[str, Any]:
    with _files(cracks.ctod_table(loads, ctod)) as (path,):
        return reduce_ctod(open_table(path)).results


@check(seconds=0.2, quick=True)
def growth_rates() -> Iterator[Row]:
    """A crack in a wide plate grows from 5 to 15 mm by a Paris law, and is read exactly 100 times."""
    cycles, source = np.linspace(0, 3e5, 101), "Closed form of a(N)"
    for method in ("secant", "polynomial"):
        outcome, name = _rates(cycles, cracks.paris_lengths(cycles), method), f"{method.capitalize()} method"
        rates, results = outcome.tables["rates"], outcome.results
        over = MM_PER_M * rates[outputs.RATE] / cracks.paris_rate(rates[outputs.CRACK_LENGTH])
        worst = over[np.abs(over - 1).argmax()]
        yield Comparison(f"{name}: the worst rate over the true one", source, 1, worst, percent(0.2))
        yield Comparison(f"{name}: Paris exponent", source, 3, results[outputs.PARIS_EXPONENT], percent(0.2))
        found = results[outputs.PARIS_COEFFICIENT]
        yield Comparison(f"{name}: Paris coefficient (m/cycle)", source, cracks.PARIS_COEFFICIENT, found, percent(1))


@check(seconds=0.1, quick=True)
def seven_point_formula() -> Iterator[Row]:
    """Seven uneven, noisy readings, through the standard's formula with numpy's polynomial fit."""
    random = np.random.default_rng(1)
    cycles = 1e6 + np.cumsum(random.integers(500, 9000, 7))
    lengths = (10 + 1e-4 * (cycles - 1e6) + random.normal(0, 0.05, 7)).round(3)
    middle, half_span = (cycles[0] + cycles[-1]) / 2, (cycles[-1] - cycles[0]) / 2
    b2, b1, b0 = np.polyfit((cycles - middle) / half_span, lengths, 2)
    x, rates = (cycles[3] - middle) / half_span, _rates(cycles, lengths, "polynomial").tables["rates"]
    expected = {
        outputs.CRACK_LENGTH: b0 + b1 * x + b2 * x**2,
        outputs.RATE: (b1 + 2 * b2 * x) / half_span / MM_PER_M,
    }
    for key, value in expected.items():
        yield Comparison(label(key), "ASTM E647, incremental polynomial", value, rates[key][0], percent(1e-6))


@check(seconds=0.6, quick=True)
def ctod_split() -> Iterator[Row]:
    """Eight loops of known parts: clean, and then with an offset and noise of 1% of the range."""
    random, (loads, ctod) = np.random.default_rng(4), cracks.ctod_loops(8)
    clean, noisy = _ctod(loads, ctod), _ctod(loads, ctod - 3 + random.normal(0, 0.01, len(ctod)))
    for key, value in _SHARES.items():
        yield Comparison(f"Clean: {label(key)}", _LOOP, value, clean[key], absolute(0.01))
        yield Comparison(f"Noisy: {label(key)}", _LOOP, value, noisy[key], absolute(3))
    yield Unchecked("The division of a measured trace", "Digital image correlation", "No such record is at hand.")


@check(seconds=2)
def ctod_uncertainty() -> Iterator[Row]:
    """25 single loops, each with noise of 1.5% of the range."""
    random, (loads, ctod) = np.random.default_rng(4), cracks.ctod_loops()
    repeats = [_ctod(loads, ctod + random.normal(0, 0.015, len(ctod))) for _ in range(25)]
    for key, value in _SHARES.items():
        score = np.sqrt(np.mean([((found[key] - value) / found[UNCERTAINTY + key]) ** 2 for found in repeats]))
        yield Comparison(f"{label(key)}: r.m.s. error over stated uncertainty", _LOOP, 1, score, absolute(0.5))


@check(seconds=1, quick=True)
def regression() -> Iterator[Row]:
    """Without a threshold, log N of the Walker–Basquin law is linear in log σ, so SciPy can fit the same 12 lives.

    With run-outs and only the coefficient free, 400 lives at one stress are a censored normal sample.
    """
    stress, held = np.linspace(700, 1100, 12).round(), {"threshold": 0, "walker_exponent": 0.5}
    cycles = _scattered((stress / coupons.STRENGTH / 4) ** (1 / -0.18)).round()
    header = "Max stress (MPa),Cycles,Run-out"
    text = as_csv(header, stress, cycles, ["no"] * 12)
    fitted = _fit("walker-stress", text, material=ALLOY, held=dict(held), ratio=0.0)[0]
    line, row = stats.linregress(np.log10(stress), np.log10(cycles)), _rows(fitted)["exponent"]
    source, reach = "scipy.stats.linregress", stats.t.ppf(0.975, 10) * line.stderr
    yield Comparison("Exponent", source, 1 / line.slope, row["value"], percent(0.01))
    yield Comparison(
        "Its standard error", source, line.stderr / line.slope**2, row[outputs.STANDARD_ERROR], percent(0.1)
    )
    width = 1 / (line.slope - reach) - 1 / (line.slope + reach)
    yield Comparison(
        "The width of its 95% interval", source, width, row[outputs.HIGH_95] - row[outputs.LOW_95], percent(1)
    )

    lives = np.minimum(np.round(10 ** np.random.default_rng(0).normal(6, 0.3, 400)), 1.25e6)
    stopped, held = lives == 1.25e6, held | {"exponent": -0.2}
    text = as_csv(header, np.full(400, 800), lives, np.where(stopped, "yes", "no"))
    fitted = _fit("walker-stress", text, material=ALLOY, held=held, ratio=0.0)[0]
    mean, scatter = stats.norm.fit(stats.CensoredData.right_censored(np.log10(lives), stopped))
    source, median = "scipy.stats.norm.fit", fitted.tables["data"][outputs.PREDICTED_CYCLES][0]
    yield Comparison("With run-outs: median life (cycles)", source, 10**mean, median, percent(0.5))
    found = fitted.results["scatter_in_log10_life"]
    yield Comparison("With run-outs: scatter in log₁₀ life", source, scatter, found, percent(1))


@check(seconds=1, quick=True)
def hardening() -> Iterator[Row]:
    """A tensile curve with noise of 2 MPa, and five of the first 20 loops at two amplitudes with noise of 4 MPa."""
    random = np.random.default_rng(1)
    fitted = _fit("tensile", coupons.tensile_table(random), law="voce")[0]
    yield from _recovered("Tensile", fitted, {"youngs_modulus_MPa": MODULUS} | coupons.VOCE, 1)
    strength = _rows(fitted)["tensile_strength_MPa"]["value"]
    yield Comparison("Tensile: Tensile strength (MPa)", _MADE, coupons.STRENGTH, strength, percent(0.2))
    terms, recorded = [(900, 100), (80, 150)], (1, 2, 5, 10, 20)
    texts = [
        coupons.loops_table(random, lambda p: 380 - 80 * np.exp(-8 * p), terms, amplitude, recorded)
        for amplitude in (0.004, 0.015)
    ]
    truth = {"yield_stress_MPa": 300, "saturation_MPa": 380, "rate": 8}
    for number, (rate, top) in enumerate(terms, 1):
        truth |= {f"back_stress_{number}_rate": rate, f"back_stress_{number}_saturation_MPa": top}
    yield from _recovered("Loops", _fit("loops", *texts, back_stresses=2)[0], truth, 10)


@check(seconds=4)
def fatigue_laws() -> Iterator[Row]:
    """1,500 load- and strain-controlled tests with run-outs, 900 strain-controlled ones, and 60 with measured loops.

    The lives scatter by 0.1 in log₁₀ N in the first set, and by 0.05 in the others. The Walker–Basquin threshold
    needs so many: with 240 tests its standard error is still a tenth of its value.
    """
    fitted = _fit("walker-stress", coupons.lcf_table(np.random.default_rng(5), 100), material=ALLOY)[0]
    yield from _recovered("Walker–Basquin", fitted, coupons.WALKER, 15)

    peak, ratio = np.tile(np.geomspace(0.004, 0.02, 300), 3), np.repeat([-1, 0, 0.5], 300)
    high, span = np.array([coupons.first_loop(*test)[0] for test in zip(peak, ratio, strict=True)]), peak * (1 - ratio)
    cycles = _scattered((((high / MODULUS) ** 0.4 * span**0.6 - 0.002) / 0.1) ** (1 / -0.35))
    fitted = _fit(
        "walker-strain", as_csv("Strain range [%],R,Nf", 100 * span, ratio, cycles), material=ALLOY, cycles=1
    )[0]
    truth = {"walker_exponent": 0.6, "threshold": 0.002, "coefficient": 0.1, "exponent": -0.35}
    yield from _recovered("Walker strain", fitted, truth, 10)

    reversals = np.geomspace(100, 1e7, 60)
    stress, means = 1100 * reversals**-0.09, 120.0 * (np.arange(60) % 2)
    strain = stress / MODULUS + 0.5 * reversals**-0.6
    header = "Strain amplitude (%),Stress amplitude (MPa),Mean stress (MPa),Reversals"
    for name, kind, strains, mean in (
        ("Coffin–Manson, no mean stress", "coffin-manson", strain, 0 * means),
        ("Coffin–Manson with Morrow", "coffin-manson", strain - means / MODULUS * reversals**-0.09, means),
        ("Smith–Watson–Topper", "smith-watson-topper", strain * stress / (stress + means), means),
    ):
        text = as_csv(header, 100 * strains, stress, mean, _scattered(reversals))
        yield from _recovered(name, _fit(kind, text, material=ALLOY)[0], _STRAIN_LIFE, 8)
    yield Unchecked(
        "The strain-life constants of SAE 1137",
        "Williams, Lee and Rilly 2003",
        "The tests are not distributed with Striation; the page on fitting gives the comparison.",
    )


@check(seconds=23)
def intervals() -> Iterator[Row]:
    """100 repeats of the tutorial's 30 fatigue tests. Chance alone moves each share by 2.2 (one standard deviation)."""
    random = np.random.default_rng(0)
    fits = [_rows(_fit("walker-stress", coupons.lcf_table(random), material=ALLOY)[0]) for _ in range(100)]
    for key, value in coupons.WALKER.items():
        held = sum(rows[key][outputs.LOW_95] <= value <= rows[key][outputs.HIGH_95] for rows in fits)
        yield Comparison(f"{label(key)}: 95% intervals that hold the truth (%)", "Definition", 95, held, absolute(4.4))


@check(seconds=1, quick=True)
def creep_and_cracks() -> Iterator[Row]:
    """Six creep curves, 1,800 growth rates at three ratios with loss of constraint, and 20 panels pulled to failure."""
    creep: Any = (
        _fit("theta-projection", coupons.creep_table(np.random.default_rng(6)), ruptured=True)[1].material().creep
    )
    truth, found = coupons.thetas(650, 773.15), np.multiply(creep.thetas(650, 773.15), [1, 3600, 1, 3600])
    for name, value, result in zip(("θ1", "θ2 (1/h)", "θ3", "θ4 (1/h)"), truth, found, strict=True):
        yield Comparison(f"Creep between the tests, at 650 MPa and 500 °C: {name}", _MADE, value, result, percent(6))
    rupture, found = truth[0] + truth[2] * np.expm1(2.2), creep.failure_strain.at(650, 773.15)
    yield Comparison("Creep: the strain at rupture there", _MADE, rupture, float(found), percent(2))

    decades, effective = np.arange(-10, -4.5), np.array([2, 2.6, 4.5, 9, 20, 40])
    log_rate, ratio = np.tile(np.linspace(-10, -5, 600), 3), np.repeat([-1, 0.1, 0.7], 600)
    opening = [
        opening_ratio(*state, 0.2) for state in zip(ratio, np.interp(log_rate, [-8, -6], [2.4, 1.3]), strict=True)
    ]
    delta_k = np.exp(np.interp(log_rate, decades, np.log(effective))) * (1 - ratio) / (1 - np.array(opening))
    rate = 10 ** (log_rate + np.random.default_rng(7).normal(0, 0.06, 1800))
    text = as_csv("R,ΔK (MPa√m),da/dN (m/cycle)", ratio, delta_k, rate)
    fitted = _fit("growth", text, constraint_rates="1e-8 m/cycle, 1e-6 m/cycle")[0]
    yield from _recovered("Growth", fitted, {"constraint": 2.4, "final_constraint": 1.3}, 4)
    law = fitted.keys["growth"]
    for decade, value in zip(decades[1:-1], effective[1:-1], strict=True):
        result = np.exp(np.interp(decade, np.log10(law["rate"]), np.log(law["delta_k"])))
        yield Comparison(f"Growth: ΔKeff at {10**decade:.0e} m/cycle (MPa√m)", _MADE, value, result, percent(4))

    text = cracks.fracture_table(np.random.default_rng(8))
    fitted = _fit("fracture", text, material=cracks.PANEL_STRENGTHS, specimen="centre-crack")[0]
    yield from _recovered("Fracture", fitted, cracks.FRACTURE, 4)
