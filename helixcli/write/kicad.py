"""A board's front as a KiCad footprint, in millimetres. The ground is the layout's to pour."""

import math

from helixcli.boards.board import Board
from helixcli.boards.outline import Point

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


def write(board: Board) -> str:
    """Each patch and its probe share a number. Copper that is not one polygon for each feed is all number
    1.
    """
    polygons, probes = board.drawing.layer("patch"), board.drawing.feeds
    apart = len(polygons) == len(probes + board.drawing.line_ends)
    font = "(effects (font (size 2 2) (thickness 0.25)) (justify left))"
    lines = [
        '(footprint "helixcli_antenna" (version 20211014) (generator helixcli) (layer "F.Cu")',
        f"(descr {_quoted('. '.join(board.notes))})",
        f'(fp_text reference "REF**" (at 0 4) (layer "F.Fab") {font})',
        f'(fp_text value "helixcli_antenna" (at 0 8) (layer "F.Fab") {font})',
    ]
    corners = board.profile
    for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
        lines.append(f'(fp_line (start {_xy(start)}) (end {_xy(end)}) (layer "Edge.Cuts") (width 0.05))')
    if not board.masked:
        points = " ".join(f"(xy {_xy(point)})" for point in corners)
        lines.append(f'(fp_poly (pts {points}) (layer "F.Mask") (width 0) (fill solid))')
    for x, y in board.drawing.line_ends * board.masked:
        rim = _xy((x + board.opening / 2, y))
        lines.append(
            f'(fp_circle (center {_xy((x, y))}) (end {rim}) (layer "F.Mask") (width 0) (fill solid))'
        )
    for number, polygon in enumerate(polygons, 1):
        anchor = _inside(polygon)
        points = " ".join(f"(xy {_xy(point, anchor)})" for point in polygon)
        lines.append(
            f'(pad "{number if apart else 1}" smd custom (at {_xy(anchor)}) (size {ANCHOR} {ANCHOR}) '
            '(layers "F.Cu") '
            f"(options (clearance outline) (anchor circle)) (primitives (gr_poly (pts {points}) (width 0) "
            "(fill yes))))"
        )
    for number, probe in enumerate(probes, 1):
        lines.append(
            f'(pad "{number if apart else 1}" thru_hole circle (at {_xy(probe)}) (size {board.pad:.4f} '
            f"{board.pad:.4f}) (drill {board.drill:.4f}) (layers *.Cu *.Mask) (clearance "
            f"{(board.clearance - board.pad) / 2:.4f}))"
        )
    return "\n  ".join(lines) + "\n)\n"
