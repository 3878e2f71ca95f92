"""A drawing's copper as the geometry of shapely, which only copper that is no plain rectangle needs."""

from collections.abc import Iterable, Sequence
from typing import Any

import shapely

from helixcli.drawing.patch import Point, Polygon

Shape = Any  # a geometry of shapely's
Outline = Sequence[Point]


def of(islands: Iterable[tuple[Outline, Sequence[Outline]]]) -> Shape:
    """The shape of some islands that do not touch, each given as its outline and its holes."""
    polygons = [shapely.Polygon(outline, holes) for outline, holes in islands]
    return polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)


def outlines(shape: Shape) -> list[tuple[tuple[Point, ...], tuple[tuple[Point, ...], ...]]]:
    """The inverse of `of`: the outline and the holes of each part of a shape that has an area."""
    return [
        (tuple(part.exterior.coords[:-1]), tuple(tuple(hole.coords[:-1]) for hole in part.interiors))
        for part in shapely.get_parts(shapely.get_parts(shape))
        if part.area
    ]


def without_holes(shape: Shape) -> list[Polygon]:
    """A shape as anticlockwise polygons. One with a hole is cut in two through that hole."""
    polygons: list[Polygon] = []
    for piece in (part for part in shapely.get_parts(shapely.orient_polygons(shape)) if part.area):
        if piece.interiors:
            left, bottom, right, top = piece.buffer(1).bounds
            cut = shapely.Polygon(piece.interiors[0]).point_on_surface().x
            for side in (shapely.box(left, bottom, cut, top), shapely.box(cut, bottom, right, top)):
                polygons += without_holes(piece & side)
        else:
            polygons.append(piece.exterior.coords[:-1])
    return polygons
