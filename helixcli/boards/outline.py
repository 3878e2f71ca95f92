"""A board as a template to print or plot at 1:1: its strokes, its holes and its labels, in millimetres."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from helixcli.boards import notes
from helixcli.boards.board import Board
from helixcli.drawing import Point, polygons
from helixcli.units import show_length

MARGIN = 10.0  # of the page
TEXT_HEIGHT = 2.5


class Stroke(NamedTuple):
    layer: str  # outline, patch, seam, marks or notes; the holes have a layer to themselves
    points: list[Point]
    closed: bool = False
    holes: Sequence[list[Point]] = ()  # that are cut out of it


class Template(NamedTuple):
    """The board's corner is the origin, with x round the cylinder and y along it."""

    shapes: list[Stroke]
    holes: list[tuple[Point, float]]  # each probe's centre, and its pin's radius
    vias: list[tuple[Point, float]]  # the same of the holes that join the front to the ground
    labels: list[tuple[Point, str]]
    corners: tuple[Point, Point]  # of the page: lower left, upper right

    def layer(self, name: str) -> list[list[Point]]:
        return [shape.points for shape in self.shapes if shape.layer == name]


def _notes(board: Board, name: str) -> list[str]:
    case, lines = board.case, notes.antenna(board, name)
    if case.spacers or case.covers:
        layers = (f"{name} {show_length(layer.thickness)}" for name, layer in case.stack().items())
        lines.append("Layers, outwards: " + ", ".join(layers))
    size = (
        f"{show_length(case.circumference, 6)} round"
        if board.around
        else "{:.2f} x {:.2f} mm".format(*board.size)
    )
    lines.append(f"Copper side, seen from outside; {size}. Print at 100 %.")
    if board.stretch.bare:
        lines.append(
            f"Drawn flat: {board.stretch.under_copper:.3%} less round the tube, which bending restores to "
            f"the outer copper"
        )
    lines += ["The ground is as long as the outline: join it across the seam"] * board.sleeve
    return lines + ["The seam cuts the copper: solder it across"] * board.cut


def _circle(centre: Point, radius: float) -> list[Point]:
    turns = (step * math.tau / 48 for step in range(48))
    return [(centre[0] + radius * math.cos(turn), centre[1] + radius * math.sin(turn)) for turn in turns]


def plain(
    shapes: list[Stroke],
    holes: list[tuple[Point, float]],
    others: list[tuple[Point, float]],
    lines: list[str],
) -> Template:
    """The template of a part that has no copper: its shapes, its holes for probes and its others, and its
    notes.
    """
    left, bottom, right, top = polygons.bounds([shape.points for shape in shapes])
    bar = Stroke(
        "notes", [(left, bottom - 7), (left, bottom - 9), (left + 50, bottom - 9), (left + 50, bottom - 7)]
    )
    labels = [
        ((left + 52, bottom - 9), "50 mm"),
        *(((left, bottom - 15 - 4.5 * i), line) for i, line in enumerate(lines)),
    ]
    right = max(right, left + 0.75 * TEXT_HEIGHT * max(map(len, lines))) + MARGIN
    corners = (left - MARGIN, bottom - 16 - 4.5 * len(lines)), (right, top + MARGIN)
    return Template([*shapes, bar], holes, others, labels, corners)


def of(board: Board, name: str) -> Template:
    (width, height), (low_left, low_right, high_right, high_left) = board.size, board.profile
    slant = 2 * (high_left[0] - low_left[0]) / height
    sides = ((low_left, high_left), (low_right, high_right)) * board.around
    shapes = [
        Stroke("outline", board.profile, closed=True),
        *(Stroke("seam", [(low[0] - slant, -2), (high[0] + slant, height + 2)]) for low, high in sides),
        *(Stroke("patch", copper.outline, True, copper.holes) for copper in board.front),
    ]
    shapes += [
        Stroke("marks", _circle(centre, board.screw.hole / 2), closed=True)
        for centre in board.screws
        if board.screw
    ]
    for (x, y), arm in ((hole.centre, 1e3 * hole.pin + 1) for hole in board.holes if hole.pin):
        shapes += [
            Stroke("marks", [(x - arm, y), (x + arm, y)]),
            Stroke("marks", [(x, y - arm), (x, y + arm)]),
        ]
    shapes += [
        Stroke("notes", [(-8, 0), (-8, 18)]),
        Stroke("notes", [(-9.2, 15), (-8, 18), (-6.8, 15)]),
        Stroke("notes", [(0, -9), (50, -9)]),
        *(Stroke("notes", [(x, -9), (x, -7)]) for x in range(0, 51, 10)),
    ]
    lines = _notes(board, name)
    labels = [((-14.0, 20.0), "axis +z"), ((52.0, -9.0), "50 mm")]
    labels += [((high[0] - 3.5, height + 3.5), "seam") for _, high in sides]
    labels += [((0, -15 - 4.5 * i), line) for i, line in enumerate(lines)]
    right = max(width, 0.75 * TEXT_HEIGHT * max(map(len, lines))) + MARGIN
    holes = [(hole.centre, 500 * hole.pin) for hole in board.holes if hole.pin]
    vias = [(hole.centre, 500 * hole.drill) for hole in board.holes if not hole.pin]
    return Template(shapes, holes, vias, labels, ((-20.0, -16 - 4.5 * len(lines)), (right, height + MARGIN)))
