"""The numbers in a table's cells, with their decimal marks, units and rounding."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from helixcli import units
from helixcli.physics.arrays import Numbers, Reals

_DIGITS = (
    r"(?:[0-9]+(?:[.,' ][0-9]{2,3}(?![0-9])){0,5}(?:\.[0-9]*|,[0-9]+)?|[.,][0-9]+)(?:[ed][+-]?[0-9]{1,3})?"
)
_REAL = re.compile(rf"(?i)([+-]?{_DIGITS}) ?([kmg]?hz|db|deg|°|rad|ohms?|ω|: ?1)?")
_COMPLEX = re.compile(rf"(?i)\(?([+-]?{_DIGITS}) ?([+-]) ?(?:({_DIGITS}) ?\*?[ij]|[ij]\*? ?({_DIGITS}))\)?")
_INFINITE = re.compile(r"(?i)([+-]?)(?:inf|infinity|∞)(?: ?: ?1)?")
# A number whose thousands are set apart, for each decimal mark. In India the higher groups have two digits.
_GROUPED = {
    mark: re.compile(
        rf"[+-]?[1-9][0-9]{{0,2}}(?:[{other}][0-9]{{2}})*(?:[{other}' ][0-9]{{3}})+(?:[{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}


class Cells(NamedTuple):
    """One column of a table."""

    texts: Sequence[str]
    values: Numbers  # NaN where a cell is not a number
    rounding: Reals  # half a unit in each cell's last digit
    unit: str  # if one is written in the cells, as in 2440 MHz

    @property
    def blank(self) -> bool:
        """Whether it holds nothing but zeros and words."""
        return not np.nan_to_num(self.values).any()

    @property
    def constant(self) -> bool:
        return np.unique(self.values[np.isfinite(self.values)]).size <= 1


def is_number(cell: str) -> bool:
    return bool(_REAL.fullmatch(cell) or _COMPLEX.fullmatch(cell))


def _split(cell: str) -> tuple[tuple[str, ...], str]:
    """The digits of a cell's real part and of any imaginary part, and its unit."""
    if real := _REAL.fullmatch(cell):
        return (real[1],), (real[2] or "").lower()
    if both := _COMPLEX.fullmatch(cell):
        return (both[1], both[2] + (both[3] or both[4])), ""
    return (), ""


def _certain_marks(numbers: Iterable[str]) -> list[str]:
    """The decimal mark of each number that can be read only one way, as 2,176 cannot."""
    marks = []
    for number in numbers:
        if "." in number and "," in number:
            marks.append(max(".,", key=number.rindex))
        elif number.count(".") > 1 or number.count(",") > 1:
            marks.append("," if "." in number else ".")
        elif "." in number and not _GROUPED[","].fullmatch(number):
            marks.append(".")
        elif "," in number and not _GROUPED["."].fullmatch(number):
            marks.append(",")
    return marks


def _number(digits: str, mark: str) -> tuple[float, float]:
    """The value and its rounding. It is NaN if the digits do not suit the decimal mark."""
    other = "," if mark == "." else "."
    if other in digits or " " in digits or "'" in digits:
        if not _GROUPED[mark].fullmatch(digits):
            return np.nan, np.nan
        digits = re.sub(rf"[{other}' ]", "", digits)
    if not units.NUMBER.fullmatch(digits):
        return np.nan, np.nan
    mantissa, _, exponent = digits.lower().replace("d", "e").partition("e")
    return units.scaled(digits), float(f"5e{int(exponent or 0) - len(mantissa.partition(mark)[2]) - 1}")


def _column(texts: Sequence[str], split: list[tuple[tuple[str, ...], str]], mark: str) -> Cells:
    written = [unit for _, unit in split if unit and ":" not in unit]  # 1.5:1 is a plain SWR of 1.5
    unit, hertz = written[0] if written else "", units.FREQUENCY.factors
    values, rounding = np.full(len(texts), np.nan, complex), np.zeros(len(texts))
    for row, (parts, own) in enumerate(split):
        if parts:
            numbers = [_number(part, mark) for part in parts]
            values[row], rounding[row] = complex(*(value for value, _ in numbers)), numbers[0][1]
            if own != unit and own in hertz and unit in hertz:
                values[row] *= float(hertz[own]) / float(hertz[unit])
            elif own not in (unit, "") and ":" not in own:
                values[row] = np.nan
        elif infinite := _INFINITE.fullmatch(texts[row]):
            values[row] = -np.inf if infinite[1] == "-" else np.inf
    if sum(len(parts) == 2 for parts, _ in split) * 2 <= len(texts):
        return Cells(texts, np.where(values.imag == 0, values.real, np.nan), rounding, unit)
    return Cells(texts, values, rounding, unit)


def columns_of(texts: list[Sequence[str]]) -> list[Cells]:
    """A column's decimal mark is the one that most of its cells show, or else most of the table's."""
    split = [[_split(cell) for cell in column] for column in texts]
    numbers = [[part for parts, _ in column for part in parts] for column in split]
    marks = [_certain_marks(column) for column in numbers]
    common = [mark for column in marks for mark in column]
    if not common:
        common = ["." if any("." in number for column in numbers for number in column) else ","]
    return [
        _column(column, parts, max(".,", key=(own or common).count))
        for column, parts, own in zip(texts, split, marks, strict=True)
    ]
