"""Reads a Gerber file, or a zip of a board's Gerber and Excellon files, through gerbonara."""

import io
import re
import zipfile
from typing import Any

import shapely
from gerbonara import ExcellonFile, GerberFile, graphic_primitives
from gerbonara.utils import MM
from shapely import affinity

from helixcli.drawing.drawing import Pin
from helixcli.drawing.patch import Point
from helixcli.drawing.phrases import counted
from helixcli.errors import InputError, located
from helixcli.importers import shapes
from helixcli.importers.artwork import Artwork
from helixcli.importers.load import LARGEST
from helixcli.importers.shapes import Shape
from helixcli.units import printable

# What marks each face's copper: its X2 attribute, or else its file's name in the common programs.
_FRONT = r"FileFunction,Copper,L\d+,Top", r"f[._]cu\b|\.(gtl|cmp|top)$|top.?copper|copper.?top|top.?layer"
_BACK = (
    r"FileFunction,Copper,L\d+,Bot",
    r"b[._]cu\b|\.(gbl|sol|bot)$|bottom.?copper|copper.?bottom|bottom.?layer",
)
# Statements that gerbonara passes over: a negative, a block, and any scaling, mirroring or turning.
_UNREAD = r"%(IPNEG|TF.FilePolarity,Negative|AB|SF(?!A1\.?0*B1\.?0*\*)|LM[XY]|LR(?!0\.?0*\*)|LS(?!1\.?0*\*))"
MOST_FILES = 200


def _shape(primitive: Any) -> Shape:
    if isinstance(primitive, graphic_primitives.Circle):
        return shapes.stroked([(primitive.x, primitive.y)], 2 * primitive.r)
    if isinstance(primitive, graphic_primitives.Line | graphic_primitives.Arc):
        path = [(primitive.x1, primitive.y1), (primitive.x2, primitive.y2)]
        if isinstance(primitive, graphic_primitives.Arc):
            path = shapes.arc(path[0], path[1], (primitive.cx, primitive.cy), primitive.clockwise)
        return shapes.stroked(path, primitive.width)
    if isinstance(primitive, graphic_primitives.Rectangle):
        box = shapely.box(-primitive.w / 2, -primitive.h / 2, primitive.w / 2, primitive.h / 2)
        turned = affinity.rotate(box, primitive.rotation, (0, 0), use_radians=True)
        return affinity.translate(turned, primitive.x, primitive.y)
    points: list[Point] = []
    for start, end, (clockwise, centre) in primitive.segments:
        points += [start] if clockwise is None else shapes.arc(start, end, centre, clockwise)[:-1]
    return shapes.filled(points)


def _object(item: Any) -> Shape:
    """What one flash, track or region covers. An aperture's own hole is clear only within it."""
    aperture: Any = getattr(item, "aperture", None)
    if (
        hasattr(item, "x2") and not hasattr(item, "cx") and hasattr(aperture, "w")
    ):  # it sweeps a rectangle or an oval
        ends = (item.unit.convert_to(MM, value) for value in (item.x1, item.y1, item.x2, item.y2))
        stamps = [
            _shape(part) for x, y in zip(ends, ends, strict=True) for part in aperture.flash(x, y, MM, True)
        ]
        return shapely.union_all(stamps).convex_hull
    return shapes.painted(
        [(part.polarity_dark == item.polarity_dark, _shape(part)) for part in item.to_primitives(MM)]
    )


def _layer(text: str) -> tuple[Shape, tuple[str, ...]]:
    if "M02" not in text or "%FS" not in text:
        raise InputError(
            "is not a whole Gerber (RS-274X) file, which states its format by %FS and ends in M02"
        )
    if not re.search(r"MO(MM|IN)|G7[01]", text):
        raise InputError("states no unit", "a Gerber file needs %MOMM*% or %MOIN*%")
    if re.search(_UNREAD, text):
        raise InputError(
            "is a negative, or uses block apertures or scaling, which cannot be read",
            "plot it as a plain positive",
        )
    for across, along in re.findall(r"%SRX(\d+)Y(\d+)", text):
        shapes.check_count(int(across) * int(along) * text.count("*") // 4)
    items = GerberFile.from_string(text).objects
    shapes.check_count(len(items))
    layers = [(item.polarity_dark, _object(item)) for item in items]
    if all(dark for dark, _ in layers):
        kept, notes = shapes.without_ground([shape for _, shape in layers])
        return shapely.union_all(kept), notes
    return shapes.painted(layers), ()


def _front(text: str) -> Artwork:
    """Our own boards say in comments where their origin is, and where their lines end."""
    origins, ends = (
        [(float(x), float(y)) for x, y in re.findall(rf"G04 helixcli {name} (\S+) (\S+)\*", text)]
        for name in ("origin", "line")
    )
    copper, notes = _layer(text)
    return Artwork(copper, lines=tuple(ends), origin=next(iter(origins), None), flat=True, notes=notes)


def _face(files: dict[str, str], marks: tuple[str, str]) -> list[str]:
    stated = [name for name, text in files.items() if re.search(marks[0], text)]
    return stated or [
        name for name, text in files.items() if "%FS" in text and re.search(marks[1], name.lower())
    ]


def _holes(files: dict[str, str]) -> tuple[list[Pin], int]:
    """The plated round holes, and how many others there are."""
    holes, others = [], 0
    for name, text in files.items():
        if re.search(r"^M48", text, re.MULTILINE):
            with located(printable(name)):
                items = ExcellonFile.from_string(text).objects
            bare = re.search(r"npth|non.?plated", name.lower()) or "NonPlated" in text
            for item in items:
                if bare or item.aperture.plated is False or not hasattr(item, "x"):
                    others += 1
                else:
                    centre = item.unit.convert_to(MM, item.x), item.unit.convert_to(MM, item.y)
                    holes.append(Pin(centre, item.aperture.equivalent_width(MM)))
    return holes, others


def _board(archive: zipfile.ZipFile) -> Artwork:
    entries = [
        entry for entry in archive.infolist() if not entry.is_dir() and "__MACOSX" not in entry.filename
    ]
    if len(entries) > MOST_FILES or sum(entry.file_size for entry in entries) > 4 * LARGEST:
        raise InputError(
            f"unpacks to over {MOST_FILES} files or {4 * LARGEST / 1e6:g} MB",
            "zip the copper and the drills alone",
        )
    files = {entry.filename: _text(archive.read(entry)) for entry in entries}
    gerbers = [name for name, text in files.items() if "%FS" in text]
    fronts, backs = _face(files, _FRONT) or gerbers * (len(gerbers) == 1), _face(files, _BACK)
    if len(fronts) != 1:
        found = printable(", ".join(fronts or gerbers)[:200]) or "no Gerber file"
        raise InputError(
            "must hold one file of front copper, named such as board-F_Cu.gbr or board.gtl", f"it has {found}"
        )
    with located(printable(fronts[0])):
        art = _front(files[fronts[0]])
    holes, others = _holes(files)
    art = art.noting(f"ignored {counted(others, 'hole')}, unplated or slotted") if others else art
    back = shapely.Polygon()
    if backs:
        with located(printable(backs[0])):
            back = _layer(files[backs[0]])[0]
    ground = max(shapely.get_parts(back), key=lambda part: part.area, default=back)
    pins = tuple(
        hole
        for hole in holes
        if ground.area > 20 * hole.diameter**2
        and ground.dwithin(shapely.Point(hole.centre), 0.51 * hole.diameter)
    )
    if holes and ground.area < 20 * min(hole.diameter for hole in holes) ** 2:
        art = art.noting(
            "the board has no ground of its own, so its plated holes were taken for probes; list any shorts "
            "as drawing.pins"
        )
    return art._replace(pins=pins, probes=tuple(hole for hole in holes if hole not in pins))


def _text(data: bytes) -> str:
    return data.decode("utf-8-sig", "replace").replace("\r", "\n")


def read(data: bytes) -> Artwork:
    return shapes.in_metres(
        _board(zipfile.ZipFile(io.BytesIO(data))) if data[:2] == b"PK" else _front(_text(data))
    )
