"""The geometry that the readers share. They work in millimetres, until `in_metres`."""

import cmath
import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely

from helixcli.drawing.drawing import Pin
from helixcli.drawing.patch import Point
from helixcli.drawing.phrases import counted
from helixcli.errors import InputError
from helixcli.importers.artwork import Artwork

Shape = Any  # a geometry of shapely's
SAG = 0.004  # mm, from a curve to the chords that stand for it
MOST_SHAPES = 20_000
COPPER_NAMES = "patch", "copper", "antenna", "f.cu", "f_cu", "top"  # of a vector drawing's layer
HOLE_NAMES = "feed", "probes", "pins", "vias"  # of one whose circles are holes; the first two are ports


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


def without_ground(shapes: list[Shape]) -> tuple[list[Shape], tuple[str, ...]]:
    """Filled shapes without one that hides all the others, as a ground drawn in their layer does."""
    if len(shapes) < 2:
        return shapes, ()
    *others, largest = sorted(shapes, key=lambda shape: shape.area)
    rest = shapely.union_all(others)
    if not (0.05 * largest.area < rest.area < 0.8 * largest.area and largest.buffer(0.01).covers(rest)):
        return shapes, ()
    left, bottom, right, top = largest.bounds
    return others, (
        f"one shape, {right - left:.4g} by {top - bottom:.4g} mm, covers all the other copper; it was "
        f"taken for the ground, drawn in the same layer, and left out",
    )


def chosen_layers(names: Iterable[str]) -> tuple[set[str], tuple[str, ...]]:
    """A vector drawing's layers of copper, which are those named so or else all, and a note of the rest."""
    drawn = {name for name in names if name.lower() not in HOLE_NAMES}
    named = {name for name in drawn if name.lower() in COPPER_NAMES}
    if not named or named == drawn:
        return drawn, ()
    return named, (
        f"took the copper from the layer {min(named)}, and ignored {counted(len(drawn - named), 'other')}",
    )


def in_metres(art: Artwork) -> Artwork:
    def scaled(point: Point) -> Point:
        return point[0] / 1e3, point[1] / 1e3

    pins, probes = (
        tuple(Pin(scaled(at), drill / 1e3) for at, drill, _ in some) for some in (art.pins, art.probes)
    )
    return art._replace(
        copper=shapely.transform(art.copper, lambda points: points / 1e3),
        pins=pins,
        probes=probes,
        lines=tuple(map(scaled, art.lines)),
        origin=art.origin and scaled(art.origin),
    )
