"""Reads the front copper and the plated holes of a KiCad footprint or board, through sexpdata.

KiCad's y points down, so it is negated here: a point that KiCad shows at (x, y) is (x, -y).
"""

import cmath
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import sexpdata
import shapely
from shapely import affinity

from helixcli.drawing.drawing import Pin
from helixcli.drawing.patch import Point
from helixcli.drawing.phrases import counted
from helixcli.errors import InputError
from helixcli.importers import shapes
from helixcli.importers.artwork import Artwork
from helixcli.importers.shapes import Shape

Node = list[Any]


def _all(node: Node, *names: str) -> list[Node]:
    return [item for item in node if isinstance(item, list) and item and str(item[0]) in names]


def _values(node: Node, *path: str) -> list[Any]:
    """What follows the name in the child that a path of names leads to."""
    for name in path:
        node = next(iter(_all(node, name)), [name])
    return node[1:]


def _point(node: Node, name: str) -> Point:
    x, y = _values(node, name)[:2]
    return float(x), -float(y)


def _on(node: Node, layer: str) -> bool:
    return not {layer, "*.Cu", "F&B.Cu"}.isdisjoint(
        map(str, _values(node, "layer") + _values(node, "layers"))
    )


def _placed(shape: Shape, node: Node, back: float = 0.0) -> Shape:
    """Moved to a node's `at`. A pad's angle includes its footprint's, which is taken `back`."""
    x, y, angle, *_ = [*_values(node, "at"), 0, 0, 0]
    return affinity.translate(affinity.rotate(shape, angle - back, (0, 0)), x, -y)


def _arc(node: Node) -> list[Point]:
    if not _values(node, "mid"):  # before KiCad 6: a centre, a start and a clockwise angle
        centre, start, angle = _point(node, "start"), _point(node, "end"), _values(node, "angle")[0]
        end = complex(*centre) + (complex(*start) - complex(*centre)) * cmath.exp(-1j * math.radians(angle))
        return shapes.arc(start, (end.real, end.imag), centre, angle > 0)
    ends = [_point(node, name) for name in ("start", "mid", "end")]
    a, b, c = (complex(*point) for point in ends)
    ratio = (c - a) / (b - a)
    if abs(ratio.imag) < 1e-9:
        return ends
    middle = a + (b - a) * (ratio - abs(ratio) ** 2) / (2j * ratio.imag)
    return shapes.arc(ends[0], ends[2], (middle.real, middle.imag), ratio.imag < 0)


def _outline(node: Node) -> list[Point]:
    corners = _all(_values(node, "pts"), "xy", "arc")
    return [
        point for item in corners for point in (_arc(item) if _all(item, "mid") else [(item[1], -item[2])])
    ]


def _graphic(node: Node) -> Shape | None:
    """A track, a line, an arc, a circle, a rectangle or a polygon. None for anything else."""
    kind = str(node[0]).rpartition("_")[2]
    width = float(next(iter(_values(node, "width") + _values(node, "stroke", "width")), 0))
    if kind in ("segment", "line", "arc"):
        return shapes.stroked(
            _arc(node) if kind == "arc" else [_point(node, "start"), _point(node, "end")], width
        )
    if kind == "poly":
        points = _outline(node)
    elif kind == "rect":
        points = shapely.box(*_point(node, "start"), *_point(node, "end")).exterior.coords[:-1]
    elif kind == "circle":
        points = shapes.arc(_point(node, "end"), _point(node, "end"), _point(node, "center"), False)
    else:
        return None
    fill = str(next(iter(_values(node, "fill")), "yes" if kind == "poly" or not width else "no"))
    edge = shapes.stroked([*points, points[0]], width)
    return edge if fill in ("no", "none") else edge | shapes.filled(points)


def _pad(node: Node) -> Shape:
    (width, height), kind = _values(node, "size")[:2], str(node[3])
    if kind == "trapezoid" or _values(node, "chamfer"):
        raise InputError(
            f"pad {node[1]} is a trapezoid or is chamfered", "plot the board as Gerber files, and give those"
        )
    anchor = str(next(iter(_values(node, "options", "anchor")), "circle")) if kind == "custom" else kind
    ratio = {"rect": 0, "roundrect": next(iter(_values(node, "roundrect_rratio")), 0.25)}.get(anchor, 0.5)
    radius = ratio * min(width, height)
    x, y = width / 2 - radius, height / 2 - radius
    core = [(-x, -y), (x, -y), (x, y), (-x, y), (-x, -y)]
    own = [_graphic(item) for item in _values(node, "primitives") if isinstance(item, list)]
    return shapely.union_all([shapes.filled(core), shapes.stroked(core, 2 * radius), *own])


def _net(node: Node) -> str:
    """A board's net, or a footprint's pad number."""
    return str(next(iter(_values(node, "net")), node[1] if str(node[0]) == "pad" else ""))


class _Reader:
    """Gathers the copper and the holes of a document and of its footprints."""

    def __init__(self, document: Node) -> None:
        self.copper: list[Shape] = []
        self.holes: list[tuple[Pin, str]] = []  # each with its net
        self.grounds = {"GND"}
        self.ignored: Counter[str] = Counter()
        self._gather(document, [])

    def _items(self, node: Node, angle: float) -> Iterator[tuple[Node, Shape | None]]:
        for item in (item for item in node if isinstance(item, list) and item and _on(item, "F.Cu")):
            kind = str(item[0])
            if kind == "pad" and str(item[2]) == "np_thru_hole":
                self.ignored["unplated hole"] += 1
            elif kind == "pad":
                yield item, _placed(_pad(item), item, angle)
            elif kind == "via":
                yield item, shapes.stroked([_point(item, "at")], _values(item, "size")[0])
            elif kind == "zone" and not _all(item, "keepout"):
                poured = [part for part in _all(item, "filled_polygon") if not _on(part, "B.Cu")]
                self.ignored["unfilled zone"] += not poured
                yield from ((item, shapes.filled(_outline(part))) for part in poured)
            elif kind not in ("zone", "footprint", "module"):
                yield item, _graphic(item)

    def _gather(self, node: Node, place: Node) -> None:
        self.grounds |= {
            _net(zone) for zone in _all(node, "zone") if _on(zone, "B.Cu") and not _all(zone, "keepout")
        }
        for item, shape in self._items(node, [*_values(place, "at"), 0, 0, 0][2]):
            if shape is None:
                self.ignored["text or curve"] += 1
                continue
            self.copper.append(_placed(shape, place))
            if drills := [value for value in _values(item, "drill") if isinstance(value, int | float)]:
                self.holes.append(
                    (
                        Pin(_placed(shapely.Point(_point(item, "at")), place).coords[0], min(drills)),
                        _net(item),
                    )
                )
        shapes.check_count(len(self.copper))
        for footprint in _all(node, "footprint", "module"):
            self._gather(footprint, footprint)


def read(data: bytes) -> Artwork:
    """A hole is a pin if its net is poured on the back, or its pad is GND. Any other is a probe."""
    document = sexpdata.loads(data.decode("utf-8-sig", "replace"), nil=None, true=None, line_comment="\0")
    if str(document[0]) not in ("footprint", "module", "kicad_pcb"):
        raise InputError("is not a KiCad footprint or board")
    found = _Reader(document)
    pins, probes = (
        tuple(hole for hole, net in found.holes if (net in found.grounds) == grounded)
        for grounded in (True, False)
    )
    notes = tuple(
        f"ignored {counted(count, kind)} on the front copper"
        for kind, count in found.ignored.items()
        if count
    )
    return shapes.in_metres(Artwork(shapely.union_all(found.copper), pins, probes, flat=True, notes=notes))
