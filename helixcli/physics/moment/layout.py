"""Where the copper lies on the cylinder: the radius b, period P and ring that enter eqs. E12 to E16."""

import math
from typing import NamedTuple

from helixcli.physics.helix import Rectangle, Ring


class Layout(NamedTuple):
    """A ring of patches round a cylinder, on a surface of the given radius."""

    patch: Rectangle  # the smallest rectangle that holds all of one patch's copper
    outer: float  # b, the copper's radius, m
    ring: Ring

    @property
    def patches(self) -> int:
        return self.ring.patches

    @property
    def period(self) -> float:
        """P, the distance round the cylinder from one patch to the next, in metres."""
        return 2 * math.pi * self.outer / self.patches
