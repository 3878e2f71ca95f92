"""The constants of free space, exact (CODATA 2022) and as the thesis rounded them, and the wavenumber k0.

Also the angles from the cylinder's axis within which the far field of eq. E33 cannot be trusted.
"""

import math
from typing import NamedTuple, TypeVar

from helixcli.physics.arrays import Complexes, Reals


class Vacuum(NamedTuple):
    speed: float  # m/s
    impedance: float  # ohm


C0 = 299_792_458.0
MU0 = 1.25663706127e-6
ETA0 = MU0 * C0

EXACT = Vacuum(C0, ETA0)
ROUNDED = Vacuum(3e8, 120 * math.pi)

FLAT = 1e5  # m; a cylinder of this radius is solved as a plane
AXIS_ANGLE = math.radians(0.1)  # an infinite cylinder's field has no limit on the axis
# Degrees. Nearer the axis, the field is mostly a wave that has run many wavelengths along the cylinder.
AXIS_CONE = 15.0


Quantity = TypeVar("Quantity", float, Reals, Complexes)


def wavenumber(frequency: Quantity, vacuum: Vacuum = EXACT) -> Quantity:
    """The free-space wavenumber k0, in rad/m, of a frequency in Hz."""
    return 2 * math.pi * frequency / vacuum.speed


def hertz(k0: Quantity) -> Quantity:
    """The frequency, in Hz, of a free-space wavenumber in rad/m."""
    return k0 * C0 / (2 * math.pi)
