"""Finds the ends of lines in copper, whether square, round or chamfered. Lengths are in metres."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from helixcli.drawing.patch import Point
from helixcli.importers.artwork import Artwork
from helixcli.importers.shapes import Shape

PARALLEL = 0.2  # radians; a line's sides may be this far from parallel, or from square to its end
LONGEST_CAP = 1.7  # widths, along an end from one side to the other; a half circle is 1.57
AT_THE_EDGE = 3e-3  # m; a connector can reach a line that ends this near the board's edge


class LineEnd(NamedTuple):
    """An end as if it were cut square at its tip. The copper is on the left, from `first` to `second`."""

    first: complex
    second: complex
    depth: float  # how far behind the tip the rounding begins; 0 for a square end
    length: float  # of the shorter of the line's two straight sides

    @property
    def width(self) -> float:
        return abs(self.second - self.first)

    @property
    def middle(self) -> Point:
        middle = (self.first + self.second) / 2
        return middle.real, middle.imag

    def filling(self, further: float = 1e-6) -> Shape:
        """The rectangle that makes this end square, and that goes on `further` along the line."""
        back = 1j * (self.second - self.first) / self.width * (self.depth + further)
        corners = self.first, self.second, self.second + back, self.first + back
        return shapely.Polygon([(corner.real, corner.imag) for corner in corners])


def _ends_of_ring(corners: np.ndarray) -> Iterator[LineEnd]:
    """An end is where the edge turns left through half a turn, between two straight sides."""
    steps = np.roll(corners, -1) - corners
    turns, count = np.angle(np.roll(steps, -1) / steps), len(corners)
    lengths, square = np.abs(steps), np.abs(turns - math.pi / 2) < PARALLEL
    for side in range(count):
        start, turned, along = corners[(side + 1) % count], 0.0, steps[side] / lengths[side]
        if square[side] and square[(side + 1) % count]:
            length = min(lengths[side], lengths[(side + 2) % count])
            yield LineEnd(complex(start), complex(corners[(side + 2) % count]), 0.0, length)
            continue
        for other in range(side + 1, side + count):
            turned += turns[(other - 1) % count]
            if turns[(other - 1) % count] < -0.02 or turned > math.pi + PARALLEL:
                break
            if turned < math.pi - PARALLEL or other < side + 3:
                continue
            cap = (corners[np.arange(side + 1, other + 1) % count] - start) / along
            width, length, tip = cap[-1].imag, min(lengths[side], lengths[other % count]), cap.real.max()
            if length > 0.4 * width > 0 and np.abs(np.diff(cap)).sum() < LONGEST_CAP * width:
                first = complex(start + tip * along)
                yield LineEnd(first, complex(first + 1j * width * along), tip - cap.real.min(), length)


def every_end(copper: Shape) -> list[LineEnd]:
    """All that could be a line's end, down to the sides of a rectangular patch."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(copper.simplify(2e-6))))
    ends = [
        end for ring in rings for end in _ends_of_ring(shapely.get_coordinates(ring)[:-1] @ np.array([1, 1j]))
    ]
    return [end for end in ends if _is_solid(end, copper)]


def _is_solid(end: LineEnd, copper: Shape) -> bool:
    """Whether copper fills a shaped end. The outside of a hairpin bend has the same edge, but is hollow."""
    behind = end.filling(min(end.length, end.width))
    return not end.depth or bool((behind - end.filling() - copper).area < 0.05 * behind.area)


def candidates(art: Artwork) -> tuple[list[LineEnd], int]:
    """The ends that may be ports, likeliest first, and how many of them lie at the board's edge.

    These are the ends of narrow lines on the larger pieces of copper, but for pieces that are only a pad.
    Where the file has no outline, the rectangle round the copper stands for it.
    """
    found: list[LineEnd] = []
    pieces = sorted(shapely.get_parts(art.copper), key=lambda piece: -piece.area)
    sizes = np.ptp(shapely.bounds(pieces).reshape(-1, 2, 2), axis=1).max(axis=1)
    for piece, size in zip(pieces, sizes, strict=True):
        if size > 0.2 * sizes.max():
            found += [
                end for end in every_end(piece) if end.width < 0.2 * size and end.length > 0.4 * end.width
            ]
    edge = (art.copper.envelope if art.outline is None else art.outline).boundary
    reach = 1e-4 if art.outline is None else AT_THE_EDGE

    def at_the_edge(end: LineEnd) -> bool:
        ahead = complex(*end.middle) - 1j * (end.second - end.first) / end.width * reach
        inward = complex(*end.middle) + 1j * (end.second - end.first) / end.width * 1e-4
        ray = shapely.LineString([(inward.real, inward.imag), (ahead.real, ahead.imag)])
        return bool(ray.intersects(edge))

    return sorted(found, key=lambda end: not at_the_edge(end)), sum(map(at_the_edge, found))
