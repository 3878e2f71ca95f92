"""The limits that the layers set on any method, and the most time and memory that one request may take."""

import math
from typing import NamedTuple

from helixcli.physics.arrays import Cost
from helixcli.physics.constants import hertz
from helixcli.physics.cylinder.stack import Cylinder

MOST = Cost(seconds=300.0, memory=4e9)
THICKEST = 1.5  # k1 h; at pi / 2 a second surface wave appears


class LayersTooThick(NamedTuple):
    """The layers under the copper near a quarter wave."""

    frequency: float
    height: float
    most: float


class CoversTooThick(NamedTuple):
    """The covers are too many radians thick."""

    frequency: float
    total: float
    most: float


class TubeTooLarge(NamedTuple):
    """The tube would need too many azimuthal orders."""

    frequency: float
    largest: float  # radius


LayerFault = LayersTooThick | TubeTooLarge | CoversTooThick


def affordable(cost: Cost) -> bool:
    return cost.seconds <= MOST.seconds and cost.memory <= MOST.memory


def layer_fault(
    cylinder: Cylinder, k0: float, largest: float, thickest_cover: float = math.inf
) -> LayerFault | None:
    """The limit that these layers pass at k0, if there is one.

    `largest` is the most that k1 b may be, and `thickest_cover` the most radians of phase through the covers.
    """
    height, covers = cylinder.thickness, cylinder.top - cylinder.outer
    under, over = (
        k0 * sum(layer.refractive_index * layer.thickness for layer in layers)
        for layers in (cylinder.under, cylinder.over)
    )
    if under > THICKEST:
        return LayersTooThick(hertz(k0), height, height * THICKEST / under)
    k1 = k0 * cylinder.refractive_index
    if k1 * cylinder.outer > largest and not cylinder.flat:
        return TubeTooLarge(hertz(k0), largest / k1 - height)
    if over > thickest_cover:
        return CoversTooThick(hertz(k0), covers, covers * thickest_cover / over)
    return None
