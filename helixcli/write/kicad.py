"""A board's front as a KiCad footprint, in millimetres. The layout pours the ground that B.Fab outlines."""

import math
from itertools import pairwise

from helixcli.boards.board import Board
from helixcli.drawing import Point

ANCHOR = 0.04  # a custom pad's own disc, which must lie within its polygon


def _xy(point: Point, origin: Point = (0, 0)) -> str:
    return f"{point[0] - origin[0]:z.6f} {origin[1] - point[1]:z.6f}"  # KiCad's y points down


def _quoted(text: str) -> str:
    """${...} would be taken for a variable."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("${", "$ {") + '"'


def _inside(polygon: list[Point]) -> Point:
    """Just within the middle of an anticlockwise polygon's longest side."""
    a, b = max(zip(polygon, polygon[1:] + polygon[:1], strict=True), key=lambda side: math.dist(*side))
    step = ANCHOR / math.dist(a, b)
    return (a[0] + b[0]) / 2 - step * (b[1] - a[1]), (a[1] + b[1]) / 2 + step * (b[0] - a[0])


def _lines(points: list[Point], layer: str, width: float) -> list[str]:
    return [
        f'(fp_line (start {_xy(a)}) (end {_xy(b)}) (layer "{layer}") (width {width}))'
        for a, b in pairwise(points)
    ]


def _area(polygon: list[Point], layer: str) -> str:
    points = " ".join(f"(xy {_xy(point)})" for point in polygon)
    return f'(fp_poly (pts {points}) (layer "{layer}") (width 0) (fill solid))'


def write(board: Board, notes: dict[str, list[str]]) -> str:
    """All the copper and holes of a port share its number, and the connectors' grounds are GND."""
    ink = "F.SilkS" if board.masked else "F.Fab"  # KiCad would clip a legend that has no mask under it
    font = "(effects (font (size 2 2) (thickness 0.25)) (justify left))"
    lines = [
        '(footprint "helixcli_antenna" (version 20211014) (generator helixcli) (layer "F.Cu")',
        f"(descr "
        f"{_quoted(' '.join(note.removesuffix('.') + '.' for own in notes.values() for note in own))})",
        f'(fp_text reference "REF**" (at 0 4) (layer "F.Fab") {font})',
        f'(fp_text value "helixcli_antenna" (at 0 8) (layer "F.Fab") {font})',
        *_lines(board.profile + board.profile[:1], "Edge.Cuts", 0.05),
        *_lines(board.ground + board.ground[:1] if board.ground else [], "B.Fab", 0.1),
        *(line for stroke in board.legend() for line in _lines(stroke, ink, 0.25)),
        _area(board.profile, "B.Mask"),
    ]
    if not board.masked:
        lines.append(_area(board.profile, "F.Mask"))
    for x, y in board.ports * board.masked:
        rim = _xy((x + board.opening / 2, y))
        lines.append(
            f'(fp_circle (center {_xy((x, y))}) (end {rim}) (layer "F.Mask") (width 0) (fill solid))'
        )
    for polygon, port in board.front:
        anchor = _inside(polygon)
        points = " ".join(f"(xy {_xy(point, anchor)})" for point in polygon)
        number, layers = ("GND", '"F.Cu" "F.Mask"') if port is None else (str(port + 1), '"F.Cu"')
        lines.append(
            f'(pad "{number}" smd custom (at {_xy(anchor)}) (size {ANCHOR} {ANCHOR}) (layers {layers}) '
            f"(options (clearance outline) (anchor circle)) (primitives (gr_poly (pts {points}) (width 0) "
            "(fill yes))))"
        )
    for hole in board.holes:
        clearance = f" (clearance {500 * (hole.clearance - hole.pad):.4f})" * bool(hole.pin)
        lines.append(
            f'(pad "{hole.port + 1 if hole.pin else "GND"}" thru_hole circle (at {_xy(hole.centre)}) '
            f"(size {1e3 * hole.pad:.4f} {1e3 * hole.pad:.4f}) (drill {1e3 * hole.drill:.4f}) "
            f"(layers *.Cu *.Mask){clearance})"
        )
    return "\n  ".join(lines) + "\n)\n"
