"""Reads an SVG picture's filled shapes, through svgelements. The origin is the page's lower left corner."""

import io
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
import svgelements

from helixcli.drawing.drawing import Pin
from helixcli.drawing.patch import Point
from helixcli.drawing.phrases import counted
from helixcli.errors import InputError
from helixcli.importers import shapes
from helixcli.importers.artwork import Artwork
from helixcli.importers.shapes import Shape

PER_PIXEL = 25.4 / 96  # mm
_LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"


def _walk(group: Any, layer: str) -> Iterator[tuple[str, Any]]:
    """Each shape, with the name of the outermost group round it that says what it is."""
    for element in group:
        name = str(element.values.get("attributes", {}).get(_LABEL) or element.id or "")
        own = name if name.lower() in shapes.COPPER_NAMES + shapes.HOLE_NAMES else layer
        if isinstance(element, svgelements.Group | svgelements.Use):
            yield from _walk(element, own or name)
        elif isinstance(element, svgelements.Shape) and element.values.get("visibility") != "hidden":
            yield own, element


def _outlines(element: Any, top: float) -> list[list[Point]]:
    outlines: list[list[Point]] = []
    for segment in abs(svgelements.Path(element)):
        if isinstance(segment, svgelements.Move):
            outlines.append([])
        points = [segment.end]
        if not isinstance(segment, svgelements.Move | svgelements.Linear):
            steps = min(math.ceil(math.sqrt(PER_PIXEL * segment.length(error=1e-3) / shapes.SAG)) + 1, 200)
            points = segment.npoint(np.linspace(0, 1, steps + 1)[1:])
        outlines[-1] += [(PER_PIXEL * float(x), PER_PIXEL * (top - float(y))) for x, y in points]
    return outlines


def _inside(element: Any, top: float) -> Shape:
    """By the element's fill rule: each face that its outlines wind round, or wind round an odd number of
    times.
    """
    rings = [shapely.LinearRing(points) for points in _outlines(element, top) if len(set(points)) > 2]
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(rings))))
    spots, winding = (
        shapely.get_coordinates(shapely.point_on_surface(faces)) @ np.array([1, 1j]),
        np.zeros(len(faces)),
    )
    for ring in rings:
        offsets = shapely.get_coordinates(ring) @ np.array([1, 1j]) - spots[:, None]
        winding += np.angle(offsets[:, 1:] / offsets[:, :-1]).sum(axis=1) / math.tau
    turns = np.rint(winding) % 2 if element.values.get("fill-rule") == "evenodd" else np.rint(winding)
    return shapely.union_all(faces[turns != 0])


def read(data: bytes) -> Artwork:
    """White shapes are cut out of those under them. Strokes are not copper."""
    if b"<!ENTITY" in data or re.search(rb"\b(clip-path|mask)\s*[=:]\s*\"?url", data):
        raise InputError("uses entities, clipping or masks, which cannot be read", "save it as plain paths")
    if not data.rstrip().endswith(b">"):
        raise InputError("is cut short", "an SVG file ends in </svg>")
    document = svgelements.SVG.parse(io.BytesIO(data), ppi=96, on_error="raise")
    layers: dict[str, list[Any]] = defaultdict(list)
    for name, element in _walk(document, ""):
        layers[name].append(element)
    shapes.check_count(sum(map(len, layers.values())))
    names, notes = shapes.chosen_layers(layers)
    if not re.search(r"\d\s*(mm|cm|in|pt|pc)", str(document.values.get("width"))):
        notes += ("the file's width has no unit, so it was read at 96 pixels to the inch",)
    elements = [element for name, own in layers.items() if name in names for element in own]
    solid = [
        one for one in elements if one.fill is not None and one.fill.value is not None and one.fill.alpha
    ]
    notes += (f"ignored {counted(len(elements) - len(solid), 'shape')} with no fill",) * (
        len(solid) < len(elements)
    )
    painted = [(one.fill.hexrgb != "#ffffff", _inside(one, document.height)) for one in solid]
    if all(dark for dark, _ in painted):
        kept, hidden = shapes.without_ground([shape for _, shape in painted])
        painted, notes = [(True, shape) for shape in kept], notes + hidden
    probes, pins = (
        tuple(
            Pin(disc.centroid.coords[0], round(disc.length / math.pi, 2))
            for name, own in layers.items()
            for disc in (_inside(one, document.height) for one in own if name.lower() in wanted)
            if disc.area
        )
        for wanted in (shapes.HOLE_NAMES[:2], shapes.HOLE_NAMES[2:])
    )
    return shapes.in_metres(Artwork(shapes.painted(painted), pins, probes, notes=notes))
