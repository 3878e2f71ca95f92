"""Reads the copper and the plated holes of a board file or a vector drawing, in the file's own axes."""

import logging
import os
import re
import warnings
from functools import lru_cache
from importlib import import_module

import shapely

from helixcli.case.drawn import MOST_VERTICES
from helixcli.errors import InputError, require
from helixcli.importers import shapes
from helixcli.importers.artwork import Artwork, Hints

LARGEST = 5_000_000  # bytes
# Each suffix's reader, and the library that it needs. Any other file is taken for a Gerber.
_READERS = {
    ".kicad_mod": ("kicad", "sexpdata"),
    ".kicad_pcb": ("kicad", "sexpdata"),
    ".dxf": ("dxf", "ezdxf"),
    ".svg": ("svg", "svgelements"),
}
_NAMES = {"kicad": "KiCad", "dxf": "DXF", "svg": "SVG", "gerber": "Gerber"}


logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # or its remarks would reach the terminal


def read(path: str, hints: Hints) -> Artwork:
    try:
        if not os.path.isfile(path):
            raise InputError("there is no such file", "a relative name is from the case file's folder")
        with open(path, "rb") as file:
            data = file.read(LARGEST + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(data) > LARGEST:
        raise InputError(f"is over the limit of {LARGEST / 1e6:g} MB", "save the antenna's copper alone")
    return _parsed(data, os.path.splitext(path)[1].lower(), hints)


@lru_cache(maxsize=4)
def _parsed(data: bytes, suffix: str, hints: Hints) -> Artwork:
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        data = re.sub(r"<\?xml.*?\?>", "", data.decode("utf-16", "replace")).encode()
    if not data.strip():
        raise InputError("is empty")
    kind, library = _READERS.get(suffix, ("gerber", "shapely"))
    require(library, "drawing", f"a {_NAMES[kind]} file")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the libraries remark on every old-fashioned statement
            art = shapes.in_metres(import_module(f"{__package__}.{kind}").read(data, hints))
    except InputError:
        raise
    except Exception:  # the libraries raise errors of every kind for a damaged file
        raise InputError(
            f"cannot be read as {_NAMES[kind]}: it is damaged, cut short, or of another kind",
            "give a Gerber file or a zip of them, or a .kicad_mod, .kicad_pcb, .dxf or .svg",
        ) from None
    if not art.copper.area:
        raise InputError(
            f"holds no copper that can be read as {_NAMES[kind]}", "draw it as filled or closed shapes"
        )
    if (count := shapely.get_num_coordinates(art.copper)) > MOST_VERTICES:
        raise InputError(
            f"its copper has {count} corners, and the limit is {MOST_VERTICES}", "save the antenna alone"
        )
    return art
