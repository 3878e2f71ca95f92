"""Reads a drill file, in Excellon or in Gerber X2, in millimetres."""

import math
import re
from typing import NamedTuple

from helixcli.drawing.drawing import Pin
from helixcli.errors import InputError
from helixcli.importers import shapes
from helixcli.importers.gerber import layer
from helixcli.units import printable

_UNPLATED = re.compile(r"npth|non.?plated", re.IGNORECASE)
# Codes that set up the machine, or that start and end the file, and which place no hole.
_HARMLESS = re.compile(
    r"%|M(48|95|30|00?|06|16|17|47.*)|G(0?5|81|40)|(FMAT|VER|DETECT|ATC|TCST),.*|G93X0*Y0*"
)


class Drills(NamedTuple):
    holes: list[Pin]  # plated and round
    others: int  # unplated, or slots
    notes: tuple[str, ...] = ()


def is_drill_file(text: str) -> bool:
    return bool(re.search(r"^\s*M48|FileFunction,(Non)?Plated,", text, re.MULTILINE))


def read(name: str, text: str) -> Drills:
    plated = not (_UNPLATED.search(name) or "FileFunction,NonPlated" in text)
    if "%FS" not in text:
        return _excellon(text, plated)
    marks = layer.plotted(text)
    holes = [
        Pin(mark.flashed_at, round(mark.shape.bounds[2] - mark.shape.bounds[0], 4))
        for mark in marks
        if mark.flashed_at and plated
    ]
    return Drills(holes, len(marks) - len(holes))


class _NumberFormat:
    """How an Excellon file writes a coordinate that has no decimal point."""

    def __init__(self, text: str) -> None:
        unit = re.search(r"^\s*(METRIC|INCH|M71|M72)", text, re.MULTILINE)
        if not unit:
            raise InputError("states no unit", "a drill file needs METRIC or INCH in its header")
        self.unit = 1.0 if unit[1] in ("METRIC", "M71") else 25.4
        self.whole, self.decimals = (3, 3) if self.unit == 1 else (2, 4)
        self.leading_kept = bool(re.search(r"^\s*(METRIC|INCH).*,LZ", text, re.MULTILINE))
        self.stated, self.needed = True, False
        if found := re.search(r"(?:METRIC|INCH).*,(0+)\.(0+)", text):
            self.whole, self.decimals = len(found[1]), len(found[2])
        elif found := re.search(r"FORMAT=\{?(\d):(\d)", text):
            self.whole, self.decimals = int(found[1]), int(found[2])
        else:
            self.stated = False

    def length(self, text: str) -> float:
        if "." in text:
            return self.unit * float(text)
        self.needed = True
        places = len(text.lstrip("+-")) - self.whole if self.leading_kept else self.decimals
        return self.unit * int(text) / 10.0**places


def _excellon(text: str, plated_file: bool) -> Drills:
    numbers, tools, holes, others = _NumberFormat(text), {}, list[Pin](), 0
    plated, tool, at, incremental, routing = plated_file, 0, 0j, False, False
    for line in (line.strip() for line in text.splitlines()):
        if line.startswith(";"):
            if re.search(r"TYPE=|AperFunction", line):
                plated = plated_file and not _UNPLATED.search(line)
        elif found := re.fullmatch(r"T(\d+)((?:[A-Z][-.\d]+)*)", line):
            tool = int(found[1])
            if size := re.search(r"C([.\d]+)", found[2]):
                tools[tool] = numbers.unit * float(size[1]), plated
        elif line in ("G90", "G91", "ICI", "ICI,ON", "ICI,OFF"):
            incremental = line not in ("G90", "ICI,OFF")
        elif line == "M15":  # the router plunges, to cut a slot
            others += 1
        elif found := re.fullmatch(r"(?:G0?([0-3])|R(\d+))?((?:[XYAIJ][-+.\d]+)*)(G8[45].*)?", line):
            given = {axis: numbers.length(value) for axis, value in re.findall(r"([XY])([-+.\d]+)", found[3])}
            step, routing = complex(given.get("X", 0), given.get("Y", 0)), routing or found[1] is not None
            shapes.check_count(len(holes) + others + int(found[2] or 1))
            for _ in range(int(found[2] or 1) if given else 0):
                relative = incremental or found[2]
                at = at + step if relative else complex(given.get("X", at.real), given.get("Y", at.imag))
                if routing:
                    continue
                if tool not in tools or not math.isfinite(abs(at)):
                    raise InputError(f"drills with the tool T{tool}, whose diameter it does not give")
                if tools[tool][1] and not found[4]:
                    holes.append(Pin((at.real, at.imag), tools[tool][0]))
                else:
                    others += 1
        elif _HARMLESS.fullmatch(line) or re.match(r"METRIC|INCH|M7[12]", line):
            routing = routing and line not in ("G05", "G5", "G81")
        else:
            raise InputError(f'has the line "{printable(line[:40])}", which is not known in a drill file')
    if numbers.needed and not numbers.stated:
        usual = f"the usual {numbers.decimals} decimals"
        return Drills(
            holes, others, (f"the drill file states no number format, so it was read with {usual}",)
        )
    return Drills(holes, others)
