"""Where the copper lies on the cylinder."""

import math
from typing import NamedTuple

from helixcli.physics.helix import Rectangle, Ring


class Layout(NamedTuple):
    """A ring of patches round a cylinder, on a surface of the given radius."""

    patch: Rectangle  # the least that holds all of one patch's copper
    outer: float
    ring: Ring

    @property
    def patches(self) -> int:
        return self.ring.patches

    @property
    def period(self) -> float:
        return 2 * math.pi * self.outer / self.patches
