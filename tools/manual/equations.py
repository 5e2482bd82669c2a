"""A hook of MkDocs that typesets the $…$ of a page as MathML, which browsers draw with no script."""

import html
import logging
import re

from latex2mathml.converter import convert

_MARKED = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
_log = logging.getLogger("mkdocs.hooks.equations")


def on_page_content(text, page, **_):
    def typeset(found):
        tag, latex = found[1], html.unescape(found[2]).strip()
        mathml = convert(latex, display="block" if tag == "div" else "inline")
        if unknown := re.search(r"\\\w+", mathml):
            _log.warning("%s: %s cannot be typeset, in %s", page.file.src_uri, unknown[0], latex)
        # Or browsers stretch a plain bracket to the tallest thing in its row.
        mathml = re.sub(r"<mo>([()\[\]|/]|&#x000(?:2[89F]|5[BD]|7C);)</mo>", r'<mo stretchy="false">\1</mo>', mathml)
        mathml = re.sub(r"<mo[^>]*>(?:/|&#x0002F;)</mo>", '<mo stretchy="false" lspace="0" rspace="0">/</mo>', mathml)
        mathml = mathml.replace("<mi>&#x00394;</mi>", '<mi mathvariant="normal">Δ</mi>')
        return f'<{tag} class="equation">{mathml}</{tag}>'

    return _MARKED.sub(typeset, text)
