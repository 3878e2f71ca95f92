"""A drawing laid out on a piece of laminate: its edges, its seam, its ground, and the allowance for bending.

Sizes are in millimetres. The board's lower left corner is the origin, with x round the tube and y to the
nose.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from helixcli.boards import legend, polygons
from helixcli.case import Case
from helixcli.drawing import Drawing, Point, Polygon
from helixcli.errors import InputError
from helixcli.layout import bend, drawings, launch
from helixcli.layout.launch import Hole, Launch

MARGIN = 10.0, 5.0  # of laminate beyond the copper: at least so many millimetres, and so many heights
EDGE = 1e3 * launch.EDGE
THICKEST_MASK = 60e-6  # m; a first cover no thicker is taken for solder mask
MOST_PIECES = 5000


class FrontPolygon(NamedTuple):
    """A polygon on the front."""

    outline: Polygon
    port: int | None  # the index of the port that it is joined to; None for ground


class Board(NamedTuple):
    case: Case
    drawing: Drawing
    launch: Launch
    stretch: bend.Stretch  # all zero if it is drawn as the finished surface
    around: bool  # whether it goes right round the tube, so that its two sides meet in a seam
    profile: Polygon
    front: list[FrontPolygon]
    ground: Polygon | None  # on the back
    holes: list[Hole]  # their centres are the board's, but their sizes are still in metres
    ports: list[Point]
    origin: Point  # where the first patch's centre is
    cut: bool  # whether the seam cuts the front's copper

    @property
    def size(self) -> Point:
        left, bottom, right, top = polygons.bounds([self.profile])
        return right - left, top - bottom

    @property
    def datum(self) -> str:
        """What `origin` is, in words."""
        return "the drawing's origin" if self.case.drawn else "the first patch's centre"

    @property
    def sleeve(self) -> bool:
        """Whether the board's own ground is all the metal that there is."""
        return self.ground is not None and self.case.ends == "open"

    @property
    def masked(self) -> bool:
        """Whether its front has solder mask. It has only what the case has."""
        return any(0 < layer.thickness <= THICKEST_MASK for layer in self.case.covers[:1])

    @property
    def opening(self) -> float:
        """The diameter of that mask's opening over each port."""
        return 1e3 * max(
            2 * (self.launch.line_width or max((port.width for port in self.launch.ports), default=0.0)), 3e-3
        )

    @property
    def near_edge(self) -> bool:
        """Whether any copper is nearer to an edge than a board house allows unasked."""
        sides = [[a, b] for a, b in zip(self.profile, self.profile[1:] + self.profile[:1], strict=True)]
        gaps = (polygons.gap(side, copper.outline) for side in sides for copper in self.front)
        return (self.sleeve and self.around) or any(gap < 0.95 * EDGE for gap in gaps)

    def legend(self) -> list[list[Point]]:
        pads = [polygons.square(hole.centre, 1e3 * hole.pad) for hole in self.holes]
        return legend.of(
            self.profile, [copper.outline for copper in self.front] + pads, self.ports, not self.case.flat
        )


def _mm(points: Polygon) -> Polygon:
    return [(1e3 * x, 1e3 * y) for x, y in points]


def _first_copy(drawing: Drawing, added: Launch) -> Polygon:
    """The corners of all that belongs to the first patch."""
    points = _mm(drawing.first_antenna)
    if drawing.network or drawing.closed:  # whose connectors lie well within the ring
        return points
    own = [*added.lines[:1], *added.pads[: len(added.pads) // drawing.ring.patches]]
    return points + [point for polygon in own for point in _mm(polygon)]


def _seam(drawing: Drawing, first: Polygon) -> tuple[float, float]:
    """The x at y = 0 and the least slant, in x over y, of a seam midway between two patches.

    If none does, it is straight. So it is for a strip of more than one turn, since a board that followed that
    would be as long as it is.
    """

    def spread(shear: float) -> float:
        return max(x - shear * y for x, y in first) - min(x - shear * y for x, y in first)

    tangent = math.tan(drawing.patch.rectangle.angle) if drawing.patch else 0.0
    period, shear = 1e3 * drawing.period, 0.0
    if not drawing.closed and spread(0) <= 1e3 * drawing.girth and tangent:
        shear = min((s for s in (0, -tangent, 1 / tangent) if spread(s) < period), key=abs, default=0.0)
    slanted = [x - shear * y for x, y in first]
    return (max(slanted) + min(slanted) - period) / 2, shear


def _flattening(drawing: Drawing, stretch: bend.Stretch, even: bool) -> Callable[[float], float]:
    """From x on the finished surface to x on the flat board. Patches stretch less than the gaps between."""
    period = 1e3 * drawing.period
    if drawing.patch:
        rectangle = drawing.patch.rectangle
        half = 500 * rectangle._replace(angle=rectangle.angle + math.pi / 2).height
        left, right = -half, half
    else:
        left, _, right, _ = (1e3 * side for side in drawing.bounds)
    width = period if even else min(right - left, period)

    def flattened(x: float) -> float:
        whole, part = divmod(x - (left + right - width) / 2, period)
        covered = whole * width + min(part, width)
        return (1 - stretch.bare) * x + (stretch.bare - stretch.under_copper) * covered

    return flattened


def _edges(case: Case, added: Launch, copper: list[Polygon]) -> list[float]:
    """(left, bottom, right, top) on the finished surface, of a board that holds the copper and its margin."""
    margin = max(MARGIN[0], 1e3 * MARGIN[1] * case.height) if case.margin is None else 1e3 * case.margin
    margins, own = [max(margin, EDGE)] * 4, polygons.bounds(copper)
    if added.connector == "edge":
        for heading in (port.heading for port in added.ports if port.heading is not None and not port.gap):
            margins[round(heading / 90) % 4] = EDGE
    edges = [side + sign * size for side, sign, size in zip(own, (-1, -1, 1, 1), margins, strict=True)]
    if body := case.shape:
        beyond = EDGE * (bend.has_ground(case) and not body.closed)  # so that the ground is the whole sleeve
        rear, front = -1e3 * body.rear - beyond, 1e3 * body.front + beyond
        if body.closed:
            rear, front = max(rear, edges[1]), min(front, edges[3])
        edges[1], edges[3] = min(rear, own[1] - EDGE), max(front, own[3] + EDGE)
    return edges


def of(case: Case, flat: bool = True) -> Board:
    """If `flat`, to be etched flat and then bent; otherwise as the finished surface."""
    if case.count * max(case.length, case.width) > MOST_PIECES * case.circumference:
        raise InputError(f"the strips make over {MOST_PIECES} turns in all, too many to draw")
    drawing = drawings.etched(case)
    added, girth = launch.of(case, drawing), 1e3 * drawing.girth
    etched = drawing.all_polygons(drawing.front)
    apart = len(etched) == len(drawing.all_ports) and not case.drawn
    front = [
        FrontPolygon(_mm(one), n * apart) for some in (etched, added.lines) for n, one in enumerate(some)
    ]
    front += [FrontPolygon(_mm(pad), None) for pad in added.pads]
    pads = [
        polygons.square(_mm([hole.centre])[0], 1e3 * hole.pad) for hole in added.holes if added.line_width
    ]
    left, bottom, right, top = _edges(case, added, [copper.outline for copper in front] + pads)
    around, shear = not case.flat and (case.extent != "patch" or right - left >= girth), 0.0
    if around:
        left, shear = _seam(drawing, _first_copy(drawing, added))
    width, stretch = girth if around else right - left, bend.stretch(case) if flat else bend.Stretch(0, 0, 0)
    flattened = _flattening(drawing, stretch, bool(shear))
    corner = flattened(left + min(shear * bottom, shear * top))

    def straightened(points: Polygon) -> Polygon:
        """With x counted from the board's left side."""
        return [(x - shear * y - left, y) for x, y in points]

    def on_board(points: Polygon) -> Polygon:
        return [(flattened(x + shear * y + left) - corner, y - bottom) for x, y in points]

    def placed(point: Point) -> Point:
        ((x, y),) = straightened(_mm([point]))
        return on_board([(x % girth if around else x, y)])[0]

    pieces = [
        FrontPolygon(on_board(piece), port)
        for outline, port in front
        for piece in (polygons.wrapped(straightened(outline), girth) if around else [straightened(outline)])
    ]
    ground = None
    if bend.has_ground(case):
        side = EDGE * math.hypot(1, shear) / (1 - stretch.bare)
        ground = on_board(polygons.box(side, bottom + EDGE, width - side, top - EDGE))
        if (body := case.shape) and not body.closed:
            ground = on_board(polygons.box(0, -1e3 * body.rear, width, 1e3 * body.front))
    return Board(
        case,
        drawing,
        added,
        stretch,
        around,
        on_board(polygons.box(0, bottom, width, top)),
        pieces,
        ground,
        [hole._replace(centre=placed(hole.centre), port=hole.port * apart) for hole in added.holes],
        [placed(port.centre) for port in added.ports],
        placed((0.0, 0.0)),
        drawing.closed or len(pieces) > len(front),
    )
