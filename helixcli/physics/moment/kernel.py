"""The moment method's kernel: the 3 x 3 Green's function (eq. E11), and its rotation to the patch's axes.

It is symmetric, so an array holds six components on its first axis: 11, 12, 13, 22, 23 and 33. The directions
are (s, z, rho) in the cylinder's axes, and (across, along, vertical) in the patch's (eq. E2).
"""

from functools import lru_cache

import numpy as np

from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.physics.cylinder.green import LayeredGreen
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.cylinder.waves import Waves
from helixcli.physics.helix import Rectangle
from helixcli.physics.moment.basis import COMPONENT, pairs

# Each component's sign when the order changes sign, in the cylinder's axes.
MIRROR = np.array([1, -1, -1, 1, 1, 1])
# The powers of k across, and of k along, that divide each component (eq. E18).
_POWERS = np.array([[2.0, 1, 1, 0, 0, 0], [0, 1, 0, 2, 1, 0]])[..., None, None]


def kernel(waves: Waves, cylinder: Cylinder) -> Complexes:
    """G of eq. E11 in the cylinder's axes, relative to the impedance of free space, shape (6, *waves)."""
    green = LayeredGreen(waves, cylinder, probe=True)
    impedance, (g_s, g_z) = green.impedance, green.probe
    e_s, e_z = impedance.apply(-g_s, -g_z)
    return np.stack(
        [impedance.ss, impedance.sz, e_s, impedance.zz, e_z, green.shorted - g_s * e_s - g_z * e_z]
    )


@lru_cache(maxsize=8)
def rotation(patch: Rectangle) -> Reals:
    """The matrix that turns a kernel's six components into the patch's axes."""
    axes = np.eye(3)
    axes[:2, :2] = np.transpose([patch.to_patch(1.0, 0.0), patch.to_patch(0.0, 1.0)])
    rows, columns = pairs(3)
    turned: Reals = np.einsum("ci,cj,ijk->ck", axes[rows], axes[columns], np.eye(6)[COMPONENT])
    return turned


def rotated(values: Complexes, patch: Rectangle) -> Complexes:
    """A kernel of shape (6, ...), turned from the cylinder's axes into the patch's."""
    turned: Complexes = (rotation(patch) @ values.reshape(6, -1).view(float)).view(complex)
    return turned.reshape(values.shape)


def per_charge(values: Numbers, k_across: Reals, k_along: Reals) -> Complexes:
    """A kernel of shape (6, k_across, k_along) over the wavenumbers of eq. E18: G-hat of eq. E17.

    It then acts between charge profiles, and its electrostatic part is the same in all six components, but
    for sign. That part cancels exactly for a loop of current, however roughly the kernel is interpolated.
    """
    x, y = k_across[:, None] ** -_POWERS[0], k_along ** -_POWERS[1]
    scaled: Complexes = values * (x * y)
    return scaled
