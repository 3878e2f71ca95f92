"""A rectangular patch or a closed band, with its feed.

Positions are in metres, in the patch's own axes: across its width and then along its length, from its corner.
"""

import math
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from helixcli.physics.helix import Rectangle
from helixcli.physics.microstrip import foil_extension, thick_strip

Point = tuple[float, float]
Polygon = list[Point]  # anticlockwise, seen from outside the tube
Range = tuple[float, float]


class Probe(NamedTuple):
    """A coaxial probe: its position from the patch's corner, and its diameter."""

    across: float
    along: float | None  # None if the case has no feed
    diameter: float


class FeedLine(NamedTuple):
    """A microstrip feed line, which runs parallel to the patch's length and enters its lower end."""

    across: float  # of its middle
    along: float  # how deep it enters
    width: float
    slot: float  # the gap on each side of it, where it enters
    transformer: float  # the length of it, before the patch, through which the impedance is seen


@dataclass(frozen=True)
class Patch:
    """One of a ring of equal patches, which repeat every `period` round the tube."""

    length: float
    width: float
    degrees: float  # from the circumference to the length
    period: float
    feed: Probe | FeedLine
    mode: tuple[int, int]  # the half-waves across and along of the cavity mode that is wanted

    rectangular: ClassVar[bool] = True  # whether it fills its rectangle, but for an inset's slots
    closed: ClassVar[bool] = False  # whether it is a band round the whole tube
    overlapping: ClassVar[tuple[int, ...]] = (0,)  # the copies whose currents reach into this one's outline

    @property
    def rectangle(self) -> Rectangle:
        return Rectangle(self.length, self.width, math.radians(self.degrees))

    @property
    def line(self) -> FeedLine | None:
        return self.feed if isinstance(self.feed, FeedLine) else None

    @property
    def resonant_length(self) -> float:
        """The length of the plain rectangle that resonates with it."""
        return self.length

    @property
    def centred(self) -> bool:
        """Whether it is its own mirror image in its centre line."""
        return self.feed.across == self.width / 2

    @property
    def shorts(self) -> list[tuple[Point, float]]:
        """The centre and the diameter of each pin that joins it to the ground."""
        return []

    def clearance(self, outline: Rectangle) -> float:
        """The gap from a patch of this outline to the next round the tube, negative for an overlap."""
        return outline.clearance(self.period)

    def line_room(self, outline: Rectangle) -> float:
        """How far a line can run from such a rectangle's lower end before it meets the next one."""
        across, along = outline.room(self.period)
        return math.inf if across > outline.width else along - outline.length

    def across_current(self, girth: float) -> float:
        """The width of the sheet of current in its mode, on a tube of this circumference."""
        return self.width if self.mode[1] * self.width >= self.mode[0] * self.length else self.length

    def thinned(self, height: float, foil: float, contrast: float) -> Rectangle:
        """The patch of no thickness that resonates as this one does in foil. See `microstrip.thick_strip`."""
        length, width = (
            side + foil_extension(side, other, height, foil, contrast)
            for side, other in ((self.length, self.width), (self.width, self.length))
        )
        return self.rectangle._replace(length=length, width=width)

    def feed_ranges(self) -> dict[str, Range]:
        """Where the feed can stand, `along` and `across`.

        A line cannot leave the patch, and enters only with slots. Past the middle it gains nothing.
        """
        if not (line := self.line):
            return {"along": (0.0, self.length), "across": (0.0, self.width)}
        return {
            "along": (0.0, self.length / 2 if line.slot else 0.0),
            "across": (line.width / 2, self.width - line.width / 2),
        }

    def on_tube(self, points: Polygon, copy: int = 0) -> Polygon:
        """Points of one copy of the patch, as (x, y) round the tube and along it from the first copy's
        centre.
        """
        turned = (self.rectangle.to_cylinder(x - self.width / 2, y - self.length / 2) for x, y in points)
        return [(x + copy * self.period, y) for x, y in turned]

    def reach(self, lead: float) -> Range:
        """The least and the greatest axial position y of the patch and `lead` metres of its line."""
        levels = [self.rectangle.height / 2, -self.rectangle.height / 2]
        if (line := self.line) and lead:
            levels += [
                y for _, y in self.on_tube([(line.across + x * line.width, -lead) for x in (-0.5, 0.5)])
            ]
        return min(levels), max(levels)

    def outline(self, lead: float) -> Polygon:
        """The patch's polygon with its notch and `lead` metres of line, from the right of the line's tip."""
        width, length, line = self.width, self.length, self.line
        if not line:
            return [(0, 0), (width, 0), (width, length), (0, length)]
        depth, half, slot = line.along, line.width / 2, line.slot * (line.along > 0)

        def side(sign: int, end: float) -> Polygon:
            """One side of the outline, from the line's tip out to the patch's far corner."""
            edge, wall = line.across + sign * half, line.across + sign * (half + slot)
            wing = [(wall, depth), (wall, 0), (end, 0)] if sign * (end - wall) > 0 else [(end, depth)]
            return [(edge, -lead), (edge, depth), *wing, (end, length)]

        return list(dict.fromkeys([*side(1, width), *side(-1, 0.0)[::-1]]))

    def ring(self, count: int, lead: float) -> list[Polygon]:
        """The copper of all the copies, on the tube."""
        return [self.on_tube(self.outline(lead), copy) for copy in range(count)]


@dataclass(frozen=True)
class ClosedBand(Patch):
    """The section of a band that belongs to one of its feeds. Its `width` is the `period`."""

    closed = True
    overlapping = -1, 0, 1

    @property
    def centred(self) -> bool:
        return True

    def clearance(self, outline: Rectangle) -> float:
        """A band's sections are meant to touch, so there is no gap to keep."""
        return math.inf

    def line_room(self, outline: Rectangle) -> float:
        return math.inf

    def across_current(self, girth: float) -> float:
        return girth

    def thinned(self, height: float, foil: float, contrast: float) -> Rectangle:
        """The equivalent band of zero thickness. Only its length grows, since it has no side edges."""
        return self.rectangle._replace(
            length=self.length + thick_strip(self.length, height, foil, contrast).capacitive_widening
        )

    def feed_ranges(self) -> dict[str, Range]:
        """Where the feed can stand. All positions round a band are alike, so `across` is fixed."""
        return super().feed_ranges() | {"across": (self.feed.across, self.feed.across)}

    def ring(self, count: int, lead: float) -> list[Polygon]:
        """The whole band as one polygon, so that no cut runs between its sections."""
        outline = self.outline(lead)
        start = max(index for index, (_, y) in enumerate(outline) if y == self.length) + 1
        # The notch and the line, without the section's own corners.
        feed = [(x, y) for x, y in outline[start:] + outline[:start] if 0 < x < self.width]
        left, right = (
            self.on_tube([(x, self.length), (x, 0)], copy) for x, copy in ((0, 0), (self.width, count - 1))
        )
        return [
            [*left, *(point for copy in range(count) for point in self.on_tube(feed, copy)), *right[::-1]]
        ]
