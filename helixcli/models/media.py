"""A case's layers and metal, as the physics takes them."""

from helixcli.case.parts import Dielectric, Layers, Stackup
from helixcli.physics.cavity.modes import Cavity, skin_depth
from helixcli.physics.constants import Vacuum
from helixcli.physics.cylinder.stack import Cylinder, Layer
from helixcli.physics.cylinder.statics import plain_permittivity
from helixcli.physics.microstrip import FOIL, conductor_loss, magnetic_filling


def _layer(part: Dielectric) -> Layer:
    anisotropy = (part.in_plane_permittivity or part.permittivity) / part.permittivity
    return Layer(part.thickness, part.permittivity * (1 - 1j * part.loss_tangent), anisotropy=anisotropy)


def cylinder(radius: float, layers: Layers) -> Cylinder:
    """The layered cylinder with perfect metal, and with one layer for each of the case's."""
    return Cylinder(radius, tuple(map(_layer, (*layers.spacers, layers))), tuple(map(_layer, layers.covers)))


def cavity(radius: float, layers: Layers, length: float, width: float, vacuum: Vacuum) -> Cavity:
    """The cavity formula's patch. Under other layers it is only a first estimate."""
    plain = not (layers.spacers or layers.covers or layers.in_plane_permittivity) or not layers.thickness
    permittivity = (
        layers.permittivity if plain else plain_permittivity(cylinder(radius, layers).simplified(), width)
    )
    return Cavity(length, width, layers.height, float(permittivity), vacuum)


def _metal_permeability(case: Stackup, permittivity: float, width: float, frequency: float) -> complex:
    """Between two plates, their surface impedance acts as a permeability of 1 + (1 - j) delta / h.

    Under a strip it is scaled to give Wheeler's loss from the energy that the layers there hold.
    """
    strip, ground = conductor_loss(width, case.height, case.foil or FOIL)
    skin = strip * skin_depth(frequency, case.conductivity)
    skin += ground * skin_depth(frequency, case.cylinder_conductivity or case.conductivity)
    filling = magnetic_filling(width / case.height, permittivity, frequency * case.height)
    return 1 + (1 - 1j) * skin / (case.height * filling)


def lossy(board: Stackup, width: float, frequency: float) -> Cylinder:
    """The layered cylinder with the metal's loss too, under a strip `width` metres wide."""
    stack = cylinder(board.radius, board)
    metal = _metal_permeability(board, stack.equivalent.permittivity.real, width, frequency)
    return stack._replace(under=tuple(layer._replace(permeability=metal) for layer in stack.under))


def foil_contrast(case: Stackup, foil: float) -> float:
    """The substrate's permittivity over that of what the foil's edges lie in."""
    stack = cylinder(case.radius, case).lossless()
    left, beside = foil, 1.0
    for layer in stack.over:
        beside += (layer.permittivity.real - 1) * min(layer.thickness, left) / foil
        left = max(left - layer.thickness, 0.0)
    return stack.equivalent.permittivity.real / beside
