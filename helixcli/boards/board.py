"""A board as it is to be etched and cut, which `laying_out` makes of a case.

Sizes are in millimetres. The board's lower left corner is the origin, with x round the tube and y to the
nose.
"""

from typing import NamedTuple

from helixcli.boards import legend
from helixcli.case import Case
from helixcli.drawing import Drawing, Point, Polygon, polygons
from helixcli.layout import bend, launch
from helixcli.layout.launch import Hole, Launch
from helixcli.layout.screws import Screw

EDGE = 1e3 * launch.EDGE
THICKEST_MASK = 60e-6  # m; a first cover no thicker is taken for solder mask
GROUND_NET = "GND"
UNCLAD = 1.2  # a substrate of lower permittivity is air or foam, on which nobody etches


class FrontPolygon(NamedTuple):
    """A polygon of copper on the front."""

    outline: Polygon
    net: str  # the number of the first port that it is joined to, or GROUND_NET, or empty if it is parasitic
    holes: list[Polygon]

    def solid(self) -> list[Polygon]:
        """This piece of copper, cut into polygons without holes, for a format that cannot draw a hole."""
        if not self.holes:
            return [self.outline]
        from helixcli.drawing import shapes

        return shapes.without_holes(shapes.of([(self.outline, self.holes)]))


class Board(NamedTuple):
    case: Case
    drawing: Drawing
    launch: Launch
    stretch: bend.Stretch  # all zero if it is drawn as the finished surface
    around: bool  # whether it goes right round the tube, so that its two sides meet in a seam
    profile: Polygon
    front: list[FrontPolygon]
    ground: Polygon | None  # on the back
    holes: list[Hole]  # their centres are the board's, but their sizes are still in metres
    ports: list[Point]
    origin: Point  # where the first patch's centre is
    cut: bool  # whether the seam cuts the front's copper
    screw: Screw | None
    screws: list[Point]  # the centres of the mounting holes

    @property
    def unclad(self) -> bool:
        """Whether the patch is a sheet of metal over air or foam, and not etched on a laminate."""
        return self.case.permittivity < UNCLAD

    @property
    def foil(self) -> bool:
        """Whether a foil under the spacers is the ground, with the cables soldered to it."""
        return self.ground is None and self.launch.connector == "cable"

    @property
    def separate_ground(self) -> bool:
        """Whether the ground is a plate or a sleeve that must be made, and neither the board's back nor a
        tube.
        """
        return (
            (self.ground is None or self.unclad)
            and (self.case.flat or self.case.ends == "open" or self.case.finite_board)
            and not self.foil
        )

    @property
    def ground_name(self) -> str:
        """What the ground is, in words, for a board whose back is not."""
        if self.separate_ground:
            return "a metal plate" if self.case.flat else "a metal sleeve"
        return "a copper foil" if self.foil else "the tube"

    @property
    def shorts(self) -> list[Hole]:
        """The holes of the drawing's own pins, which follow those of the connectors."""
        return self.holes[len(self.holes) - len(self.drawing.all_pins) :]

    @property
    def size(self) -> Point:
        left, bottom, right, top = polygons.bounds([self.profile])
        return right - left, top - bottom

    @property
    def datum(self) -> str:
        """What `origin` is, in words."""
        return "the drawing's origin" if self.case.drawn else "the first patch's centre"

    @property
    def sleeve(self) -> bool:
        """Whether the board's own ground goes right round, and is all the metal that there is."""
        own = self.case.ends == "open" or (self.case.finite_board and self.around)
        return self.ground is not None and not self.unclad and own

    @property
    def masked(self) -> bool:
        """Whether its front has solder mask. It has only what the case has."""
        return any(0 < layer.thickness <= THICKEST_MASK for layer in self.case.covers[:1])

    @property
    def opening(self) -> float:
        """The diameter of that mask's opening over each port."""
        return 1e3 * max(
            2 * (self.launch.line_width or max((port.width for port in self.launch.ports), default=0.0)), 3e-3
        )

    @property
    def near_edge(self) -> bool:
        """Whether any copper is nearer to an edge than a board house allows unasked."""
        sides = [[a, b] for a, b in zip(self.profile, self.profile[1:] + self.profile[:1], strict=True)]
        gaps = (polygons.gap(side, copper.outline) for side in sides for copper in self.front)
        return (self.sleeve and self.around) or any(gap < 0.95 * EDGE for gap in gaps)

    def legend(self) -> list[list[Point]]:
        pads = [polygons.square(hole.centre, 1e3 * hole.pad) for hole in self.holes]
        pads += [polygons.square(centre, self.screw.head) for centre in self.screws if self.screw]
        return legend.of(
            self.profile, [copper.outline for copper in self.front] + pads, self.ports, not self.case.flat
        )
