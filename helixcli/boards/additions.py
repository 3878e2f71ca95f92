"""How much the connectors' own metal and holes can change the antenna that was solved.

Each addition is solved with a whole board, or is small by a rule here, or is warned of.
"""

import math
from collections.abc import Iterator

import numpy as np

from helixcli.boards.board import Board
from helixcli.drawing import polygons
from helixcli.errors import InputError, Problem
from helixcli.layout import connectors, launch
from helixcli.layout.launch import CABLE_PAD, EDGE, EDGE_PAD, SMALL_OPENING, VIA, Hole
from helixcli.physics import microstrip
from helixcli.physics.constants import C0, ETA0, wavenumber
from helixcli.spelling import either, option, setting
from helixcli.units import show_frequency, show_length

RUINOUS_OPENING = 0.25  # of the copper's area; a board that would lose more of its ground is refused
SMALL_OVERHANG = (
    0.002  # of the copper's area; so much more at a radiating edge lowers the resonance by as much
)
SMALL_REFLECTION = 0.2  # which alone leaves a match of -14 dB
WIRE = 0.8e-6  # H/m, of a pin that bridges a gap above a board


def _reflection(reactance: float, reference: float) -> float:
    return reactance / math.hypot(2 * reference, reactance)


def reflection(board: Board, frequency: float) -> tuple[str, float]:
    """The addition that is not solved, in words, and an estimate of the most reflection that it adds."""
    case, added, height = board.case, board.launch, board.case.height
    per_neper = (
        ETA0 * wavenumber(frequency) * height / math.tau
    )  # a pin's ohms, over its inductance's logarithm
    if not added.line_width or (case.whole and added.solvable):
        ratio = max((hole.drill / hole.pin for hole in added.holes if hole.pin), default=1.0)
        return "the plated hole round the pin", _reflection(per_neper * math.log(ratio), case.reference())
    if added.from_below:
        nepers = math.log(2 * (added.line_width + 2 * height) / connectors.SMA_PIN + 1)
        return "the pin that rises to the line", _reflection(per_neper * nepers, case.reference())
    ohms = math.tau * frequency * WIRE * (EDGE if added.part else CABLE_PAD[1])
    ohms += per_neper * math.log(4 * height / VIA + 1) / 4
    if (
        added.neck
    ):  # as a short line of higher impedance. Its pads lower that again, so this is an upper bound.
        (wide, _), (narrow, effective) = (
            microstrip.dispersive_line(width / height, case.permittivity, 1e-6 * C0)
            for width in (added.line_width, added.neck)
        )
        radians = wavenumber(frequency) * math.sqrt(effective) * (EDGE_PAD + EDGE)
        ohms += (narrow - wide**2 / narrow) * min(radians, 1.0)
    return "the connector with its pads", _reflection(ohms, case.reference())


def _probes(board: Board) -> Iterator[tuple[Hole, float]]:
    """Each probe's hole in the first copy, with the area of the copper that it feeds."""
    ports = board.drawing.ports
    for hole in board.launch.holes:
        if hole.pin and hole.port < len(ports) and ports[hole.port].kind == "probe":
            yield hole, launch.fed_area(board.drawing, ports[hole.port])


def _opening(board: Board, hole: Hole, area: float) -> Problem:
    """The words for an opening that is not small, with the thickest pin that would do better."""
    fault = (
        f"the opening for the {show_length(hole.pin, 3)} probe, {show_length(hole.clearance, 3)} wide, "
        f"removes the ground under {min(hole.opening_share(area), 1):.0%} of the patch, which was solved "
        "with all its ground"
    )
    port = board.drawing.ports[hole.port]
    shares = {
        pin: launch.probe_hole(port._replace(width=pin), 0, area).opening_share(area)
        for pin in connectors.PINS
    }
    thinner = [pin for pin, share in shares.items() if share <= SMALL_OPENING] or [min(shares)]
    remedies = []
    if thinner[0] < 0.95 * hole.pin and shares[thinner[0]] <= RUINOUS_OPENING:
        key = (
            ("drawing.pin_diameter", "pin_diameter")
            if board.case.drawn
            else ("feed.diameter", "probe_diameter")
        )
        typed = setting(*key, show_length(thinner[0]).replace(" ", ""))
        remedies.append(f"use {connectors.PINS[thinner[0]]}, with {typed}, and tune the patch again for that")
    by_line = "draw a line to feed it" if board.case.drawn else f"design it with {option('feed', 'inset')}"
    return Problem(fault, ", or ".join([*remedies, by_line]))


def _overhang(board: Board, hole: Hole) -> float:
    """The area of a probe's pad that lies beyond the copper, from points that are spread evenly over it."""
    steps = (np.arange(400) + 0.5) / 400
    offsets = hole.pad / 2 * np.sqrt(steps) * np.exp(1j * math.pi * (3 - math.sqrt(5)) * np.arange(400))
    points, covered = complex(*hole.centre) + offsets, np.zeros(400, bool)
    for island in board.drawing.front.islands:
        cut_out = [polygons.inside(points, one) for one in island.holes]
        covered |= polygons.inside(points, island.outline) & ~np.any(cut_out, axis=0)
    return math.pi * hole.pad**2 / 4 * float(np.mean(~covered))


def _crowding(board: Board, what: str) -> Problem:
    advice = 'board.connector = "through" needs no pads'
    if board.launch.from_below:
        advice = "leave more room behind the line's end"
    return Problem(f"a connector's ground pad or its line {what} other copper", advice)


def keeps_ground(board: Board) -> bool:
    """Whether every probe's opening in the ground is small."""
    return all(hole.opening_share(area) <= SMALL_OPENING for hole, area in _probes(board))


def check(board: Board) -> None:
    """Refuse a board that its own connectors would ruin."""
    for hole, area in _probes(board):
        if hole.opening_share(area) > RUINOUS_OPENING:
            raise InputError(*_opening(board, hole, area))
    if launch.least_gap(board.drawing, board.launch) == 0:
        raise InputError(*_crowding(board, "would touch"))


def warnings(board: Board) -> Iterator[str]:
    """The warnings for each addition that is neither solved nor small."""
    case, added, drawing = board.case, board.launch, board.drawing
    for hole, area in _probes(board):
        if hole.opening_share(area) > SMALL_OPENING:
            yield str(_opening(board, hole, area))
        elif not drawing.closed and (share := _overhang(board, hole) / area) > SMALL_OVERHANG:
            yield (
                f"the probe's pad passes the copper's edge, and adds {share:.1%} to its area, which was not "
                "solved and can lower the resonance by as much; a thinner probe has a smaller pad"
            )
    if launch.least_gap(drawing, added) < 0.95 * connectors.LEAST_GAP:
        yield str(_crowding(board, "touches or nearly touches"))
    if added.part and case.thickness > 1.05 * connectors.GRIPPED:
        yield (
            f"an edge connector's legs grip a board of about {show_length(connectors.GRIPPED)}, and this "
            f"one is {show_length(case.thickness)}; cut off its two lower legs, and solder its flange to "
            "the ground instead"
        )
    if board.foil and drawing.has_probe:
        yield (
            "the cable to the probe lies on the ground foil under the patch, and is not solved; use one "
            "that is thin beside the spacer, or feed the patch by a line, whose cable stays clear of it"
        )
    frequency = drawing.target or (
        drawing.cavity.resonance(case.mode) if drawing.patch and case.thickness else 0.0
    )
    if not frequency or not added.ports:
        return
    if frequency > connectors.SMA_HIGHEST and (
        added.part or any(hole.pin >= connectors.SMA_PIN for hole in added.holes)
    ):
        yield (
            f"the board is drawn for an SMA, which is rated to {show_frequency(connectors.SMA_HIGHEST)}; at "
            f"{show_frequency(frequency, 4)}, give it the launch that the maker of a smaller connector "
            "advises"
        )
    what, size = reflection(board, frequency)
    if size > SMALL_REFLECTION:
        advice = ""
        if added.line_width and added.solvable and not case.whole and not case.drawn:
            advice = (
                f"; {either('`design --whole`', 'design(whole=True)')} solves it, and matches the antenna "
                "through it"
            )
        yield (
            f"{what} is not solved, and can add a reflection of about {size:.1f}, or "
            f"{20 * math.log10(size):.0f} dB{advice}"
        )
