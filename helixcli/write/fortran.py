"""Whole arrays in FORTRAN's number formats. Formatting each value alone would take a third of a replay."""

from functools import cache

import numpy as np

from helixcli.physics.arrays import Numbers, Reals


@cache
def _record(widths: tuple[int, ...]) -> np.dtype[np.void]:
    return np.dtype([("", f"S{width}") for width in widths])


def side_by_side(*columns: Numbers | bytes) -> Numbers:
    """A record for each row of some columns of bytes. The first is an array; the others may be one text."""
    table = np.empty(
        len(columns[0]), _record(tuple(len(c) if isinstance(c, bytes) else c.itemsize for c in columns))
    )
    for name, column in zip(table.dtype.names or (), columns, strict=True):
        table[name] = column
    return table


def text(table: Numbers) -> str:
    """A table's bytes as text, without the null bytes that pad a short field."""
    return table.tobytes().translate(None, b"\0").decode()


@cache
def _pieces(form: str, start: int, stop: int, signs: tuple[str, ...] = ("",), width: int = 0) -> Numbers:
    """A part of a number for each whole value, once with each sign."""
    return np.array(
        [(sign + form % value).rjust(width) for sign in signs for value in range(start, stop)], "S"
    )


def _rounded(scaled: Reals) -> tuple[Numbers, Numbers]:
    """Whole numbers, and which are too near a half for the scaling's own rounding to be ignored."""
    nearest = np.rint(scaled)
    return nearest.astype(np.intp), (np.abs(scaled - nearest) > 0.5 - 1e-6).nonzero()[0]


def fixed(values: Reals) -> list[Numbers]:
    """The columns of F9.5, widened where it is full, for values within +-299."""
    units, doubtful = _rounded(np.abs(values) * 1e5)
    for index in doubtful:
        units[index] = int(f"{abs(values[index]):.5f}".replace(".", ""))
    hundredths = units // 1000
    whole = hundredths // 100
    return [
        _pieces("%d", 0, 300, ("", "-"), 3).take(whole + 300 * np.signbit(values)),
        _pieces(".%02d", 0, 100).take(hundredths - 100 * whole),
        _pieces("%03d", 0, 1000).take(units - 1000 * hundredths),
    ]


def _exponent(value: float) -> str:
    usual = f"{value: .3E}"
    return f"{usual[0]}0.{usual[1]}{usual[3:6]}E{int(usual[7:]) + (value != 0):+03d}"


def exponent(values: Reals) -> Numbers:
    """E11.4, whose mantissa is below 1."""
    size = np.abs(values)
    power = np.floor(np.log10(np.where(size, size, 0.5))) + 1
    if not np.abs(power).max() < 99:
        return np.array([_exponent(value) for value in values.tolist()], "S")
    units, doubtful = _rounded(size * 10 ** (4 - power))
    carried = units == 10_000
    first, last = np.divmod(units - 9000 * carried, 100)
    fields = side_by_side(
        _pieces("0.%02d", 0, 100, (" ", "-")).take(first + 100 * np.signbit(values)),
        _pieces("%02d", 0, 100).take(last),
        _pieces("E%+03d", -99, 100).take(power.astype(np.intp) + carried + 99),
    ).view("S11")
    for index in doubtful:
        fields[index] = _exponent(values[index])
    return fields
