"""The limits that every model sets on the layers under the patch, and on the metal's skin depth."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from helixcli.case import Case
from helixcli.case.parts import Stackup
from helixcli.errors import InputError, Problem
from helixcli.physics.cavity.modes import skin_depth
from helixcli.physics.constants import wavenumber
from helixcli.solver.limits import CoversTooThick, LayerFault, LayersTooThick, TubeTooLarge, layer_fault
from helixcli.spelling import assigned, key
from helixcli.units import at_most, show_frequency, show_length

if TYPE_CHECKING:
    from helixcli.physics.cylinder.stack import Cylinder

QUOTED_FLAT = '"flat"'
THIN_SKIN = 0.1  # skin depth / h, up to which a surface impedance stands for the metal
THIN_FOIL = 2.0  # skin depths; a thinner sheet has more than the surface resistance


def named_height(height: float, spacers: bool) -> str:
    """The patch's height over the metal, to lead a message."""
    if spacers:
        return f"with its spacers, the substrate's thickness of {show_length(height)}"
    return assigned("substrate.thickness", show_length(height))


def coating_problem(board: Stackup, fault: LayerFault) -> Problem:
    """The words for a limit that a board's layers pass."""
    at = show_frequency(fault.frequency)
    match fault:
        case LayersTooThick(_, height, most):
            return Problem(
                f"{named_height(height, bool(board.spacers))} nears a quarter wave in the dielectric at {at}",
                f"it must be under {at_most(most)}",
            )
        case TubeTooLarge(_, largest):
            return Problem(
                f"{key('cylinder.radius')} is too large for this model at {at}",
                f"it must be under {at_most(largest)}, where the patch is already as good as flat; under "
                f"fullwave, {assigned('cylinder.radius', QUOTED_FLAT)} gives a plane",
            )
        case CoversTooThick(_, total, most):
            return Problem(
                f"the covers, {show_length(total)} in all, are too thick for the fullwave model at {at}",
                f"keep them under {at_most(most)}",
            )


def check_coating(board: Stackup, cylinder: "Cylinder", frequency: float, largest: float) -> None:
    """Refuse a board whose `cylinder` is electrically too thick, or is larger round than k1 b = `largest`."""
    if fault := layer_fault(cylinder, wavenumber(frequency), largest):
        raise InputError(*coating_problem(board, fault))


def skin_warnings(case: Case, frequency: float) -> Iterator[str]:
    if case.foil and case.foil < THIN_FOIL * skin_depth(frequency, case.conductivity):
        yield f"patch.foil is under {THIN_FOIL:g} skin depths, so the conductor loss is higher than given"
    depth = skin_depth(frequency, min(case.conductivity, case.cylinder_conductivity or math.inf))
    if depth > THIN_SKIN * case.height:
        yield (
            f"the skin depth, {show_length(depth, 3)}, is not small beside the substrate's thickness, "
            "so the conductor loss is only a rough estimate"
        )
