"""Finds a [drawing]'s pins and ports on its copper, in its own axes. One that is not there is refused."""

import math

import numpy as np
import shapely

from helixcli.case import Case
from helixcli.case.parts import DEFAULT_DIAMETER
from helixcli.drawing.drawing import Pin
from helixcli.drawing.patch import Point
from helixcli.drawing.phrases import place
from helixcli.drawing.shapes import Shape
from helixcli.errors import InputError
from helixcli.importers.artwork import Artwork
from helixcli.physics.arrays import Reals
from helixcli.units import show_length

ON_END = 0.2e-3  # m; a point this near an edge is on it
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


def line_end(copper: Shape, point: Point, number: int) -> Reals:
    """The two corners of the end on which a point lies, with the copper on their left."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(copper.simplify(2e-6))))
    corners = min(
        map(shapely.get_coordinates, rings),
        key=lambda c: shapely.LineString(c).distance(shapely.Point(point)),
    )
    sides = np.stack([corners[:-1], corners[1:]], axis=1)
    distances = shapely.distance(shapely.linestrings(sides), shapely.Point(point))
    steps = np.diff(corners, axis=0) @ np.array([1, 1j])
    square = np.abs(np.angle(steps / np.roll(steps, 1)) - math.pi / 2) < 0.2
    ends = np.flatnonzero((distances < ON_END) & square & np.roll(square, -1))
    if not ends.size:
        raise InputError(
            f"drawing.lines, point {number}: {place(point)} is not on the end of a line, which is a "
            "straight edge between two square corners",
            f"the nearest edge is at {_nearest(copper.boundary, point)}",
        )
    end: Reals = sides[ends[np.lexsort((np.abs(steps[ends]), distances[ends].round(7)))[0]]]
    return end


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
