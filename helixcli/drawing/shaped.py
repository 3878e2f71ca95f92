"""A patch that is no plain rectangle: one with cut corners, a disc, or one that is shorted by pins."""

import math
from dataclasses import dataclass

from helixcli.drawing.patch import Patch, Point, Polygon
from helixcli.physics import outlines

DISC_MODE = 1.8412  # k a of a disc's lowest mode, which is the first zero of the slope of Bessel's J1


@dataclass(frozen=True)
class ShapedPatch(Patch):
    """A patch whose length and width are those of the rectangle round it. See `outlines.perimeter`."""

    disc: bool
    cut: float
    pins: int
    pin_diameter: float

    rectangular = False

    @property
    def resonant_length(self) -> float:
        if self.disc:
            return math.pi / (2 * DISC_MODE) * self.length
        return 2.0 * self.length if self.pins else self.length

    @property
    def centred(self) -> bool:
        return super().centred and not self.cut

    @property
    def shorts(self) -> list[tuple[Point, float]]:
        row = outlines.pin_row(self.width, self.length, self.pins, self.pin_diameter)
        return [(centre, self.pin_diameter) for centre in row]

    def feed_ranges(self) -> dict[str, tuple[float, float]]:
        """Where the feed can stand: clear of the pins, and of the parts that the outline leaves out."""
        (_, deepest), (left, right) = super().feed_ranges().values()
        if self.pins:
            deepest = min(2 * deepest, self.length - 4 * self.pin_diameter)
            return {"along": (0.0, deepest), "across": (left, right)}
        inside = self.width / 4 if self.disc else abs(self.cut)
        return {"along": (0.0, deepest), "across": (left + inside, right - inside)}

    def outline(self, lead: float) -> Polygon:
        corners, line = outlines.perimeter(self.width, self.length, self.disc, self.cut), self.line
        if not line:
            return corners
        half, room = line.width / 2, line.width / 2 + line.slot * (line.along > 0)

        def side(sign: int) -> Polygon:
            """One side of the line, from its tip to where its slot opens."""
            edge, wall = line.across + sign * half, line.across + sign * room
            floor, mouth = (outlines.chord(corners, x)[0] for x in (edge, wall))
            return [
                (edge, -lead),
                (edge, max(line.along, floor)),
                (wall, max(line.along, mouth)),
                (wall, mouth),
            ]

        def turn(point: Point) -> float:
            """A point's angle round the patch, anticlockwise from the line."""
            return math.atan2(point[0] - line.across, self.length / 2 - point[1]) % math.tau

        kept = [(x, y) for x, y in corners if y > self.length / 2 or abs(x - line.across) > room]
        return list(dict.fromkeys([*side(1), *sorted(kept, key=turn), *side(-1)[::-1]]))
