"""Where a board's mounting holes go. Sizes are in millimetres, on the finished surface."""

import math
from typing import NamedTuple

from helixcli.case import Case
from helixcli.drawing import Point, Polygon, polygons

AIR = 1.02  # a layer of lower permittivity is taken for air, which holds nothing up
CLEAR = 3.0  # heights from a screw's head to the antenna's copper, where the fringing field has died away
LEAST_CLEAR = 1.0  # from a head to any copper
BORDER = 0.5  # from a head to the board's edge
LONGEST_SPAN = 150.0  # between two screws along an edge


class Screw(NamedTuple):
    name: str
    hole: float  # the medium clearance of ISO 273
    head: float  # the diameter of its plain washer, by ISO 7089


SCREWS = {
    screw.name: screw
    for screw in (
        Screw("M2", 2.4, 5.0),
        Screw("M2.5", 2.9, 6.0),
        Screw("M3", 3.4, 7.0),
        Screw("M4", 4.5, 9.0),
        Screw("M5", 5.5, 10.0),
    )
}


def air_gap(case: Case) -> float:
    """The thickness of the spacers that are only air, in metres."""
    return sum(layer.thickness for layer in case.spacers if layer.permittivity < AIR)


def screw_of(case: Case) -> Screw | None:
    """The case's screw. A flat board over air has M3 unless it names another, since something must hold it
    up.
    """
    if case.screws:
        return SCREWS.get(case.screws)
    return SCREWS["M3"] if case.flat and air_gap(case) else None


def room_for(screw: Screw, height: float) -> float:
    """The margin that holds a screw clear of the fields of copper at this height, wherever that copper is."""
    return screw.head + BORDER + max(CLEAR * height, LEAST_CLEAR) + 1


def _along(low: float, high: float) -> list[float]:
    """Evenly spaced places from one end of an edge to the other."""
    spans = max(math.ceil((high - low) / LONGEST_SPAN), 1)
    return [low + (high - low) * step / spans for step in range(spans + 1)]


def patterns(screw: Screw, width: float, bottom: float, top: float, around: bool) -> list[list[Point]]:
    """The ways to place screws along the board's lower and upper edges, with x from its left side.

    A board that goes `around` the tube has no corners. Its screws are a quarter of a turn apart or closer,
    and may start anywhere that keeps them off the seam.
    """
    inset, count = screw.head / 2 + BORDER, max(4, math.ceil(width / LONGEST_SPAN))
    rows = [_along(inset, width - inset)]
    if around:
        evenly = (
            [width * (step + start) / count for step in range(count)] for start in (0.5, 0.3, 0.7, 0.1, 0.9)
        )
        rows = [[x for x in row if inset <= x <= width - inset] for row in evenly]
    return [[(x, y) for y in (bottom + inset, top - inset) for x in row] for row in rows]


def clear(screw: Screw, centre: Point, antenna: list[Polygon], others: list[Polygon], height: float) -> bool:
    """Whether a screw is out of the fields of the `antenna`'s copper, and off the connectors' `others`."""
    least = ((antenna, max(CLEAR * height, LEAST_CLEAR)), (others, LEAST_CLEAR))
    return all(polygons.gap([centre], one) >= screw.head / 2 + gap for copper, gap in least for one in copper)
