"""What the columns of a table hold when no heading says, judged from their numbers alone."""

import numpy as np

from helixcli.case.parts import REFERENCE
from helixcli.errors import InputError
from helixcli.measured import curve_shape
from helixcli.measured.columns import NAMES, VOCABULARY, Column, naming
from helixcli.physics.arrays import Integers, Numbers, Reals
from helixcli.physics.measures import reflection

PASSIVE = 1.1  # the largest reflection that is believed of a column with no name
MISMATCHED = 0.4  # away from its resonance an antenna reflects more than this, even behind a lossy cable
SWINGS = 0.4, 3.0  # see curve_shape.swing
WORDS = {
    ("db",): "S11 in dB",
    ("mag",): "the magnitude of S11",
    ("swr",): "SWR",
    ("rl",): "return loss",
    ("re", "im"): "the real and imaginary parts of S11",
    ("im", "re"): "the imaginary and real parts of S11",
    ("r", "x"): "resistance and reactance",
    ("s",): "S11",
    ("z",): "impedance",
}
# A resistance alone has a peak, as return loss has. Swapped parts turn as those of time as exp(-jwt) do.
_NEVER_CERTAIN = ("rl",), ("im", "re")
_PHASES = {"deg": " with its phase in degrees", "rad": " with its phase in radians"}


def _antenna_like(size: Reals) -> bool:
    return bool(size.min() >= 0 and MISMATCHED < size.max() < PASSIVE) and curve_shape.has_dip(size)


def _sizes(values: Reals) -> dict[str, Reals]:
    """The names under which one column is the size of an antenna's reflection, and that size."""
    sizes = {
        "db": 10 ** (values / 20),
        "mag": values,
        "swr": 1 - 2 / (values + 1),
        "rl": 10 ** (-values / 20),
    }
    # A dip is never 80 dB deep, and one that stays within 1 dB is as likely to be a real part.
    return {
        name: size
        for name, size in sizes.items()
        if _antenna_like(size) and (name not in ("db", "rl") or PASSIVE < np.abs(values).max() < 80)
    }


def _plausible(columns: list[Column], order: Integers) -> list[tuple[str, ...]]:
    """The names under which one or two columns look like an antenna's reflection."""
    first, *rest = (column.values[order] for column in columns)
    if not all(np.isfinite(values).all() for values in (first, *rest)):
        return []
    curves: dict[tuple[str, ...], Numbers]
    if np.iscomplexobj(first):
        curves = {} if rest else {("s",): first, ("z",): reflection(first, REFERENCE)}
    elif not rest:
        return [(name,) for name in _sizes(first)]
    elif np.iscomplexobj(rest[0]):
        return []
    else:
        pair = first + 1j * rest[0]
        curves = {("re", "im"): pair, ("im", "re"): 1j * pair.conj(), ("r", "x"): reflection(pair, REFERENCE)}
        for unit, radians in ("deg", np.radians(rest[0])), ("rad", rest[0]):
            for name, size in _sizes(first).items():
                turning = SWINGS[0] < curve_shape.swing(size, radians) < SWINGS[1]
                if turning and (unit == "deg" or np.abs(radians).max() < 6.3):
                    curves[name, unit] = size * np.exp(1j * radians)
    return [
        names
        for names, curve in curves.items()
        if _antenna_like(np.abs(curve)) and np.ptp(np.abs(curve)) > 0.1 and curve_shape.clockwise(curve)
    ]


def _may_be_polar(columns: list[Column], order: Integers) -> bool:
    """Whether what passes for R and X could as well be the size and the angle of an impedance."""
    first, second = (column.values[order] for column in columns)
    widest = np.abs(second).max()
    if widest > 100:  # a passive load's angle is within 90 degrees
        return False
    polar = first * np.exp(1j * (second if widest < 3.15 else np.radians(second)))
    misfits = [curve_shape.dip_misfit(np.abs(reflection(z, REFERENCE))) for z in (first + 1j * second, polar)]
    return not misfits[0] < misfits[1] / 5


def _described(names: tuple[str, ...]) -> str:
    return WORDS.get(names) or WORDS[names[:1]] + _PHASES[names[1]]


def names_for(frequency: Column, columns: list[Column]) -> tuple[dict[int, str], str]:
    """The names, by index, under the only plausible reading of the columns, and a warning.

    Columns of zeros do not count: an analyser fills the second column with them when a trace has one value.
    """
    filled = [column for column in columns if not column.cells.blank]
    if not filled:
        raise InputError("has no values beside its frequencies", "save the reflection too")
    order = np.argsort(frequency.values, kind="stable")
    readings = _plausible(filled[:2], order) or _plausible(filled[:1], order)
    ways = [dict(zip((column.index for column in filled), names, strict=False)) for names in readings]
    certain = len(readings) == 1 and len(readings[0]) == len(filled) and readings[0] not in _NEVER_CERTAIN
    if certain and readings[0] == ("r", "x") and _may_be_polar(filled, order):
        raise InputError(
            "no heading says what its values are",
            f"if they are resistance and reactance, use {naming(frequency, ways[0])}, and if they are an "
            "impedance's size and angle, head them |Z| and Theta",
        )
    if certain and all(
        column.meaning.parameter in ("", "s", NAMES[ways[0][column.index]].parameter)
        and column.meaning.part in ("", "complex")
        for column in filled
    ):
        return ways[0], (
            f"no heading says what its values are, so they are read as {_described(readings[0])}, the only "
            f"reading that suits an antenna; to confirm that, use {naming(frequency, ways[0])}"
        )
    offers = [
        f"{naming(frequency, way)} for {_described(names)}" for way, names in zip(ways, readings, strict=True)
    ]
    usual = ("s",) if np.iscomplexobj(filled[0].values) else ("db",) if len(filled) == 1 else ("re", "im")
    example = naming(frequency, dict(zip((column.index for column in filled), usual, strict=False)))
    naming_them = "name the columns, as in " + (", or ".join(offers) or f"{example}, from {VOCABULARY}")
    if filled[0].meaning.part and filled[0].meaning.parameter != "other":
        raise InputError(
            f"{filled[0]} does not give the reflection alone",
            f"save its other part too or, if it is misnamed, {naming_them}",
        )
    raise InputError(
        f"no heading says that its values are a reflection, or in which form ({filled[0].at(0)})", naming_them
    )
