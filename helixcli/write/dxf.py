"""A template as DXF, in millimetres. Needs the `dxf` extra."""

import io

from ezdxf import units
from ezdxf.filemanagement import new

from helixcli.boards.outline import TEXT_HEIGHT, Template

_COLOURS = {"OUTLINE": 7, "PATCH": 30, "SEAM": 5, "FEED": 1, "MARKS": 3, "NOTES": 8}


def _literal(text: str) -> str:
    """Text in which DXF's control codes (%%d, ^J, \\U+) stand for themselves."""
    if "%%" in text:
        text = text.replace("%", "%%%")
    return text.replace("^", "^ ").replace("\\U+", "\\U+005CU+").replace("\\M+", "\\U+005CM+")


def write(drawing: Template) -> str:
    document = new("R2010", units=units.MM)
    for name, colour in _COLOURS.items():
        document.layers.add(name, color=colour)
    space = document.modelspace()
    for layer, points, closed, cutouts in drawing.shapes:
        for ring in (points, *cutouts):
            space.add_lwpolyline(ring, close=closed, dxfattribs={"layer": layer.upper()})
    if drawing.vias:
        document.layers.add("VIAS", color=4)
    for layer, holes in (("FEED", drawing.holes), ("VIAS", drawing.vias)):
        for centre, radius in holes:
            space.add_circle(centre, radius, dxfattribs={"layer": layer})
    for point, text in drawing.labels:
        space.add_text(
            _literal(text), height=0.85 * TEXT_HEIGHT, dxfattribs={"layer": "NOTES", "insert": point}
        )
    (left, bottom), (right, top) = drawing.corners
    space.reset_extents((left, bottom, 0), (right, top, 0))
    space.reset_limits((left, bottom), (right, top))
    document.header["$EXTMIN"], document.header["$EXTMAX"] = space.dxf.extmin, space.dxf.extmax
    document.set_modelspace_vport(
        max(top - bottom, (right - left) / 1.3), ((left + right) / 2, (bottom + top) / 2)
    )
    stream = io.StringIO()
    document.write(stream)
    return stream.getvalue()
