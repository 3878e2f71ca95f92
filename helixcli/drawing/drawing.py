"""An antenna as it is built: its ground, its layers, its copper, its pins and its ports.

Positions are (x, y) in metres on the outermost copper's surface, unrolled and seen from outside. x runs round
the tube towards greater phi, and y along it towards the nose.
"""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from helixcli.drawing.network import Network
from helixcli.drawing.patch import Patch, Point, Polygon
from helixcli.drawing.phrases import counted
from helixcli.drawing.section import CrossSection
from helixcli.drawing.stack import GROUND, SUBSTRATE, Ground, Stack
from helixcli.physics.cavity.modes import Cavity
from helixcli.physics.helix import Ring
from helixcli.units import show_length

LEAD = 0.01  # m of plain line that is etched before a patch that has no transformer
PORT_KINDS = "probe", "line", "gap"  # in the order in which a drawing's ports are numbered


class Island(NamedTuple):
    """One polygon of copper, with the holes that are cut in it."""

    outline: tuple[Point, ...]
    holes: tuple[tuple[Point, ...], ...] = ()


class Copper(NamedTuple):
    """The copper on one face of the stack. Islands that touch are one piece of metal."""

    face: str
    islands: tuple[Island, ...]
    conductivity: float  # S/m
    foil: float | None  # its thickness in metres; None if it is solved as a sheet

    @property
    def corners(self) -> Polygon:
        return [point for island in self.islands for point in island.outline]


class Pin(NamedTuple):
    """A round conductor that joins two faces, the lower first."""

    centre: Point
    diameter: float
    faces: tuple[str, str] = (GROUND, SUBSTRATE)


class Port(NamedTuple):
    """Where a cable is connected: at the foot of a pin, at the end of a line, or across a gap."""

    centre: Point
    width: float  # of that pin, that line, or the wire that bridges that gap
    heading: float | None  # degrees from x to the way in which the line or the wire runs in; None for a pin
    gap: float = 0.0  # the distance that the wire bridges
    face: str = SUBSTRATE  # of the copper that it feeds

    @property
    def kind(self) -> str:
        return "probe" if self.heading is None else "gap" if self.gap else "line"


class Termination(NamedTuple):
    """How the ports are connected. One of them is driven, and the others end in the reference impedance."""

    driven: int  # the index of that port
    reference: float  # ohms


def lead_of(patch: Patch, network: Network | None, height: float) -> float:
    """How much of a patch's feed line is etched before the patch, or up to its network, in metres."""
    if not (line := patch.line):
        return 0.0
    if network:
        return line.transformer
    return min(line.transformer or LEAD, patch.line_room(patch.rectangle) - height)


@dataclass(frozen=True)
class Drawing:
    """One copy of an antenna's copper, pins and ports, which the `ring` repeats round the tube.

    Copper that was given by its sizes also states them, in `patch` and `network`. The quicker bases and the
    circuit of lines work from those. A network joins all the patches of a ring, so its one copy is all of
    them.
    """

    ground: Ground
    stack: Stack
    copper: tuple[Copper, ...]  # outwards
    pins: tuple[Pin, ...]
    ports: tuple[Port, ...]  # in the order of PORT_KINDS
    termination: Termination
    ring: Ring
    target: float | None  # the frequency that the antenna is meant for, in Hz
    closed: bool = False  # whether the copper runs on into its next copy, right round the tube
    patch: Patch | None = None
    network: Network | None = None
    outline: tuple[Point, ...] = ()  # of the board, if the copper came with one
    notes: tuple[str, ...] = ()  # what was joined, dropped or ignored when the copper was read

    @property
    def front(self) -> Copper:
        """The outermost copper, on whose surface positions are measured."""
        return self.copper[-1]

    @property
    def rectangle(self) -> Patch | None:
        """The patch, if all that the drawing has is a rectangle or a closed band with its feed."""
        return self.patch if self.patch and self.patch.rectangular and not self.network else None

    def section_of(self, copper: Copper) -> CrossSection:
        return CrossSection(self.ground, self.stack, copper.face, copper.conductivity, copper.foil)

    @cached_property
    def section(self) -> CrossSection:
        """The cross-section through the outermost copper."""
        return self.section_of(self.front)

    @property
    def height(self) -> float:
        """The outermost copper's height over the ground."""
        return self.section.height

    @property
    def radius(self) -> float:
        """The radius of the outermost copper's surface."""
        return self.section.radius

    @property
    def girth(self) -> float:
        return 2 * math.pi * self.radius

    @property
    def period(self) -> float:
        """The distance round the tube from one patch of the ring to the next."""
        return self.girth / self.ring.patches

    @property
    def copies(self) -> int:
        """How many times the copper, the pins and the ports repeat round the tube."""
        return 1 if self.network else self.ring.patches

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """The left, bottom, right and top of one copy's copper."""
        xs, ys = zip(*(point for copper in self.copper for point in copper.corners), strict=True)
        return min(xs), min(ys), max(xs), max(ys)

    @property
    def lead(self) -> float:
        """How much of each patch's feed line is etched. It is 0 if the copper was not given by its sizes."""
        return lead_of(self.patch, self.network, self.height) if self.patch else 0.0

    @cached_property
    def cavity(self) -> Cavity:
        """The cavity that resonates about as the drawing's `patch` does."""
        assert self.patch
        return self.section.cavity(self.patch.resonant_length, self.patch.width)

    @property
    def first_antenna(self) -> Polygon:
        """The corners of the first patch of the ring with its own line, or else of the first copy."""
        if self.patch:
            return self.patch.on_tube(self.patch.outline(self.lead))
        return [point for copper in self.copper for point in copper.corners]

    def _repeated(self, point: Point, copy: int) -> Point:
        return point[0] + copy * self.period, point[1]

    def all_polygons(self, copper: Copper) -> list[Polygon]:
        """The copper of one face right round the tube, as anticlockwise polygons that have no holes."""
        if self.patch and not self.network:  # a closed band is then one polygon, with no cut between copies
            return self.patch.ring(self.ring.patches, self.lead)
        polygons = [list(island.outline) for island in copper.islands]
        if not self.patch:
            from helixcli.drawing import shapes

            polygons = shapes.without_holes(shapes.of(copper.islands))
        return [
            [self._repeated(point, copy) for point in polygon]
            for polygon in polygons
            for copy in range(self.copies)
        ]

    @property
    def all_pins(self) -> list[Pin]:
        """The pins of every copy."""
        return [
            pin._replace(centre=self._repeated(pin.centre, copy))
            for pin in self.pins
            for copy in range(self.copies)
        ]

    @property
    def all_ports(self) -> list[Port]:
        """The ports of the first copy, and then those of each next one."""
        return [
            port._replace(centre=self._repeated(port.centre, copy))
            for copy in range(self.copies)
            for port in self.ports
        ]

    @property
    def has_probe(self) -> bool:
        return any(port.kind == "probe" for port in self.ports)

    def summary(self) -> str:
        """One copy, in words."""
        left, bottom, right, top = self.bounds
        parts = {"piece": sum(len(copper.islands) for copper in self.copper), "pin": len(self.pins)}
        parts |= Counter("probe" if port.kind == "probe" else f"{port.kind} port" for port in self.ports)
        size = f"{show_length(right - left)} by {show_length(top - bottom)}"
        if self.closed:
            size += ", closed round the tube"
        return f"{size}: " + ", ".join(counted(count, name) for name, count in parts.items() if count)
