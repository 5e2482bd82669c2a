"""Lets a notebook show a figure that pyplot does not know of, whatever the backend."""

import io
from functools import partial

from matplotlib.figure import Figure

_DOTS_PER_INCH, _SHARPNESS = 100, 2


def shown_inline(figure: Figure) -> Figure:
    """The figure itself. It is drawn each time that it is shown, so with any edits."""
    figure._repr_png_ = partial(_png, figure)  # type: ignore[attr-defined]
    return figure


def _png(figure: Figure) -> tuple[bytes, dict[str, int]]:
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=_DOTS_PER_INCH * _SHARPNESS, bbox_inches="tight")
    pixels = int.from_bytes(image.getvalue()[16:20])  # the width, in the header
    return image.getvalue(), {"width": pixels // _SHARPNESS}
