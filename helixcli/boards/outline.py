"""The unrolled antenna as a drawing in millimetres, seen from outside with the axis pointing up."""

import math
from typing import NamedTuple

from helixcli import models
from helixcli.case import Case
from helixcli.drawing import Drawing
from helixcli.errors import InputError
from helixcli.spelling import either
from helixcli.units import printable, show_length

MARGIN = 10.0
TEXT_HEIGHT = 2.5
MOST_PIECES = 5000
ROUNDING = 1e-9  # mm; a corner this near the seam is on it

Point = tuple[float, float]


class Stroke(NamedTuple):
    layer: str  # outline, patch, seam, marks or notes; the feeds' holes have a layer to themselves
    points: list[Point]
    closed: bool = False


class Template(NamedTuple):
    """The sheet's corner is the origin, with x round the cylinder and y along it."""

    shapes: list[Stroke]
    feeds: list[Point]
    feed_radius: float
    labels: list[tuple[Point, str]]
    corners: tuple[Point, Point]  # of the page: lower left, upper right
    line_ends: list[Point]  # where a connector meets a line
    notes: list[str]

    def layer(self, name: str) -> list[list[Point]]:
        return [shape.points for shape in self.shapes if shape.layer == name]


def _clipped(polygon: list[Point], edge: float, keep: int) -> list[Point]:
    """The part of a polygon to the right (keep = 1) or left (keep = -1) of x = edge."""
    points = []
    for (x0, y0), (x1, y1) in zip(polygon, polygon[1:] + polygon[:1], strict=True):
        before, after = (0 if abs(x - edge) < ROUNDING else x - edge for x in (x0, x1))
        if keep * before >= 0:
            points.append((x0 if before else edge, y0))
        if before * after < 0:
            points.append((edge, y0 + (y1 - y0) * (edge - x0) / (x1 - x0)))
    return points


def _wrapped(polygon: list[Point], girth: float) -> list[list[Point]]:
    """The pieces into which the seam cuts a polygon, each moved onto the sheet."""
    xs = [x / girth for x, _ in polygon]
    turns = range(math.floor(min(xs) + 1e-9), math.ceil(max(xs) - 1e-9))
    moved = ([(x - turn * girth, y) for x, y in polygon] for turn in turns)
    return [_clipped(_clipped(piece, 0, 1), girth, -1) for piece in moved]


def _notes(case: Case, name: str, printed: bool) -> list[str]:
    size = f"{show_length(case.length, 6)} long, {show_length(case.width, 6)} wide"
    lines = [
        f"helixcli template for {printable(name)} ({case.model} model)",
        f"{case.count} x patch {size}, at {case.helix_angle:g} deg to the circumference",
        f"Tube radius {show_length(case.radius)}; substrate {show_length(case.thickness)}, "
        f"permittivity {case.permittivity:g}",
        f"Copper side, seen from outside; {show_length(case.circumference, 6)} round."
        + " Print at 100 %." * printed,
    ]
    if case.spacers or case.covers:
        layers = (f"{name} {show_length(layer.thickness)}" for name, layer in case.stack().items())
        lines.insert(3, "Layers, outwards: " + ", ".join(layers))
    if case.band:
        lines[1] = f"Closed band {show_length(case.length, 6)} long, with {case.count} feeds"
    if case.line_width:
        inset = f", inset {show_length(case.feed_along or 0, 6)}, slots {show_length(case.slot or 0)}" * bool(
            case.feed_along
        )
        then = f"; after {show_length(case.transformer or 0)}, go on with {case.reference():g} ohm" * bool(
            case.transformer
        )
        lines.insert(2, f"Line {show_length(case.line_width)} wide{inset}{then}")
    elif case.feed_along is not None:
        lines.insert(
            2,
            f"Feed {show_length(case.feed_along, 6)} along, {show_length(case.across, 6)} across, "
            f"diameter {show_length(case.diameter, 4)}",
        )
    return lines


def warnings(case: Case) -> list[str]:
    if case.model == "fullwave":
        return []
    return [
        f"a patch sized by the {case.model} model resonates 1 to 3 % low or more, and will miss its band; "
        f"check it with {either('analyze --model fullwave', 'the fullwave model')}, or size it with design"
    ]


def _shear(drawing: Drawing, polygon: list[Point]) -> float:
    """The least slant of the seam, in x over y, at which it passes between two patches. 0 if none does.

    A strip of more than one turn is cut straight, since a sheet that followed it would be as long as it is.
    """

    def spread(shear: float) -> float:
        return max(x - shear * y for x, y in polygon) - min(x - shear * y for x, y in polygon)

    tangent, period = math.tan(drawing.patch.rectangle.angle), 1e3 * drawing.patch.period
    if drawing.patch.closed or spread(0) > 1e3 * drawing.girth or not tangent:
        return 0.0
    return min(
        (shear for shear in (0, -tangent, 1 / tangent) if spread(shear) < period), key=abs, default=0.0
    )


def bending(case: Case) -> float:
    """A flat board's size round the tube, over that of its copper once bent. Only its middle keeps its
    length.
    """
    return 1 - case.thickness / 2 / (case.radius + case.height)


def _copper(drawing: Drawing) -> tuple[list[list[Point]], list[Point], list[Point], float]:
    """Polygons, probes and the ends of lines, with the seam through the origin, and the seam's shear."""
    patch = drawing.patch
    first = [(1e3 * x, 1e3 * y) for x, y in patch.on_tube(patch.outline(drawing.lead))]
    shear = _shear(drawing, first)
    slanted = [x - shear * y for x, y in first]
    centre = (1e3 * patch.period - max(slanted) - min(slanted)) / 2

    def placed(points: list[Point]) -> list[Point]:
        return [(1e3 * x + centre, 1e3 * y) for x, y in points]

    tips = [port.centre for port in drawing.ports if port.heading is not None]
    return (
        list(map(placed, drawing.copper)),
        placed([pin.centre for pin in drawing.pins]),
        placed(tips),
        shear,
    )


def draw(case: Case, name: str, flat: bool = False, printed: bool = True) -> Template:
    """If `flat`, for a board that is etched flat and then bent; otherwise the finished surface."""
    girth, scale = case.circumference * 1e3, bending(case) if flat else 1.0
    if case.count * max(case.length, case.width) > MOST_PIECES * case.circumference:
        raise InputError(f"the strips make over {MOST_PIECES} turns in all, too many to draw")
    drawing = models.drawn(case)
    polygons, probes, tips, shear = _copper(drawing)
    levels, margin = [y for polygon in polygons for _, y in polygon], max(MARGIN, 5e3 * case.height)
    # Lines that run along the tube end at the sheet's edge, where a connector can reach them.
    bottom = min(levels) - (0 if tips and case.helix_angle == 90 else margin)
    height = max(levels) + margin - bottom

    def straightened(points: list[Point]) -> list[Point]:
        return [(x - shear * y, y - bottom) for x, y in points]

    def on_sheet(points: list[Point]) -> list[Point]:
        return [(scale * (x + shear * y - min(shear * height, 0)), y) for x, y in points]

    pieces = [piece for polygon in polygons for piece in _wrapped(straightened(polygon), girth)]
    feeds, ends = (on_sheet([(x % girth, y) for x, y in straightened(points)]) for points in (probes, tips))
    shapes = [
        Stroke("outline", on_sheet([(0, 0), (girth, 0), (girth, height), (0, height)]), closed=True),
        *(Stroke("seam", on_sheet([(x, -2), (x, height + 2)])) for x in (0, girth)),
        *(Stroke("patch", on_sheet(piece), closed=True) for piece in pieces),
    ]
    arm = case.diameter * 1e3 + 1
    for x, y in feeds:
        shapes += [
            Stroke("marks", [(x - arm, y), (x + arm, y)]),
            Stroke("marks", [(x, y - arm), (x, y + arm)]),
        ]
    shapes += [
        Stroke("notes", [(-8, 0), (-8, 18)]),
        Stroke("notes", [(-9.2, 15), (-8, 18), (-6.8, 15)]),
        Stroke("notes", [(0, -9), (50, -9)]),
        *(Stroke("notes", [(x, -9), (x, -7)]) for x in range(0, 51, 10)),
    ]
    notes = _notes(case, name, printed)
    if flat:
        notes.append(
            f"Drawn flat: {1 - scale:.3%} less round the tube, which bending restores to the outer copper"
        )
    if drawing.patch.closed or len(pieces) > len(polygons):
        notes.append("The seam cuts the copper: solder it across")
    labels = [((-14.0, 20.0), "axis +z"), ((52.0, -9.0), "50 mm")]
    labels += [((x - 3.5, height + 3.5), "seam") for x, _ in on_sheet([(0, height), (girth, height)])]
    labels += [((0, -15 - 4.5 * i), line) for i, line in enumerate(notes)]
    right = max(scale * (girth + abs(shear) * height), 0.75 * TEXT_HEIGHT * max(map(len, notes))) + MARGIN
    page = (-20.0, -16 - 4.5 * len(notes)), (right, height + MARGIN)
    return Template(shapes, feeds, case.diameter * 500, labels, page, ends, notes)
