"""Reads an SVG picture's fills and strokes, through svgelements, from the page's lower left corner."""

import copy
import io
import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np
import shapely
import svgelements
from shapely import affinity

from helixcli.drawing.drawing import Pin
from helixcli.drawing.patch import Point
from helixcli.drawing.phrases import counted
from helixcli.errors import InputError
from helixcli.importers import doubts, shapes
from helixcli.importers.artwork import Artwork, Hints
from helixcli.importers.shapes import Shape

PER_PIXEL = 25.4 / 96  # mm
THIN = 0.15  # mm of area for each mm of edge, which a stroke 0.3 mm wide has
_CLIP = "helixcli-clip"  # the id of a group that holds the shapes which clip its siblings
_LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"
# Elements that paint something which is not read. Each is named in a note.
UNREAD = {"text": "text", "flowRoot": "text", "image": "embedded image", "foreignObject": "foreign object"}


class Page(NamedTuple):
    """What takes the parser's pixels, which count down from the top, to millimetres up from the foot."""

    height: float  # in pixels
    pixel: float  # in millimetres


def _tag(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


def _lay_out_clips(root: ElementTree.Element) -> None:
    """Make each clipped element a group of its clipping shapes and itself, so that both share their axes."""
    by_id, group = {element.get("id"): element for element in root.iter()}, root.tag.removesuffix("svg") + "g"
    for element in list(root.iter()):
        if _tag(element) == "style" and "clip-path" in (element.text or ""):
            raise InputError(
                "sets a clip-path in a style sheet, which cannot be read", "save it as plain paths"
            )
        stated = f"{element.get('style', '')};clip-path:{element.attrib.pop('clip-path', '')}"
        if not (found := re.search(r"clip-path\s*:\s*url\([\"']?#([^\"')]+)", stated)):
            continue
        clip = by_id.get(found[1])
        if (
            clip is None
            or clip.get("clipPathUnits") == "objectBoundingBox"
            or _tag(element) in ("svg", "clipPath")
        ):
            raise InputError("has a clip-path of a kind that cannot be read", "save it as plain paths")
        element.set("style", re.sub(r"clip-path[^;]*", "", element.get("style", "")))
        outer = {
            name: element.attrib.pop(name) for name in ("id", "transform", _LABEL) if name in element.attrib
        }
        window = ElementTree.Element(group, id=_CLIP, transform=clip.get("transform", ""))
        window.extend(clip)
        inner = copy.copy(element)
        element.clear()
        element.tag, element.attrib = group, outer
        element.extend([window, inner])


def _prepared(data: bytes) -> tuple[bytes, Counter[str]]:
    """The picture in a form that svgelements paints rightly, and the count of what is not read in it."""
    if b"<!ENTITY" in data:
        raise InputError("uses XML entities, which cannot be read", "save it as plain SVG")
    if found := re.search(rb"\b(mask|filter)\s*[=:]\s*[\"']?\s*url", data):
        raise InputError(f"uses a {found[1].decode()}, which cannot be read", "save it as plain paths")
    root = ElementTree.fromstring(data.strip())
    by_id, counts = {element.get("id"): element for element in root.iter()}, dict[ElementTree.Element, int]()

    def expanded(element: ElementTree.Element) -> int:
        """How many elements this one becomes, once every <use> in it is laid out."""
        if element not in counts:
            counts[element] = shapes.MOST_SHAPES + 1  # what one that uses itself would come to
            used = [by_id.get(value[1:]) for key, value in element.items() if key.endswith("href")]
            counts[element] = 1 + sum(expanded(one) for one in (*element, *used) if one is not None)
        return counts[element]

    _lay_out_clips(root)
    shapes.check_count(expanded(root))
    unread = Counter(UNREAD[_tag(element)] for element in root.iter() if _tag(element) in UNREAD)
    unread["marker on a stroke"] = len(re.findall(rb"marker(?:-\w+)?\s*[=:]\s*[\"']?url", data))
    namespace = root.tag.removesuffix("svg")
    for parent in list(root.iter()):
        for number, element in enumerate(parent):
            if _tag(element) == "symbol":  # it is painted only where it is used, so it is moved into <defs>
                if element.get("viewBox"):
                    raise InputError(
                        "has a <symbol> with a viewBox, which cannot be read", "unlink its clones"
                    )
                element.tag, parent[number] = namespace + "g", ElementTree.Element(namespace + "defs")
                parent[number].append(element)
            elif _tag(element) in ("marker", "mask", "clipPath", *UNREAD):
                parent[number] = ElementTree.Element(namespace + "defs")
    return ElementTree.tostring(root), +unread


def _walk(group: Any, layer: str, page: Page, window: Shape = None) -> Iterator[tuple[str, Any, Shape]]:
    """Each visible shape in the order of painting, with its layer and the area that it is clipped to, if any.

    The layer is the innermost name round it which says what it is, or else the name of its outermost group.
    """
    for element in group:
        name = str(element.values.get("attributes", {}).get(_LABEL) or element.id or "")
        own = name if name.lower() in doubts.COPPER_NAMES + doubts.PROBE_NAMES + doubts.PIN_NAMES else layer
        if float(str(element.values.get("opacity", 1)).rstrip("%")) == 0:
            continue
        if name == _CLIP:
            clip = shapely.union_all([_inside(shape, page) for _, shape, _ in _walk(element, "", page)])
            window = clip if window is None else window & clip
        elif isinstance(element, svgelements.Group | svgelements.Use):
            yield from _walk(element, own or name, page, window)
        elif isinstance(element, svgelements.Shape) and element.values.get("visibility") not in (
            "hidden",
            "collapse",
        ):
            yield own, element, window


def _subpaths(element: Any, page: Page) -> list[tuple[np.ndarray, bool]]:
    """The points of each of an element's subpaths in its own axes, and whether the subpath is closed.

    Curves are cut into chords before they are transformed, because svgelements skews an arc wrongly.
    """
    paths: list[tuple[list[Any], bool]] = []
    size = np.linalg.norm(_matrix(element, page)[:4])
    for segment in element.segments(transformed=False):
        if isinstance(segment, svgelements.Move):
            paths.append(([], False))
        points = [segment.end]
        if not isinstance(segment, svgelements.Move | svgelements.Linear):
            rough = np.asarray(segment.npoint(np.linspace(0, 1, 9)), dtype=float)
            length = size * np.hypot(*np.diff(rough, axis=0).T).sum()
            steps = min(math.ceil(math.sqrt(length / shapes.SAG)) + 1, 200)
            points = segment.npoint(np.linspace(0, 1, steps + 1)[1:])
        paths[-1] = (
            paths[-1][0] + [(float(x), float(y)) for x, y in points],
            isinstance(segment, svgelements.Close),
        )
    return [(np.array(points), closed) for points, closed in paths if len(points) > 1]


def _matrix(element: Any, page: Page) -> list[float]:
    """The map from an element's own axes to the page's millimetres, as shapely takes it."""
    own = element.transform
    return [page.pixel * value for value in (own.a, own.c, -own.b, -own.d, own.e, page.height - own.f)]


def _outlines(element: Any, page: Page) -> list[list[Point]]:
    lines = (shapely.LineString(points) for points, _ in _subpaths(element, page))
    return [affinity.affine_transform(line, _matrix(element, page)).coords[:] for line in lines]


def _stroke(element: Any, page: Page) -> Shape:
    """What the element's stroke covers, with its own ends and joints."""
    values = element.values
    if values.get("stroke-dasharray", "none") != "none" or values.get("vector-effect", "none") != "none":
        raise InputError(
            "has a dashed or non-scaling stroke, which cannot be read", "convert its strokes to paths"
        )
    style = {
        "cap_style": {"round": "round", "square": "square"}.get(values.get("stroke-linecap"), "flat"),
        "join_style": {"round": "round", "bevel": "bevel"}.get(values.get("stroke-linejoin"), "mitre"),
        "mitre_limit": float(values.get("stroke-miterlimit", 4)),
    }
    lines = [
        shapely.LinearRing(points) if closed and len(points) > 3 else shapely.LineString(points)
        for points, closed in _subpaths(element, page)
    ]
    band = shapely.union_all([line.buffer(element.stroke_width / 2, **style) for line in lines])
    return affinity.affine_transform(band, _matrix(element, page))


def _inside(element: Any, page: Page) -> Shape:
    """What the element's fill covers, by its fill rule."""
    rings = [shapely.LinearRing(points) for points in _outlines(element, page) if len(set(points)) > 2]
    if not rings:
        return shapely.Polygon()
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


def _coats(element: Any, page: Page, window: Shape) -> Iterator[tuple[str, Shape]]:
    """The colour and the shape of an element's fill, and then of its stroke, within any clipping `window`."""
    for paint, shape in ((element.fill, _inside), (element.stroke, _stroke)):
        if paint is not None and paint.value is not None and paint.alpha:
            area = shape(element, page) if window is None else (shape(element, page) & window).buffer(0)
            if area.area:
                yield paint.hexrgb, area


def _hole(element: Any, page: Page) -> Pin | None:
    """The element as a plated hole, if it is a circle."""
    disc = _inside(element, page)
    if disc.area and 4 * math.pi * disc.area > 0.98 * disc.length**2:
        return Pin(disc.centroid.coords[0], round(disc.length / math.pi, 2))
    return None


def _page(document: Any, data: bytes, hints: Hints) -> tuple[Page, tuple[str, ...]]:
    """The page's scale, and a note if the file does not state it."""
    if hints.unit:
        per_unit = document.width / document.viewbox.width if document.viewbox else 1.0
        return Page(document.height, hints.unit / per_unit), ()
    if re.search(r"\d\s*(mm|cm|in|pt|pc)", str(document.values.get("width"))):
        return Page(document.height, PER_PIXEL), ()
    old_inkscape = re.search(rb'inkscape:version="0\.(4\d|91)', data)  # it changed to 96 in version 0.92
    dots, reason = (90, ", as Inkscape drew before version 0.92") if old_inkscape else (96, "")
    return Page(document.height, 25.4 / dots), (
        f"the file's width has no unit, so it was read at {dots} pixels to the inch{reason}; "
        'drawing.file_unit gives another, such as "72dpi" or "mm"',
    )


def read(data: bytes, hints: Hints) -> Artwork:
    """Every fill and stroke is copper, but white ones are cut out of those under them."""
    if not data.rstrip().endswith(b">"):
        raise InputError("is cut short", "an SVG file ends in </svg>")
    prepared, unread = _prepared(data)
    document = svgelements.SVG.parse(io.BytesIO(prepared), reify=False, ppi=96, on_error="raise")
    page, notes = _page(document, data, hints)
    drawn, probes, pins = [], list[Pin](), list[Pin]()
    for layer, element, window in _walk(document, "", page):
        if layer.lower() in doubts.PROBE_NAMES + doubts.PIN_NAMES and (hole := _hole(element, page)):
            (probes if layer.lower() in doubts.PROBE_NAMES else pins).append(hole)
        else:
            drawn.append((layer, element, window))
    layers = list(dict.fromkeys(layer for layer, *_ in drawn))
    names, chosen = doubts.chosen_layers(layers, hints)
    painted = [list(_coats(element, page, window)) for layer, element, window in drawn if layer in names]
    painted = [coats for coats in painted if coats]
    dark = [coats for coats in painted if any(colour != "#ffffff" for colour, _ in coats)]
    areas = [shapely.union_all([shape for _, shape in coats]) for coats in dark]
    if areas and (frame := max(areas, key=lambda area: area.envelope.area)).area < THIN * frame.length:
        # A thin outline with no fill may be the board's edge, so it counts with all that it encloses.
        inside = shapely.union_all([shapely.Polygon(part.exterior) for part in shapely.get_parts(frame)])
        areas, likely = (
            [inside if area is frame else area for area in areas],
            ("ground", "it is a thin outline"),
        )
    elif len({coats[0][0] for coats in dark}) > 1:
        likely = "ground", "it has another colour"
    else:
        likely = "copper", "it has the colour of the rest"
    evidence = hints._replace(probes=hints.probes or tuple(probe.centre for probe in probes))
    # Copper of one colour that is painted again over a white cut-out hides nothing.
    repainted = (
        likely[0] == "copper" and len(dark) < len(painted) and dark[:1] == painted[:1] and not hints.outermost
    )
    index, surrounded = (None, ()) if repainted else doubts.surround(areas, evidence, likely)
    kept = [coat for coats in painted if index is None or coats is not dark[index] for coat in coats]
    notes += chosen + surrounded + tuple(f"ignored {counted(count, kind)}" for kind, count in unread.items())
    return Artwork(
        shapes.painted([(colour != "#ffffff", shape) for colour, shape in kept]),
        tuple(pins),
        tuple(probes),
        notes=notes,
        outline=None if index is None else areas[index],
        layers=tuple(layer for layer in layers if layer),
    )
