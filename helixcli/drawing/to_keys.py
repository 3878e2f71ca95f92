"""Any case as a drawing of its whole board."""

from typing import Any

from helixcli.case import Case
from helixcli.case.drawn import FIELDS, REPLACED
from helixcli.case.parts import NETWORK_FIELDS
from helixcli.case.values import assembled
from helixcli.drawing.drawing import Drawing
from helixcli.drawing.patch import Point
from helixcli.errors import InputError

SHORTEST_LEAD = 5e-5  # m of line that mark the port of a patch which is fed at its very edge


def _rounded(points: list[Point]) -> list[Point]:
    return [(round(x, 9) + 0.0, round(y, 9) + 0.0) for x, y in points]


def drawn_case(case: Case, drawing: Drawing, frequency: float) -> Case:
    """The case with its `drawing` as polygons, and with this target. A ring with no network stays a ring.

    A line ends where the case's impedance is given.
    """
    patch, keys = drawing.patch, dict[str, Any](model="fullwave", target_frequency=frequency)
    if not drawing.ports:
        raise InputError("a drawing needs a port, and this case has no feed; give feed.along")
    if drawing.network:
        copper, keys["lines"] = drawing.copper, _rounded([drawing.ports[0].centre])
        keys |= {"count": 1, "order": 0}
    elif line := patch.line:
        lead = line.transformer or SHORTEST_LEAD * (not line.along)
        copper, keys["lines"] = (
            [patch.on_tube(patch.outline(lead))],
            _rounded(patch.on_tube([(line.across, -lead)])),
        )
    else:
        copper = [patch.on_tube(patch.outline(0))]
        keys |= {"probes": _rounded([drawing.pins[0].centre]), "pin_diameter": case.diameter}
    gone = {*REPLACED, *NETWORK_FIELDS, *FIELDS, "quality_factor"}
    kept = {name: value for name, value in case.values().items() if name not in gone}
    return Case(**assembled(kept | keys | {"copper": [_rounded(polygon) for polygon in copper]}))
