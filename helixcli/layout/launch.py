"""What a connector adds at each port of a drawing: a line, ground pads and holes.

Positions are the drawing's, in metres. Unless the whole board is solved, `reflection` says how much it
can matter.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from helixcli.case import Case
from helixcli.drawing import Drawing, Point, Polygon
from helixcli.drawing.drawing import LEAD, Port
from helixcli.errors import InputError
from helixcli.layout import bend
from helixcli.physics.constants import ETA0, wavenumber
from helixcli.physics.helix import Rectangle

EDGE = 0.55e-3  # from copper to a routed edge; board houses ask for 0.3 to 0.5 mm
PLAY = 0.23e-3  # of a plated hole over its pin, as in a 1.5 mm hole for an SMA's 1.27 mm
RING = 0.3e-3  # of copper round a plated hole
CLEARANCE = 3.3  # the ground's opening over the pin's diameter, as in a 50 ohm PTFE cable
SMA_PIN = 1.27e-3
VIA = 0.5e-3  # the hole that joins a ground pad to the back
EDGE_PAD = 4e-3, 2.5e-3, 5.5e-3  # its length, and the least distances of its sides from the line's middle
CABLE_PAD = 5e-3, 0.5e-3  # its side, and its gap from the line's end
WIRE = 0.8e-6  # H/m, of a pin that bridges a gap above a board


class Hole(NamedTuple):
    """A plated hole."""

    centre: Point
    drill: float
    pin: float  # the diameter of the pin that passes through it; 0 for a via to the ground
    port: int  # the index of the port that it serves

    @property
    def pad(self) -> float:
        return self.drill + 2 * RING

    @property
    def clearance(self) -> float:
        """The opening round a pin, in the board's ground and in the tube."""
        return max(CLEARANCE * self.pin, self.pad + 2 * RING) if self.pin else 0.0


class Launch(NamedTuple):
    connector: str  # through, edge or cable
    lines: list[Polygon]  # one for each port, or none
    line_width: float | None  # where they meet the connectors; None for probes
    pads: list[Polygon]  # of ground, on the front
    holes: list[Hole]
    ports: list[Port]  # where the connectors' pins are soldered
    solvable: bool = True  # whether it can be part of a whole board; at a sleeve's very end it cannot

    def barrel_reflection(self, height: float, frequency: float, reference: float) -> float:
        """What it adds that a pin's plated hole is fatter than the pin."""
        ratio = max((hole.drill / hole.pin for hole in self.holes if hole.pin), default=1.0)
        return _reflection(_per_neper(height, frequency) * math.log(ratio), reference)

    def reflection(self, height: float, frequency: float, reference: float) -> float:
        """An estimate of the most that a line's connector adds, from the inductance of its pin and vias."""
        assert self.line_width
        if self.connector == "through":
            nepers = math.log(2 * (self.line_width + 2 * height) / SMA_PIN + 1)
            return _reflection(_per_neper(height, frequency) * nepers, reference)
        wire = math.tau * frequency * WIRE * (EDGE if self.connector == "edge" else CABLE_PAD[1])
        return _reflection(
            wire + _per_neper(height, frequency) * math.log(4 * height / VIA + 1) / 4, reference
        )


def _per_neper(height: float, frequency: float) -> float:
    """The ohms of a pin across the layers, for each neper of its inductance's logarithm."""
    return ETA0 * wavenumber(frequency) * height / math.tau


def _reflection(reactance: float, reference: float) -> float:
    return reactance / math.hypot(2 * reference, reactance)


def _default(case: Case, drawing: Drawing) -> str:
    """An edge connector grips both faces, so it suits only a board that does not lie on metal."""
    headings = [port.heading for port in drawing.all_ports if port.heading is not None and not port.gap]
    if not headings or not bend.has_ground(case):
        return "through"
    squarely = all(heading % 90 == 0 if case.flat else heading % 180 == 90 for heading in headings)
    open_end = case.ends == "open" and (headings[0] % 360 == 90 or not case.nose)
    return "edge" if squarely and (case.flat or open_end) and not case.drawn else "cable"


def _beside(end: Point, axes: Rectangle, added: float, across: float, along: float) -> Point:
    """A point from the end of a line that is `added` metres longer: to its right, and towards the patch."""
    x, y = axes.to_cylinder(across, along - added)
    return end[0] + x, end[1] + y


def _plain_width(case: Case, drawing: Drawing, frequency: float | None) -> float | None:
    """The width of the line at each connector, if a transformer lies between that line and the patch."""
    if drawing.network or not case.transformer:
        return None
    from helixcli.lines import waves

    k0 = wavenumber(frequency or drawing.target or drawing.cavity.resonance(case.mode))
    try:
        return waves.etchable_width(
            drawing.section, k0, case.reference(), case.helix_angle, drawing.girth / 2
        )
    except InputError as error:
        raise InputError(f"the connector needs {error}", "a thicker board widens it") from None


def of(case: Case, drawing: Drawing, frequency: float | None = None) -> Launch:
    """What the case's connectors add to its drawing.

    Their lines are sized for `frequency`, or else the target.
    """
    plain_width = _plain_width(case, drawing, frequency)
    connector, ports, body = case.connector or _default(case, drawing), drawing.all_ports, drawing.ground.body
    widths = [plain_width or port.width for port in ports if port.kind == "line"]
    at_end = connector == "edge" and body is not None and not body.closed  # the board ends with the sleeve
    launch = Launch(connector, [], widths[0] if widths else None, [], [], [], not at_end)
    for number, port in enumerate(ports):
        if port.gap:  # the drawing has its own pad
            launch.ports.append(port)
            continue
        if port.heading is None:
            launch.holes.append(Hole(port.centre, port.width + PLAY, port.width, number))
            launch.ports.append(port)
            continue
        width, axes = plain_width or port.width, Rectangle(0, 0, math.radians(port.heading))
        length = 0.0 if width == port.width else LEAD
        if body and at_end:
            level = port.centre[1]
            length = max(level + body.rear if math.sin(axes.angle) > 0 else body.front - level, 0.0)

        at = partial(_beside, port.centre, axes, length)

        def box(
            left: float, right: float, low: float, high: float, at: Callable[[float, float], Point] = at
        ) -> Polygon:
            return [at(left, low), at(right, low), at(right, high), at(left, high)]

        launch.lines.extend([box(-width / 2, width / 2, 0, length)] * (length > 0))
        pin, vias = at(0, 0), []
        if connector == "through":
            pin = at(0, max(width / 2, (SMA_PIN + PLAY) / 2))
            launch.holes.append(Hole(pin, SMA_PIN + PLAY, SMA_PIN, number))
        elif connector == "edge":
            inner = max(width / 2 + max(drawing.height, EDGE), EDGE_PAD[1])
            outer = max(EDGE_PAD[2], inner + 2e-3)
            launch.pads.extend([box(inner, outer, 0, EDGE_PAD[0]), box(-outer, -inner, 0, EDGE_PAD[0])])
            vias = [at(side * (inner + 0.8e-3), along) for side in (1, -1) for along in (1e-3, 3e-3)]
        else:
            side, gap = CABLE_PAD
            launch.pads.append(box(-side / 2, side / 2, -gap - side, -gap))
            vias = [at(across, -gap - along) for across in (1.7e-3, -1.7e-3) for along in (0.8e-3, 2.4e-3)]
        launch.holes.extend(Hole(centre, VIA, 0.0, number) for centre in vias)
        launch.ports.append(Port(pin, width, port.heading))
    launch.holes.extend(Hole(pin.centre, pin.diameter, 0.0, 0) for pin in drawing.all_pins)
    return launch
