"""Reads a Gerber file, or a zip of a board's Gerber, drill and job files."""

import io
import json
import re
import zipfile

import numpy as np
import shapely

from helixcli.drawing.drawing import Pin
from helixcli.drawing.phrases import counted
from helixcli.errors import InputError, located
from helixcli.importers import doubts, grounds, shapes
from helixcli.importers.artwork import Artwork, Hints, StatedLaminate
from helixcli.importers.gerber import drills, layer
from helixcli.importers.gerber.layer import Mark
from helixcli.importers.shapes import Shape
from helixcli.units import printable

MOST_FILES, MOST_BYTES = 200, 20_000_000  # of a zip, unpacked
# What marks each layer: its X2 attribute, or else its file's name in the common programs.
_FRONT = r"Copper,L\d+,Top", r"f[._]cu\b|\.(gtl|cmp|top)$|top.?copper|copper.?top|top.?layer"
_INNER = r"Copper,L\d+,Inr", r"in\d+[._]cu\b|\.(g|gl|gp|ly)\d+l?$|inner"
_BACK = r"Copper,L\d+,Bot", r"b[._]cu\b|\.(gbl|sol|bot)$|bottom.?copper|copper.?bottom|bottom.?layer"
_PROFILE = r"Profile", r"edge.?cuts|outline|profile|\.(gko|gm1|gml)$"


def _copper(marks: list[Mark]) -> Shape:
    return shapes.painted([(mark.dark, mark.shape) for mark in marks])


def _front(text: str, marks: list[Mark], hints: Hints, one_layer: bool) -> Artwork:
    """The front copper. Unless the file is known to hold `one_layer`, the ground may be drawn in it too."""
    # Our own boards say in comments where their origin is, and where their lines end.
    origins, ends = (
        [(float(x), float(y)) for x, y in re.findall(rf"G04 helixcli {name} (\S+) (\S+)\*", text)]
        for name in ("origin", "line")
    )
    art = Artwork(None, lines=tuple(ends), origin=next(iter(origins), None), flat=True)
    dark = sorted((mark for mark in marks if mark.dark), key=lambda mark: mark.shape.area)
    pads_on_a_region = dark and not dark[-1].flashed_at and all(mark.flashed_at for mark in dark[:-1])
    if hints.outermost or not (one_layer or pads_on_a_region or "FileFunction,Copper" in text):
        index, notes = doubts.surround([mark.shape for mark in dark], hints)
        art = art._replace(notes=notes)
        if index is not None:
            art = art._replace(outline=dark[index].shape)
            marks = [mark for mark in marks if mark is not dark[index]]
    return art._replace(copper=_copper(marks))


def _named(gerbers: dict[str, str], marks: tuple[str, str]) -> list[str]:
    """The files of one kind, in the order of the board's layers."""
    stated = [name for name, text in gerbers.items() if re.search("FileFunction," + marks[0], text)]
    named = [
        name
        for name, text in gerbers.items()
        if re.search(marks[1], name.lower()) and "FileFunction" not in text
    ]

    def depth(name: str) -> list[int]:
        return [
            int(number) for number in re.findall(r"Copper,L(\d+)", gerbers[name]) or re.findall(r"\d+", name)
        ]

    return sorted(stated or named, key=depth)


def _unpacked(data: bytes) -> dict[str, str]:
    """The zip's files. Their stated sizes are not trusted, so each is unpacked only as far as the limit."""
    archive, files, room = zipfile.ZipFile(io.BytesIO(data)), {}, MOST_BYTES
    entries = [one for one in archive.infolist() if not one.is_dir() and "__MACOSX" not in one.filename]
    for entry in entries:
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or entry.flag_bits & 1:
            raise InputError("is encrypted, or packed by bzip2 or LZMA", "zip it again in the ordinary way")
        with archive.open(entry) as file:
            content = file.read(room + 1)
        if (room := room - len(content)) < 0 or len(entries) > MOST_FILES:
            raise InputError(
                f"unpacks to over {MOST_FILES} files or {MOST_BYTES / 1e6:g} MB",
                "zip the copper and the drills alone",
            )
        files[entry.filename] = _text(content)
    return files


def _holes(art: Artwork, files: dict[str, str]) -> tuple[Artwork, list[Pin]]:
    """The plated round holes, each once, and the artwork with notes of all the others."""
    holes, others = dict[tuple[float, ...], Pin](), 0
    for name, text in files.items():
        if drills.is_drill_file(text):
            with located(printable(name)):
                found = drills.read(name, text)
            holes |= {tuple(np.round(hole.centre, 2)): hole for hole in found.holes}
            art, others = art._replace(notes=art.notes + found.notes), others + found.others
        elif name.lower().endswith((".drl", ".xln", ".drd", ".exc")):
            art = art.noting(
                f"ignored {printable(name)}, which has no Excellon header (M48); list its holes as "
                "drawing.pins"
            )
    if others:
        art = art.noting(f"ignored {counted(others, 'hole')}, unplated or slotted")
    return art, list(holes.values())


def _registered(art: Artwork, holes: list[Pin], marks: list[Mark]) -> tuple[Artwork, list[Pin]]:
    """Move holes that all miss the copper onto its pads, if just one shift does so: their origin differs."""
    centres = np.array([hole.centre for hole in holes]).reshape(-1, 2)
    if not holes or shapely.intersects(art.copper, shapely.points(centres)).any():
        return art, holes
    pads = np.unique(np.array([mark.flashed_at for mark in marks if mark.flashed_at]).reshape(-1, 2), axis=0)
    tree = shapely.STRtree(shapely.points(pads))

    def fits(shift: np.ndarray) -> bool:
        return all(tree.query(shapely.Point(centre + shift), "dwithin", 0.02).size for centre in centres)

    shifts = [shift for shift in pads - centres[0] if fits(shift)] if len(holes) > 2 else []
    if len(shifts) != 1 or np.hypot(*shifts[0]) < 0.02:
        return art, holes
    x, y = shifts[0].tolist()
    art = art.noting(
        f"the drill file has another origin than the copper; its holes were moved by ({x:.6g}, {y:.6g}) mm, "
        "which puts each on a pad; drawing.pins and drawing.probes replace them"
    )
    return art, [Pin((hole.centre[0] + x, hole.centre[1] + y), hole.diameter) for hole in holes]


def _laminate(files: dict[str, str], depth: int) -> StatedLaminate | None:
    """From a job file's stack, the dielectric above the copper layer that is `depth` below the front."""
    for text in (text for name, text in files.items() if name.lower().endswith(".gbrjob")):
        try:
            stack = [
                (
                    one["Type"] == "Copper",
                    one.get("Thickness"),
                    one.get("DielectricConstant"),
                    one.get("LossTangent"),
                )
                for one in json.loads(text)["MaterialStackup"]
                if one["Type"] in ("Copper", "Dielectric")
            ]
            return grounds.laminate(stack, depth)
        except (ValueError, KeyError, TypeError):
            continue  # a job file need not have a stack
    return None


def _board(files: dict[str, str], hints: Hints) -> Artwork:
    gerbers = {name: text for name, text in files.items() if "%FS" in text and not drills.is_drill_file(text)}
    fronts = _named(gerbers, _FRONT) or (list(gerbers) if len(gerbers) == 1 else [])
    stack = list(dict.fromkeys([*fronts[:1], *_named(gerbers, _INNER), *_named(gerbers, _BACK)]))
    if hints.layer is not None:
        fronts = [doubts.named_layer(hints.layer, list(gerbers))]
    if len(fronts) != 1:
        raise InputError(
            "must hold one file of front copper, named such as board-F_Cu.gbr or board.gtl",
            f"give drawing.layer as one of {doubts.listed(fronts or gerbers)}"
            if gerbers
            else "it has no Gerber file",
        )
    below = grounds.layers_below(fronts[0], stack)

    def marks_of(name: str) -> list[Mark]:
        with located(printable(name)):
            return layer.plotted(gerbers[name], hints.unit)

    marks = {name: marks_of(name) for name in (fronts[0], *below)}
    art, holes = _holes(_front(gerbers[fronts[0]], marks[fronts[0]], hints, bool(below)), files)
    art, holes = _registered(art, holes, [mark for own in marks.values() for mark in own])
    if edges := [mark.path for name in _named(gerbers, _PROFILE) for mark in marks_of(name) if mark.path]:
        art = art._replace(outline=shapes.enclosed(edges))
    art, depth = grounds.with_ground(art, ((name, _copper(marks[name])) for name in below))
    return grounds.with_holes(art, holes)._replace(layers=tuple(gerbers), laminate=_laminate(files, depth))


def _text(data: bytes) -> str:
    return data.decode("utf-8-sig", "replace").replace("\r", "\n")


def read(data: bytes, hints: Hints) -> Artwork:
    if data[:2] == b"PK":
        return _board(_unpacked(data), hints)
    if hints.layer is not None:
        raise InputError("is one Gerber file, which has no layers to choose from", "leave drawing.layer out")
    return _front(text := _text(data), layer.plotted(text, hints.unit), hints, one_layer=False)
