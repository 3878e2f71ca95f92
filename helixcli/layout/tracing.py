"""Turns a patch that is given by its sizes into bare outlines, with a port where its impedance is given."""

import math
from dataclasses import replace

from helixcli.drawing.drawing import Drawing, Island, Pin, Port
from helixcli.drawing.patch import Point, Polygon
from helixcli.layout import family
from helixcli.layout.connectors import SMA_PIN
from helixcli.layout.launch import CABLE_PAD, Launch
from helixcli.physics.helix import Ring

SHORTEST_LEAD = 5e-5  # m of line that mark the port of a patch which is fed at its very edge


def _rounded(point: Point) -> Point:
    """A point to the nearest nanometre, so that the edges of polygons which should touch do."""
    return round(point[0], 9) + 0.0, round(point[1], 9) + 0.0


def _connector(added: Launch) -> tuple[list[Polygon], list[Pin], Port]:
    """The copper, the vias and the port of the connector on the first line."""
    port = added.ports[0]
    copper = [*list(added.lines.values())[:1], *added.pads[: len(added.pads) // len(added.ports)]]
    vias = [Pin(hole.centre, hole.drill) for hole in added.holes if not hole.pin][:4] if added.pads else []
    if added.from_below:
        port = Port(port.centre, SMA_PIN, None)
    elif not added.part:
        (x, y), heading, gap = port.centre, port.heading or 0.0, CABLE_PAD[1]
        back = gap / 2 * math.cos(math.radians(heading)), gap / 2 * math.sin(math.radians(heading))
        port = Port((x - back[0], y - back[1]), SMA_PIN, heading % 180, gap)
    return copper, vias, port


def traced(drawing: Drawing, added: Launch | None = None, transformer: bool = True) -> Drawing:
    """An antenna and its lines, traced as plain polygons. A ring with no network stays a ring.

    A line ends in the connector that is `added`. Without one it ends where the case's impedance is given,
    which is beyond its `transformer` unless that is to be left out.
    """
    patch, pins, ring = drawing.patch, list(drawing.pins), drawing.ring
    assert patch
    connected = added is not None and bool(added.line_width) and added.solvable
    if drawing.network:
        polygons, ports = drawing.all_polygons(drawing.front), list(drawing.ports)
        ring = Ring()
    else:
        lead = drawing.lead
        if (line := patch.line) and not connected:
            bare_end = 0.0 if line.along else SHORTEST_LEAD
            lead = line.transformer if transformer and line.transformer else bare_end
        polygons, ports = [patch.on_tube(patch.outline(lead))], family.port_of(patch, lead)
    if added and connected:
        copper, vias, port = _connector(added)
        polygons, pins, ports = polygons + copper, pins + vias, [port]
    islands = tuple(Island(tuple(map(_rounded, polygon))) for polygon in polygons)
    return replace(
        drawing,
        copper=(drawing.front._replace(islands=islands),),
        pins=tuple(pin._replace(centre=_rounded(pin.centre)) for pin in pins),
        ports=tuple(port._replace(centre=_rounded(port.centre)) for port in ports),
        ring=ring,
        patch=None,
        network=None,
    )
