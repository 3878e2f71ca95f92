"""Lays a drawing out on a piece of laminate: its edges, seam and ground, and the allowance for bending."""

import math
from collections.abc import Callable

import numpy as np

from helixcli.boards import seam
from helixcli.boards.board import EDGE, GROUND_NET, Board, FrontPolygon
from helixcli.boards.front import in_millimetres, rejoined, with_nets
from helixcli.case import Case
from helixcli.drawing import Drawing, Point, Polygon, polygons
from helixcli.drawing.stack import BoardShape
from helixcli.errors import InputError
from helixcli.layout import bend, board_shape, drawings, launch, screws
from helixcli.layout.drawings import need_shapes
from helixcli.layout.launch import Launch
from helixcli.spelling import setting
from helixcli.units import show_length

MOST_PIECES = 5000
WIDER = 1.0  # the step by which a margin is widened to make room for screws


def _first_copy(drawing: Drawing, added: Launch) -> Polygon:
    """The corners of all that belongs to the first patch."""
    points = in_millimetres(drawing.first_antenna)
    if drawing.network or drawing.closed:  # whose connectors lie well within the ring
        return points
    own = [*list(added.lines.values())[:1], *added.pads[: len(added.pads) // drawing.ring.patches]]
    return points + [point for polygon in own for point in in_millimetres(polygon)]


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


def _edges(case: Case, drawing: Drawing, added: Launch, margin: float) -> list[float]:
    """(left, bottom, right, top) on the finished surface, of a board that holds the copper and its margin."""
    edges = [1e3 * side for side in board_shape.with_margin(drawing, added, margin / 1e3)]
    tight = [1e3 * side for side in board_shape.with_margin(drawing, added, 0.0)]
    if body := case.shape:
        beyond = EDGE * (bend.has_ground(case) and not body.closed)  # so that the ground is the whole sleeve
        rear, front = -1e3 * body.rear - beyond, 1e3 * body.front + beyond
        if body.closed:
            rear, front = max(rear, edges[1]), min(front, edges[3])
        edges[1], edges[3] = min(rear, tight[1]), max(front, tight[3])
    return edges


def of(case: Case, flat: bool = True) -> Board:
    """The case's board: if `flat`, as it is etched before it is bent, and otherwise as the finished surface.

    A margin that the case does not give is widened until the screws are clear of the copper.
    """
    if case.count * max(case.length, case.width) > MOST_PIECES * case.circumference:
        raise InputError(f"the strips make over {MOST_PIECES} turns in all, too many to draw")
    drawing = drawings.etched(case)
    added, screw = launch.of(case, drawing), screws.screw_of(case)
    margin = 1e3 * board_shape.usual_margin(case)
    shape = board_shape.of(case, drawing) if case.finite_board or case.board_outline else None
    first = _laid_out(case, drawing, added, shape or margin, flat)
    if shape:
        _check_connectors(shape, added)
    if not screw or _held(first):
        return first
    enough = screws.room_for(screw, 1e3 * case.height)
    for wider in range(math.floor(margin + WIDER), math.ceil(enough + WIDER)):
        if _held(made := _laid_out(case, drawing, added, wider, flat)):
            if case.margin is None and not shape:
                return made
            if case.screws:
                what = f"a margin of {margin:g} mm" if case.margin is not None else "the board's outline"
                raise InputError(
                    f"{what} leaves no room for {screw.name} screws clear of the antenna's fields",
                    f"use {setting('board.margin', 'margin', f'{wider}mm')}"
                    + (", in place of board.outline" if case.board_outline else ""),
                )
    if case.screws:
        raise InputError(
            f"the board's edges have no room for {screw.name} screws clear of the antenna's fields, because "
            "the body's end, an edge connector or the tube's girth sets them",
            "leave out board.screws, and hold the board with tape or straps",
        )
    return first._replace(screw=None, screws=[])


def _check_connectors(shape: BoardShape, added: Launch) -> None:
    """Refuse an outline that leaves no room for the lines and the pads that the connectors add."""
    corners = [complex(*point) for polygon in (*added.lines.values(), *added.pads) for point in polygon]
    if corners and not shape.closed:
        beyond = -float(polygons.depths(np.array(corners), shape.outline).min())
        if beyond > board_shape.OVERHANG:
            raise InputError(
                f"the connector's line and pads reach {show_length(beyond, 3)} beyond the board's outline",
                f"give a larger board.outline, or use {setting('board.margin', 'margin', '10mm')} in its "
                "place",
            )


def _inset(outline: Polygon, distance: float) -> Polygon:
    """A board's outline, moved inwards by a distance."""
    need_shapes("a board whose outline is no rectangle")
    import shapely

    parts = shapely.get_parts(shapely.Polygon(outline).buffer(-distance, join_style="mitre"))
    return [(x, y) for x, y in max(parts, key=lambda part: part.area).exterior.coords[-1:0:-1]]


def _held(board: Board) -> bool:
    """Whether the board has two screws or more along each of its lower and upper edges."""
    lower = sum(y < board.size[1] / 2 for _, y in board.screws)
    return min(lower, len(board.screws) - lower) >= 2


def _laid_out(case: Case, drawing: Drawing, added: Launch, size: BoardShape | float, flat: bool) -> Board:
    """The board whose `size` is its own shape, or else a margin in millimetres."""
    girth, antenna = 1e3 * drawing.girth, with_nets(drawing, added)
    joined = len({one.net for one in antenna}) == 1 and drawing.patch
    front = antenna + [
        FrontPolygon(in_millimetres(one), "1" if joined else str(n + 1), []) for n, one in added.lines.items()
    ]
    front += [FrontPolygon(in_millimetres(pad), GROUND_NET, []) for pad in added.pads]
    cut_to: Polygon = []  # the board's outline, if that is no rectangle
    if isinstance(size, BoardShape):
        (left, bottom, right, top), around = (1e3 * side for side in size.bounds), size.closed
        if not size.rectangular:
            cut_to = in_millimetres(list(size.outline))[:: 1 if polygons.area(size.outline) > 0 else -1]
    else:
        left, bottom, right, top = _edges(case, drawing, added, size)
        around = not case.flat and (case.extent != "patch" or right - left >= girth)
    shear = 0.0
    if around:
        left, shear = _seam(drawing, _first_copy(drawing, added))
    width, stretch = girth if around else right - left, bend.stretch(case) if flat else bend.Stretch(0, 0, 0)
    flattened = _flattening(drawing, stretch, bool(shear))
    corner = flattened(left + min(shear * bottom, shear * top))

    def straightened(points: Polygon) -> Polygon:
        """The points with x counted from the board's left side."""
        return [(x - shear * y - left, y) for x, y in points]

    def on_board(points: Polygon) -> Polygon:
        return [(flattened(x + shear * y + left) - corner, y - bottom) for x, y in points]

    def placed(point: Point) -> Point:
        ((x, y),) = straightened(in_millimetres([point]))
        return on_board([(x % girth if around else x, y)])[0]

    def cut_out(copper: list[FrontPolygon]) -> list[FrontPolygon]:
        """The copper within the board's sides, cut at the seam if there is one."""
        whole = (
            ((straightened(outline), list(map(straightened, holes))), net) for outline, net, holes in copper
        )
        return [
            FrontPolygon(outline, net, holes)
            for piece, net in whole
            for outline, holes in (seam.wrapped(piece, girth) if around else [piece])
        ]

    own, others = cut_out(antenna), cut_out(front[len(antenna) :])
    cut = drawing.closed or len(own) + len(others) > len(front)
    own = rejoined(own) if drawing.closed and case.drawn else own
    pieces = [
        FrontPolygon(on_board(outline), net, list(map(on_board, holes)))
        for outline, net, holes in own + others
    ]
    holes = [hole._replace(centre=placed(hole.centre)) for hole in added.holes]
    profile = on_board(straightened(cut_to) or polygons.box(0, bottom, width, top))
    centres: list[Point] = []
    if screw := screws.screw_of(case):
        outlines = [one.outline for one in pieces]
        beside = outlines[len(own) :] + [
            polygons.square(hole.centre, 1e3 * hole.clearance) for hole in holes if hole.pin
        ]
        options = (
            [
                at
                for at in on_board(pattern)
                if screws.clear(screw, at, outlines[: len(own)], beside, 1e3 * case.height)
                and (not cut_to or polygons.depths(np.array([complex(*at)]), profile)[0] > screw.head / 2)
            ]
            for pattern in screws.patterns(screw, width, bottom, top, around)
        )
        centres = max(options, key=len)
    ground = None
    if bend.has_ground(case):
        side = EDGE * math.hypot(1, shear) / (1 - stretch.bare)
        ground = on_board(polygons.box(side, bottom + EDGE, width - side, top - EDGE))
        if cut_to:
            ground = _inset(profile, EDGE)
        elif around and case.finite_board:  # the ground is joined across the seam, as a sleeve's is
            ground = on_board(polygons.box(0, bottom + EDGE, width, top - EDGE))
        elif (body := case.shape) and not body.closed:
            ground = on_board(polygons.box(0, -1e3 * body.rear, width, 1e3 * body.front))
    return Board(
        case,
        drawing,
        added,
        stretch,
        around,
        profile,
        pieces,
        ground,
        holes,
        [placed(port.centre) for port in added.ports],
        placed((0.0, 0.0)),
        cut,
        screw,
        centres,
    )
