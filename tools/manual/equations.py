"""A hook of MkDocs that typesets the $…$ of a page as MathML, which browsers draw with no script."""

import html
import logging
import re

from latex2mathml.converter import convert

_MARKED = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
_log = logging.getLogger("mkdocs.hooks.equations")
# Where browsers would set the converter's MathML worse than TeX does: first in the source, then in the result.
_BEFORE = [
    (r"(\\?[A-Za-z]+)(_\w)?'", r"{\1\\text{′}}\2"),  # a prime is raised already
    (r"\\(ln|cos|tan)\b", r"\\,\\\1\\,"),
]
_AFTER = [
    (r"<mo>([()\[\]|]|&#x000(?:2[89]|5[BD]|7C);)</mo>", r'<mo stretchy="false">\1</mo>'),
    (r"<mo[^>]*>(?:/|&#x0002F;)</mo>", '<mo stretchy="false" lspace="0" rspace="0">/</mo>'),
    (r"<mi>&#x00394;</mi>", '<mi mathvariant="normal">Δ</mi>'),
]


def on_page_content(text, page, **_):
    def typeset(found):
        tag, latex = found[1], html.unescape(found[2]).strip()
        mathml = convert(_tidied(latex, _BEFORE), display="block" if tag == "div" else "inline")
        if unknown := re.search(r"\\\w+", mathml):
            _log.warning("%s: %s cannot be typeset, in %s", page.file.src_uri, unknown[0], latex)
        return f'<{tag} class="equation">{_tidied(mathml, _AFTER)}</{tag}>'

    return _MARKED.sub(typeset, text)


def _tidied(text, changes):
    for pattern, replacement in changes:
        text = re.sub(pattern, replacement, text)
    return text
