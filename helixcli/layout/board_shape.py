"""Where an antenna's board ends: at the outline that its case or its file gives, or else at its margin."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from helixcli.case import Case
from helixcli.drawing import Drawing, Point, Polygon, polygons
from helixcli.drawing.phrases import place
from helixcli.drawing.stack import BoardShape
from helixcli.errors import InputError
from helixcli.layout import launch, screws
from helixcli.layout.launch import EDGE, Launch
from helixcli.spelling import setting
from helixcli.units import at_most, show_length

MARGIN = 0.01, 5.0  # of laminate beyond the copper: at least so many metres, and so many heights
RIGHT_ROUND = 0.005  # of the girth; a board that misses or overlaps itself by less is joined into a sleeve
OVERHANG = 2e-4  # m; copper may pass the outline by this much, as a line that runs to the edge often does


def usual_margin(case: Case) -> float:
    """The case's `board.margin` in metres, or its default."""
    return max(MARGIN[0], MARGIN[1] * case.height) if case.margin is None else case.margin


def given_corners(case: Case) -> Polygon | None:
    """The corners of the case's `board.outline`, if it has one."""
    outline = case.board_outline
    if outline is None:
        return None
    return polygons.box(*outline) if isinstance(outline[0], float) else list(outline)


def with_margin(drawing: Drawing, added: Launch, margin: float) -> tuple[float, float, float, float]:
    """The left, bottom, right and top of a board that holds the copper, its connectors and a margin.

    An edge connector's line runs on to the edge, and has no margin beyond it.
    """
    if drawing.patch:
        copper = drawing.all_polygons(drawing.front)
    else:  # only the corners matter, so the copper need not be cut into polygons without holes
        shifts = (copy * drawing.period for copy in range(drawing.copies))
        copper = [[(x + shift, y) for x, y in drawing.front.corners] for shift in shifts]
    pads = [polygons.square(hole.centre, hole.pad) for hole in added.holes if added.line_width]
    left, bottom, right, top = polygons.bounds([*copper, *added.lines.values(), *added.pads, *pads])
    margins = [max(margin, EDGE)] * 4
    if added.connector == "edge":
        for heading in (port.heading for port in added.ports if port.heading is not None and not port.gap):
            margins[round(heading / 90) % 4] = EDGE
    return left - margins[0], bottom - margins[1], right + margins[2], top + margins[3]


def _by_margin(case: Case, drawing: Drawing) -> Polygon:
    """The outline that the margin gives. A default one leaves room for any screws."""
    margin, screw = usual_margin(case), screws.screw_of(case)
    if screw and case.margin is None:
        margin = max(margin, math.ceil(screws.room_for(screw, 1e3 * case.height)) / 1e3)
    left, bottom, right, top = with_margin(drawing, launch.of(case, drawing), margin)
    round_ = case.extent == "around" or case.count > 1 or drawing.closed or right - left > drawing.girth
    if round_ and not case.flat:
        left, right = (left + right - drawing.girth) / 2, (left + right + drawing.girth) / 2
    return polygons.box(left, bottom, right, top)


def _check_copper(shape: BoardShape, drawing: Drawing, source: str) -> None:
    """Refuse an outline that some of the copper lies beyond."""
    corners = np.array(drawing.front.corners) @ np.array([1, 1j])
    if shape.closed:  # the copper may then cross the seam
        corners = (shape.bounds[0] + shape.bounds[2]) / 2 + 1j * corners.imag
    beyond = -polygons.depths(corners, shape.outline)
    if beyond.max() > OVERHANG:
        x, y = drawing.front.corners[int(beyond.argmax())]
        raise InputError(
            f"the copper at {place((x, y))} lies {show_length(float(beyond.max()), 3)} outside {source}",
            f"give a board.outline that holds all the copper, or {_instead(source)}",
        )


def _instead(source: str) -> str:
    margin = setting("board.margin", "margin", "10mm")
    return f"leave it out and use {margin}" if source == "board.outline" else f"use {margin}"


def _shape(case: Case, drawing: Drawing, corners: Sequence[Point], source: str) -> BoardShape:
    """The board with these corners, which goes right round if it is as wide as the girth of its bend."""
    shape = BoardShape(tuple((float(x), float(y)) for x, y in corners))
    left, _, right, _ = shape.bounds
    turns = 0.0 if case.flat else (right - left) / drawing.girth
    if turns > 1 + RIGHT_ROUND:
        raise InputError(
            f"{source} is {show_length(right - left)} wide, and would overlap itself round the bend",
            f"it may be {at_most(drawing.girth)} wide at most; or {_instead(source)}",
        )
    shape = shape._replace(closed=shape.rectangular and turns > 1 - RIGHT_ROUND)
    if not shape.closed and (case.count > 1 or drawing.closed or case.extent == "around"):
        raise InputError(
            f"this antenna's board must go right round, and {source} is not a rectangle "
            f"{show_length(drawing.girth)} wide",
            _instead(source),
        )
    _check_copper(shape, drawing, source)
    return shape


def of(case: Case, drawing: Drawing) -> BoardShape:
    """The board that carries an etched drawing."""
    if case.board_outline:
        return _shape(case, drawing, drawing.outline or given_corners(case) or (), "board.outline")
    if drawing.outline and case.margin is None:
        return _shape(case, drawing, drawing.outline, "the file's outline")
    return _shape(case, drawing, _by_margin(case, drawing), "the board")


def grounded(case: Case, drawing: Drawing) -> Drawing:
    """An etched drawing with its board for its ground, if the case asks for a finite one."""
    if not case.finite_board:
        return drawing
    return replace(drawing, ground=drawing.ground._replace(board=of(case, drawing)))
