"""What a board house and an assembler must be told of a board."""

import math
import os
from collections.abc import Iterator

from helixcli.boards import ordering
from helixcli.boards.board import Board
from helixcli.case import Case, outline
from helixcli.drawing.patch import Patch
from helixcli.layout import bend, connectors, screws
from helixcli.layout.launch import Hole
from helixcli.physics.constants import C0
from helixcli.units import printable, show_frequency, show_length

CABLES = {"PTFE": 0.695, "polyethylene": 0.66}  # each solid dielectric's velocity factor
MOST_LISTED = 16  # ports


def _rectangle(case: Case, patch: Patch) -> Iterator[str]:
    size = f"{show_length(case.length, 6)} long, {show_length(case.width, 6)} wide"
    if patch.closed:
        yield f"Closed band {show_length(case.length, 6)} long, with {case.count} feeds"
    else:
        yield (
            f"{case.count} x patch {size}, at {case.helix_angle:g} deg to "
            f"{'x' if case.flat else 'the circumference'}"
        )
    if case.shaped:
        yield f"It is {outline.in_words(case)}"
    if line := patch.line:
        inset = f", inset {show_length(line.along, 6)}, slots {show_length(line.slot)}" if line.along else ""
        then = f"; after {show_length(line.transformer)}, it goes on with {case.reference():g} ohm"
        yield f"Line {show_length(line.width)} wide{inset}{then * bool(line.transformer)}"
    elif case.feed_along is not None:
        yield (
            f"Feed {show_length(case.feed_along, 6)} along, {show_length(case.across, 6)} across, "
            f"diameter {show_length(case.diameter, 4)}"
        )


def antenna(board: Board, name: str) -> list[str]:
    """What the board is."""
    case, drawing = board.case, board.drawing
    lines = [f"helixcli template for {printable(os.path.basename(name))} ({case.model} model)"]
    lines += (
        _rectangle(case, drawing.patch) if drawing.patch else [f"{case.count} x drawing, {drawing.summary()}"]
    )
    tube = "Flat" if case.flat else f"Tube radius {show_length(case.radius)}"
    return [*lines, f"{tube}; substrate {show_length(case.thickness)}, permittivity {case.permittivity:g}"]


def layers(case: Case) -> list[str]:
    """One line for each, outwards."""
    return [
        f"{name.replace('.', ' ')} "
        f"{show_length(layer.thickness)}{f' of {layer.material}' * bool(layer.material)}, permittivity "
        f"{layer.permittivity:g}, loss tangent {layer.loss_tangent:g}"
        for name, layer in case.stack().items()
    ]


def allowance(board: Board) -> Iterator[str]:
    """How the board's size allows for bending, if it does."""
    case, stretch = board.case, board.stretch
    if stretch.doubt:
        shift = stretch.doubt * (1 if case.drawn else math.cos(math.radians(case.helix_angle)) ** 2)
        yield (
            f"The board is drawn flat: round the tube its patches are {stretch.under_copper:.2%} "
            f"smaller than they will be once bent, and bare laminate {stretch.bare:.2%}. The copper's "
            f"yield leaves the first uncertain by {stretch.doubt:.2%}, which can move the resonance by "
            f"{shift:.2%}."
        )
    elif stretch.bare:
        whole = f" ({1e3 * stretch.bare * case.circumference:.2f} mm)" * board.around
        yield (
            f"The board is drawn flat, {stretch.bare:.3%}{whole} less round the tube than its copper will be "
            "once bent."
        )


def bending(board: Board) -> Iterator[str]:
    case = board.case
    if case.finite_board:
        yield (
            "It was solved at this size, in free space. Trimming the board, or mounting it on metal, "
            "changes its match and its beam."
        )
    elif case.flat:
        yield (
            "It was solved on an endless ground. One of this size narrows the beam, lets some power out "
            'behind, and can lower Q and spoil the match. With board.ground = "finite" it is solved at this '
            "size."
        )
    if case.flat:
        return
    yield (
        "Wrap it with the patch outwards and the arrow, which points up this sheet, to the nose"
        + (": reversed, the ring changes hands." if case.order else ".")
        + f" Bending strains the laminate by {bend.strain(case):.1%}."
    )
    yield from allowance(board)
    if board.sleeve:
        yield "The back is the whole ground. Join it across the seam, all along, by a soldered strip of foil."
    elif case.finite_board:
        yield "The tube must not conduct: use fibreglass or plastic, and not metal or carbon."
    elif board.foil:
        yield (
            "Lay the foil on the tube first, then the spacers, then the board, and strap them tight together."
        )
    elif board.ground and not board.unclad:
        yield "The back is bare copper, to lie on the bare metal of the tube."
    elif case.ends == "open":
        yield (
            "The ground is a separate metal sleeve, as long as the board, and joined all along its own seam."
        )
    if board.cut:
        yield "The seam cuts the front's copper: solder it across."
    if not (board.around or case.finite_board):
        yield (
            "It goes only part of the way round. It was solved with endless layers, which puts Q about "
            "4 % low."
        )
    if (body := case.shape) and body.closed:
        yield (
            f"The board's lower edge is {1e3 * body.rear - board.origin[1]:z.1f} mm from the metal's "
            f"rear end."
        )


def making(board: Board) -> Iterator[str]:
    """The parts to make besides the etched board, and what holds the layers apart."""
    case, gap = board.case, screws.air_gap(board.case)
    if board.separate_ground:
        name = "plate" if case.flat else "sleeve"
        yield (
            f"The ground is {board.ground_name} of brass, copper or aluminium: see ground-{name}.pdf in the "
            "zip."
        )
    if board.foil:
        under = "Lay it on anything that is flat and stiff." if case.flat else "The tube stays whole."
        yield f"The ground is a copper foil under the spacers: see ground-foil.pdf in the zip. {under}"
    if any(layer.thickness and layer.permittivity >= screws.AIR for layer in case.spacers):
        yield "Cut each solid spacer to its own template in the zip."
    if board.unclad:
        yield "Cut the patch from thin copper or brass, to patch.pdf in the zip."
    if board.unclad and case.permittivity < screws.AIR:
        yield (
            f"Hold the patch {show_length(case.thickness)} over what is under it on a few glued posts of "
            "rigid foam. If they cover under a twentieth of it, they lower its resonance by under 0.3 %."
        )
    if gap and board.screw:
        yield (
            f"Hold the gap of air with {len(board.screws)} nylon spacers, {show_length(gap)} long, on nylon "
            f"{board.screw.name} screws. They stand {screws.CLEAR:g} heights or more from the antenna, "
            "clear of its fields."
        )
    elif gap:
        yield (
            f"Hold the gap of air with strips of rigid foam, {show_length(gap)} thick, along the board's "
            "edges."
        )
    elif board.screw:
        yield (
            f"The {board.screw.name} screws stand {screws.CLEAR:g} heights or more from the antenna, clear "
            "of its fields."
        )


def _pins(board: Board, pins: list[Hole]) -> Iterator[str]:
    """How the pins that come up through the board are connected."""
    case, size = board.case, f"{1e3 * pins[0].pin:.3g} mm"
    if board.foil:
        yield (
            "Lay a thin cable on the foil, in the spacers' channel, and solder its shield to the foil right "
            f"up to the pin. Join its inner conductor to a {size} wire, which rises through the hole and is "
            "soldered on the front."
        )
        return
    source = connectors.with_pin(pins[0].pin) or "a connector or a cable"
    behind = "behind the ground" if case.flat else "inside the tube"
    yield (
        f"Each {size} pin is that of {source}, {behind}. Solder it on the front, and its outer conductor to "
        "the ground round it. No leg or screw of it may pass through the ground."
    )
    if case.flat:
        return
    places = [
        f"{round(math.degrees(hole.centre[0] / board.drawing.radius), 1) % 360:.1f} deg, "
        f"{1e3 * hole.centre[1]:+.2f} mm"
        for hole in pins[:MOST_LISTED]
    ]
    places += ["and so on"] if len(pins) > MOST_LISTED else []
    why = ", or the pad on the board's back will short on it" if board.ground else ""
    wider = (
        " If the tube is not metal, open it further, to pass the connector's body." if board.sleeve else ""
    )
    drilling = f"Drill the tube {math.ceil(1e4 * pins[0].clearance) / 10:g} mm{why}.{wider}"
    if (
        case.finite_board
    ):  # the tube is then no metal, and the connector is soldered to the board's own ground
        drilling = "Open the tube wide enough to pass the connector's body."
    yield f"{drilling} From {board.datum}, round the tube and towards the nose: {'; '.join(places)}."
    if not (board.ground or case.finite_board):
        yield (
            'If the tube must stay whole, set board.connector = "cable", which feeds it from a foil under '
            "the spacers."
        )


def _edge_connector(board: Board, part: connectors.EdgeConnector) -> Iterator[str]:
    case, neck = board.case, board.launch.neck
    yield (
        f"The pads at each line's end are for the edge-mount SMA {part.name}. Solder its legs on both faces."
    )
    if neck:
        yield f"The line tapers to {show_length(neck, 3)} there, to pass between those legs."
    if case.thickness < 0.85 * connectors.GRIPPED:
        yield (
            f"Its legs are made for a board of about {show_length(connectors.GRIPPED)}, so pack the lower "
            "ones with copper."
        )
    if not board.sleeve and not case.flat:
        yield "Cut a metal tube away under it, since it grips both faces."


def connecting(board: Board) -> Iterator[str]:
    case, added = board.case, board.launch
    pins = [hole for hole in added.holes if hole.pin]
    if not added.ports:
        return
    if pins:
        yield from _pins(board, pins)
    if added.part:
        yield from _edge_connector(board, added.part)
    elif added.pads:
        yield "Solder a cable's shield to the pad at each line's end, and its inner conductor across the gap."
    if any(port.gap for port in added.ports):
        yield (
            "At each gap port, solder a cable's shield to the grounded side, and its inner conductor across."
        )
    if added.line_width and case.transformer and not board.drawing.network:
        yield (
            f"The line at the connector is {show_length(added.line_width, 4)} wide, for "
            f"{case.reference():g} ohm."
        )
    if board.drawing.pins and (board.unclad or not board.ground):
        yield (
            "Each shorting pin is a wire, soldered to the front and joined to the ground, which is "
            f"{board.ground_name}."
        )
    each = len(added.ports) // (1 if board.drawing.network else case.count)
    if each > 1:
        yield (
            f"Port {case.port} of each {each} was solved as driven, with the others ended in "
            f"{case.reference():g} ohm."
        )
    yield from phases(case, len(added.ports) // each)


def phases(case: Case, ports: int) -> Iterator[str]:
    """How separate feeds are to be driven."""
    if ports < 2:
        return
    if case.order % ports == 0:
        yield f"Feed all {ports} ports equally and in phase, from a divider, by cables of one length."
        return
    lags = [case.order * port % ports / ports for port in range(min(ports, MOST_LISTED))]
    yield (
        f"Feed the ports equally. From port 1 on, they lag by "
        f"{', '.join(f'{360 * lag:.4g}' for lag in lags)} deg."
    )
    if not case.target_frequency:
        yield "With target.frequency in the case, this would give the cables' lengths."
        return
    for name, factor in CABLES.items():
        lengths = ", ".join(f"{1e3 * lag * factor * C0 / case.target_frequency:.1f}" for lag in lags)
        yield (
            f"At {show_frequency(case.target_frequency)}, {name} cables (velocity factor {factor:g}) "
            f"are longer than port 1's by {lengths} mm."
        )


def sections(board: Board, name: str) -> dict[str, list[str]]:
    """All the notes of a board that is to be etched, by their headings."""
    found = {
        "The antenna": antenna(board, name),
        "Layers, outwards": layers(board.case),
        "To order": list(ordering.notes(board)),
        "To make": list(making(board)),
        "To mount": list(bending(board)),
        "To connect": list(connecting(board)),
    }
    return {heading: lines for heading, lines in found.items() if lines}
