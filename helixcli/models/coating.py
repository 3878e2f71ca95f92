"""The limits that every model sets on the layers under the patch, and on the metal's skin depth."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from helixcli.case import Case
from helixcli.errors import InputError
from helixcli.physics.cavity.modes import skin_depth
from helixcli.physics.constants import wavenumber
from helixcli.spelling import assigned, key
from helixcli.units import at_most, show_frequency, show_length

if TYPE_CHECKING:
    from helixcli.physics.cylinder.stack import Cylinder

QUOTED_FLAT = '"flat"'
THIN_SKIN = 0.1  # skin depth / h, up to which a surface impedance stands for the metal
THIN_FOIL = 2.0  # skin depths; a thinner sheet has more than the surface resistance
THICKEST = 1.5  # k1 h; at pi / 2 a second surface wave appears


def named_height(height: float, spacers: bool) -> str:
    """The patch's height over the metal, to lead a message."""
    if spacers:
        return f"with its spacers, the substrate's thickness of {show_length(height)}"
    return assigned("substrate.thickness", show_length(height))


def check_coating(cylinder: "Cylinder", frequency: float, largest: float) -> None:
    """Refuse layers under the patch that are electrically too thick, or larger round than k1 b =
    `largest`.
    """
    k0, thickness, outer = wavenumber(frequency), cylinder.thickness, cylinder.outer
    phase = k0 * sum(layer.refractive_index * layer.thickness for layer in cylinder.under)
    if phase > THICKEST:
        raise InputError(
            f"{named_height(thickness, len(cylinder.under) > 1)} nears a quarter wave in the dielectric at "
            f"{show_frequency(frequency)}",
            f"it must be under {at_most(thickness * THICKEST / phase)}",
        )
    k1 = k0 * cylinder.refractive_index
    if k1 * outer > largest and not cylinder.flat:
        raise InputError(
            f"{key('cylinder.radius')} is too large for this model at {show_frequency(frequency)}",
            f"it must be under {at_most(largest / k1 - thickness)}, where the patch is already as good as "
            f"flat; under fullwave, {assigned('cylinder.radius', QUOTED_FLAT)} gives a plane",
        )


def skin_warnings(case: Case, frequency: float) -> Iterator[str]:
    if case.foil and case.foil < THIN_FOIL * skin_depth(frequency, case.conductivity):
        yield f"patch.foil is under {THIN_FOIL:g} skin depths, so the conductor loss is higher than given"
    depth = skin_depth(frequency, min(case.conductivity, case.cylinder_conductivity or math.inf))
    if depth > THIN_SKIN * case.height:
        yield (
            f"the skin depth, {show_length(depth, 3)}, is not small beside the substrate's thickness, "
            "so the conductor loss is only a rough estimate"
        )
