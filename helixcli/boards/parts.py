"""The parts that must be made besides the etched board, each as a template at 1:1, in millimetres."""

from collections.abc import Iterator

from helixcli.boards import laying_out, outline
from helixcli.boards.board import Board
from helixcli.boards.outline import Stroke, Template
from helixcli.drawing import Point, polygons
from helixcli.layout import screws
from helixcli.units import show_length

CABLE_CHANNEL = 3.0  # the width of the channel in a spacer, in which a thin cable lies on the ground foil
FOIL_TAB = 15.0  # by which the ground foil passes the board where its cable leaves, to be soldered there


def _part(finished: Board, height: float, what: str, is_ground: bool) -> Template:
    """A sheet of the board's size that lies at this height over the ground, in metres, unrolled at that
    radius.
    """
    case = finished.case
    scale = 1.0 if case.flat else (case.radius + height) / (case.radius + case.height)

    def unrolled(point: Point) -> Point:
        return scale * point[0], point[1]

    profile, pins = list(map(unrolled, finished.profile)), [hole for hole in finished.holes if hole.pin]
    shapes, cutouts = (
        [],
        [(unrolled(centre), finished.screw.hole / 2) for centre in finished.screws if finished.screw],
    )
    cutouts += [(unrolled(hole.centre), 500 * hole.drill) for hole in finished.shorts]
    if finished.foil:  # each cable runs from its pin to the nearer of the lower and the upper edges
        top = finished.size[1]
        ends = [(unrolled(hole.centre), 0.0 if hole.centre[1] <= top / 2 else top) for hole in pins]
        for (x, y), edge in ends:
            low, high = sorted((y + (CABLE_CHANNEL / 2 if edge < y else -CABLE_CHANNEL / 2), edge))
            channel = polygons.box(x - CABLE_CHANNEL / 2, low, x + CABLE_CHANNEL / 2, high)
            shapes.append(Stroke("marks" if is_ground else "outline", channel, closed=True))
        if is_ground:
            edges = {edge for _, edge in ends}
            tabs = {0.0: -FOIL_TAB, top: FOIL_TAB}
            profile = [
                (x, y + (tabs[top if y else 0.0] if (top if y else 0.0) in edges else 0.0))
                for x, y in profile
            ]
        holes = []
        what += ". The cable lies within the marks" if is_ground else ", with a channel cut for the cable"
    else:
        holes = [
            (unrolled(hole.centre), 500 * (hole.clearance if is_ground else hole.drill)) for hole in pins
        ]
    left, bottom, right, top = polygons.bounds([profile])
    lines = [what, f"{right - left:.2f} x {top - bottom:.2f} mm, seen from the patch's side. Print at 100 %."]
    lines += [
        f"Hole {2 * radius:.1f} mm, {x - left:.2f} mm from the left and {y - bottom:.2f} mm from the bottom"
        for (x, y), radius in (holes + cutouts)[:24]
    ]
    return outline.plain([Stroke("outline", profile, closed=True), *shapes], holes, cutouts, lines)


def _parts(board: Board) -> Iterator[tuple[str, Template]]:
    case, finished, level = board.case, laying_out.of(board.case, flat=False), 0.0
    if board.foil:
        yield "ground-foil", _part(finished, 0.0, "Ground foil, of copper", is_ground=True)
    elif board.separate_ground:
        name = "plate" if case.flat else "sleeve"
        yield f"ground-{name}", _part(finished, 0.0, f"Ground {name}, of sheet metal", is_ground=True)
    for name, layer in case.stack().items():
        if name.startswith("cover") or (layer is case and not board.unclad):
            break
        if layer.thickness and layer.permittivity >= screws.AIR:
            material = layer.material or f"permittivity {layer.permittivity:g}"
            what = f"{name.replace('.', ' ').capitalize()}: {show_length(layer.thickness)} of {material}"
            yield name.replace(".", "-"), _part(finished, level + layer.thickness / 2, what, is_ground=False)
        level += layer.thickness
    if board.unclad:
        yield "patch", outline.of(finished, "the patch, to be cut from sheet metal")


def of(board: Board) -> dict[str, Template]:
    """The templates of the board's other parts, by their files' names, from the ground outwards."""
    return dict(_parts(board)) if board.unclad or not board.ground else {}
