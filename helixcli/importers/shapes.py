"""The geometry that the readers share. They work in millimetres, until `in_metres`."""

import cmath
import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from helixcli.drawing.drawing import Pin
from helixcli.drawing.patch import Point
from helixcli.errors import InputError
from helixcli.importers.artwork import Artwork

Shape = Any  # a geometry of shapely's
SAG = 0.004  # mm, from a curve to the chords that stand for it
MOST_SHAPES = 20_000


def filled(points: Sequence[Point]) -> Shape:
    """The inside of an outline, which may run out and back along a cut."""
    if len(set(points)) < 3:
        return shapely.Polygon()
    if not np.isfinite(points).all():
        raise InputError("holds a coordinate that is not a finite number")
    return shapely.make_valid(shapely.Polygon(points), method="structure", keep_collapsed=False)


def stroked(points: Sequence[Point], width: float) -> Shape:
    """A track with round ends. One point gives a disc."""
    path = shapely.LineString(points) if len(set(points)) > 1 else shapely.Point(points[0])
    return path.buffer(width / 2, quad_segs=min(math.ceil(math.sqrt(abs(width) / SAG) / 2.5) + 1, 64))


def arc(start: Point, end: Point, centre: Point, clockwise: bool) -> list[Point]:
    """Points along an arc, with both its ends. If they are one point, it is a whole circle."""
    first, last = (complex(*point) - complex(*centre) for point in (start, end))
    sign = -1 if clockwise else 1
    turn = (sign * cmath.phase(last * first.conjugate())) % math.tau if abs(last - first) > 1e-6 else math.tau
    steps = min(math.ceil(turn * math.sqrt(abs(first) / (8 * SAG))) + 1, 400)
    between = complex(*centre) + first * np.exp(1j * sign * turn * np.arange(1, steps) / steps)
    return [start, *zip(between.real.tolist(), between.imag.tolist(), strict=True), end]


def check_count(count: int) -> None:
    if count > MOST_SHAPES:
        raise InputError(
            f"has {count} shapes, and the limit is {MOST_SHAPES}", "save the antenna's copper alone"
        )


def alternating(outlines: Sequence[Shape]) -> Shape:
    """Outlines as copper: one that lies wholly inside an odd number of others is a hole."""
    check_count(len(outlines))
    distinct = list({shapely.normalize(one).wkb: one for one in outlines if one.area}.values())
    if not distinct:
        return shapely.Polygon()
    inner = shapely.STRtree(distinct).query(distinct, "contains_properly")[1]
    depths, copper = np.bincount(inner, minlength=len(distinct)), shapely.Polygon()
    for depth in range(depths.max() + 1):
        level = shapely.union_all([distinct[n] for n in np.flatnonzero(depths == depth)])
        copper = copper - level if depth % 2 else copper | level
    return copper


def painted(layers: list[tuple[bool, Shape]]) -> Shape:
    """Dark and clear shapes, each laid over those before it."""
    copper = shapely.Polygon()
    for dark, run in itertools.groupby(layers, lambda layer: layer[0]):
        paint = shapely.union_all([shape for _, shape in run])
        copper = copper | paint if dark else copper - paint
    return copper


def enclosed(edges: Sequence[Shape]) -> Shape | None:
    """The largest area that some lines enclose, as a board's edge does, even if their ends barely meet."""
    band = shapely.union_all(shapely.buffer(edges, 0.02, cap_style="square", join_style="mitre"))
    insides = [shapely.Polygon(part.exterior) for part in shapely.get_parts(band) if part.interiors]
    if not insides:
        return None
    return max(insides, key=lambda inside: inside.area).buffer(-0.02, join_style="mitre").simplify(SAG)


def in_metres(art: Artwork) -> Artwork:
    def scaled(point: Point) -> Point:
        return point[0] / 1e3, point[1] / 1e3

    def shrunk(shape: Shape | None) -> Shape | None:
        return shapely.transform(shape, lambda points: points / 1e3)

    pins, probes = (
        tuple(Pin(scaled(at), drill / 1e3) for at, drill, _ in some) for some in (art.pins, art.probes)
    )
    return art._replace(
        copper=shrunk(art.copper),
        outline=shrunk(art.outline),
        ground=shrunk(art.ground),
        laminate=art.laminate and art.laminate._replace(thickness=art.laminate.thickness / 1e3),
        pins=pins,
        probes=probes,
        lines=tuple(map(scaled, art.lines)),
        origin=art.origin and scaled(art.origin),
    )
