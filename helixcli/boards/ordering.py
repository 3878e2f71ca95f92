"""What a board house must be told of a board."""

from collections.abc import Iterator

from helixcli.boards.board import EDGE, Board
from helixcli.case import Case, materials
from helixcli.physics.microstrip import FOIL
from helixcli.units import show_length

AS_SOLD = 0.03  # a thickness this near one that is sold is within the maker's own tolerance
NEAR_ENOUGH = 0.05  # of the solved dielectric; half the usual tolerance on a finished board


def _sold(case: Case) -> float | None:
    """The thickness by which the case's laminate is ordered, if it is sold with the case's own."""
    material = materials.named(case.material or "")
    copper = 2 * (case.foil or FOIL) if material.sold_finished else 0.0
    matching = (
        sold
        for own in (case.thickness + copper, case.thickness)
        for sold in material.thicknesses
        if abs(own / sold - 1) < AS_SOLD
    )
    return next(matching, None)


def warnings(case: Case) -> Iterator[str]:
    """The warning for a laminate that is not sold with this thickness."""
    if case.material and (listed := materials.named(case.material).thicknesses) and not _sold(case):
        yield (
            f"{case.material} is not usually sold {show_length(case.thickness)} thick; design for one of "
            f"{', '.join(f'{1e3 * size:g}' for size in listed)} mm"
        )


def _material(board: Board) -> Iterator[str]:
    case = board.case
    laminate = case.material or f"a laminate of permittivity {case.permittivity:g}"
    if not (case.material and materials.named(case.material).sold_finished):
        yield (
            f"Material: {laminate}, {show_length(case.thickness)} thick without its copper. Take no "
            "substitute."
        )
        return
    copper = (2 if board.ground else 1) * (case.foil or FOIL)
    finished = _sold(case) or case.thickness + copper
    if (
        abs((finished - copper) / case.thickness - 1) > NEAR_ENOUGH
    ):  # as on a thin board, which is mostly copper
        finished = case.thickness + copper
    yield f"Material: {laminate}, with a finished thickness of {show_length(finished, 3)}, copper included."
    yield (
        f"Its dielectric is then about {show_length(finished - copper, 3)} thick, and "
        f"{show_length(case.thickness)} was solved."
    )


def notes(board: Board) -> Iterator[str]:
    """The lines of the order."""
    case, (width, height), foil = board.case, board.size, board.case.foil or FOIL
    if board.unclad:
        yield (
            "There is no laminate to order. The patch and its ground are metal, cut as the parts' templates "
            "show."
        )
        yield "The Gerber files show the same two sheets, for a maker who would etch them."
        return
    yield from _material(board)
    yield f"Size: {width:.2f} x {height:.2f} mm, as etched."
    sides = (
        "both faces"
        if board.ground
        else f"the front only: {board.ground_name} is the ground, under the spacers"
    )
    yield f"Copper: {foil / FOIL:.2g} oz ({1e6 * foil:.3g} um) on {sides}."
    nickel = "is lossy" if case.flat else "is lossy and cracks when bent"
    yield f"Finish: immersion silver or OSP. No nickel (ENIG), which {nickel}. Some services offer only ENIG."
    if board.masked:
        yield "Solder mask: on the front only; it is the case's first cover."
    else:
        yield "Solder mask: none, since it would lower the resonance."
        if not case.flat:
            yield "Legend: print it on the bare laminate. Do not clip it to the mask's opening."
    if board.holes:
        sizes = sorted({f"{1e3 * hole.drill:.2f} mm" for hole in board.holes})
        yield f"Holes: {len(board.holes)} plated, finished to {' and '.join(sizes)}."
    if board.screw:
        yield (
            f"Mounting holes: {len(board.screws)} unplated, {board.screw.hole:g} mm, for {board.screw.name} "
            "screws."
        )
    if board.near_edge:
        where = " at the seam" if board.cut or board.sleeve else ""
        yield f"Copper comes within {EDGE:g} mm of the edge{where} on purpose. Do not pull it back."
