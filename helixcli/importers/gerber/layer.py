"""Plots one Gerber file: the dark and clear shapes that it lays down, in order and in millimetres.

It follows Ucamco's "The Gerber Layer Format Specification", with the deprecated forms of its chapter 8. A
statement that is not known here is refused by name, since it might change the copper.
"""

import itertools
import math
import re
from typing import NamedTuple

import numpy as np
import shapely
from shapely import affinity

from helixcli.drawing.patch import Point
from helixcli.errors import InputError
from helixcli.importers import shapes
from helixcli.importers.gerber import apertures
from helixcli.importers.shapes import Shape
from helixcli.units import printable

MOST_POINTS = 2_000_000  # in all of a file's shapes, once its repeats are laid out
_TOKEN = re.compile(r"\s*(?:G0?4(?!\d{2}[XY*])[^*]*\*|%([^%]*)%|([^%*]*)\*)")
_ZERO, _ONE = r"[+-]?0*\.?0*", r"\+?0*1\.?0*"
# Attributes, names, and the statements of a whole image's placing where they change nothing.
_HARMLESS = re.compile(
    rf"(T[FAOD]|IN|LN|PF|G0?4).*|IPPOS|ICAS|ASAXBY|IR{_ZERO}|(OF|MI|IO)(A{_ZERO})?(B{_ZERO})?|SF(A{_ONE})?(B{_ONE})?"
)
_IMAGE_STATEMENTS = {
    "MI": "mirrors",
    "OF": "offsets",
    "SF": "scales",
    "IR": "turns",
    "AS": "swaps the axes of",
}


class Mark(NamedTuple):
    """One flash, track or region."""

    dark: bool
    shape: Shape
    flashed_at: Point | None = None
    path: Shape = None  # a track's centre line, or a region's edge


def _moved(mark: Mark, matrix: list[float], dark: bool = True) -> Mark:
    """A mark under an affine map. Laying it down clear, and not `dark`, reverses its polarity."""
    at = mark.flashed_at and affinity.affine_transform(shapely.Point(mark.flashed_at), matrix).coords[0]
    path = mark.path and affinity.affine_transform(mark.path, matrix)
    return Mark(mark.dark == dark, affinity.affine_transform(mark.shape, matrix), at, path)


class _Plotter:
    """The graphics state of the specification's section 2.3, and the marks made so far."""

    def __init__(self, unit: float) -> None:
        self.unit = unit
        self.marks: list[Mark] = []
        self.points = 0
        self.digits, self.decimals, self.trailing_omitted, self.incremental = 0, 0, False, False
        self.macros: dict[str, list[str]] = {}
        self.apertures: dict[int, list[Mark]] = {}
        self.pens: dict[int, float] = {}  # the diameters of the round apertures
        self.aperture, self.operation, self.interpolation = 0, 2, 1
        self.single_quadrant, self.dark = False, True
        self.mirror, self.rotation, self.scale = "N", 0.0, 1.0
        self.at: Point = (0.0, 0.0)
        self.contour: list[Point] | None = None  # None outside a region
        self.blocks: list[tuple[int, list[Mark]]] = []  # each open block's number, and the marks outside it
        self.repeat: tuple[int, int, int, float, float] | None = None  # its first mark, counts and steps

    def add(self, mark: Mark) -> None:
        self.marks.append(mark)
        self.points += int(shapely.get_num_coordinates(mark.shape))
        shapes.check_count(len(self.marks))
        if self.points > MOST_POINTS:
            raise InputError(f"has over {MOST_POINTS} corners", "save the antenna's copper alone")

    def extended(self, statement: str) -> None:
        """Obey one statement from between percent signs, other than a macro."""
        if _HARMLESS.fullmatch(statement):
            return
        if found := re.fullmatch(r"FS([LTD]?)([AI]?)(?:[NG]\d)*X(\d)(\d)Y\3\4(?:[DM]\d)*", statement):
            self.trailing_omitted, self.incremental = found[1] == "T", found[2] == "I"
            self.digits, self.decimals = int(found[3]) + int(found[4]), int(found[4])
        elif found := re.fullmatch(r"ADD(\d+)([^,]+),?(.*)", statement):
            self._define(
                int(found[1]), found[2], [float(size) for size in found[3].split("X") if size.strip()]
            )
        elif statement in ("LPD", "LPC"):
            self.dark = statement == "LPD"
        elif statement in ("LMN", "LMX", "LMY", "LMXY"):
            self.mirror = statement[2:]
        elif statement.startswith("LR"):
            self.rotation = math.radians(float(statement[2:]))
        elif statement.startswith("LS"):
            self.scale = float(statement[2:])
        elif statement.startswith("SR"):
            self.end_repeat()
            given = {"X": "1", "Y": "1", "I": "0", "J": "0"} | dict(
                re.findall(r"([XYIJ])([-+.\d]+)", statement)
            )
            steps = (self.unit * float(given["I"]), self.unit * float(given["J"]))
            self.repeat = (len(self.marks), int(given["X"]), int(given["Y"]), *steps)
        elif found := re.fullmatch(r"ABD(\d+)", statement):
            self.blocks.append((int(found[1]), self.marks))
            self.marks = []
        elif statement == "AB" and self.blocks:
            number, outside = self.blocks.pop()
            self.apertures[number], self.marks = self.marks, outside
        elif statement not in ("MOMM", "MOIN"):  # the unit is found before the file is plotted
            what = _IMAGE_STATEMENTS.get(statement[:2])
            raise InputError(
                f"has the statement %{printable(statement[:40])}*%, which "
                + (f"{what} the whole image and cannot be read" if what else "is not known"),
                "plot the board again as plain Gerber X2",
            )

    def _define(self, number: int, name: str, sizes: list[float]) -> None:
        if name in self.macros:
            shape = apertures.by_macro(self.macros[name], sizes, self.unit)
        elif name in ("C", "R", "O", "P"):
            shape = apertures.standard(name, sizes, self.unit)
        else:
            raise InputError(
                f'makes the aperture D{number} of the macro "{printable(name[:40])}", which it lacks'
            )
        self.apertures[number] = [Mark(True, shapely.transform(shape, lambda xy: self.unit * xy), (0.0, 0.0))]
        if name == "C":
            self.pens[number] = self.unit * sizes[0]

    def end_repeat(self) -> None:
        if self.repeat:
            (first, across, along, x, y), self.repeat = self.repeat, None
            block = self.marks[first:]
            shapes.check_count(across * along * max(len(block), 1))
            for column, row in list(itertools.product(range(across), range(along)))[1:]:
                for mark in block:
                    self.add(_moved(mark, [1, 0, 0, 1, column * x, row * y]))

    def _length(self, text: str) -> float:
        if "." in text:
            return self.unit * float(text)
        missing = self.digits - len(text.lstrip("+-")) if self.trailing_omitted else 0
        return self.unit * int(text) * 10.0 ** (missing - self.decimals)

    def word(self, statement: str) -> None:
        """Obey one statement of G, D and M codes and coordinates."""
        if not re.fullmatch(r"([GDMN]\d+|[XYIJ][-+]?[.\d]+)*", statement):
            raise InputError(f'has the statement "{printable(statement[:40])}", which is not Gerber')
        lengths, operation = {}, None
        for letter, digits in re.findall(r"([A-Z])([-+.\d]+)", statement):
            if letter == "G":
                self._mode(int(digits))
            elif letter == "D" and int(digits) >= 10:
                self.aperture = int(digits)
            elif letter == "D":
                operation = int(digits)
            elif letter in "XYIJ":
                lengths[letter] = self._length(digits)
        if operation is None and not lengths:
            return
        self.operation = operation or self.operation  # older files do not repeat the operation's code
        if self.incremental:
            end = self.at[0] + lengths.get("X", 0.0), self.at[1] + lengths.get("Y", 0.0)
        else:
            end = lengths.get("X", self.at[0]), lengths.get("Y", self.at[1])
        if self.operation == 1:
            self._draw(self._path(end, lengths.get("I", 0.0), lengths.get("J", 0.0)))
        elif self.operation == 2:
            self._close_contour()
        elif self.operation == 3:
            for mark in self._stamp(end):
                self.add(mark)
        else:
            raise InputError(f"has the operation D{self.operation:02}, which is not known")
        self.at = end

    def _mode(self, code: int) -> None:
        if code in (1, 2, 3):
            self.interpolation = code
        elif code in (36, 37):
            self._close_contour()
            self.contour = [] if code == 36 else None
        elif code in (74, 75):
            self.single_quadrant = code == 74
        elif code in (90, 91):
            self.incremental = code == 91
        elif code not in (54, 55, 70, 71):
            raise InputError(
                f"has the code G{code:02}, which is not known", "plot the board again as Gerber X2"
            )

    def _close_contour(self) -> None:
        if self.contour:
            self.add(Mark(self.dark, shapes.filled(self.contour), path=shapely.LineString(self.contour)))
            self.contour = []

    def _path(self, end: Point, i: float, j: float) -> list[Point]:
        (x, y), clockwise = self.at, self.interpolation == 2
        if self.interpolation == 1 or not (i or j) or (self.single_quadrant and end == self.at):
            return [self.at, end]
        if not self.single_quadrant:
            return shapes.arc(self.at, end, (x + i, y + j), clockwise)

        def misfit(centre: Point) -> tuple[bool, float]:
            """The offsets have no signs, so the centre is the one that gives a true arc of one quadrant."""
            ratio = (complex(*end) - complex(*centre)) / (complex(x, y) - complex(*centre))
            return (ratio.imag < 0) != clockwise or ratio.real < -0.1, abs(abs(ratio) - 1)

        centres = [(x + across, y + along) for across in (i, -i) for along in (j, -j)]
        return shapes.arc(self.at, end, min(centres, key=misfit), clockwise)

    def _stamp(self, at: Point) -> list[Mark]:
        """The aperture at a point, mirrored, turned and scaled as the state asks."""
        if self.aperture not in self.apertures:
            raise InputError(f"uses the aperture D{self.aperture}, which it does not define")
        cosine, sine = self.scale * math.cos(self.rotation), self.scale * math.sin(self.rotation)
        x, y = (-1 if axis in self.mirror else 1 for axis in "XY")
        matrix = [x * cosine, -y * sine, x * sine, y * cosine, *at]
        return [_moved(mark, matrix, self.dark) for mark in self.apertures[self.aperture]]

    def _draw(self, path: list[Point]) -> None:
        if self.contour is not None:
            self.contour += path[1:] if self.contour else path
            return
        if self.aperture in self.pens:
            track = shapes.stroked(path, self.scale * self.pens[self.aperture])
        else:  # any other aperture is swept along the path without turning
            pen = shapely.get_coordinates([mark.shape for mark in self._stamp((0.0, 0.0))])
            sweeps = (np.vstack([pen + start, pen + end]) for start, end in itertools.pairwise(path))
            track = shapely.union_all([shapely.MultiPoint(corners).convex_hull for corners in sweeps])
        self.add(Mark(self.dark, track, path=shapely.LineString(path)))


def plotted(text: str, unit: float | None = None) -> list[Mark]:
    """A Gerber file's marks. `unit`, in millimetres, replaces the one that the file states."""
    text = re.sub(r"[\r\n]", "", text)
    if not (re.search(r"M0?[02]\*|M02", text) and re.search(r"[%*]FS", text)):
        raise InputError(
            "is not a whole Gerber (RS-274X) file, which states its format by %FS and ends in M02"
        )
    if re.search(r"IPNEG|FilePolarity,Negative", text):
        raise InputError("is a negative image, which shows where the copper is not", "plot it as a positive")
    stated = re.search(r"[%*]MO(MM|IN)\*", text) or re.search(r"[%*]G(70|71)\*", text)
    if not (unit := unit or (stated and (25.4 if stated[1] in ("IN", "70") else 1.0))):
        raise InputError("states no unit", 'give drawing.file_unit, such as "mm" or "in"')
    plotter, position = _Plotter(unit), 0
    while token := _TOKEN.match(text, position):
        position = token.end()
        if token[1] is not None:
            statements = [part.strip() for part in token[1].split("*") if part.strip()]
            if statements and statements[0].startswith("AM"):
                plotter.macros[statements[0][2:]] = statements[1:]
                continue
            for statement in statements:
                plotter.extended(statement)
        elif token[2] is not None:
            plotter.word(statement := token[2].replace(" ", ""))
            if re.search(r"M0?[02]$", statement):
                break
    else:
        if text[position:].strip() != "M02":
            raise InputError(f'is damaged at "{printable(text[position : position + 40])}"')
    plotter.end_repeat()
    return plotter.marks
