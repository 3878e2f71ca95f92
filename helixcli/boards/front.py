"""The copper on a board's front, in millimetres, with the net that each piece belongs to."""

from helixcli.boards import seam
from helixcli.boards.board import GROUND_NET, FrontPolygon
from helixcli.drawing import Drawing, Point, Polygon, polygons
from helixcli.layout.launch import Launch


def in_millimetres(points: Polygon) -> Polygon:
    return [(1e3 * x, 1e3 * y) for x, y in points]


def with_nets(drawing: Drawing, added: Launch) -> list[FrontPolygon]:
    """The drawing's own copper right round the tube with its nets, in millimetres on the finished surface."""
    if drawing.patch:
        etched = drawing.all_polygons(drawing.front)
        apart = len(etched) == len(added.ports)
        return [
            FrontPolygon(in_millimetres(one), str(copy + 1) if apart else "1", [])
            for copy, one in enumerate(etched)
        ]
    islands = [seam.oriented(list(one.outline), list(map(list, one.holes))) for one in drawing.front.islands]

    def under(point: Point, reach: float) -> list[int]:
        """The indices of the islands that come within reach of a point, smallest first."""
        near = (n for n, (outline, _) in enumerate(islands) if polygons.gap([point], outline) <= reach + 1e-5)
        return sorted(near, key=lambda n: polygons.area(islands[n][0]))

    grounded = {n for pin in drawing.pins for n in under(pin.centre, 0.0)[:1]}
    fed: dict[int, int] = {}
    for index, port in enumerate(
        drawing.ports
    ):  # a gap feeds the larger of its sides, and a probe its own island
        for n in under(port.centre, port.gap / 2)[-1:] if port.gap else under(port.centre, 0.0)[:1]:
            fed.setdefault(n, index)
    front = []
    for n, (outline, holes) in enumerate(islands):
        for copy in range(drawing.copies):
            net = (
                str(copy * len(drawing.ports) + fed[n] + 1)
                if n in fed
                else GROUND_NET
                if n in grounded
                else ""
            )
            moved, *cut = (
                in_millimetres([(x + copy * drawing.period, y) for x, y in ring])
                for ring in (outline, *holes)
            )
            front.append(FrontPolygon(moved, net, cut))
    return front


def rejoined(pieces: list[FrontPolygon]) -> list[FrontPolygon]:
    """A closed drawing's copper with its copies, and its parts from either side of the seam, made one."""
    import shapely

    from helixcli.drawing import shapes

    parts = [shapely.Polygon(one.outline, one.holes) for one in pieces]
    joined = []
    for outline, holes in shapes.outlines(shapely.union_all(parts, grid_size=seam.ROUNDING)):
        whole = shapely.Polygon(outline, holes)
        nets = (
            one.net for one, own in zip(pieces, parts, strict=True) if whole.contains(own.point_on_surface())
        )
        ring, cut = seam.oriented(list(outline), list(map(list, holes)))
        joined.append(FrontPolygon(ring, min(filter(None, nets), default=""), cut))
    return joined
