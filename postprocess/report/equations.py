"""The equations of the laws and studies, as `mathml` reads them, and the keys that their symbols stand for."""

from typing import NamedTuple


class Equation(NamedTuple):
    """`symbols` is such as "coefficient C, exponent n"."""

    formula: str
    symbols: str = ""

    def symbol_of(self, key: str) -> str:
        """Empty if the key has none."""
        return dict(pair.split(" ", 1) for pair in self.symbols.split(", ") if pair).get(key, "")


_RATE = r"\frac{d a}{d N}"
_EFFECTIVE = r"threshold ΔK_o, threshold_exponent p, fracture_exponent q"
_STRAIN_LIFE = "strength_coefficient {σ′}_f, strength_exponent b, ductility_coefficient {ε′}_f, ductility_exponent c"
_WALKER_LIFE = "threshold t, coefficient A, exponent b"

# By a table of [material], and the name of its law if it has one
LAWS = {
    "growth paris": Equation(rf"{_RATE} = C \, ΔK^n", f"coefficient C, exponent n, {_EFFECTIVE}"),
    "growth newman": Equation(rf"{_RATE} = f(ΔK_eff)", f"rate f, {_EFFECTIVE}"),
    "growth walker": Equation(
        rf"{_RATE} = C \, (ΔK^m \, K_max^{{1-m}})^n", "coefficient C, exponent n, walker_exponent m"
    ),
    "growth nasgro": Equation(
        rf"{_RATE} = C (\frac{{1-f}}{{1-R}} ΔK)^n \frac{{(1 - ΔK_th / ΔK)^p}}{{(1 - K_max / K_c)^q}}",
        "coefficient C, exponent n, threshold_exponent p, fracture_exponent q, threshold ΔK_0, "
        "intrinsic_threshold ΔK_1, intrinsic_length a_0, stress_over_flow S_max / σ_0",
    ),
    "fracture two-parameter": Equation(r"K_Ie = K_F (1 - m \frac{S_n}{S_u})", "toughness K_F, ductility m"),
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
# How each kind of result is defined
DEFINITIONS = {
    "stationary": [("K from J", r"K = \sqrt{E′ J}"), ("In plane strain", r"E′ = \frac{E}{1 - ν^2}")],
    "crack-advance": [_CLOSURE, _SHARE],
    "growth-curve": [_MARCHING, _PARIS],
    "damage-history": [("Miner's rule, at each point ahead of the tip", r"∑_i \frac{n_i}{N_i} = 1")],
    "process-zone": [
        ("The zone, in plane strain", r"Δa = \frac{1}{3 π} (\frac{ΔK}{2 σ_0})^2"),
        ("Its life", r"\frac{ΔN}{N_f} + D_creep = 1"),
        ("Growth rate", rf"{_RATE} = \frac{{Δa}}{{ΔN}}"),
    ],
    "strip-yield": [("Opening ratio", r"\frac{K_op}{K_max}"), _EFFECTIVE_RANGE],
    "life": [("Stress intensity", r"K = Y \, S \sqrt{π a}"), _LIFE],
    "rates": [("Secant rate", rf"{_RATE} = \frac{{a_{{i+1}} - a_i}}{{N_{{i+1}} - N_i}}"), _PARIS],
    "ctod": [("Closure", r"U^* = \frac{P_op - P_min}{P_max - P_min}"), _SHARE],
    "convergence": [
        ("Order, with f₁ the finest", r"p = log_r \frac{f_3 - f_2}{f_2 - f_1}"),
        ("Extrapolated value", r"f_0 = f_1 + \frac{f_1 - f_2}{r^p - 1}"),
    ],
}


def equation_of(name: str, table: dict[str, object]) -> Equation | None:
    """That of a table of a material, with the factors that its keys add."""
    if table.keys() == set("abcd"):
        return _LOG_LINEAR
    law = table.get("law")
    equation = LAWS.get(f"{name} {law}" if law else name)
    if equation and _EFFECTIVE in equation.symbols:
        above = r"1 - (ΔK_o / ΔK)^p" if table.get("threshold") and table.get("threshold_exponent") else ""
        below = r"1 - (K_max / K_Ie)^q" if table.get("fracture_exponent") else ""
        rate = equation.formula.partition(" = ")[2] + f"[{above}]" * bool(above)
        return equation._replace(formula=rf"{_RATE} = \frac{{{rate}}}{{{below}}}" if below else f"{_RATE} = {rate}")
    return equation
