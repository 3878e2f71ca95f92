"""What a connector adds at each port of a drawing: a line, ground pads and holes.

Positions are the drawing's, in metres. `boards/additions` says how much these additions can matter.
"""

import math
from typing import NamedTuple

from helixcli.case import Case
from helixcli.drawing import Drawing, Point, Polygon, polygons
from helixcli.drawing.drawing import LEAD, Port
from helixcli.errors import InputError
from helixcli.layout import bend, connectors
from helixcli.layout.connectors import SMA_PIN, EdgeConnector
from helixcli.physics.constants import wavenumber
from helixcli.physics.helix import Rectangle

EDGE = 0.55e-3  # from copper to a routed edge; board houses ask for 0.3 to 0.5 mm
# A plated hole's play over its pin, as in a 1.5 mm hole for an SMA's 1.27 mm, and the ring of copper round
# it.
USUAL_HOLE = 0.23e-3, 0.3e-3
FINE_HOLE = (
    0.13e-3,
    0.15e-3,
)  # the least that a hole which comes out 0.08 mm small, on a standard service, allows
CLEARANCE = 3.3  # the ground's opening over the pin's diameter, as in a 50 ohm PTFE cable
SMALL_OPENING = 0.05  # of the copper's area; a probe's opening in the ground counts as small up to this
VIA = 0.5e-3  # the hole that joins a ground pad to the back
EDGE_PAD = 4e-3  # its length, which with EDGE is that of a connector's legs
CABLE_PAD = 5e-3, 0.5e-3  # its side, and its gap from the line's end
BESIDE = 6.5e-3  # from a line's side, within which a connector's pads or its body lie
STRAIGHT = {"edge": EDGE_PAD + 1e-3, "cable": 2e-3, "through": 3e-3}  # of line with no other copper so near
ODD_LINE = 0.1  # a line this far from the reference impedance is followed by a plain one


class Hole(NamedTuple):
    """A plated hole."""

    centre: Point
    drill: float
    pin: float  # the diameter of the pin that passes through it; 0 for a via to the ground
    port: int  # the index of the port that it serves
    ring: float = USUAL_HOLE[1]

    @property
    def pad(self) -> float:
        return self.drill + 2 * self.ring

    @property
    def clearance(self) -> float:
        """The diameter of the opening round a pin, in the board's ground and in the metal under it."""
        return max(CLEARANCE * self.pin, self.pad + 2 * self.ring) if self.pin else 0.0

    def opening_share(self, area: float) -> float:
        """The share of the ground under so much copper that its opening takes away."""
        return math.pi * self.clearance**2 / 4 / area


def probe_hole(port: Port, number: int, area: float) -> Hole:
    """The hole for a probe in copper of this area. It is a fine one where the usual opening would not be
    small.
    """
    usual, fine = (
        Hole(port.centre, port.width + play, port.width, number, ring)
        for play, ring in (USUAL_HOLE, FINE_HOLE)
    )
    return fine if usual.opening_share(area) > SMALL_OPENING and fine.clearance < usual.clearance else usual


class Launch(NamedTuple):
    """All that the connectors add. Each list has the first port's parts first."""

    connector: str  # through, edge or cable
    lines: dict[int, Polygon]  # by the index of the port whose line each continues
    line_width: float | None  # before any taper; None for probes
    pads: list[Polygon]  # of ground, on the front
    holes: list[Hole]
    ports: list[Port]  # where the connectors' pins are soldered
    solvable: bool  # whether it can be part of a whole board; at a sleeve's very end it cannot
    part: EdgeConnector | None  # the one that an edge connector's pads are drawn for
    from_below: bool  # whether a line's pin comes up through a hole in it

    @property
    def neck(self) -> float | None:
        """The width to which the line is tapered between an edge connector's legs, if it is."""
        widest = self.part.widest_line if self.part else math.inf
        return widest if (self.line_width or 0.0) > widest else None


class _LineEnd(NamedTuple):
    """Axes at the end of a port's line, once that has been made `added` metres longer."""

    port: Port
    added: float = 0.0

    @property
    def _axes(self) -> Rectangle:
        return Rectangle(0, 0, math.radians(self.port.heading or 0))

    def at(self, across: float, along: float) -> Point:
        """A point to the line's right, and towards its antenna."""
        x, y = self._axes.to_cylinder(across, along - self.added)
        return self.port.centre[0] + x, self.port.centre[1] + y

    def seen(self, point: Point) -> Point:
        """The inverse of `at`."""
        across, along = self._axes.to_patch(point[0] - self.port.centre[0], point[1] - self.port.centre[1])
        return across, along + self.added

    def box(self, left: float, low: float, right: float, high: float) -> Polygon:
        return [self.at(*corner) for corner in polygons.box(left, low, right, high)]


def fed_area(drawing: Drawing, port: Port) -> float:
    """The area of the copper that a port of the first copy feeds."""
    island = min(drawing.front.islands, key=lambda one: polygons.gap([port.centre], list(one.outline)))
    return abs(polygons.area(island.outline)) - sum(abs(polygons.area(hole)) for hole in island.holes)


def _squarely(case: Case, drawing: Drawing) -> bool:
    """Whether every line runs at right angles to an edge of the board."""
    small = case.extent == "patch" or (case.finite_board and not case.extent)
    step = 90 if case.flat or (small and case.count == 1) else 180
    return all(((port.heading or 0) - 90) % step == 0 for port in drawing.ports if port.kind == "line")


def connector_of(case: Case, drawing: Drawing) -> str:
    """The case's `board.connector`, or its default.

    An edge connector grips both faces, so by default it is only for a board that does not lie on metal.
    """
    headings = [port.heading or 0 for port in drawing.ports if port.kind == "line"]
    if case.connector or not headings or not bend.has_ground(case):
        return case.connector or "through"
    open_end = case.ends == "open" and (headings[0] % 360 == 90 or not case.nose)
    return "edge" if _squarely(case, drawing) and (case.flat or open_end) and not case.drawn else "cable"


def _plain_width(case: Case, drawing: Drawing, port: Port, frequency: float | None) -> float:
    """The width of a line at its connector. Beyond a transformer it has the reference impedance."""
    frequency, heading = frequency or drawing.target, port.heading or 0
    if drawing.network or not (case.transformer or (case.drawn and case.connector and frequency)):
        return port.width
    from helixcli.lines import waves

    board, k0 = drawing.section, wavenumber(frequency or drawing.cavity.resonance(case.mode))
    if (
        case.drawn
        and abs(waves.wave(board, k0, port.width, heading).impedance.real / case.reference() - 1) < ODD_LINE
    ):
        return port.width
    try:
        return waves.etchable_width(board, k0, case.reference(), heading, drawing.girth / 2)
    except InputError as error:
        raise InputError(f"the connector needs {error.fault}", "a thicker board widens it") from None


def _has_own_pads(drawing: Drawing, port: Port) -> bool:
    """Whether the drawing's own grounded copper flanks a line's end, as on a converted whole board."""
    places = [_LineEnd(port).seen(pin.centre) for pin in drawing.pins]
    beside = [
        across for across, along in places if abs(across) < BESIDE + port.width / 2 and 0 < along < EDGE_PAD
    ]
    return min(beside, default=0) < 0 < max(beside, default=0)


def _added_length(drawing: Drawing, port: Port, width: float, connector: str) -> float:
    """How much plain line a port needs beyond its end, to give its connector room."""
    outlines = [[_LineEnd(port).seen(point) for point in island.outline] for island in drawing.front.islands]
    inner = port.width / 2 + 1e-5
    strips = (inner, inner + BESIDE), (-inner - BESIDE, -inner)
    run = min(polygons.lowest_within(outline, *strip, -1e-5) for outline in outlines for strip in strips)
    if width != port.width:
        return LEAD
    return 0.0 if run >= STRAIGHT[connector] else LEAD - max(run, 0.0)


def _to_the_edge(drawing: Drawing, lengths: dict[int, float]) -> dict[int, float]:
    """The lengths by which lines must be continued, by their ports' indices, for all to reach the board's
    edges.
    """
    body, ports = drawing.ground.body, drawing.all_ports
    ends = [_LineEnd(ports[number], length).at(0, 0) for number, length in lengths.items()]
    longer = {}
    for number, length in lengths.items():
        port, (_, level) = ports[number], ports[number].centre
        behind = ends + [
            (port.centre[0], y) if drawing.copies > 1 else (x, y) for x, y in drawing.front.corners
        ]
        longer[number] = max(length, *(round(-_LineEnd(port).seen(point)[1], 8) for point in behind))
        if body and not body.closed:  # the board ends with the sleeve
            to_end = (
                level + body.rear if math.sin(math.radians(port.heading or 0)) > 0 else body.front - level
            )
            longer[number] = max(to_end, 0.0) if length in (0, LEAD) else max(to_end, length)
    return longer


def _add_line_port(launch: Launch, end: _LineEnd, width: float, number: int) -> None:
    """Add one line's continuation, and its connector's pads and holes."""
    neck = min(width, launch.part.widest_line) if launch.part else width
    if neck < width:
        side = [
            (neck / 2, 0.0),
            (neck / 2, EDGE_PAD + EDGE),
            (width / 2, _tapered(width, neck)),
            (width / 2, end.added),
        ]
        outline = [*side, *((-across, along) for across, along in reversed(side))]
        launch.lines[number] = list(dict.fromkeys(end.at(*point) for point in outline))
    elif end.added > 0:
        launch.lines[number] = end.box(-width / 2, 0, width / 2, end.added)
    pin, vias = end.at(0, 0), []
    if launch.from_below:
        drill = SMA_PIN + USUAL_HOLE[0]
        pin = end.at(0, max(width, drill) / 2)
        launch.holes.append(Hole(pin, drill, SMA_PIN, number))
    elif launch.part:
        inner = launch.part.pad_inner
        outer = max(launch.part.outer + 2 * connectors.PAD_BEYOND_LEG, inner + 2e-3)
        launch.pads.extend([end.box(inner, 0, outer, EDGE_PAD), end.box(-outer, 0, -inner, EDGE_PAD)])
        vias = [end.at(side * (inner + 0.8e-3), along) for side in (1, -1) for along in (1e-3, 3e-3)]
    else:
        size, gap = CABLE_PAD
        launch.pads.append(end.box(-size / 2, -gap - size, size / 2, -gap))
        vias = [end.at(across, -gap - along) for across in (1.7e-3, -1.7e-3) for along in (0.8e-3, 2.4e-3)]
    launch.holes.extend(Hole(centre, VIA, 0.0, number) for centre in vias)
    launch.ports.append(Port(pin, neck, end.port.heading))


def _tapered(width: float, neck: float) -> float:
    """The distance from a line's end at which it is its whole width again. Each side slopes at one in two."""
    return EDGE_PAD + EDGE + width - neck


def of(case: Case, drawing: Drawing, frequency: float | None = None) -> Launch:
    """What the case's connectors add to its drawing. Their lines are sized for `frequency`, or else the
    target.
    """
    connector, ports, body = connector_of(case, drawing), drawing.all_ports, drawing.ground.body
    if connector == "edge" and case.drawn and not _squarely(case, drawing):
        raise InputError(
            "a line of this drawing does not meet an edge squarely", 'use board.connector = "cable"'
        )
    from_below = connector == "through" or not bend.has_ground(case)
    own = {
        index: _plain_width(case, drawing, port, frequency)
        for index, port in enumerate(drawing.ports)
        if port.kind == "line" and not (case.drawn and _has_own_pads(drawing, port))
    }
    widest = max(own.values(), default=None)
    part = connectors.for_line(widest, drawing.height) if widest and connector == "edge" else None
    lengths: dict[int, float] = {}
    for index, width in own.items():
        length = _added_length(drawing, drawing.ports[index], width, "through" if from_below else connector)
        if part and width > part.widest_line:
            length = max(length, _tapered(width, part.widest_line))
        lengths |= dict.fromkeys(range(index, len(ports), len(drawing.ports)), length)
    if part:
        first = _to_the_edge(drawing, {index: lengths[index] for index in own})
        lengths = {number: first[number % len(drawing.ports)] for number in lengths}
    solvable = not (part and body and not body.closed)
    launch = Launch(connector, {}, widest, [], [], [], solvable, part, from_below)
    areas = [fed_area(drawing, port) for port in drawing.ports]
    for number, port in enumerate(ports):
        if number in lengths:
            _add_line_port(launch, _LineEnd(port, lengths[number]), own[number % len(areas)], number)
            continue
        launch.ports.append(port)  # a gap, or a line with its own pads, needs nothing more
        if port.kind == "probe":
            launch.holes.append(probe_hole(port, number, areas[number % len(areas)]))
    launch.holes.extend(Hole(pin.centre, pin.diameter, 0.0, 0) for pin in drawing.all_pins)
    return launch


def least_gap(drawing: Drawing, launch: Launch) -> float:
    """The least distance from the first copy's connectors to copper that they must not touch, in metres."""
    count, turns = len(drawing.ports), (0,) if drawing.ground.flat else (-1, 0, 1)
    pads = launch.pads[: len(launch.pads) // drawing.copies]
    lines = {number: line for number, line in launch.lines.items() if number < count}
    # A line joins its own copper, so it is tested from a little way behind that joint.
    tested: list[tuple[int | None, Polygon]] = [(None, pad) for pad in pads]
    for number in lines:
        end = _LineEnd(drawing.ports[number])
        behind = [end.seen(point) for point in lines[number]]
        if min(along for _, along in behind) < -(skipped := 2 * connectors.LEAST_GAP):
            tested.append((number, [end.at(across, min(along, -skipped)) for across, along in behind]))
    copper = [list(island.outline) for island in drawing.front.islands]
    gaps = [math.inf]
    for own, polygon in tested:
        others = [*copper, *(line for other, line in lines.items() if other != own)]
        for turn in turns:
            near = [*copper, *lines.values(), *pads] if turn else others
            shift = turn * drawing.girth / drawing.copies
            gaps += [polygons.gap(polygon, [(x + shift, y) for x, y in one]) for one in near]
    return min(gaps)
