"""The sketch of any specimen that has no mesh file, from what it answers of its outline, crack and loads."""

import math
from dataclasses import dataclass

import numpy as np

from striation.inputs.display.current import Units
from striation.inputs.specimens import Specimen
from striation.postprocess.charts.chart import Chart
from striation.postprocess.charts.marks import BLACK, GREY, WHITE
from striation.postprocess.figures.sketch.loads import bending_view, draw_loads
from striation.postprocess.figures.sketch.pen import CRACK, METAL, Sheet, View, arc, rectangle, side_by_side
from striation.postprocess.figures.sketch.plate import Plate
from striation.postprocess.labels import quantity

SMALLEST_CRACK = 5.0  # points; a smaller one is drawn at this size
CRACKED = "#f3c9a8"
_OTHER_SIZES = ("width", "thickness", "height", "crack_length", "crack_depth", "tip_radius", "front_depth")
UP = np.array([0, 1])


@dataclass(frozen=True)
class _Labels:
    specimen: Specimen
    keys: bool
    units: Units

    def __call__(self, symbol: str, key: str, size: float) -> str:
        if not self.keys:
            return f"{symbol} = {quantity(size, 'mm', self.units)}"
        return f"{symbol} ({key})" if key in type(self.specimen).model_fields else symbol

    @property
    def crack(self) -> tuple[str, str]:
        """Of the length and the depth. As in Newman and Raju's work, a runs into the metal and c along its face."""
        body = self.specimen
        length, depth = "ca" if body.depth and body.ends_on_faces[0] else "ac"
        return self(length, "crack_length", body.crack_length), self(depth, "crack_depth", body.depth)

    def key_of(self, size: float) -> str:
        """That of a size which only some kinds have."""
        own = (key for key in type(self.specimen).model_fields if key not in _OTHER_SIZES)
        return next((key for key in own if _is_near(getattr(self.specimen, key), size)), "")


def _is_near(value: object, size: float) -> bool:
    return isinstance(value, float) and math.isclose(value, size)


def sketch(specimen: Specimen, load: str = "S", keys: bool = False, units: Units = "si", note: str = "") -> Chart:
    """The plate with its loads, and the crack plane if it has a thickness.

    `load` is the symbol on ends that are pulled. With `keys`, sizes are named by their keys and not by their values.
    A `note` of the load's values goes above.
    """
    plate, labels = Plate.of(specimen), _Labels(specimen, keys, units)
    sheets = [_face(specimen, plate, labels, load)]
    if specimen.thickness:
        sheets.append(_crack_plane(specimen, plate, labels))
    if specimen.mix.bending:
        sheets.append(bending_view(specimen.mix.bending))
    return side_by_side(sheets, note)


def _face(specimen: Specimen, plate: Plate, labels: _Labels, load: str) -> Sheet:
    sheet, outline, (left, right), top = Sheet(), plate.outline, plate.span, plate.top
    is_beam = plate.is_known and all(abs(x) > abs(y) for x, y in (each.force for each in outline.tractions))
    room = (110, 300) if is_beam else (150, 230)
    view = View(min(room[0] / (right - left), room[1] / (2 * top)), lies_down=is_beam)
    for edge in plate.edges():
        sheet.fill(view(edge), METAL)
        sheet.line(view([*edge, edge[0]]), METAL, 0.8)
    for edge in plate.free_edges():
        sheet.line(view(edge), BLACK, 1.0, "-" if plate.is_known else "--")
    if outline.hole:
        for (centre,) in plate.images(np.array([outline.hole[0]], dtype=float)):
            sheet.hole(view(centre), view.scale * outline.hole[1])
    if plate.shrink < 1:
        _draw_break(sheet, view, plate)
    length = max(specimen.crack_length, SMALLEST_CRACK / view.scale)
    mouth = 0.0 if outline.bore else min(outline.corners[-1][0], 0.0) * plate.is_known
    for crack in plate.sides(np.array([(mouth, 0), (length, 0)])):
        sheet.line(view(crack), CRACK, 2.2)
    draw_loads(sheet, view, plate, specimen.mix, load)

    _dimension_face(sheet, view, plate, labels, length)
    return sheet


def _dimension_face(sheet: Sheet, view: View, plate: Plate, labels: _Labels, length: float) -> None:
    outline, (left, right), top, width = plate.outline, plate.span, plate.top, labels.specimen.width
    (low, high), is_beam = sheet.bounds(), view.lies_down
    across, up = (1, 0) if is_beam else (0, 1)
    mouth = view((right - width, -top))
    if outline.hole or view.scale * top < 32:  # pins or near ends leave no room beside the crack
        sheet.dimension(low[1] * UP, view((length, 0)), across, low[1] - 8, labels.crack[0], before=True)
        low, mouth = low - 24, np.array([mouth[0], low[1]]) if outline.hole else mouth
    else:
        level = 14 + view.scale * outline.bore * (is_beam or plate.bore_is_hole)
        before = not is_beam and view.scale * (right - length) < 75 and view.scale * -left > 40
        sheet.dimension(view((0, 0)), view((length, 0)), across, level, labels.crack[0], before)
    sheet.dimension(mouth, view((right, -top)), across, low[up] - 8, labels("W", "width", width))
    if is_beam:
        reach = max(plate.place_of(traction)[1] for traction in outline.tractions)
        span = labels("Span", labels.key_of(2 * reach), 2 * reach)
        first, last = view([(left, -reach), (left, reach)]) - 46 * UP
        sheet.dimension(first, last, up, low[1] - 8, span)
    elif plate.is_known:
        height = labels("H", "height", 2 * outline.height)
        sheet.dimension(view((right, -top)), view((right, top)), up, high[0] + 14, height)
    if radius := outline.bore:
        symbol, size = ("D", 2 * radius) if plate.bore_is_hole else ("r", radius)
        slant = np.array([-1, -1] if plate.bore_is_hole else [1, -1]) / math.sqrt(2)
        point = view((-radius, 0) + radius * slant)
        to = (view((left, 0))[0] - 8, point[1] - 18) if plate.bore_is_hole else point + 24 * view.turn(slant)
        sheet.leader(point, to, labels(symbol, labels.key_of(size), size))


def _draw_break(sheet: Sheet, view: View, plate: Plate) -> None:
    """The gaps where some of its length is left out."""
    (left, _), (right, level) = view([(plate.span[0], 0), (plate.span[1], 0.78 * plate.top)])
    x = np.linspace(left - 2, right + 2, 25)
    for sign in (1, -1):
        wave = np.column_stack([x, sign * level + 2.5 * np.sin(np.linspace(0, 4 * math.pi, len(x)))])
        sheet.fill(np.vstack([wave - 2 * UP, wave[::-1] + 2 * UP]), WHITE)
        for gap in (-2, 2):
            sheet.line(wave + gap * UP, GREY)


def _crack_plane(specimen: Specimen, plate: Plate, labels: _Labels) -> Sheet:
    """The section through the crack, with the front face at the top. A wide one is shown only round its crack."""
    assert specimen.thickness
    sheet, (left, right), thickness = Sheet(), plate.span, specimen.thickness
    length, depth, bore = specimen.crack_length, specimen.depth, plate.outline.bore
    if depth:
        reach = max(1.6 * length, 1.2 * thickness)
        left, right = max(left, -2 * bore - reach), min(right, reach)
    scale = min(190 / (right - left), 130 / thickness)
    height = max(scale * thickness, 12)
    for start, end in plate.metal():
        sheet.shape(rectangle(scale * max(start, left), scale * min(end, right), -height / 2, height / 2))
    for x, is_cut in ((left, left > plate.span[0]), (right, right < plate.span[1])):
        if is_cut:
            sheet.line([(scale * x, -height / 2), (scale * x, height / 2)], METAL, 2)
            sheet.line(
                np.column_stack(
                    [scale * x + np.array([0, 0, 3, -3, 0, 0]), [-height / 2 - 4, -4, -2, 2, 4, height / 2 + 4]]
                ),
                GREY,
            )
    for y in (-height / 2, height / 2) if bore else ():
        sheet.line([(scale * max(-2 * bore, left), y), (0, y)], GREY)
    enlarged = max(1, SMALLEST_CRACK / (scale * length))
    tip, origin = scale * length * enlarged, 0.0
    if depth:
        deep = min(max(height * depth / thickness * enlarged, 2), height * specimen.deepest_crack / thickness)
        is_buried = specimen.deepest_crack < 0.75 * thickness  # its depth runs both ways from the middle
        origin = 0.0 if is_buried else height / 2
        front = arc(tip, deep, 90 * is_buried, -90) + origin * UP
        crack = np.vstack([(0, origin), front])
    else:
        front = np.array([(tip, -height / 2), (tip, height / 2)])
        crack = rectangle(
            0 if bore else scale * min(plate.outline.corners[-1][0], 0) * plate.is_known, tip, -height / 2, height / 2
        )
    for face, line in zip(plate.sides(crack / scale), plate.sides(front / scale), strict=True):
        if face[:, 0].min() < right:
            sheet.shape(scale * face, CRACKED, CRACKED)
            sheet.line(scale * line, CRACK, 1.6)
    top, start, end = height / 2, scale * left, scale * right
    sheet.dimension(np.array([0, top]), np.array([tip, origin if depth else top]), 0, top + 12, labels.crack[0])
    sheet.dimension(
        np.array([end, -top]), np.array([end, top]), 1, end + 16, labels("t" if depth else "B", "thickness", thickness)
    )
    if depth:
        sheet.dimension(np.array([0, origin]), np.array([0, origin - deep]), 1, start - 14, labels.crack[1])
    sheet.title("The crack plane", (start + end) / 2, -top - 20)
    return sheet
