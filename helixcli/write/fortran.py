"""Whole arrays in FORTRAN's number formats, as rows of characters.

Formatting each value alone would take a third of a replay. A zero byte is a column that is not needed.
"""

from functools import cache

import numpy as np

from helixcli.physics.arrays import Numbers, Reals


def characters(texts: list[str]) -> Numbers:
    """Shape (texts, the longest's length)."""
    return np.array(texts, "S").view(np.uint8).reshape(len(texts), -1)


def joined(*columns: Numbers | str) -> str:
    """Tables side by side. A text is the same in every row."""
    parts = [np.frombuffer(part.encode(), np.uint8) if isinstance(part, str) else part for part in columns]
    table = np.empty(
        (max(len(part) for part in parts if part.ndim > 1), sum(p.shape[-1] for p in parts)), np.uint8
    )
    start = 0
    for part in parts:
        table[:, start : start + part.shape[-1]] = part
        start += part.shape[-1]
    return table.tobytes().replace(b"\0", b"").decode()


@cache
def _tables() -> tuple[Numbers, Numbers, Numbers]:
    """Three digits; a power of ten from -99; and a whole number under 1000 in F9.5, positive and then
    negative.
    """
    signed = [f"{sign}{whole}".rjust(3) for sign in ("", "-") for whole in range(1000)]
    return (
        characters([f"{number:03}" for number in range(1000)]),
        characters([f"E{power:+03}" for power in range(-99, 100)]),
        characters(signed),
    )


def _rounded(scaled: Reals) -> tuple[Numbers, Numbers]:
    """Whole numbers, and which are too near a half for the scaling's own rounding to be ignored."""
    nearest = np.rint(scaled)
    return nearest.astype(np.intp), np.flatnonzero(np.abs(scaled - nearest) > 0.5 - 1e-6)


def fixed(values: Reals) -> Numbers:
    """F9.5, widened where it is full, for values within +-999."""
    digits, _, wholes = _tables()
    units, doubtful = _rounded(np.abs(values) * 1e5)
    for index in doubtful:
        units[index] = int(f"{abs(values[index]):.5f}".replace(".", ""))
    thousands, last = np.divmod(units, 1000)
    whole, first = np.divmod(thousands, 100)
    table = np.empty((values.size, 10), np.uint8)
    table[:, :4] = wholes.take(whole + 1000 * np.signbit(values), axis=0)
    table[:, 4:7], table[:, 7:] = digits.take(first, axis=0), digits.take(last, axis=0)
    table[:, 4] = ord(".")
    return table


def _exponent(value: float) -> str:
    text = f"{value: .3E}"
    return f"{text[0]}0.{text[1]}{text[3:6]}E{int(text[7:]) + (value != 0):+03d}"


def exponent(values: Reals) -> Numbers:
    """E11.4, whose mantissa is below 1."""
    digits, powers, _ = _tables()
    size = np.where(values, np.abs(values), 0.1)
    power = np.floor(np.log10(size)) + 1
    if not np.abs(power).max() < 99:
        return characters([_exponent(value) for value in values.tolist()])
    units, doubtful = _rounded(np.abs(values) * 10 ** (4 - power))
    carried = units == 10_000
    first, last = np.divmod(units - 9000 * carried, 1000)
    table = np.empty((values.size, 11), np.uint8)
    table[:, 0] = np.where(np.signbit(values), ord("-"), ord(" "))
    table[:, 1], table[:, 2], table[:, 3] = ord("0"), ord("."), first + ord("0")
    table[:, 4:7], table[:, 7:] = (
        digits.take(last, axis=0),
        powers.take(power.astype(np.intp) + carried + 99, axis=0),
    )
    for index in doubtful:
        table[index] = characters([_exponent(values[index])])
    return table
