"""Lays copper of any shape round the tube: joins it to its next copy, or refuses it if it does not fit."""

import math
from dataclasses import replace

import shapely

from helixcli.case import Case
from helixcli.drawing import shapes
from helixcli.drawing.drawing import Drawing, Island
from helixcli.drawing.phrases import place
from helixcli.drawing.shapes import Shape
from helixcli.errors import InputError
from helixcli.importers import tidying
from helixcli.importers.artwork import Artwork
from helixcli.physics.triangles.meshing import grown, shifted
from helixcli.units import at_least, show_length

SEAM = 60e-6  # m; copper that misses or overlaps its copy round the tube by less is meant to join it
BARE_NUMBERS = 'bare numbers are metres unless drawing.unit says otherwise, as in unit = "mm"'


def _joined(case: Case, shape: Shape, copies: int) -> tuple[Shape, bool]:
    """The copper, with any hairline gap to its next copy filled, and whether it joins that copy."""
    left, _, right, _ = shape.bounds
    period = case.circumference / copies
    if case.flat or right - left < period - SEAM:
        return shape, False
    if right - left > 50 * period:
        turns = (right - left) / case.circumference
        raise InputError(f"the drawing goes {turns:.0f} times round the tube", BARE_NUMBERS)
    others = shapely.union_all(
        [shifted(shape, n * period) for n in range(1, int((right - left) / period) + 2)]
    )
    if (overlap := grown(shape & others, -SEAM / 2)).area:
        radius = copies * (right - left + case.height) / (2 * math.pi) - case.height
        what = "itself" if copies == 1 else f"the next of its {copies} copies"
        advice = f"a radius of {at_least(radius)} would part them"
        if case.drawing_file:
            advice += ", or drawing.flat = false if it is drawn at its finished size"
        raise InputError(
            f"the copper overlaps {what} round the tube, at "
            f"{place(overlap.point_on_surface().coords[0])} as it lies on the tube: it is "
            f"{show_length(right - left)} wide, and repeats every {show_length(period)}",
            advice,
        )
    if not shape.dwithin(others, SEAM):
        return shape, False
    both = grown(grown(shape | others, SEAM), -SEAM)
    return shape | (both & grown(shape, 2 * SEAM) & grown(others, 2 * SEAM)), True


def _check_body(case: Case, shape: Shape) -> None:
    _, bottom, _, top = shape.bounds
    for name, reach in (("rear", -bottom), ("front", top)):
        if (getattr(case, name) or math.inf) < reach - 1e-6:
            raise InputError(
                f"the drawing overhangs the body's {name} end",
                f"cylinder.{name} must be {at_least(reach)} or more",
            )


def on_tube(case: Case, drawing: Drawing, art: Artwork) -> Drawing:
    """The drawing with this copper on its front. The copper is already in the tube's own axes."""
    shape, closed = _joined(case, shapely.make_valid(art.copper, method="structure"), drawing.ring.patches)
    _check_body(case, shape)
    front = drawing.front._replace(islands=tuple(Island(*part) for part in shapes.outlines(shape)))
    return replace(drawing, copper=(*drawing.copper[:-1], front), closed=closed, notes=art.notes)


def united(case: Case, drawing: Drawing) -> Drawing:
    """The drawing with its touching islands made one, as a mesh needs them."""
    polygons = [shapely.Polygon(*island) for island in drawing.front.islands]
    copper = shapely.union_all(shapely.make_valid(polygons, method="structure", keep_collapsed=False))
    return on_tube(case, drawing, tidying.healed(Artwork(copper)))
