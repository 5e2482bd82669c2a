"""Drawings of the methods' ideas. Their shapes are made up to explain, and are no results. Sizes are in points."""

from itertools import pairwise

import numpy as np

from striation.postprocess.charts.marks import BLACK, COLOURS, GREY, WHITE
from striation.postprocess.figures.sketch.pen import INK, METAL, Sheet, arc, rectangle, side_by_side

BLUE, RED, GREEN = COLOURS[:3]
YIELDED, REVERSED, WAKE = "#f3c9a8", "#e89a5f", "#b9d9ec"


def charts():
    drawings = (node_release, ctod_loop, strip_yield, damage_marching, process_zone, yield_zones, load_histories)
    for draw in (*drawings, outline):
        yield draw.__name__.replace("_", "-"), side_by_side(draw(), "")


def node_release():
    size, tip, columns = 18, 8, 14
    sheets = []
    for title, gaps in (
        ("At the peak load", 7 * np.sqrt(np.arange(tip, 0, -1))),
        ("At the minimum load", np.array([8, 6, 3, 0, 0, 0, 0, 0])),
    ):
        sheet, lift = Sheet(), np.r_[gaps, np.zeros(columns + 1 - tip)]
        x = size * np.arange(columns + 1)
        levels = [size * row + lift * (1 - row / 4) for row in range(5)]
        for column, row in np.ndindex(columns, 4):
            ahead = row < 2 and column < tip + 4 - row
            fill = WAKE if 3 <= column < tip and row < 2 else YIELDED if column >= tip and ahead else METAL
            corners = [(column, row), (column + 1, row), (column + 1, row + 1), (column, row + 1)]
            _cell(sheet, [(x[i], levels[j][i]) for i, j in corners], fill)
        sheet.line([(-8, 0), (x[-1] + 8, 0)], GREY, 0.6, "-.")
        sheet.panel.plot(x[tip:], lift[tip:], "^", BLACK, size=6)
        sheet.panel.plot(x[3:tip], lift[3:tip], "o", BLUE, size=5)
        sheet.words((x[-1] / 2, 4 * size + 30), title, size=11)
        if gaps[-1]:
            sheet.words((5.5 * size, 4 * size + 9), "Wake", colour=BLUE)
            sheet.words((10 * size, 4 * size + 9), "Plastic zone", colour=RED)
            sheet.leader(np.array([x[5], lift[5] - 3]), (x[4], -22), "Released nodes")
            sheet.leader(np.array([x[tip], -4]), (x[tip] + 14, -22), "Next to be released")
        else:
            sheet.dimension(np.array([x[3], -3]), np.array([x[tip], -3]), 0, -16, "Faces in contact")
            sheet.words((x[-1], -14), "Crack plane", "right", GREY)
        sheets.append(sheet)
    return sheets


def ctod_loop():
    sheet, low, opening, peak, slope = Sheet(), 25, 105, 280, 0.55
    _axes(sheet, 310, 175, "Load", "CTOD")
    rise = np.linspace(opening, peak, 40)
    loading = slope * (rise - opening) + 55 * np.clip((rise - 170) / (peak - 170), 0, None) ** 2
    top, elastic, closing = loading[-1], slope * (peak - opening), 85
    fall = np.linspace(peak, closing, 40)
    bend = top - slope * (peak - closing)
    unloading = top - slope * (peak - fall) - bend * np.clip((210 - fall) / (210 - closing), 0, None) ** 2
    sheet.line([(opening, 0), (peak, elastic)], GREY, 1, "--")
    sheet.line([(low, 0), *np.c_[rise, loading]], BLUE, 1.8)
    sheet.line(np.c_[fall, unloading], RED, 1.8)
    sheet.words((232, 48), "Loading", colour=BLUE)
    sheet.words((160, 112), "Unloading", colour=RED)
    sheet.words((55, 10), "Closed", colour=BLUE)
    for load, name in ((low, "Kmin"), (closing, "Kcl"), (opening, "Kop"), (peak, "Kmax")):
        sheet.line([(load, 0), (load, -4)])
        sheet.words((load, -13), name)
    for bottom, upper, name in ((0, elastic, "Elastic"), (elastic, top, "Plastic")):
        sheet.dimension(np.array([peak, bottom]), np.array([peak, upper]), 1, peak + 14, name)
    return [sheet]


def strip_yield():
    size, tip, end, cut_from = 9, 17, 28, 5
    x = size * (np.arange(end) + 0.5)
    at_peak = 44 * (1 - np.arange(0.5, end) / end) ** 1.25 + 14 * np.sqrt(np.clip(1 - np.arange(0.5, end) / tip, 0, 1))
    reversed_to = tip + 3
    left = np.where(np.arange(end) < tip, 0.8 * at_peak[tip], np.minimum(at_peak, 0.8 * at_peak[tip]))
    left[:cut_from] = 0
    at_minimum = left.copy()
    at_minimum[:9] = left[9] + 9 * np.sqrt(1 - np.arange(9) / 9)
    sheets = []
    for title, edge, lengths in (
        ("At the peak load", at_peak, np.where(np.arange(end) < tip, left, at_peak)),
        ("At the minimum load", at_minimum, left),
    ):
        sheet, right = Sheet(), size * (end + 2)
        sheet.shape([(0, edge[0]), *np.c_[x, edge], (size * end, 0), (right, 0), (right, 85), (0, 85)], edge=GREY)
        for strip in range(cut_from, end):
            crushed = edge is at_minimum and strip < reversed_to
            fill = WAKE if strip < tip else REVERSED if crushed else YIELDED
            _cell(sheet, rectangle(size * strip, size * (strip + 1), edge[strip] - lengths[strip], edge[strip]), fill)
        sheet.line([(-8, 0), (right + 8, 0)], GREY, 0.6, "-.")
        sheet.words((right / 2, 98), title, size=11)
        sheet.words((right - 8, 72), "Elastic plate", "right", GREY)
        spans = [(0, tip, "Crack, with its wake"), (tip, end, "Yield in tension")]
        if edge is at_minimum:
            spans = [(9, tip, "In contact"), (tip, reversed_to, "Reversed yield")]
        for start, stop, name in spans:
            sheet.dimension(np.array([size * start, -1]), np.array([size * stop, -1]), 0, -12, name)
        sheets.append(sheet)
    return sheets


def damage_marching():
    sheet, point, tips = Sheet(), 270, (130, 175, 220, 265)
    for order, tip in enumerate(tips):
        x = np.linspace(tip, 400, 80)
        colour = BLUE if order else BLACK
        sheet.line(np.c_[x, 25 + 120 / (1 + (x - tip) / 22)], colour, 1.4, "--" if order else "-")
        sheet.line([(tip, 25), (tip, 145)], GREY, 0.4, ":")
        sheet.panel.plot([point], [25 + 120 / (1 + (point - tip) / 22)], "o", RED, size=6)
    sheet.line([(20, 25), (400, 25)], GREY, 0.6)
    sheet.words((tips[0] - 8, 115), "Damage per cycle, 1/N", "right")
    sheet.words((200, 158), "The same curve as the tip moves on", colour=BLUE)
    sheet.leader(np.array([point + 4, 123]), (305, 132), "The point fails when its damage sums to 1")
    sheet.panel.fill(*rectangle(20, 400, -18, 18).T, METAL)
    sheet.shape([(20, -5), *(arc(5, 5, -90, 90) + np.array([tips[0] - 5, 0])), (20, 5)], WHITE)
    for start, stop in pairwise(tips):
        sheet.arrow((start + 2, 0), (stop, 0))
    sheet.dimension(np.array([tips[0], -6]), np.array([tips[1], -6]), 0, -26, "Step s")
    sheet.panel.plot([point], [0], "s", RED, size=7)
    sheet.words((point + 10, 0), "A point of the material", "left", RED)
    sheet.words((60, -11), "Crack", colour=GREY)
    return [sheet]


def process_zone():
    sheet, tip, zone = Sheet(), np.array([130, 0]), 100
    sheet.panel.fill(*rectangle(0, 360, -62, 80).T, METAL)
    for step, (fill, style) in reversed(list(enumerate([(YIELDED, "-"), (METAL, "--")]))):
        sheet.shape(tip + np.array([zone * (step + 0.5), 0]) + arc(zone / 2, zone / 2, 0, 360), fill, GREY, style)
    sheet.shape([(0, -7), tip, (0, 7)], WHITE)
    sampled = tip + zone / 2 * np.array([1, 1]) / np.sqrt(2)
    sheet.line([sampled, tip, tip + np.array([zone, 0])], INK, 0.6)
    sheet.line(tip + arc(20, 20, 0, 45))
    sheet.words(tip + np.array([24, 9]), "Sampling angle", "left", size=9)
    sheet.panel.plot(*sampled, "o", RED, size=7)
    sheet.leader(sampled + np.array([-3, 3]), (135, 66), "The loop is read here")
    sheet.words(tip + np.array([zone / 2, -22]), "Cyclic zone")
    sheet.words(tip + np.array([1.5 * zone, 0]), "The next zone", colour=GREY)
    sheet.dimension(tip, tip + np.array([zone, 0]), 0, -72, "Δa")
    return [sheet]


def yield_zones():
    sheet, overload, tip, end, own = Sheet(), 110, 150, 270, 50
    sheet.panel.fill(*rectangle(0, 400, -70, 70).T, METAL)
    sheet.shape(arc((end - overload) / 2, 60, 0, 360) + np.array([(end + overload) / 2, 0]), YIELDED, GREY)
    sheet.shape(arc(own / 2, 19, 0, 360) + np.array([tip + own / 2, 0]), WAKE, GREY)
    sheet.shape([(0, -7), (tip, 0), (0, 7)], WHITE)
    sheet.leader(np.array([250, 25]), (285, 45), "Zone of the overload")
    sheet.leader(np.array([tip + 15, 8]), (105, 45), "Zone of this cycle")
    sheet.dimension(np.array([tip, 0]), np.array([tip + own, 0]), 0, -30, "r")
    sheet.dimension(np.array([tip, 0]), np.array([end, 0]), 0, -80, "d")
    return [sheet]


def load_histories():
    usual = [(12, 45)] * 3
    sheets = []
    for key, cycles in {
        "overloads": [*usual, (12, 75), *usual],
        "underloads": [*usual, (-18, 45), *usual],
        "steps": [*usual, *[(8, 30)] * 4],
        "blocks": [*usual, (0, 65)] * 2,
    }.items():
        sheet, loads = Sheet(), [*np.ravel(cycles), cycles[-1][0]]
        _axes(sheet, 125, 85, "", "" if sheets else "Load")
        sheet.line(np.c_[np.linspace(5, 112, len(loads)), loads], BLUE, 1.3)
        sheet.words((62, -30), key, size=11)
        sheets.append(sheet)
    return sheets


def outline():
    """The bend bar of docs/own-specimens.md, with its rollers' flats drawn wider."""
    sheet, width, inner, outer, flat, end = Sheet(), 70, 90, 180, 9, 215
    back = [(width, 0), (width, inner - flat), (width, inner + flat), (width, end)]
    corners = np.array([*back, (0, end), (0, outer + flat), (0, outer - flat)])
    sheet.shape([*corners, (0, 0)])
    sheet.line([(0, 0), (28, 0)], RED, 2.4)
    sheet.panel.plot(*corners.T, "o", BLACK)
    for number, corner in enumerate(corners):
        sheet.words(np.clip(corner, 9, (width - 9, end - 9)), str(number))
    sheet.arrow((width + 40, inner), (width + 3, inner))
    sheet.words((width + 45, inner), "Traction on edge 1", "left", BLUE)
    sheet.arrow((-40, outer), (-3, outer))
    sheet.words((-45, outer), "Traction on edge 5", "right", BLUE)
    sheet.words((14, -10), "Crack", colour=RED)
    for way, name in (((30, 0), "x"), ((0, 30), "y")):
        sheet.arrow((-70, 0), np.add((-70, 0), way), INK, 0.6)
        sheet.words_beyond(np.add((-70, 0), way), np.array(way), name)
    return [sheet]


def _cell(sheet, corners, fill):
    sheet.panel.fill(*np.transpose(corners), fill)
    sheet.line([*corners, corners[0]], GREY, 0.5)


def _axes(sheet, width, height, across, up):
    sheet.arrow((0, 0), (width, 0), INK, 0.6)
    sheet.arrow((0, 0), (0, height), INK, 0.6)
    sheet.words((width + 5, 0), across, "left")
    sheet.words((0, height + 9), up)
