"""Reads the copper, the plated holes, the edge and the stack of a KiCad footprint or board, through sexpdata.

KiCad's y points down, so it is negated here: a point that KiCad shows at (x, y) is (x, -y).
"""

import cmath
import math
import re
from collections import Counter
from typing import Any

import numpy as np
import sexpdata
import shapely
from shapely import affinity

from helixcli.drawing.drawing import Pin
from helixcli.drawing.patch import Point
from helixcli.drawing.phrases import counted
from helixcli.errors import InputError
from helixcli.importers import doubts, grounds, shapes
from helixcli.importers.artwork import Artwork, Hints, StatedLaminate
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


def _number(node: Node, *path: str) -> float:
    """The first value at a path of names, or 0 if there is none."""
    return float(next(iter(_values(node, *path)), 0))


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


def _path(node: Node) -> tuple[list[Point], bool] | None:
    """The centre line of a track or a graphic, and whether it is closed. None for anything else."""
    kind = str(node[0]).rpartition("_")[2]
    if kind in ("segment", "line"):
        return [_point(node, "start"), _point(node, "end")], False
    if kind == "arc":
        return _arc(node), False
    if kind == "curve":  # a cubic Bezier curve
        t = np.linspace(0, 1, 65)[:, None]
        weights = np.array([1, 3, 3, 1]) * t ** np.arange(4) * (1 - t) ** np.arange(4)[::-1]
        return [(x, y) for x, y in (weights @ np.array(_outline(node))).tolist()], False
    if kind == "poly":
        return _outline(node), True
    if kind == "rect":
        box = shapely.box(*_point(node, "start"), *_point(node, "end"))
        left, bottom, right, top = box.bounds
        radius = min(_number(node, "radius"), 0.4999 * (right - left), 0.4999 * (top - bottom))
        return (box.buffer(-radius).buffer(radius, quad_segs=32) if radius else box).exterior.coords[
            :-1
        ], True
    if kind == "circle":
        return shapes.arc(_point(node, "end"), _point(node, "end"), _point(node, "center"), False), True
    return None


def _graphic(node: Node) -> Shape | None:
    """What a track or a graphic covers. None for anything else."""
    if not (found := _path(node)):
        return None
    (points, closed), width = found, _number(node, "width") or _number(node, "stroke", "width")
    if not closed:
        return shapes.stroked(points, width)
    usual = "yes" if str(node[0]).endswith("poly") or not width else "no"
    fill, edge = str(next(iter(_values(node, "fill")), usual)), shapes.stroked([*points, points[0]], width)
    if fill not in ("no", "none", "yes", "solid"):
        return None  # it is hatched
    return edge if fill in ("no", "none") else edge | shapes.filled(points)


def _pad(node: Node) -> Shape:
    """A pad about its hole, from which its copper may be offset."""
    (width, height), kind = _values(node, "size")[:2], str(node[3])
    anchor = str(next(iter(_values(node, "options", "anchor")), "circle")) if kind == "custom" else kind
    if anchor not in ("rect", "roundrect", "trapezoid", "circle", "oval"):
        raise InputError(f"pad {node[1]} has the shape {anchor}, which is not known", "give its Gerber files")
    height = width if anchor == "circle" else height
    rounding = next(iter(_values(node, "roundrect_rratio")), 0.25)
    radius = {"rect": 0, "trapezoid": 0, "roundrect": rounding}.get(anchor, 0.5) * min(width, height)
    x, y = width / 2 - radius, height / 2 - radius
    left, low = (
        delta / 2 for delta in (_values(node, "rect_delta") if anchor == "trapezoid" else []) or (0, 0)
    )
    core = [(-x - low, -y - left), (x + low, -y + left), (x - low, y - left), (-x + low, y + left)]
    pad = shapes.filled(core) | shapes.stroked([*core, core[0]], 2 * radius)
    cut = _number(node, "chamfer_ratio") * min(width, height)
    for corner in map(str, _values(node, "chamfer")):
        x, y = (-0.5 if "left" in corner else 0.5) * width, (0.5 if "top" in corner else -0.5) * height
        inner_x, inner_y = x - math.copysign(cut, x), y - math.copysign(cut, y)
        pad -= shapes.filled([(x, y), (inner_x, y), (x, inner_y)])
    own = [_graphic(item) for item in _values(node, "primitives") if isinstance(item, list)]
    offset = _point(_values(node, "drill"), "offset") if _values(node, "drill", "offset") else (0, 0)
    return affinity.translate(shapely.union_all([pad, *own]), *offset)


class _Board:
    """The items of a document and of its footprints, each with the footprint that places it."""

    def __init__(self, document: Node) -> None:
        self.document = document
        self.items: list[tuple[Node, Node]] = [
            (
                item,
                holder if holder is not document and str(item[0]) != "zone" else [],
            )  # zones lie as written
            for holder in (document, *_all(document, "footprint", "module"))
            for item in holder
            if isinstance(item, list) and item and str(item[0]) not in ("footprint", "module")
        ]
        shapes.check_count(len(self.items) // 10)
        self.nets = {str(net[1]): str(net[2]) for net in _all(document, "net") if len(net) > 2}
        # Before KiCad 6, items name a copper layer as the user renamed it, so the table tells which is which.
        table = [row for row in _values(document, "layers") if isinstance(row, list)]
        coppers = [str(row[1]) for row in table if str(row[2]) != "user"]
        self.stack = coppers if len(coppers) > 1 else ["F.Cu", "B.Cu"]

    def on(self, item: Node, layer: str) -> bool:
        names = [str(name) for name in _values(item, "layer") + _values(item, "layers")]
        if layer not in self.stack:
            return layer in names
        if str(item[0]) == "via" and set(names) <= set(self.stack):  # it spans the layers between its two
            depths = [self.stack.index(name) for name in names] or [0, len(self.stack)]
            return min(depths) <= self.stack.index(layer) <= max(depths)
        outer = layer in (self.stack[0], self.stack[-1])
        return layer in names or "*.Cu" in names or (outer and "F&B.Cu" in names)

    def net(self, item: Node) -> str:
        """The name of an item's net. Pads that have none, as in a footprint, go by their own names."""
        given = str(next(iter(_values(item, "net")), ""))
        return self.nets.get(given, given) or (str(item[1]) if str(item[0]) == "pad" else "")

    def _pours(self, zone: Node, layer: str) -> list[Shape]:
        """A zone's fill. Older files stroke its edge with a pen of the zone's least thickness."""
        old = _number(self.document, "version") < 20220000
        stroked = old and "no" not in map(str, _values(zone, "filled_areas_thickness"))
        fills = [one for one in _all(zone, "filled_polygon") if not _all(one, "layer") or self.on(one, layer)]
        pen = _number(zone, "min_thickness") if stroked else 0.0
        return [shapes.filled(_outline(one)).buffer(pen / 2) for one in fills]

    def copper(self, layer: str, unfilled_too: bool = False) -> tuple[Shape, Counter[str]]:
        """A layer's copper, and the count of each kind of item on it that could not be drawn."""
        pieces, ignored = [], Counter[str]()
        for item, holder in (pair for pair in self.items if self.on(pair[0], layer)):
            kind = str(item[0])
            if kind == "pad" and str(item[2]) == "np_thru_hole":
                ignored["unplated hole"] += 1
            elif kind == "pad":
                pieces.append(
                    _placed(_placed(_pad(item), item, [*_values(holder, "at"), 0, 0, 0][2]), holder)
                )
            elif kind == "via":
                pieces.append(shapes.stroked([_point(item, "at")], _number(item, "size")))
            elif kind == "zone" and not _all(item, "keepout"):
                if pours := self._pours(item, layer):
                    pieces += pours
                elif unfilled_too:
                    pieces += [shapes.filled(_outline(one)) for one in _all(item, "polygon")[:1]]
                else:
                    ignored["unfilled zone"] += 1
            elif (shape := _graphic(item)) is not None:
                pieces.append(_placed(shape, holder))
            elif kind != "zone":
                ignored["text" if re.search("text|property", kind) else f"{kind} item"] += 1
        shapes.check_count(len(pieces))
        return shapely.union_all(pieces), ignored

    def holes(self, layer: str) -> list[tuple[Pin, str]]:
        """The plated holes through a layer, each with its net."""
        return [
            (Pin(_placed(shapely.Point(_point(item, "at")), holder).coords[0], min(drills)), self.net(item))
            for item, holder in self.items
            if str(item[0]) in ("pad", "via")
            and self.on(item, layer)
            and "np_thru_hole" not in map(str, item[:3])
            if (
                drills := [
                    value for value in _values(item, "drill") if isinstance(value, int | float) and value
                ]
            )
        ]

    def outline(self) -> Shape | None:
        paths = [(_path(item), holder) for item, holder in self.items if self.on(item, "Edge.Cuts")]
        edges = [
            _placed(shapely.LineString(path[0] + path[0][:1] if path[1] else path[0]), holder)
            for path, holder in paths
            if path
        ]
        return shapes.enclosed(edges) if edges else None

    def laminate(self, depth: int, from_back: bool) -> StatedLaminate | None:
        stack = [
            (
                kind == "copper",
                *(_number(one, name) or None for name in ("thickness", "epsilon_r", "loss_tangent")),
            )
            for one in _all(_values(self.document, "setup", "stackup"), "layer")
            if (kind := str(next(iter(_values(one, "type")), ""))) in ("copper", "core", "prepreg")
        ]
        if (
            not stack
            and len(self.stack) == 2
            and (thickness := _number(self.document, "general", "thickness"))
        ):
            return StatedLaminate(thickness)
        return grounds.laminate(stack[::-1] if from_back else stack, depth)  # type: ignore[arg-type]


def read(data: bytes, hints: Hints) -> Artwork:
    """A hole is a pin if its net is named as a ground, or is poured on the ground's layer. Any other is a
    probe.
    """
    document = sexpdata.loads(data.decode("utf-8-sig", "replace"), nil=None, true=None, line_comment="\0")
    if str(document[0]) not in ("footprint", "module", "kicad_pcb"):
        raise InputError("is not a KiCad footprint or board")
    if hints.unit not in (None, 1.0):
        raise InputError("is a KiCad file, which is always in millimetres", "leave drawing.file_unit out")
    board = _Board(document)
    face = board.stack[0] if hints.layer is None else doubts.named_layer(hints.layer, board.stack)
    copper, ignored = board.copper(face)
    notes = tuple(f"ignored {counted(count, kind)} on the front copper" for kind, count in ignored.items())
    if not copper.area:
        fill = "fill its zones in KiCad, or " if "unfilled zone" in ignored else ""
        raise InputError(
            f"has no copper on {face}", f"{fill}give drawing.layer as one of {doubts.listed(board.stack)}"
        )
    art = Artwork(copper, flat=True, notes=notes, outline=board.outline(), layers=tuple(board.stack))
    below = grounds.layers_below(face, board.stack) if str(document[0]) == "kicad_pcb" else []
    art, depth = grounds.with_ground(
        art, ((name, board.copper(name, unfilled_too=True)[0]) for name in below)
    )
    poured = {
        board.net(item)
        for item, _ in board.items
        if str(item[0]) == "zone" and depth and board.on(item, below[depth - 1]) and not _all(item, "keepout")
    }

    def is_pin(hole: Pin, net: str) -> bool:
        if not net:
            return art.ground is not None and grounds.reaches_ground(hole, art.ground)
        return net in poured or bool(re.fullmatch(r"/?[AD]?GND\w*", net.upper()))

    holes = board.holes(face)
    pins = tuple(hole for hole, net in holes if is_pin(hole, net))
    return art._replace(
        pins=pins,
        probes=tuple(hole for hole, _ in holes if hole not in pins),
        laminate=board.laminate(depth, from_back=face == board.stack[-1]),
    )
