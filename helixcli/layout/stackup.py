"""A case's tube, layers and metal, as a drawing has them."""

from collections.abc import Iterable

from helixcli.case import Case
from helixcli.case.parts import Stackup
from helixcli.drawing.drawing import Copper, Drawing, Island, Pin, Port, Termination
from helixcli.drawing.section import CrossSection
from helixcli.drawing.stack import SUBSTRATE, Ground, Slab, Stack


def section_of(board: Stackup) -> CrossSection:
    """The cross-section through the copper on the substrate of a case, a design request or a line."""
    ground = Ground(board.radius, board.shape, board.cylinder_conductivity or board.conductivity)
    slabs = (
        Slab(name, layer.thickness, layer.permittivity, layer.loss_tangent, layer.in_plane_permittivity)
        for name, layer in board.stack().items()
    )
    return CrossSection(ground, Stack(tuple(slabs)), SUBSTRATE, board.conductivity, board.foil)


def on_board(case: Case, islands: Iterable[Island], pins: Iterable[Pin], ports: Iterable[Port]) -> Drawing:
    """The drawing that has this copper, these pins and these ports on the case's substrate."""
    section = section_of(case)
    copper = Copper(section.face, tuple(islands), section.conductivity, section.foil)
    return Drawing(
        section.ground,
        section.stack,
        (copper,),
        tuple(pins),
        tuple(ports),
        Termination(case.port - 1, case.reference()),
        case.ring,
        case.target_frequency,
    )
