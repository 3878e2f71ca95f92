"""What a board has besides its outline: its ground, its masks and its pads. Sizes are in millimetres."""

from typing import NamedTuple

from helixcli.boards.outline import Point, Template, draw
from helixcli.case import Case

CLEARANCE = 3.3  # the ground's opening over the probe's diameter, as in a 50 ohm PTFE cable
RING = 0.3  # of copper round a plated hole
THICKEST_MASK = 60e-6  # m; a first cover no thicker is taken for solder mask


class Board(NamedTuple):
    drawing: Template
    grounded: bool  # whether its back is copper
    masked: bool  # whether its front has solder mask
    opening: float  # in that mask, over each feed
    notes: list[str]

    @property
    def profile(self) -> list[Point]:
        return self.drawing.layer("outline")[0]

    @property
    def drill(self) -> float:
        return 2 * self.drawing.feed_radius

    @property
    def pad(self) -> float:
        return self.drill + 2 * RING

    @property
    def clearance(self) -> float:
        return max(CLEARANCE * self.drill, self.pad + 2 * RING)


def of(case: Case, name: str) -> Board:
    """It has only what the case has: no mask that is not a cover, and no ground above a spacer."""
    drawing = draw(case, name, flat=True, printed=False)
    grounded = not any(layer.thickness for layer in case.spacers)
    masked = any(0 < layer.thickness <= THICKEST_MASK for layer in case.covers[:1])
    notes = [
        *drawing.notes,
        "The back is bare copper, to lie on the tube"
        if grounded
        else "The back has no copper: the tube is the ground, under the spacers",
        "The first cover is taken as solder mask on the front"
        if masked
        else "No solder mask: it would lower the resonance",
    ]
    return Board(drawing, grounded, masked, 1e3 * max(2 * (case.line_width or case.diameter), 3e-3), notes)
