"""HTML that is built so that text stays text: whatever is not `Html` is escaped."""

import re
from collections.abc import Iterable
from html import escape


class Html(str):
    """Markup that is known to be safe."""


type Content = str | Iterable[Content] | None

_SYMBOL = r"(?<![\w.-])(Δ?K|[SP]|[σε]′?)(max|min|mean|eff|op|cl|th|(?<=K)II?|(?<=′)f)(?![\w-]|\.\w)"
_POWER = r"(?<![\w/.-])(-?\d+(?:\.\d+)?)e([-+]?\d+)(?![\w/-]|\.\w)"
_EXPONENT = r"(?<=[\w)])\^(?:\(([^()]+)\)|(-?\w+(?:\.\d+)?′?))"
_MINUS = r"(?<![^\s(])-(?=\d)"
_TYPESET = re.compile(rf'`([^`]*)`|("[^"]*")|{_SYMBOL}|{_POWER}|{_EXPONENT}|({_MINUS})')


def joined(content: Content) -> Html:
    """Texts and markup, one after the other."""
    if isinstance(content, str):
        return content if isinstance(content, Html) else Html(escape(content))
    return Html("".join(map(joined, content or ())))


def tag(name: str, *content: Content, **attributes: str | bool) -> Html:
    """An element. Write `class_` for class; an attribute that is False or empty is left out."""
    given = "".join(
        f" {key.rstrip('_')}" + ("" if value is True else f'="{escape(str(value))}"')
        for key, value in attributes.items()
        if value
    )
    return Html(f"<{name}{given}>" + ("" if name == "img" else f"{joined(content)}</{name}>"))


def prose(text: str) -> Html:
    """A message with its keys, subscripts and powers set as such. What is in quotes stays as it is."""
    pieces: list[Content] = []
    start = 0
    for found in _TYPESET.finditer(text):
        code, quoted, letter, subscript, digits, power, bracketed, exponent, minus = found.groups()
        pieces.append(text[start : found.start()])
        if letter:
            pieces += [letter, tag("sub", subscript)]
        elif digits:
            pieces += [f"{digits}×10".replace("-", "−"), tag("sup", str(int(power)).replace("-", "−"))]
        elif bracketed or exponent:
            pieces.append(tag("sup", (bracketed or exponent).replace("-", "−")))
        elif minus:
            pieces.append("−")
        else:
            pieces.append(quoted or tag("code", code))
        start = found.end()
    return joined([*pieces, text[start:]])
