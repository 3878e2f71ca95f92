"""The loss in the copper and in the ground, as kernels that act on a mesh's currents (eq. E54).

A sheet's current divides between the copper's two faces, and returns along the ground. If it divided evenly,
the loss would depend only on the current at each point, and the operator adds that part itself. These kernels
hold the rest. The shares differ between TE and TM waves, the more so the denser the substrate is.
"""

import math

import numpy as np

from helixcli.physics.arrays import Numbers
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.triangles.potentials import AXIAL, CHARGE, CROSS, ROUND, VERTICAL

# The field of the ground's current spreads beyond the copper, where there is no copper to absorb it. With
# this weight, the term of eq. E54 that takes that part away is exact at the straight edge of an even current.
BEYOND_EDGE = math.log(2) / math.log(27 / 16)


def _permittivity_above(cylinder: Cylinder, decay: Numbers) -> Numbers:
    """The permittivity of a half space that would load the copper as its covers do, at this rate of decay."""
    seen: Numbers = np.ones(())
    for layer in reversed(cylinder.over):
        own, reach = layer.permittivity.real, np.tanh(decay * layer.thickness)
        seen = own * (seen + own * reach) / (own + seen * reach)
    return seen


def kernels(cylinder: Cylinder, copper: float, ground: float, k0: float, ks: Numbers, kz: Numbers) -> Numbers:
    """The six kernels of eq. E49, shape (6, *wavenumbers), for metals of these resistivities in ohm metres.

    They are in units of the surface impedance of a metal whose resistivity is 1. The layers under the copper
    are taken as one flat layer.
    """
    height, permittivity = cylinder.thickness, cylinder.equivalent.permittivity.real
    square, contrast = ks**2 + kz**2, k0**2 * (permittivity - 1)
    decay_in_air, decay_in_layer = np.sqrt(square - k0**2), np.sqrt(square - k0**2 - contrast)
    depth = np.tanh(decay_in_layer * height) / decay_in_layer
    fading = np.exp(-decay_in_layer * height)
    # The share of the current that flows on the lower face, for a TE wave and then for a TM wave. The second
    # is exact in air and for fine detail. It has no surface wave, whose power is counted as lost already.
    slowed = decay_in_air**3 / (decay_in_air + contrast**0.5) ** 2
    loads = np.array([decay_in_air, slowed * _permittivity_above(cylinder, decay_in_air) / permittivity])
    lower = 1 / (1 + depth * loads)
    excess = 2 * lower - 1  # of the lower face's share over the upper's
    returning = lower * 2 * fading / (1 + fading**2)  # the ground's share
    in_copper = copper**0.5 * excess * (excess - BEYOND_EDGE * (1 - excess) ** 2) / 2
    in_ground = ground**0.5 * returning**2

    values = np.zeros((6, *square.shape), lower.dtype)
    narrowing = cylinder.radius / cylinder.outer
    values[ROUND] = in_copper[0] + in_ground[0] * narrowing
    values[AXIAL] = in_copper[0] + in_ground[0] / narrowing
    # What a TM wave loses beyond a TE wave acts on the current's divergence, which is the charge plus the
    # posts' current.
    values[CHARGE] = np.diff(in_copper + in_ground, axis=0)[0] / square
    values[CROSS] = values[VERTICAL] = -values[CHARGE]
    # Close to a post, all of its current spreads over the ground and over the copper's lower face.
    close = 1 / (square + k0**2 * permittivity)
    for weight, share in ((copper**0.5 / 2, excess[1]), (ground**0.5, returning[1])):
        values[CROSS] -= weight * share * (1 - share) * close
        values[VERTICAL] += weight * (1 - share) ** 2 * square * close**2
    return values
