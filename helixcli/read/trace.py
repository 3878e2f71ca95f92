"""Reads a reflection from a table of text, as analysers and spreadsheets save one."""

import csv
import re
import unicodedata

import numpy as np

from helixcli import units
from helixcli.case.parts import REFERENCE
from helixcli.errors import InputError
from helixcli.fitting.measurement import Measurement
from helixcli.physics.arrays import Numbers, Reals
from helixcli.physics.measures import reflection
from helixcli.read.draft import quoted

MOST_PREAMBLE = 500  # lines
_FREQUENCY = re.compile(r"freq|fréq|stimulus|^f\b|^[kmg]?hz$")
_NUMBER = re.compile(r"[+-]?(?:[0-9][0-9.,' ]*|[.,][0-9]+)(?:e[+-]?[0-9]{1,3})?")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(?:[{other}' ][0-9]{{3}})+(?:[{mark}][0-9]*)?")
    for mark, other in (".,", ",.")
}
# What a heading may say, with the first that fits winning.
_KINDS = {
    "resistance": r"resist|\b(re|real|r|rs)\b.*(ohm|ω|\bz(in|11)?\b)|\bz(in|11)?\b.*\b(re|real)\b|^rs?$",
    "reactance": r"reac?t|\b(im|imag\w*|x|xs)\b.*(ohm|ω|\bz(in|11)?\b)|\bz(in|11)?\b.*\b(im|imag\w*)\b|^xs?$",
    "other": r"ohm|ω|\b[zy](in|11)?\b|delay",
    "real": r"\b(re|real)\b",
    "imaginary": r"\b(im|imag\w*)\b",
    "phase": r"phase|fase|\b(ang|angle|arg|deg|degrees?|rad)\b|°",
    "return loss": r"return ?loss|\brl\b",
    "decibels": r"\bdb\b|log ?mag",
    "swr": r"swr|\broe\b",
    "magnitude": r"\b(mag|magnitude|lin|linear|abs|rho|gamma)\b|\|s11\|",
}


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return re.sub(r" +(?=[(\[])", "", line).split()
    try:
        cells = (
            next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
            if '"' in line
            else line.split(separator)
        )
    except csv.Error:
        return []
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _numeric(cells: list[str]) -> bool:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in cells) >= 2 and bool(
        _NUMBER.fullmatch(next(filter(None, cells)))
    )


def _layout(lines: list[str]) -> tuple[str, int, int]:
    """The separator, and the indices of the heading's line and of the first line of numbers."""
    for index, line in enumerate(lines[:MOST_PREAMBLE]):
        for separator in ";\t,| ":
            cells = _cells(line, separator)
            if len(cells) > 1 and any(map(_FREQUENCY.search, cells)) and not _numeric(cells):
                following = [_cells(other, separator) for other in lines[index + 1 : index + 12]]
                start = next((i for i, row in enumerate(following) if _numeric(row)), None)
                nearer = following[: start or 0]
                if start is not None and not any(
                    len(row) > 1 and any(map(_FREQUENCY.search, row)) and "unit" not in row[0]
                    for row in nearer
                ):
                    return separator, index, index + 1 + start
    raise InputError(
        "is neither Touchstone (with a line such as # Hz S RI R 50) nor a table with headings over its "
        "numbers, such as Frequency (MHz),S11 (dB)"
    )


def _decimal_mark(cells: list[str]) -> str:
    """From the cells that can be read only one way."""
    marks = set()
    for cell in cells:
        present = [mark for mark in ".," if mark in cell]
        if len(present) == 2:
            marks.add(max(present, key=cell.rindex))
        elif present and not _GROUPED[".,".replace(present[0], "")].fullmatch(cell):
            marks.add(present[0])
    if len(marks) > 1:
        raise InputError("mixes decimal points and decimal commas; save it with one of them")
    return (
        marks.pop()
        if marks
        else ","
        if any("," in cell for cell in cells) and not any("." in cell for cell in cells)
        else "."
    )


def _values(rows: list[tuple[int, list[str]]], columns: list[int]) -> Reals:
    cells = [row[column] if column < len(row) else "" for _, row in rows for column in columns]
    mark, values = _decimal_mark(cells), np.empty(len(cells))
    for index, cell in enumerate(cells):
        plain = re.sub(rf"[^0-9{mark}+-]", "", cell) if _GROUPED[mark].fullmatch(cell) else cell
        if not units.NUMBER.fullmatch(plain):
            raise InputError(
                f"line {rows[index // len(columns)][0]}: {quoted(cell) or 'an empty cell'} is not a "
                "number; mend or remove that line"
            )
        values[index] = units.scaled(plain)
    return values.reshape(-1, len(columns))


def _kinds(headings: list[str], frequency: int, unit: str) -> dict[str, int]:
    """The column of each kind of value, for port 1's reflection."""
    found: dict[str, int] = {}
    for index, heading in enumerate(headings):
        words = re.sub(r"(?<=s11)(?=[a-z])|_", " ", heading) + unit
        kind = next((kind for kind, pattern in _KINDS.items() if re.search(pattern, words)), "other")
        if index != frequency and kind != "other" and not re.search(r"s ?\(?(?!1,?1)[1-4],?[1-4]", heading):
            if kind in found:
                raise InputError(
                    f"has two columns of one kind, {quoted(headings[found[kind]])} and {quoted(heading)}; "
                    "keep the antenna's"
                )
            found[kind] = index
    return found


def _reflection(columns: dict[str, Reals], phase_in_radians: bool, reference: float) -> Numbers:
    """Complex, or real if there is no phase."""
    if {"real", "imaginary"} <= columns.keys():
        return columns["real"] + 1j * columns["imaginary"]
    if {"resistance", "reactance"} <= columns.keys():
        return reflection(columns["resistance"] + 1j * columns["reactance"], reference)
    size: Numbers
    if "decibels" in columns:
        if np.median(columns["decibels"]) > 0 and columns["decibels"].max() > 1:
            raise InputError(
                "its dB are positive, which S11 is not; if they are return loss, head the column Return "
                "loss (dB)"
            )
        size = 10 ** (columns["decibels"] / 20)
    elif "return loss" in columns:  # which people give with either sign
        size = 10 ** (-np.sign(np.mean(columns["return loss"])) * columns["return loss"] / 20)
    elif "magnitude" in columns and columns["magnitude"].min() >= 0:
        size = columns["magnitude"]
    elif "swr" in columns and columns["swr"].min() >= 1:
        size = (columns["swr"] - 1) / (columns["swr"] + 1)
    else:
        raise InputError(
            "no heading says what its values are; head them S11 (dB), with Phase (deg) if there is one, "
            "or Real and Imag, or Resistance (ohm) and Reactance (ohm), or SWR"
        )
    if "phase" not in columns:
        return size
    turned: Numbers = size * np.exp(
        1j * (columns["phase"] if phase_in_radians else np.radians(columns["phase"]))
    )
    return turned


def read(text: str) -> Measurement:
    lines = unicodedata.normalize("NFKC", units.plain_signs(text)).lower().split("\n")
    separator, top, start = _layout(lines)
    headings, preamble = _cells(lines[top], separator), "\n".join(lines[:start])
    rows = []
    for number, line in enumerate(lines[start:], start + 1):
        cells = _cells(line, separator)
        if cells == headings or line.lstrip().startswith("begin"):
            if cells != headings:
                raise InputError(f"line {number}: a second table begins; save one trace alone")
        elif any(_NUMBER.fullmatch(cell) for cell in cells[:1]) or _numeric(cells):
            if len(cells) > len(headings):
                raise InputError(
                    f"line {number} has {len(cells)} values under {len(headings)} headings; if its commas "
                    "are decimal marks, separate the values with semicolons"
                )
            rows.append((number, cells))
    frequency = next(index for index, heading in enumerate(headings) if _FREQUENCY.search(heading))
    common = re.search(r"data unit\W*(\w+)", preamble)
    kinds = _kinds(headings, frequency, f" {common[1]}" if common else "")
    frequencies, *parts = _values(rows, [frequency, *kinds.values()]).T
    unit = re.search(r"(?<![a-z])([kmg]?hz)", headings[frequency]) or re.search(
        r"freq\w* units?\W*([kmg]?hz)", preamble
    )
    if not unit and frequencies.min() < 1e7:
        raise InputError(
            f"the heading {quoted(headings[frequency])} gives no unit; write, say, Frequency (MHz)"
        )
    stated = re.search(
        r"(?:\bz0|reference impedance|system impedance)\W{1,9}([1-9][0-9]{0,3}(?:\.[0-9]+)?)", preamble
    )
    reference = float(stated[1]) if stated else REFERENCE
    radians = "phase" in kinds and "rad" in headings[kinds["phase"]]
    values = _reflection(dict(zip(kinds, parts, strict=True)), radians, reference)
    return Measurement.of(
        frequencies * float(units.FREQUENCY.factors[unit[1] if unit else "hz"]), values, reference
    )
