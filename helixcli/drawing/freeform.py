"""Copper of any shape, with its pins and ports, as it lies on the tube. Positions are those of `drawing`."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from helixcli.drawing.drawing import OnTube, Pin, Port
from helixcli.drawing.patch import Point, Polygon
from helixcli.drawing.phrases import counted
from helixcli.physics.constants import FLAT
from helixcli.physics.triangles.meshing import shifted
from helixcli.units import show_length

Shape = Any  # a geometry of shapely's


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


@dataclass(frozen=True)
class Freeform(OnTube):
    """One copy of the copper, which the ring repeats round the tube."""

    shape: Shape
    own_shorts: tuple[Pin, ...]
    own_ports: tuple[Port, ...]  # in the order of PORT_KINDS
    joined: bool  # whether it runs on into its next copy
    notes: tuple[str, ...]  # what was joined, dropped or ignored when it was read

    network = None

    @property
    def closed(self) -> bool:
        return self.joined

    def summary(self) -> str:
        """One copy, in words."""
        left, bottom, right, top = self.shape.bounds
        parts = {"piece": int(shapely.get_num_geometries(self.shape)), "pin": len(self.own_shorts)}
        parts |= Counter(port.kind + " port" * (port.kind != "probe") for port in self.own_ports)
        size = (
            f"{show_length(right - left)} by {show_length(top - bottom)}"
            + ", closed round the tube" * self.joined
        )
        return f"{size}: " + ", ".join(counted(count, name) for name, count in parts.items() if count)

    def broadside_phi(self, port: int) -> float:
        """The azimuth in radians over the middle of the antenna that a port drives. Ports count from 1.

        That antenna is the copper that the port touches, and each piece with no port of its own that is
        nearer to it than to any other port's copper.
        """
        if self.ground.radius >= FLAT:
            return 0.0
        pieces = shapely.get_parts(self.shape)
        touched = np.array(
            [shapely.dwithin(pieces, shapely.Point(at.centre), at.gap + 1e-6) for at in self.own_ports]
        )
        turns = [shifted(pieces, n * self.period) for n in (-1, 0, 1)]
        distances = np.min([shapely.distance(pieces[:, None], turned) for turned in turns], axis=0)
        nearest = np.where(touched[:, None], distances, np.inf).min(axis=2)  # shape (ports, pieces)
        own = pieces[nearest[port - 1] <= nearest.min(axis=0)]
        lefts, rights = shapely.bounds(own[np.argsort(shapely.bounds(own)[:, 0])]).T[::2]
        left, right = lefts[0], rights.max()
        for cut in range(1, own.size):  # pieces on both sides of the seam are nearer together the other way
            other = lefts[cut], max(rights[cut:].max(), rights[:cut].max() + self.period)
            if other[1] - other[0] < right - left - 1e-4:
                left, right = other
        return math.remainder(round((left + right) / 2, 9) / self.radius, math.tau) + 0.0

    def _copies(self, point: Point) -> list[Point]:
        return [(point[0] + copy * self.period, point[1]) for copy in range(self.ring.patches)]

    @cached_property
    def copper(self) -> list[Polygon]:
        return [
            list(copy)
            for polygon in without_holes(self.shape)
            for copy in zip(*map(self._copies, polygon), strict=True)
        ]

    @property
    def shorts(self) -> list[Pin]:
        return [pin._replace(centre=at) for pin in self.own_shorts for at in self._copies(pin.centre)]

    @property
    def ports(self) -> list[Port]:
        """Those of the first copy, and then those of each next one."""
        return [
            port._replace(centre=self._copies(port.centre)[copy])
            for copy in range(self.ring.patches)
            for port in self.own_ports
        ]

    @property
    def pins(self) -> list[Pin]:
        return [Pin(port.centre, port.width) for port in self.ports if port.heading is None]

    @property
    def first_copy(self) -> Polygon:
        return [(x, y) for x, y in shapely.get_coordinates(self.shape).tolist()]

    @property
    def slant(self) -> float:
        return 0.0
