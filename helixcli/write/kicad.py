"""A board's front as a KiCad footprint, in millimetres. The layout pours the ground that B.Fab outlines."""

import math
from collections.abc import Iterator
from itertools import pairwise

from helixcli.boards.board import GROUND_NET, Board
from helixcli.drawing import Point

ANCHOR = 0.04  # a custom pad's own disc, which must lie within its polygon
GROUND_PAD = 1.0  # the diameter of the pad on the back that holds a pour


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


def _ties_nets(board: Board) -> bool:
    """Whether the copper joins pads of different numbers, as a shorting pin or a second port does."""
    nets = {copper.net for copper in board.front}
    shared = any(str(number) not in nets for number in range(1, len(board.ports) + 1))
    return shared or bool(board.drawing.pins)


def _copper_pads(board: Board) -> Iterator[str]:
    """A pad for each polygon of the front, and one for each port that would otherwise have none of its
    number.
    """
    for copper in board.front:
        parts = copper.solid()
        anchor = _inside(parts[0])
        shapes = (" ".join(f"(xy {_xy(point, anchor)})" for point in part) for part in parts)
        layers = '"F.Cu" "F.Mask"' if copper.net == GROUND_NET else '"F.Cu"'
        yield (
            f'(pad "{copper.net}" smd custom (at {_xy(anchor)}) (size {ANCHOR} {ANCHOR}) (layers {layers}) '
            "(options (clearance outline) (anchor circle)) (primitives "
            + " ".join(f"(gr_poly (pts {points}) (width 0) (fill yes))" for points in shapes)
            + "))"
        )
    present = {copper.net for copper in board.front} | {
        str(hole.port + 1) for hole in board.holes if hole.pin
    }
    for number, (port, (x, y)) in enumerate(zip(board.launch.ports, board.ports, strict=True), 1):
        if str(number) not in present:
            size, heading = 500 * port.width, math.radians(port.heading or 0)
            inward = size / 2 + 500 * port.gap
            centre = x + inward * math.cos(heading), y + inward * math.sin(heading)
            yield (
                f'(pad "{number}" smd circle (at {_xy(centre)}) (size {size:.4f} {size:.4f}) (layers "F.Cu"))'
            )


def _hole_pads(board: Board) -> Iterator[str]:
    """The plated holes and the mounting holes. A pour joins each pad of GND solidly, and not by thermal
    spokes.
    """
    for hole in board.holes:
        number, joint = GROUND_NET, "(zone_connect 2)"
        if hole.pin:
            number, joint = str(hole.port + 1), f"(clearance {500 * (hole.clearance - hole.pad):.4f})"
        yield (
            f'(pad "{number}" thru_hole circle (at {_xy(hole.centre)}) (size {1e3 * hole.pad:.4f} '
            f"{1e3 * hole.pad:.4f}) (drill {1e3 * hole.drill:.4f}) (layers *.Cu *.Mask) {joint})"
        )
    for centre in board.screws if board.screw else ():
        assert board.screw
        size = board.screw.hole
        yield (
            f'(pad "" np_thru_hole circle (at {_xy(centre)}) (size {size} {size}) (drill {size}) (layers '
            "*.Cu *.Mask))"
        )
    if board.ground and all(
        hole.pin for hole in board.holes
    ):  # KiCad removes a pour that has no pad of its net
        yield (
            f'(pad "{GROUND_NET}" smd circle (at {_xy(_clear_ground(board))}) (size {GROUND_PAD} '
            f'{GROUND_PAD}) (layers "B.Cu" "B.Mask") (zone_connect 2))'
        )


def _clear_ground(board: Board) -> Point:
    """The point of the ground, out of a few along its diagonal, that is furthest from any hole."""
    assert board.ground
    (x0, y0), (x1, y1), holes = (
        board.ground[0],
        board.ground[2],
        [hole.centre for hole in board.holes] + board.screws,
    )
    points = [(x0 + share * (x1 - x0), y0 + share * (y1 - y0)) for share in (0.5, 0.35, 0.65, 0.2, 0.8)]
    return max(points, key=lambda point: min((math.dist(point, hole) for hole in holes), default=0.0))


def write(board: Board, notes: dict[str, list[str]]) -> str:
    """The footprint. A port's copper has its number, all that is grounded is GND, and parasitic copper has
    none.
    """
    ink = "F.SilkS" if board.masked else "F.Fab"  # KiCad would clip a legend that has no mask under it
    font = "(effects (font (size 2 2) (thickness 0.25)) (justify left))"
    lines = [
        '(footprint "helixcli_antenna" (version 20211014) (generator helixcli) (layer "F.Cu")',
        f"(descr "
        f"{_quoted(' '.join(note.removesuffix('.') + '.' for own in notes.values() for note in own))})",
        *(['(tags "net tie")'] if _ties_nets(board) else []),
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
    return "\n  ".join([*lines, *_copper_pads(board), *_hole_pads(board)]) + "\n)\n"
