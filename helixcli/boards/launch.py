"""What a connector adds at each port of a drawing: a line, ground pads and holes.

Positions are the drawing's, in metres. None of this is solved, so `reflection` says how much it can matter.
"""

import math
from typing import NamedTuple

from helixcli.case import Case
from helixcli.drawing import Drawing, Point, Polygon, bend
from helixcli.drawing.drawing import LEAD, Port
from helixcli.errors import InputError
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

    def reflection(self, height: float, frequency: float, reference: float) -> float:
        """An estimate of the most that it adds, from the inductance of its pin and its vias."""
        per_neper = ETA0 * wavenumber(frequency) * height / (2 * math.pi)  # ohms, for a pin across the layers
        hole, omega = self.holes[0], 2 * math.pi * frequency
        if self.line_width is None:  # the probe is solved, but its plated barrel is fatter
            ohms = per_neper * math.log(hole.drill / hole.pin)
        elif self.connector == "through":
            ohms = per_neper * math.log(2 * (self.line_width + 2 * height) / hole.pin + 1)
        else:
            vias = per_neper * math.log(4 * height / VIA + 1) * len(self.ports) / len(self.holes)
            ohms = omega * WIRE * (EDGE if self.connector == "edge" else CABLE_PAD[1]) + vias
        return ohms / math.hypot(2 * reference, ohms)


def _default(case: Case, drawing: Drawing) -> str:
    """An edge connector grips both faces, so it suits only a board that does not lie on metal."""
    if not drawing.patch.line or not bend.has_ground(case):
        return "through"
    squarely = case.helix_angle % 90 == 0 if case.flat else case.helix_angle % 180 == 90
    open_end = case.ends == "open" and (case.helix_angle % 360 == 90 or not case.nose)
    return "edge" if squarely and (case.flat or open_end) else "cable"


def _plain_width(case: Case, drawing: Drawing, port: Port) -> float:
    """Of the line at the connector. After a transformer, that is one of the reference impedance."""
    if drawing.network or not case.transformer:
        return port.width
    from helixcli import models
    from helixcli.models.base import Task
    from helixcli.models.fullwave import lines

    frequency = case.target_frequency or models.build(case, Task.IMPEDANCE).cavity.resonance(case.mode)
    try:
        return lines.etchable_width(
            case, wavenumber(frequency), case.reference(), case.helix_angle, drawing.girth / 2
        )
    except InputError as error:
        raise InputError(f"the connector needs {error}; a thicker board widens it") from None


def of(case: Case, drawing: Drawing) -> Launch:
    connector, ports = case.connector or _default(case, drawing), drawing.ports
    if not drawing.patch.line:
        holes = [Hole(pin.centre, pin.diameter + PLAY, pin.diameter, n) for n, pin in enumerate(drawing.pins)]
        return Launch(connector, [], None, [], holes, ports)
    width, axes = _plain_width(case, drawing, ports[0]), Rectangle(0, 0, math.radians(case.helix_angle))
    length = 0.0 if width == ports[0].width else LEAD
    if (
        connector == "edge" and (body := drawing.ground.body) and not body.closed
    ):  # the board ends with the sleeve
        level = ports[0].centre[1]
        length = max(level + body.rear if math.sin(axes.angle) > 0 else body.front - level, 0.0)
    launch = Launch(connector, [], width, [], [], [])
    for number, port in enumerate(ports):

        def at(across: float, along: float, port: Port = port) -> Point:
            """From the line's new end: to its right, and towards the patch."""
            x, y = axes.to_cylinder(across, along - length)
            return port.centre[0] + x, port.centre[1] + y

        def box(left: float, right: float, low: float, high: float) -> Polygon:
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
    return launch
