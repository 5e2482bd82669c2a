"""The keys of a case file in words: "Peak load" for `loading.max`."""

from striation.inputs.schema.overrides import key_parts
from striation.postprocess.phrases import spelt_out

# By the last name of a key, or by the last two, where its name alone is not the field's term
_WORDS = {
    "study.kind": "Study",
    "specimen.kind": "Specimen",
    "material.name": "Material",
    "max": "Peak load",
    "min": "Minimum load",
    "ratio": "Load ratio R",
    "at": "At a crack length of",
    "scale": "Load scale",
    "state": "Stress state",
    "ends": "Loaded ends",
    "tension_ratio": "Tension over the load",
    "bending_ratio": "Bending over the load",
    "bearing_ratio": "Bearing over the load",
    "hold": "Hold at peak load",
    "hold_at_min": "Hold at minimum load",
    "tip_size": "Element size at the tip",
    "grading": "Mesh grading",
    "layers": "Layers along the front",
    "increments": "Increments in a half cycle",
    "releases": "Node releases",
    "max_cycles": "Cycle limit",
    "max_stabilising_cycles": "Limit of stabilising cycles",
    "ctod_distance": "CTOD distance behind the tip",
    "closure": "Closure model",
    "constraint": "Constraint factor α",
    "elements": "Strips",
    "fit_flaw": "Fit the flaw to any S–N data",
    "sn_peaks": "Peaks of the S–N curve",
    "sn_data": "S–N data",
    "growth.delta_k": "ΔKeff",
    "half": "Readings are of one face",
    "lag": "Lag, in rows",
    "cracks": "Number of cracks",
    "stand_in": "Stand-in",
    "k_unit": "Constants are for K in",
    "rate_unit": "Constants are for growth in",
    "isotropic": "Isotropic hardening",
    "kinematic": "Back stress",
    "growth": "Growth law",
    "fatigue": "Fatigue law",
    "creep": "Creep law",
    "fracture": "Fracture criterion",
    "overloads": "Overload",
    "underloads": "Underload",
    "steps": "Load step",
    "blocks": "Block",
    "measured": "Measured data",
    "convergence": "Convergence study",
}
_PROPER = ("Paris", "Young", "Poisson", "Walker", "Wheeler", "Willenborg", "Dowling", "Ritchie")


def own_words(dotted: str) -> str:
    """Those of its last name, for a reader who knows which table it is in."""
    parts = key_parts(dotted)
    return _WORDS.get(".".join(parts[-2:])) or _WORDS.get(parts[-1]) or spelt_out(parts[-1])


def key_words(dotted: str) -> str:
    """With the tables that it lies within, but for the outermost: "Overload 1, peak load"."""
    parts = key_parts(dotted)
    if len(parts) < 3:
        return own_words(dotted)
    words = ""
    for part in parts[1:]:
        words += f" {part}" if part.isdecimal() else f", {in_sentence(own_words(part))}" if words else own_words(part)
    return words.removesuffix(", law")


def in_sentence(words: str) -> str:
    """Without the capital that begins a label, unless it is a symbol's or a name's."""
    first = words.split(" ")[0].rstrip(",")
    is_word = (
        first[1:].isalpha() and first[1:].islower() and first[:1].isascii() and first not in ("Kmax", "Kop", "Kcl")
    )
    return words[0].lower() + words[1:] if is_word and not first.startswith(_PROPER) else words
