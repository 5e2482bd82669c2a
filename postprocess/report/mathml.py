r"""Equations as MathML, which browsers set without a script or a network.

They are written in a little of TeX: `_`, `^`, braces, brackets, `\frac`, `\sqrt`, and `\,` for a thin space.
A run of Latin letters is one name, so symbols that multiply stand apart.
"""

import re

from striation.postprocess.report.markup import Html, tag

_TOKENS = re.compile(r"\\(?:[a-z]+|,)|[A-Za-z]+|\d+(?:\.\d+)?|\S")
_CLOSING = {"{": "}", "(": ")", "[": "]"}
_ARGUMENTS = {r"\frac": ("mfrac", 2), r"\sqrt": ("msqrt", 1)}
_SCRIPTS = {"_": "msub", "^": "msup", "_^": "msubsup"}


def mathml(equation: str, block: bool = True) -> Html:
    """One `math` element."""
    tokens = _TOKENS.findall(equation)[::-1]
    return tag("math", _row(tokens, None), display="block" * block)


def _row(tokens: list[str], closing: str | None) -> list[Html]:
    items = []
    while tokens and tokens[-1] != closing:
        parts, marks = [_atom(tokens)], ""
        while tokens and tokens[-1] in _SCRIPTS:
            marks += tokens.pop()
            parts.append(_atom(tokens))
        items.append(tag(_SCRIPTS[marks], parts) if marks else parts[0])
    if closing:
        tokens.pop()
    return items


def _atom(tokens: list[str]) -> Html:
    token = tokens.pop()
    if token in _CLOSING:
        inside = _row(tokens, _CLOSING[token])
        if token == "{":
            return tag("mrow", inside)
        grows = "true" if any("<mfrac" in item for item in inside) else "false"
        return tag("mrow", tag("mo", token, stretchy=grows), inside, tag("mo", _CLOSING[token], stretchy=grows))
    if token in _ARGUMENTS:
        name, count = _ARGUMENTS[token]
        return tag(name, [_atom(tokens) for _ in range(count)])
    if token == r"\,":
        return tag("mspace", width="0.17em")
    if token[0].isdigit():
        return tag("mn", token)
    if token in ("Δ", "d", "/", "%"):  # upright, and with no space round them
        return tag("mi", token, mathvariant="normal")
    return tag("mi", token) if token.isalpha() else tag("mo", token.replace("-", "−"))
