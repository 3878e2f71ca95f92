"""Reads the closed outlines, the wide polylines and the filled areas of a DXF drawing, through ezdxf."""

import io
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import ezdxf
import numpy as np
import shapely
from ezdxf import path, recover
from ezdxf.render.trace import TraceBuilder
from scipy.sparse import coo_array, csgraph
from scipy.spatial import KDTree

from helixcli.drawing.drawing import Pin
from helixcli.drawing.patch import Point
from helixcli.drawing.phrases import counted
from helixcli.errors import InputError
from helixcli.importers import doubts, shapes
from helixcli.importers.artwork import Artwork, Hints
from helixcli.importers.shapes import Shape

CURVES = "LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"
FACES, HATCHES = ("SOLID", "TRACE", "3DFACE"), ("HATCH", "MPOLYGON")
NO_METAL = "POINT", "DIMENSION", "LEADER", "MULTILEADER", "VIEWPORT", "XLINE", "RAY", "ATTDEF"
JOINED = 5e-3  # mm; ends that are this near each other meet
# Millimetres in each unit of the header's $INSUNITS.
UNITS = {
    1: 25.4,
    2: 304.8,
    4: 1.0,
    5: 10.0,
    6: 1e3,
    8: 25.4e-6,
    9: 0.0254,
    10: 914.4,
    12: 1e-6,
    13: 1e-3,
    14: 100.0,
}


def _document(data: bytes) -> Any:
    if data.startswith(b"AutoCAD Binary"):
        raise InputError("is a binary DXF", "save it as a text one")
    tidy = b"\n".join(line.strip() for line in data.splitlines()) + b"\n"
    try:
        return recover.read(io.BytesIO(tidy))[0]
    except AttributeError:  # ezdxf's audit fails on the layouts that ADS writes, which its plain reader takes
        return ezdxf.read(io.StringIO(tidy.decode("utf-8", "replace")))  # type: ignore[attr-defined]


def _flattened(
    entities: Iterable[Any], hidden: set[str], outer: str, skipped: Counter[str]
) -> Iterator[tuple[str, Any]]:
    """Each visible entity and its layer, with blocks laid out. Within a block, layer 0 is the block's own."""
    for entity in entities:
        layer = outer if entity.dxf.layer == "0" else entity.dxf.layer
        if layer.lower() in hidden or entity.dxf.get("invisible", 0):
            skipped["hidden shape"] += 1
        elif entity.dxftype() == "INSERT":
            shapes.check_count(entity.mcount)
            for one in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield layer, None  # so that empty blocks count towards the limit too
                inside = one.virtual_entities(
                    skipped_entity_callback=lambda lost, _: skipped.update([lost.dxftype()])
                )
                yield from _flattened(inside, hidden, layer, skipped)
        elif entity.dxftype() == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh):
            yield from ((layer, face) for face in entity.virtual_entities())
        else:
            yield layer, entity


def _paths(entity: Any, scale: float) -> list[list[Point]]:
    if entity.dxftype() == "3DFACE":
        return [[(scale * v.x, scale * v.y) for v in entity.wcs_vertices()]]
    whole = path.from_hatch(entity) if entity.dxftype() in HATCHES else path.make_path(entity).sub_paths()
    flattened = (part.flattening(shapes.SAG / scale) for part in whole)
    return [points for part in flattened if len(points := [(scale * v.x, scale * v.y) for v in part]) > 1]


def _wide(entity: Any, scale: float) -> list[Shape]:
    """The faces of a polyline that has a width, which may taper along each of its sides."""
    faces = TraceBuilder.from_polyline(entity, segments=128).faces_wcs(entity.ocs(), 0)
    return [
        shapes.filled([(scale * v.x, scale * v.y) for v in face]).buffer(1e-6, join_style="mitre")
        for face in faces
    ]


def _loops(curves: list[list[Point]]) -> tuple[list[Shape], int]:
    """The areas that loose lines and arcs enclose, and how many runs of them enclose nothing."""
    if not curves:
        return [], 0
    ends = np.array([[curve[0], curve[-1]] for curve in curves]).reshape(-1, 2)
    pairs = KDTree(ends).query_pairs(JOINED, output_type="ndarray").astype(np.int32)  # as scipy 1.11 needs
    links = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(len(ends), len(ends)))
    groups = csgraph.connected_components(links, directed=False)[1]
    met = ends[np.unique(groups, return_index=True)[1]][groups].reshape(-1, 2, 2)
    lines = [
        shapely.LineString([first, *curve[1:-1], last])
        for curve, (first, last) in zip(curves, met, strict=True)
    ]
    network = shapely.union_all(lines, grid_size=1e-6)
    faces, cuts, dangles, _ = shapely.polygonize_full(shapely.get_parts(network))
    unused = shapely.line_merge(shapely.union_all([cuts, dangles]))
    return [shapely.Polygon(face.exterior) for face in faces.geoms], len(shapely.get_parts(unused))


def _areas(entities: list[Any], scale: float) -> tuple[list[Shape], list[Shape], int]:
    """The filled areas of some entities, the areas inside their closed outlines, and the count of open
    curves.
    """
    solid, outlines, loose = [], [], []
    for entity in entities:
        if entity.dxftype() in FACES + HATCHES:
            solid.append(shapes.alternating([shapes.filled(points) for points in _paths(entity, scale)]))
        elif entity.dxftype().endswith("POLYLINE") and entity.has_width:
            solid.append(shapely.union_all(_wide(entity, scale)))
        else:
            for points in _paths(entity, scale):
                if len(points) > 3 and shapely.Point(points[0]).dwithin(shapely.Point(points[-1]), JOINED):
                    outlines.append(shapes.filled(points))
                else:
                    loose.append(points)
    loops, unclosed = _loops(loose)
    return solid, outlines + loops, unclosed


def _holes(layers: dict[str, list[Any]], names: tuple[str, ...], scale: float) -> tuple[Pin, ...]:
    """The circles on the layers of these names. A mirrored block's circles have axes of their own."""
    circles = [
        one
        for name, own in layers.items()
        if name.lower() in names
        for one in own
        if one.dxftype() == "CIRCLE"
    ]
    centres = [circle.ocs().to_wcs(circle.dxf.center) for circle in circles]
    return tuple(
        Pin((scale * centre.x, scale * centre.y), 2 * scale * circle.dxf.radius)
        for circle, centre in zip(circles, centres, strict=True)
    )


def _likely(layers: list[str], outlines: list[Shape]) -> tuple[str, str] | None:
    """What suggests that an outline round all the others is a patch with slots, and not the board's edge."""
    if layers and layers[0].lower() in doubts.COPPER_NAMES:
        return "copper", "its layer is named as copper"
    if len(outlines) < 2:
        return None
    *inner, outer = sorted(outlines, key=lambda outline: outline.area)
    if outer.area < 0.95 * outer.convex_hull.area:
        return "copper", "it has a line or notches"
    if all(one.area / one.length < 0.2 * outer.area / outer.length for one in inner):
        return "copper", "the shapes inside it are as narrow as slots"
    return None


def read(data: bytes, hints: Hints) -> Artwork:
    document, skipped = _document(data), Counter[str]()
    scale = hints.unit or UNITS.get(document.units, 1.0)
    hidden = {one.dxf.name.lower() for one in document.layers if one.is_off() or one.is_frozen()}
    hidden.discard((hints.layer or "").lower())
    entities = list(islice(_flattened(document.modelspace(), hidden, "0", skipped), shapes.MOST_SHAPES + 1))
    shapes.check_count(len(entities))
    layers: dict[str, list[Any]] = defaultdict(list)
    for layer, entity in ((layer, entity) for layer, entity in entities if entity is not None):
        if entity.dxftype() in CURVES + FACES + HATCHES:
            layers[layer].append(entity)
        elif entity.dxftype() not in NO_METAL:
            skipped[f"{entity.dxftype()} object"] += 1
    probes, pins = _holes(layers, doubts.PROBE_NAMES, scale), _holes(layers, doubts.PIN_NAMES, scale)
    for name in [name for name in layers if name.lower() in doubts.PROBE_NAMES + doubts.PIN_NAMES]:
        if others := [one for one in layers.pop(name) if one.dxftype() != "CIRCLE"]:
            layers[name] = others  # a feed line may be drawn on a layer named "feed"
    names, notes = doubts.chosen_layers(list(layers), hints)
    solid, outlines, skipped["open curve"] = _areas([one for name in names for one in layers[name]], scale)
    if not (solid or outlines) and (+skipped):
        found = ", ".join(counted(count, kind) for kind, count in (+skipped).items())
        raise InputError(
            f"none of its outlines is closed: it has only {found}", "draw the copper as closed polylines"
        )
    edges = [
        one
        for name in layers
        if name not in names and doubts.is_outline(name)
        for one in _areas(layers[name], scale)[1]
    ]
    outlines = list({shapely.normalize(one).wkb: one for one in outlines}.values())
    evidence = hints._replace(probes=hints.probes or tuple(probe.centre for probe in probes))
    hatched = [
        one
        for one in outlines
        if any(one.symmetric_difference(area).area < 1e-3 * one.area for area in solid)
    ]
    areas = [one for one in outlines if not any(one is other for other in hatched)]
    index, chosen = doubts.surround(areas + solid, evidence, _likely(names, areas), shapes.alternating)
    if index is not None:
        edges.append(areas.pop(index) if index < len(areas) else solid.pop(index - len(areas)))
    notes += tuple(f"ignored {counted(count, kind)}" for kind, count in (+skipped).items()) + chosen
    if hints.unit is None and document.units not in UNITS:
        notes += ("the file states no unit, so it was read in millimetres; drawing.file_unit gives another",)
    copper = shapely.union_all([shapes.alternating(outlines if index is None else areas), *solid])
    outline = max(edges, key=lambda edge: edge.area, default=None)
    return Artwork(copper, pins, probes, notes=notes, outline=outline, layers=tuple(layers))
