"""Reads the closed outlines and the hatches of a DXF drawing, through ezdxf."""

import io
from collections import defaultdict
from itertools import islice
from typing import Any

import shapely
from ezdxf import disassemble, path, recover, units
from ezdxf.enums import InsertUnits

from helixcli.drawing.drawing import Pin
from helixcli.drawing.phrases import counted
from helixcli.errors import InputError
from helixcli.importers import shapes
from helixcli.importers.artwork import Artwork
from helixcli.importers.shapes import Shape

CURVES = "LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"
SOLIDS = "SOLID", "TRACE", "HATCH", "MPOLYGON"
JOINED = 1e-3  # mm; ends that round to one multiple of this meet


def _paths(entity: Any, scale: float) -> list[list[tuple[float, float]]]:
    whole = path.from_hatch(entity) if entity.dxftype() in SOLIDS[2:] else path.make_path(entity).sub_paths()
    flattened = (part.flattening(shapes.SAG / scale) for part in whole)
    return [points for part in flattened if len(points := [(scale * v.x, scale * v.y) for v in part]) > 1]


def _copper(entities: list[Any], scale: float) -> tuple[Shape, int]:
    """What some entities enclose, and how many of their curves are part of no closed outline."""
    solid, outlines, loose = [], [], []
    for entity in entities:
        parts = _paths(entity, scale)
        if entity.dxftype() in SOLIDS:
            solid.append(shapes.alternating([shapes.filled(points) for points in parts]))
        elif entity.dxftype() == "LWPOLYLINE" and entity.has_width:
            width = entity.dxf.const_width or max(start for start, *_ in entity.get_points("s"))
            solid += [
                shapely.LineString(points).buffer(scale * width / 2, cap_style="flat", join_style="mitre")
                for points in parts
            ]
        else:
            for points in parts:
                if shapely.Point(points[0]).dwithin(shapely.Point(points[-1]), JOINED):
                    outlines.append(shapes.filled(points))
                else:
                    loose.append(shapely.set_precision(shapely.LineString(points), JOINED))
    chains = shapely.get_parts(shapely.line_merge(shapely.union_all(loose))) if loose else []
    outlines += [shapes.filled(chain.coords[:]) for chain in chains if chain.is_closed]
    return shapely.union_all([shapes.alternating(outlines), *solid]), sum(
        not chain.is_closed for chain in chains
    )


def read(data: bytes) -> Artwork:
    if data.startswith(b"AutoCAD Binary"):
        raise InputError("is a binary DXF", "save it as a text one")
    document = recover.read(io.BytesIO(b"\n".join(line.strip() for line in data.splitlines()) + b"\n"))[0]
    scale = (
        units.conversion_factor(InsertUnits(document.units), InsertUnits.Millimeters)
        if document.units
        else 1.0
    )
    notes = ("the file states no unit, so it was read in millimetres",) * (not document.units)
    entities = list(islice(disassemble.recursive_decompose(document.modelspace()), shapes.MOST_SHAPES + 1))
    shapes.check_count(len(entities))
    layers: dict[str, list[Any]] = defaultdict(list)
    for entity in (entity for entity in entities if entity.dxftype() in CURVES + SOLIDS):
        layers[entity.dxf.layer].append(entity)
    names, others = shapes.chosen_layers(layers)
    copper, unclosed = _copper([entity for name in sorted(names) for entity in layers[name]], scale)
    if unclosed and not copper.area:
        raise InputError("none of its outlines is closed", "join their ends")
    notes += others + (f"ignored {counted(unclosed, 'open curve')}",) * bool(unclosed)
    probes, pins = (
        tuple(
            Pin((scale * circle.dxf.center.x, scale * circle.dxf.center.y), 2 * scale * circle.dxf.radius)
            for name, own in layers.items()
            for circle in own
            if name.lower() in wanted and circle.dxftype() == "CIRCLE"
        )
        for wanted in (shapes.HOLE_NAMES[:2], shapes.HOLE_NAMES[2:])
    )
    return shapes.in_metres(Artwork(copper, pins, probes, notes=notes))
