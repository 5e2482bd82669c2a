"""The arrows of a specimen's loads."""

import math

import numpy as np

from striation.inputs.specimens.mix import LoadMix
from striation.inputs.specimens.outline import Traction
from striation.postprocess.charts.marks import GREY
from striation.postprocess.figures.sketch.pen import LOAD, Sheet, View, rectangle
from striation.postprocess.figures.sketch.plate import Plate

REACH = 22  # points, of the longest arrow of a stress
PIN = "#b9c3cc"


def draw_loads(sheet: Sheet, view: View, plate: Plate, mix: LoadMix, symbol: str) -> None:
    """The stresses on the ends of a plate, and the forces of its pins and rollers."""
    outline = plate.outline
    spread = [traction for traction in outline.tractions if _is_on_end(plate, traction)]
    if spread or not plate.is_known:
        stresses = [traction.force[1] / np.ptp(plate.edge_of(traction)[:, 0]) for traction in spread]
        _draw_ends(sheet, view, plate, mix._replace(tension=sum(stresses)) if spread else mix, symbol)
    forces = [traction for traction in outline.tractions if traction not in spread and any(traction.force)]
    for traction in forces:
        _draw_force(sheet, view, plate, traction, max(math.hypot(*each.force) for each in forces))
    if mix.bearing:
        centre, radius = view((-outline.bore, 0)), view.scale * outline.bore
        sheet.hole(centre, 0.86 * radius, PIN)
        sheet.arrow(centre, centre - (0, radius + 26), width=2)
        sheet.words(centre - (0, radius + 35), f"Bearing {times(mix.bearing, 'S')}", colour=LOAD)


def bending_view(bending: float) -> Sheet:
    """The edge of a plate that is bent across its thickness, with the stress on its ends."""
    sheet, half, top = Sheet(), 17, 52
    sheet.shape(rectangle(-half, half, -top, top))
    for sign in (1, -1):
        _draw_stress(sheet, (-half, half), sign * top, (bending, -bending), abs(bending), 5)
    sheet.words((0, top + REACH + 12), f"Bending {times(bending, 'S')}", colour=LOAD)
    sheet.words((-half - 8, 0), "Front face", colour=GREY, size=9, upright=True)
    sheet.title("Seen from the edge", 0, -top - REACH - 14)
    return sheet


def times(share: float, symbol: str) -> str:
    """A multiple of the load."""
    return symbol if share == 1 else f"{share:.3g} {symbol}".replace("-", "−")


def _is_on_end(plate: Plate, traction: Traction) -> bool:
    if traction.edge is None or traction.force[0]:
        return False
    (start, low), (end, high) = plate.edge_of(traction)
    return bool(low == high == plate.outline.height and abs(end - start) > 0.99 * np.ptp(plate.outline.corners, 0)[0])


def _draw_ends(sheet: Sheet, view: View, plate: Plate, mix: LoadMix, symbol: str) -> None:
    """The tension of `mix` is the mean of the two ends, which differ by the force of a pin."""
    left, right = plate.span
    pin = mix.bearing * 2 * plate.outline.bore / (right - left)
    bending, largest = mix.in_plane_bending, mix.tension + pin / 2 + abs(mix.in_plane_bending)
    for sign, tension in ((sign, round(mix.tension + sign * pin / 2, 9)) for sign in (1, -1)):
        if not (tension or bending):
            continue
        (start, level), (end, _) = view([(left, sign * plate.top), (right, 0)])
        if plate.outline.level_edge is not None:
            sheet.shape(rectangle(start - 3, end + 3, level, level + 4 * sign), GREY, GREY)
            level += 4 * sign
        _draw_stress(sheet, (start, end), level, (tension + bending, tension - bending), largest, 8)
        words = times(tension, symbol)
        if bending:
            words = f"Tension {words}, bending" if tension else "Bending"
            words += f" {times(bending, 'S')}"
        elif pin:
            words = (
                f"Bypass {words}" if sign < 0 else f"{'Bypass and pin' if mix.tension > 0.501 * pin else 'Pin'} {words}"
            )
        sheet.words(((start + end) / 2, level + sign * (REACH + 11)), words, colour=LOAD)


def _draw_stress(
    sheet: Sheet, span: tuple[float, float], level: float, stresses: tuple[float, float], largest: float, count: int
) -> None:
    """A stress that is linear along an end. It pulls away from the end, or pushes on it."""
    reaches = math.copysign(REACH, level) * np.linspace(*stresses, count) / largest
    for x, reach, stress in zip(np.linspace(*span, count), reaches, np.linspace(*stresses, count), strict=True):
        ends = [np.array([x, level]), np.array([x, level + (reach if stress > 0 else -reach)])]
        sheet.arrow(ends[int(stress <= 0)], ends[int(stress > 0)])


def _draw_force(sheet: Sheet, view: View, plate: Plate, traction: Traction, largest: float) -> None:
    point, size, outwards = plate.place_of(traction), math.hypot(*traction.force), traction.force
    if traction.edge is not None:
        start, end = plate.edge_of(traction)
        outwards = (end[1] - start[1], start[0] - end[0])
        if traction.edge == 0 and not traction.force[1]:  # one roller, of which the outline has half
            point, size = start, 2 * size
        elif not np.dot(traction.force, outwards):  # a shear on an end, which stands for a roller at its corner
            point, outwards = (
                min(start, end, key=lambda at: at @ traction.force),
                (-traction.force[0], -traction.force[1]),
            )
    # Rollers come in pairs, which share the load.
    share = size / largest / (1 if abs(traction.force[1]) >= abs(traction.force[0]) else 2)
    pushes = np.dot(traction.force, outwards) < 0
    tips = np.array([point, point + np.array(traction.force) / math.hypot(*traction.force)])
    for at, ahead in {tuple(image[0] + 0.0): image for image in plate.images(tips)}.values():
        at, way = view(at), view.turn(ahead - at) * (-1 if pushes else 1)
        if pushes:
            sheet.hole(at + 4.5 * way, 4.5, PIN)
        reach = 32 + (view.scale * (plate.top - point[1]) if traction.edge is None else 0) - 12 * (not pushes)
        ends = [at + 9 * pushes * way, at + reach * way]
        sheet.arrow(ends[int(pushes)], ends[int(not pushes)], width=2)
        sheet.words_beyond(ends[1], way, "P/2" if math.isclose(share, 0.5) else times(round(share, 3), "P"), LOAD)
