"""The equations of the laws and studies, as `mathml` reads them, and the keys that their symbols stand for."""

import re
from typing import Any, NamedTuple


class Equation(NamedTuple):
    """`formula` may have several lines. `symbols` is such as "coefficient C, exponent n"."""

    formula: str
    symbols: str = ""

    def symbol_of(self, key: str) -> str:
        """Empty if the key has none."""
        return dict(pair.split(" ", 1) for pair in self.symbols.split(", ") if pair).get(key, "")


_RATE = r"\frac{d a}{d N}"
_EFFECTIVE = r"threshold ΔK_o, threshold_exponent p, fracture_exponent q"
_TENSILE_PART = r"ΔK = K_max - max(K_min, 0)"
_OPEN_PART = r"ΔK_eff = K_max - max(K_op, K_min)"
_STRAIN_LIFE = "strength_coefficient {σ′}_f, strength_exponent b, ductility_coefficient {ε′}_f, ductility_exponent c"
_WALKER_LIFE = "threshold t, coefficient A, exponent b"

# By a table of [material], and the name of its law if it has one
LAWS = {
    "growth paris": Equation(rf"{_RATE} = C \, ΔK^n", f"coefficient C, exponent n, {_EFFECTIVE}"),
    "growth newman": Equation(rf"{_RATE} = f(ΔK)", f"rate f, {_EFFECTIVE}"),
    "growth walker": Equation(
        rf"{_RATE} = C \, (ΔK^m \, K_max^{{1-m}})^n" + f"\n{_TENSILE_PART}",
        "coefficient C, exponent n, walker_exponent m",
    ),
    "growth nasgro": Equation(
        rf"{_RATE} = C (\frac{{1-f}}{{1-R}} ΔK)^n \frac{{(1 - ΔK_th / ΔK)^p}}{{(1 - K_max / K_c)^q}}" + "\n"
        r"ΔK_th = ΔK_0 \sqrt{\frac{a}{a + a_0}} [\frac{(1 - A_0)(1 - R)}{1 - f}]^{1 + C_th R}" + "\n"
        r"f = K_op / K_max, \, \, A_0 = f(R = 0), \, \, ΔK_1 = ΔK_0 (1 - A_0)^{1 + C_th^+}",
        "coefficient C, exponent n, threshold_exponent p, fracture_exponent q, threshold ΔK_0, "
        "intrinsic_threshold ΔK_1, intrinsic_length a_0, stress_over_flow S_max / σ_0, "
        "threshold_fanning C_th^+, negative_threshold_fanning C_th^-",
    ),
    "fracture two-parameter": Equation(
        r"K_Ie = K_F (1 - m \frac{S_n}{S_u}) min(1, \frac{σ_ys}{S_n})", "toughness K_F, ductility m"
    ),
    "isotropic voce": Equation(r"Y = Y_0 + (Y_sat - Y_0)(1 - e^{-b p})", "yield_stress Y_0, saturation Y_sat, rate b"),
    "isotropic swift": Equation(r"Y = C [(Y_0 / C)^{1/n} + p]^n", "yield_stress Y_0, coefficient C, exponent n"),
    "kinematic": Equation(r"d X = γ \, (X_sat \, n - X) \, d p", "rate γ, saturation X_sat"),
    "cyclic_curve": Equation(r"σ_a = K′ \, ε_pa^{n′}", "coefficient K′, exponent n′"),
    "fatigue walker-stress": Equation(
        r"\frac{Δσ^m \, σ_max^{1-m}}{σ_UTS} - t = A \, N^b", f"walker_exponent m, {_WALKER_LIFE}"
    ),
    "fatigue walker-strain": Equation(
        r"\frac{σ_max}{E} (\frac{E \, Δε}{σ_max})^w - t = A \, N^b", f"walker_exponent w, {_WALKER_LIFE}"
    ),
    "fatigue coffin-manson": Equation(
        r"\frac{Δε}{2} = \frac{{σ′}_f - σ_mean}{E} (2 N)^b + {ε′}_f (2 N)^c", _STRAIN_LIFE
    ),
    "fatigue smith-watson-topper": Equation(
        r"σ_max \frac{Δε}{2} = \frac{{σ′}_f^2}{E} (2 N)^{2 b} + {σ′}_f {ε′}_f (2 N)^{b+c}", _STRAIN_LIFE
    ),
    "creep theta-projection": Equation(r"ε = θ_1 (1 - e^{-θ_2 t}) + θ_3 (e^{θ_4 t} - 1)"),
    "creep norton": Equation(
        r"\frac{d ε}{d t} = A (\frac{σ}{σ_0})^n exp[-\frac{Q}{R} (\frac{1}{T} - \frac{1}{T_0})]",
        "rate A, stress σ_0, exponent n, temperature T_0, activation_energy Q",
    ),
}
_LOG_LINEAR = Equation(r"log_10 \, x = a + b \, σ + c \, T + d \, σ \, T")

_PARIS = ("The Paris fit", rf"{_RATE} = C \, ΔK^n")
_CLOSURE = ("Closure", r"U^* = \frac{K_op - K_min}{K_max - K_min}")
_SHARE = ("Elastic share", r"\frac{Δδ_e}{Δδ_e + Δδ_p}")
_EFFECTIVE_RANGE = ("Effective range", r"ΔK_eff = K_max - K_op")
_LIFE = ("Life", r"N = ∫_{a_0}^{a_f} \frac{d a}{d a / d N}")
_MARCHING = ("Marching, in steps of s", rf"{_RATE} = s ∑_i \frac{{1}}{{N(x_i)}}")
# How each kind of result is defined: by its study, its series, or its method of reduction
DEFINITIONS = {
    "stationary": [
        ("K from J", r"K = \sqrt{E′ J}"),
        ("In plane stress", "E′ = E"),
        ("In plane strain and 3D", r"E′ = \frac{E}{1 - ν^2}"),
    ],
    "crack-advance": [_CLOSURE, _SHARE],
    "growth-curve": [_MARCHING, _PARIS],
    "damage-history": [("Miner's rule, at each point ahead of the tip", r"∑_i \frac{n_i}{N_i} = 1")],
    "process-zone": [
        ("The zone, in plane strain", r"Δa = \frac{1}{3 π} (\frac{ΔK}{2 σ_0})^2"),
        ("In plane stress", r"Δa = \frac{1}{π} (\frac{ΔK}{2 σ_0})^2"),
        ("Its life", r"\frac{ΔN}{N_f} + D_creep = 1"),
        ("Growth rate", rf"{_RATE} = \frac{{Δa}}{{ΔN}}"),
    ],
    "strip-yield": [("Opening ratio", r"\frac{K_op}{K_max}"), _EFFECTIVE_RANGE],
    "life": [("Stress intensity", r"K = Y \, S \sqrt{π a}"), _LIFE],
    "secant": [("Secant rate", rf"{_RATE} = \frac{{a_{{i+1}} - a_i}}{{N_{{i+1}} - N_i}}")],
    "polynomial": [
        ("Parabola fitted round reading i", r"a = b_0 + b_1 (N - N_i) + b_2 (N - N_i)^2"),
        ("Its rate", rf"{_RATE} = b_1"),
    ],
    "rates": [_PARIS],
    "ctod": [("Closure", r"U^* = \frac{P_op - P_min}{P_max - P_min}"), _SHARE],
    "convergence": [
        ("Order, with f₁ the finest", r"p = log_r \frac{f_3 - f_2}{f_2 - f_1}"),
        ("Extrapolated value", r"f_0 = f_1 + \frac{f_1 - f_2}{r^p - 1}"),
    ],
}


def definitions_of(study: str, series: str | None, options: dict[str, Any]) -> list[tuple[str, str]]:
    """Each with its name. `options` are those of a fit or a reduction."""
    kinds = (options.get("reduction", {}).get("method"), study, series)
    return [definition for kind in kinds for definition in DEFINITIONS.get(kind or "", ())]


def equation_of(name: str, table: dict[str, object], has_closure: bool = False) -> Equation | None:
    """That of a table of a material, with the factors that its keys add. `has_closure` if the study chose a model."""
    if table.keys() == set("abcd"):
        return _LOG_LINEAR
    law = table.get("law")
    equation = LAWS.get(f"{name} {law}" if law else name)
    if not equation or _EFFECTIVE not in equation.symbols:
        return equation
    rate = equation.formula.partition(" = ")[2]
    if table.get("threshold") and table.get("threshold_exponent"):
        rate += "[1 - (ΔK_o / ΔK)^p]"
    if table.get("fracture_exponent"):
        rate = rf"\frac{{{rate}}}{{1 - (K_max / K_Ie)^q}}"
    if table.get("threshold"):
        rate += r", \, \, ΔK > ΔK_o"
    if has_closure or law == "newman" or table.get("constraint"):
        rate = re.sub("ΔK(?!_)", "ΔK_eff", rate)
        return equation._replace(formula=f"{_RATE} = {rate}\n{_OPEN_PART}")
    return equation._replace(formula=f"{_RATE} = {rate}\n{_TENSILE_PART}")
