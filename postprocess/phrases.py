"""The field's spelling of the words in names and keys."""

_PHRASES = {
    "effective delta k": "ΔKeff",
    "delta k": "ΔK",
    "k max": "Kmax",
    "j max": "J at maximum load",
    "k residual": "residual K",
    "k open": "Kop",
    "k close": "Kcl",
    "ctod elastic": "elastic CTOD range",
    "ctod plastic": "plastic CTOD range",
    "ctod max": "CTOD at maximum load",
    "ctod min": "CTOD at minimum load",
    **{
        f"{name} {end}": f"{name} at {word} load"
        for name in ("stress", "strain", "displacement", "force")
        for end, word in (("max", "maximum"), ("min", "minimum"))
    },
    **{f"theta{number}": f"θ{subscript}" for number, subscript in enumerate("₁₂₃₄", start=1)},
    "equation opening ratio": "opening ratio by Newman's equation",
    "displacement opening ratio": "opening ratio by displacement",
    "mises": "von Mises",
    "gci": "GCI",
    "rms": "RMS",
    "run outs": "run-outs",
    "run out": "run-out",
    "ctod": "CTOD",
    "k": "K",
    "j": "J",
    "e647": "E647",
    "paris": "Paris",
    "poissons": "Poisson's",
    "walker": "Walker",
    "youngs": "Young's",
    "log10": "log₁₀",
    "dowling": "Dowling",
    "ritchie": "Ritchie",
}


def spelt_out(name: str) -> str:
    """A name as words: "Final Kmax" for `final_k_max`."""
    words = f" {name.replace('_', ' ')} "
    for phrase, symbol in _PHRASES.items():
        words = words.replace(f" {phrase} ", f" {symbol} ")
    words = words.replace(" percent ", "% ").strip()
    return words[:1].upper() + words[1:] if words[:1].isascii() else words
