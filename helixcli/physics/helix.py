"""Geometry: a rectangle on the unrolled cylinder, a ring of them, and a finite body. s runs round, z along.

The patch's own axes are xi, across the width, and zeta, along the length.
"""

import math
from typing import NamedTuple, TypeVar

import numpy as np

from helixcli.physics.arrays import Integers, Numbers

Coordinate = TypeVar("Coordinate", float, Numbers)


class Rectangle(NamedTuple):
    length: float  # m
    width: float  # m
    angle: float  # radians from the circumference to the length

    @property
    def aligned(self) -> bool:
        """Whether its sides run round the cylinder and along it."""
        return abs(math.sin(2 * self.angle)) < 1e-12

    def to_patch(self, s: Coordinate, z: Coordinate) -> tuple[Coordinate, Coordinate]:
        """The (xi, zeta) components of a vector given as (s, z)."""
        sine, cosine = math.sin(self.angle), math.cos(self.angle)
        return s * sine - z * cosine, s * cosine + z * sine

    def to_cylinder(self, xi: Coordinate, zeta: Coordinate) -> tuple[Coordinate, Coordinate]:
        """The (s, z) components of a vector given as (xi, zeta)."""
        sine, cosine = math.sin(self.angle), math.cos(self.angle)
        return xi * sine + zeta * cosine, zeta * sine - xi * cosine

    @property
    def height(self) -> float:
        """Extent along the cylinder's axis."""
        return self.length * abs(math.sin(self.angle)) + self.width * abs(math.cos(self.angle))

    def room(self, period: float) -> tuple[float, float]:
        """The width and the length at which the patch meets a copy `period` further round.

        It overlaps that copy only when it exceeds both.
        """
        across, along = self.to_patch(period, 0.0)
        return abs(across), abs(along)

    def clearance(self, period: float) -> float:
        """Distance to a copy `period` further round; negative when the two overlap."""
        across, along = self.room(period)
        gaps = across - self.width, along - self.length
        return math.hypot(*gaps) if min(gaps) > 0 else max(gaps)


class Ring(NamedTuple):
    """Copies spaced evenly round the cylinder. Each lags the one before it in phi by `lag` / `patches`
    turns.
    """

    patches: int = 1
    lag: int = 0

    @property
    def symmetric(self) -> bool:
        """Whether it holds each order together with its negative."""
        return 2 * self.lag % self.patches == 0

    def holds(self, orders: Integers) -> Numbers:
        held: Numbers = (orders + self.lag) % self.patches == 0
        return held

    def orders(self, top: int) -> Integers:
        """Those that it holds, up to `top` in size; if there are none so low, the lowest."""
        top = max(top, min(self.lag % self.patches, -self.lag % self.patches))
        every = np.arange(-top, top + 1)
        held: Integers = every[self.holds(every)]
        return held


class BodyShape(NamedTuple):
    """A tube from z = -rear to z = front, with a cone beyond that. A flat disc closes any other end."""

    radius: float
    rear: float
    front: float
    nose: float = 0.0
    closed: bool = True

    def corners(self) -> list[tuple[float, float]]:
        """(rho, z), from the tail."""
        tail = [(0.0, -self.rear)] * self.closed
        nose = [(0.0, self.front + self.nose)] * (self.closed or self.nose > 0)
        return [*tail, (self.radius, -self.rear), (self.radius, self.front), *nose]

    @property
    def reach(self) -> float:
        """From z = 0 to the farther end."""
        return max(self.rear, self.front + self.nose)
