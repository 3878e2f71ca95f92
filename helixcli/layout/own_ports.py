"""Finds a [drawing]'s pins and ports on its copper, in its own axes. One that is not there is refused."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from helixcli.case import Case
from helixcli.case.parts import DEFAULT_DIAMETER
from helixcli.drawing.drawing import Pin
from helixcli.drawing.patch import Point
from helixcli.drawing.phrases import place
from helixcli.drawing.shapes import Shape
from helixcli.errors import InputError
from helixcli.importers import line_ends
from helixcli.importers.artwork import Artwork
from helixcli.importers.line_ends import LineEnd
from helixcli.physics.arrays import Reals
from helixcli.units import show_length

ON_END = 0.2e-3  # m; a point this near an edge is on it
SNAP = 2.5e-3  # m; a point this near a line's end, and within the line's width of it, means that end
WIDEST_DRILL = 3.5e-3  # m, of a connector's pin
PLAY = 0.3e-3  # m; a plated hole up to this much wider than the case's pin is for that pin
WIDEST_GAP = 3e-3, 3.0  # m, or heights if that is more; a wire across a wider gap is an antenna itself


def _nearest(copper: Shape, point: Point) -> str:
    return place(shapely.shortest_line(copper, shapely.Point(point)).coords[0])


def pins(case: Case, art: Artwork, name: str) -> list[Pin]:
    """The case's `pins` or `probes`, or else the file's."""
    own, diameter = getattr(case, name), case.pin_diameter or DEFAULT_DIAMETER
    if own is None:
        fits = name == "probes" or case.pin_diameter
        taken = [shapely.Point(point[:2]) for point in (*(case.pins or ()), *(case.probes or ()))]
        return [
            Pin(at, diameter if case.pin_diameter or (fits and 0 <= drill - diameter <= PLAY) else drill)
            for at, drill, _ in getattr(art, name)
            if not any(shapely.dwithin(taken, shapely.Point(at), drill))
        ]
    pins = [Pin((x, y), size[0] if size else diameter) for x, y, *size in own]
    for number, (point, *_) in enumerate(pins, 1):
        if not art.copper.dwithin(shapely.Point(point), 1e-9):
            raise InputError(
                f"drawing.{name}, point {number}: {place(point)} is off the copper, whose nearest point is "
                f"{_nearest(art.copper, point)}"
            )
    return pins


def candidate_list(art: Artwork) -> str:
    """Advice that lists where the copper's lines end, or "" if none does."""
    ends = [place(end.middle) for end in line_ends.candidates(art)[0]]
    more = ", and `helixcli inspect` shows the others" if len(ends) > 4 else ""
    return f"lines end at {', '.join(ends[:4])}{more}" if ends else ""


def with_line_ends(art: Artwork, points: Sequence[Point]) -> tuple[Artwork, list[LineEnd]]:
    """The end of a line that is nearest to each point, and the artwork with those ends made square."""
    every, ends = line_ends.every_end(art.copper) if points else [], list[LineEnd]()
    for number, point in enumerate(points, 1):
        near = [
            (round(apart, 7), end.width, index)
            for index, end in enumerate(every)
            if (apart := end.filling().distance(shapely.Point(point))) < min(ON_END + end.width, SNAP)
        ]
        if not near:
            raise InputError(
                f"drawing.lines, point {number}: {place(point)} is not on the end of a line, where two "
                "parallel sides meet a square, round or chamfered edge",
                candidate_list(art) or f"the nearest edge is at {_nearest(art.copper.boundary, point)}",
            )
        if (end := every[min(near)[2]]) in ends:
            raise InputError(
                f"drawing.lines, points {ends.index(end) + 1} and {number} are on one end, at "
                f"{place(end.middle)}",
                "leave one out",
            )
        ends.append(end)
        if end.depth:
            art = art._replace(copper=(art.copper | end.filling()).simplify(2e-6))
        if min(near)[0] > ON_END or end.depth > ON_END:
            squared = ", which was made square" if end.depth else ""
            art = art.noting(
                f"drawing.lines, point {number} was taken to the line's end at {place(end.middle)}{squared}"
            )
    return art, ends


def drill_holes(copper: Shape) -> list[Shape]:
    """The small round holes in copper. One with a pad in it is left out, as that couples across its gap."""
    holes = [shapely.Polygon(ring) for piece in shapely.get_parts(copper) for ring in piece.interiors]
    return [
        hole
        for hole in holes
        if hole.length < math.pi * WIDEST_DRILL and 4 * math.pi * hole.area > 0.7 * hole.length**2
        if (hole & copper).area < 1e-3 * hole.area
    ]


def with_probe_holes_filled(art: Artwork, probes: Sequence[Point]) -> Artwork:
    """Fill each small hole in which a probe stands. It is the drill's, and solder closes it."""
    for hole in drill_holes(art.copper):
        if hole.intersects(shapely.MultiPoint(list(probes))):
            note = f"filled the hole at {place(hole.centroid.coords[0])}, in which a probe stands"
            art = art._replace(copper=art.copper | hole).noting(note)
    return art


def gap(copper: Shape, point: Point, number: int, height: float) -> Reals:
    """The two sides of the gap in which a point lies, the lower first, or else the left."""
    widest, centre = max(WIDEST_GAP[0], WIDEST_GAP[1] * height), np.array(point)
    near = shapely.get_coordinates(shapely.shortest_line(copper, shapely.Point(point)))[0]
    if 0 < (apart := math.dist(near, point)) < widest:
        beyond = copper & shapely.LineString([centre, near + (centre - near) * widest / apart])
        if not beyond.is_empty:
            far = min(shapely.get_coordinates(beyond), key=lambda other: math.dist(other, point))
            return np.array(sorted([near, far], key=lambda side: (round(side[1], 8), side[0])))
    where = f"the nearest copper is at {_nearest(copper, point)}" if apart else "it is on the copper"
    raise InputError(
        f"drawing.gaps, point {number}: {place(point)} is not between two edges of copper that are within "
        f"{show_length(widest, 2)} of each other",
        f"{where}",
    )
