"""What an antenna's reflection looks like, for telling apart the readings that a file leaves open.

The curves are in the order of rising frequency, unless a function takes the frequencies too.
"""

import numpy as np

from helixcli.errors import InputError
from helixcli.fitting.measurement import Measurement
from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.units import show_frequency

FAINTEST = 1e-5  # a reflection that never exceeds this is a column of zeros, or misread
LARGEST = 2.0  # no error of calibration gives a reflection as large as this


def has_dip(size: Reals) -> bool:
    """Whether the curve falls by a fifth of its range or more, and then rises by as much."""
    depth = np.minimum(np.maximum.accumulate(size), np.maximum.accumulate(size[::-1])[::-1]) - size
    return bool(depth.max() > np.ptp(size) / 5)


def swing(size: Reals, radians: Reals) -> float:
    """How far a reflection moves round the Smith chart's centre, over how far it moves to and from it.

    A resonance traces a circle and noise has no direction, so for both this is near 1. A phase in radians
    that is read as degrees gives about 1/57. A cable's steady turning is left out.
    """
    turns = np.angle(np.exp(1j * np.diff(radians)))
    around = np.abs(turns - np.median(turns)) * (size[1:] + size[:-1]) / 2
    return float(np.nansum(around) / max(np.nansum(np.abs(np.diff(size))), 1e-12))


def clockwise(values: Complexes) -> bool:
    """Whether it curves clockwise on the Smith chart, as a passive load's does with time as exp(+jwt)."""
    for stride in (1, 4, 16):  # the longer strides see through noise
        steps = np.diff(values[::stride])
        bends = (steps[1:] * steps[:-1].conj()).imag
        if bends.size > 4 and abs(bends.sum()) > np.abs(bends).sum() / 2:
            return bool(bends.sum() < 0)
    return False


def lost_sign(values: Complexes) -> bool:
    """Whether it rebounds from the Smith chart's axis in a corner, as when X or the phase has no sign."""
    height = values.imag
    if not height.min() >= -1e-9:
        return False
    # A curve that crosses the axis passes within half a step of it.
    before, inner, after = height[:-2], height[1:-1], height[2:]
    touches = np.flatnonzero((inner <= np.minimum(before, after)) & (inner < np.maximum(before, after) / 2.5))
    for at in touches[np.argsort(inner[touches])][:9] + 1:
        for stride in (1, 3, 9, 27):  # the longer strides see through noise
            rows = at + stride * np.arange(-3, 4)
            rows = rows[(rows >= 0) & (rows < height.size)]
            if rows.size < 5 or at in (rows[0], rows[-1]) or (stride > 1 and 20 * stride > height.size):
                break
            rough = np.abs(np.diff(height[rows], 3)).sum()
            for crossing in at, at + 1:
                restored = np.where(rows < crossing, -1, 1) * height[rows]
                steady = (np.diff(restored)[abs(rows[1:] - at - stride / 2) < 2 * stride] > 0).all()
                if steady and np.abs(np.diff(restored, 3)).sum() < rough / 2.5:
                    return True
    return False


def dip_misfit(size: Reals) -> float:
    """How far the deepest dip is from one resonance's, whose squared size is a ratio of two quadratics."""
    at, shoulders = np.argmin(size), np.flatnonzero(size > size.min() + 0.8 * np.ptp(size))
    first, last = (
        shoulders[shoulders < at].max(initial=0),
        shoulders[shoulders > at].min(initial=size.size - 1),
    )
    power = size[first : last + 1] ** 2
    if power.size < 10:
        return np.inf
    terms = np.vander(np.linspace(-1, 1, power.size), 3)
    fitted = np.linalg.lstsq(np.hstack([terms, -power[:, None] * terms[:, :2]]), power, rcond=None)[0]
    return float(np.std(terms @ fitted[:3] / (1 + terms[:, :2] @ fitted[3:]) - power) / np.ptp(power))


def checked(frequencies: Reals, values: Numbers, reference: float) -> Measurement:
    """The measurement, if the values, in the file's order, can be one sweep of one antenna."""
    measurement = Measurement.of(frequencies, values, reference)
    size = np.abs(measurement.values)
    if size.max() < FAINTEST:
        raise InputError("its reflection is 0 throughout", "save the port that the antenna is on")
    if np.median(size) > 1 and size.max() > LARGEST:
        where = show_frequency(measurement.frequencies[size.argmax()])
        raise InputError(
            f"its reflection is {size.max():.3g} at {where}, and no antenna's is over 1",
            "check that the file names the right form, and the sign of any dB",
        )
    # Sorting two different sweeps into one makes a zigzag, which is far longer than the two curves.
    steps = np.sign(np.diff(frequencies))
    turns = np.flatnonzero(steps == -np.sign(steps.sum()))
    if turns.size and np.abs(np.diff(measurement.values)).sum() > 2 * np.abs(np.diff(values)).sum():
        raise InputError(
            f"a second, different sweep begins at {show_frequency(frequencies[turns[0] + 1])}",
            "save one sweep alone",
        )
    return measurement
