"""Geometry: the patch's axes (eq. E2), the azimuthal orders of a ring (eq. E3), and a finite body's shape.

On the unrolled cylinder, s runs round and z along. The patch's own axes are xi, "across" its width, and zeta,
"along" its length.
"""

import math
from typing import NamedTuple, TypeVar

import numpy as np

from helixcli.physics.arrays import Integers, Numbers

NARROWEST_GAP = 0.1  # heights between two patches; the moment method resolves no less

Coordinate = TypeVar("Coordinate", float, Numbers)


class Rectangle(NamedTuple):
    """A patch on the unrolled cylinder, centred at s = z = 0."""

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
    """Equal patches spaced evenly round the cylinder, fed with a progressive phase.

    Each lags the one before it in phi by `lag` / `patches` of a cycle.
    """

    patches: int = 1
    lag: int = 0

    @property
    def symmetric(self) -> bool:
        """Whether it excites the order -n whenever it excites n."""
        return 2 * self.lag % self.patches == 0

    def holds(self, orders: Integers) -> Numbers:
        """Whether the ring excites each of these azimuthal orders (eq. E3)."""
        held: Numbers = (orders + self.lag) % self.patches == 0
        return held

    def orders(self, top: int) -> Integers:
        """The azimuthal orders that it excites, with |n| <= `top`; if there are none so low, the lowest."""
        top = max(top, min(self.lag % self.patches, -self.lag % self.patches))
        every = np.arange(-top, top + 1)
        held: Integers = every[self.holds(every)]
        return held


class BodyShape(NamedTuple):
    """A tube from z = -rear to z = front, with a cone of length `nose` beyond that, in metres.

    If it is `closed`, a flat disc closes each end that has no cone.
    """

    radius: float
    rear: float
    front: float
    nose: float = 0.0
    closed: bool = True

    def corners(self) -> list[tuple[float, float]]:
        """The corners of its outline as (rho, z), from the tail to the nose."""
        tail = [(0.0, -self.rear)] * self.closed
        nose = [(0.0, self.front + self.nose)] * (self.closed or self.nose > 0)
        return [*tail, (self.radius, -self.rear), (self.radius, self.front), *nose]

    @property
    def reach(self) -> float:
        """The distance from z = 0 to the farther end."""
        return max(self.rear, self.front + self.nose)
