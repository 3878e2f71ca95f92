"""Any case as a drawing of its whole board."""

import math
from collections.abc import Sequence
from typing import Any

from helixcli.case import Case
from helixcli.case.drawn import FIELDS, REPLACED
from helixcli.case.parts import NETWORK_FIELDS
from helixcli.case.values import assembled
from helixcli.drawing.drawing import Drawing
from helixcli.drawing.patch import Point
from helixcli.errors import InputError
from helixcli.layout.launch import CABLE_PAD, SMA_PIN, Launch

SHORTEST_LEAD = 5e-5  # m of line that mark the port of a patch which is fed at its very edge


def _rounded(points: Sequence[Point]) -> list[Point]:
    return [(round(x, 9) + 0.0, round(y, 9) + 0.0) for x, y in points]


def _connected(added: Launch) -> dict[str, Any]:
    """The keys of the first connector of a line: its copper, its vias and its port."""
    port, ports = added.ports[0], len(added.ports)
    (x, y), heading = port.centre, math.radians(port.heading or 0)
    vias = [hole for hole in added.holes if not hole.pin][: 4 * bool(added.pads)]
    keys: dict[str, Any] = {
        "copper": [*added.lines[:1], *added.pads[: len(added.pads) // ports]],
        "pins": [(*_rounded([via.centre])[0], via.drill) for via in vias],
        "pin_diameter": SMA_PIN,
    }
    if added.connector == "cable":
        back = CABLE_PAD[1] / 2
        return keys | {"gaps": _rounded([(x - back * math.cos(heading), y - back * math.sin(heading))])}
    return keys | {"probes" if added.connector == "through" else "lines": _rounded([port.centre])}


def drawn_case(case: Case, drawing: Drawing, frequency: float, added: Launch | None = None) -> Case:
    """The case with its `drawing` as polygons, and with this target. A ring with no network stays a ring.

    A line ends where the case's impedance is given, or else in the connector that is `added`.
    """
    patch, keys = drawing.patch, dict[str, Any](model="fullwave", target_frequency=frequency)
    connected = _connected(added) if added and added.line_width and added.solvable else {}
    if not drawing.ports:
        raise InputError("a drawing needs a port, and this case has no feed", "give feed.along")
    if drawing.network:
        copper, keys["lines"] = drawing.copper, _rounded([drawing.ports[0].centre])
        keys |= {"count": 1, "order": 0}
    elif line := patch.line:
        lead = drawing.lead if connected else line.transformer or SHORTEST_LEAD * (not line.along)
        copper = [patch.on_tube(patch.outline(lead))]
        keys["lines"] = _rounded(patch.on_tube([(line.across, -lead)]))
    else:
        copper = [patch.on_tube(patch.outline(0))]
        keys |= {"probes": _rounded([drawing.pins[0].centre]), "pin_diameter": case.diameter}
    shorts = drawing.shorts[:: 1 if drawing.network else case.count]
    pins = [(*_rounded([centre])[0], diameter) for centre, diameter in shorts] + connected.pop("pins", [])
    keys |= {"pins": pins or None, "copper": list(map(_rounded, copper + connected.pop("copper", [])))}
    keys |= {"lines": None} | connected if connected else {}
    gone = {*REPLACED, *NETWORK_FIELDS, *FIELDS, "quality_factor"}
    kept = {name: value for name, value in case.values().items() if name not in gone}
    return Case(**assembled(kept | keys))
