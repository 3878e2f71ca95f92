"""The dips in a feed's reflection, and the bands over which its VSWR is under 2."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from helixcli.errors import ComputationError, InputError
from helixcli.models.base import Model
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.measures import decibels, reflection

MATCHED = 1 / 3  # the reflection at a VSWR of 2
MATCHED_DB = 20 * math.log10(MATCHED)
FARTHEST = 1.7  # ratio to the resonance at which a search for a band's edge gives up
PRECISION = 1e-4  # of a half-power bandwidth, to which a dip is found
LARGEST_CHANGE = 0.15  # of the complex reflection, between neighbouring samples of a curve
EVEN_STEP = 0.01  # relative, between the first samples of a whole span
POINTS = 21  # in each pass of a search
# In half-widths from a resonance. A probe's reactance can put the dip of a sharp one far out on its skirt.
ABOUT_POLE = np.sinh(np.linspace(-5.5, 5.5, 23))


class Reach(NamedTuple):
    """A distance from a resonance: so many half-power widths, but at most this share of its frequency."""

    widths: float
    share: float

    def at(self, frequency: float, quality_factor: float) -> float:
        """The distance in Hz."""
        return frequency * min(self.widths / quality_factor, self.share)

    def of(self, model: Model) -> float:
        """The distance in Hz from the model's own resonance."""
        return self.at(model.resonance, model.quality_factor)


STRIDE = Reach(3.0, 0.06)  # by which a search widens
FAR_MATCH = Reach(1.5, 0.075)  # how far above the resonance a probe's reactance can push the match


class Dip(NamedTuple):
    """A frequency in Hz at which the feed reflects less than on either side, and how much it reflects."""

    frequency: float
    reflection: float

    @property
    def s11_db(self) -> float:
        return float(decibels(self.reflection**2))


class Band(NamedTuple):
    """A range of frequencies in Hz with a VSWR under 2. An edge is None if it is beyond the search."""

    low: float | None
    high: float | None
    best: Dip

    def distance(self, frequency: float) -> float:
        """How far a frequency lies outside the band, in Hz."""
        return max((self.low or 0.0) - frequency, frequency - (self.high or math.inf), 0.0)


class Match(NamedTuple):
    """All that a search found of how a feed is matched.

    `tuned` is the dip that the antenna is meant to work at: that of the band at the target, or else the
    nearest to the target of the other bands' dips and the resonance's own.
    """

    best: Dip
    tuned: Dip
    dips: list[Dip]  # those that are matched, or nearly as deep as the best
    bands: list[Band]  # the one at the target, or else the nearest to it, and then the others by frequency
    searched: tuple[float, float]  # the lowest and the highest frequency that was tried


class _Curve:
    """The reflection of the case's feed, sampled outwards from the resonance as far as it is needed."""

    def __init__(self, model: Model, reference: float) -> None:
        self._model, self._reference = model, reference
        self._stride = STRIDE.of(model)
        self.frequencies: Reals = np.empty(0)
        self._reflections: Complexes = np.empty(0, complex)
        self.cover(model.resonance - self._stride, model.resonance + self._stride, 2 * POINTS - 1)
        # A probe is inductive, so a far match lies above the resonance.
        while self.frequencies[-1] < model.resonance + FAR_MATCH.of(model) and self.extend(True):
            pass

    @property
    def levels(self) -> Reals:
        """The size of the reflection at each of `frequencies`."""
        return np.abs(self._reflections)

    def _at(self, frequencies: Reals) -> Complexes:
        impedance = self._model.nearby_impedance(frequencies.ravel())
        return reflection(impedance, self._reference).reshape(frequencies.shape)

    def _add(self, frequencies: Reals) -> None:
        reflections = np.append(self._reflections, self._at(frequencies))
        # Two samples that differ only by rounding would make a false dip between them.
        merged = np.append(self.frequencies, frequencies)
        kept = np.unique(np.log(merged).round(11), return_index=True)[1]
        self.frequencies, self._reflections = merged[kept], reflections[kept]

    def cover(self, low: float, high: float, points: int) -> None:
        """Sample a range evenly and about each resonance, and then wherever the reflection moves fast."""
        poles = self._model.poles()
        about = (poles.real[:, None] + poles.imag[:, None] * ABOUT_POLE).ravel()
        self._add(np.append(np.linspace(low, high, points), about[(about > low) & (about < high)]))
        for _ in range(3):
            starts, ends = self.frequencies[:-1], self.frequencies[1:]
            coarse = (np.abs(np.diff(self._reflections)) > LARGEST_CHANGE) & (starts >= low) & (ends <= high)
            if not coarse.any():
                break
            self._add(np.linspace(starts[coarse], ends[coarse], 7)[1:-1].ravel())

    def extend(self, upwards: bool) -> bool:
        """Sample further on one side, unless that is too far from the resonance or beyond the model."""
        start = self.frequencies[-1 if upwards else 0]
        stop = start + self._stride * (1 if upwards else -1)
        if not 1 / FARTHEST < stop / self._model.resonance < FARTHEST:
            return False
        try:
            self.cover(min(start, stop), max(start, stop), POINTS)
        except (InputError, ComputationError):
            return False
        return True

    def follow_slope(self) -> None:
        """If the least reflection is at an end of the samples, go on to the dip that it leads to."""
        for _ in range(3):
            best = int(np.argmin(self.levels))
            if 0 < best < self.frequencies.size - 1 or not self.extend(best > 0):
                break

    def close_bands(self) -> None:
        """Go on past each end of the samples at which the feed is still matched."""
        for end in (0, -1):
            while self.levels[end] < MATCHED and self.extend(end < 0):
                pass

    def refined(self, indices: list[int]) -> list[Dip]:
        """The least reflection between the two neighbours of each of these samples."""
        last, rows = self.frequencies.size - 1, np.arange(len(indices))
        low, high = (self.frequencies[np.clip(np.add(indices, side), 0, last)] for side in (-1, 1))
        while True:
            frequencies = np.linspace(low, high, POINTS, axis=1)
            levels = np.abs(self._at(frequencies))
            best = levels.argmin(axis=1)
            low, high = (frequencies[rows, np.clip(best + side, 0, POINTS - 1)] for side in (-1, 1))
            if np.max(high - low) < PRECISION * self._model.resonance / self._model.quality_factor:
                return list(map(Dip, frequencies[rows, best].tolist(), levels[rows, best].tolist()))

    def dips(self) -> list[Dip]:
        """Every dip that may be matched or may be the best. Each becomes one of the samples."""
        levels, padded = self.levels, np.pad(self.levels, 1, constant_values=np.inf)
        deep = levels < max(levels.min(), MATCHED) + LARGEST_CHANGE / 2
        lowest = np.flatnonzero(deep & (levels < padded[:-2]) & (levels <= padded[2:]))
        dips = self.refined(lowest.tolist())
        self._add(np.array([dip.frequency for dip in dips]))
        return dips

    def crossings(self) -> list[float]:
        """Each frequency at which the VSWR passes through 2, from the lowest."""
        changes = np.flatnonzero(np.diff(self.levels < MATCHED))
        if not changes.size:
            return []
        frequencies = np.linspace(self.frequencies[changes], self.frequencies[changes + 1], POINTS, axis=1)
        found = []
        for tried, excess in zip(frequencies, np.abs(self._at(frequencies)) - MATCHED, strict=True):
            after = max(int(np.argmax((excess < 0) != (excess[0] < 0))), 1)
            share = excess[after - 1] / (excess[after - 1] - excess[after])
            found.append(float(np.interp(share, [0, 1], tried[after - 1 : after + 1])))
        return found


def _own_dip(curve: _Curve) -> Dip:
    curve.follow_slope()
    return curve.refined([int(np.argmin(curve.levels))])[0]


def dip_at_resonance(model: Model, reference: float) -> Dip:
    """The least reflection within three half-power widths of the resonance, or where a slope there leads."""
    return _own_dip(_Curve(model, reference))


def _ranges(model: Model, reference: float) -> list[tuple[float, float]]:
    """The ranges of frequency in Hz that are searched, besides that about the resonance.

    On a finite ground each new frequency is a solve of that ground, so only each resonance's surroundings
    are.
    """
    low, high = model.solved_span()
    ranges = [(low, high)]
    if not model.case.endless:
        poles = [pole for pole in model.poles().tolist() if abs(pole.real - model.resonance) > pole.imag]
        reaches = [STRIDE.at(pole.real, pole.real / (2 * pole.imag)) for pole in poles]
        ranges = [
            (max(pole.real - reach, low), min(pole.real + reach, high))
            for pole, reach in zip(poles, reaches, strict=True)
        ]
    target = model.case.target_frequency
    beside = target and not low < target < high and 1 / FARTHEST < target / model.resonance < FARTHEST
    if target and beside and abs(reflection(model.impedance(np.array([target])), reference)[0]) < MATCHED:
        ranges.append((min(target, low), max(target, high)))
    return [(start, stop) for start, stop in ranges if start < stop]


def search(model: Model, reference: float) -> Match:
    """Search the model's whole span of frequency for the dips and the bands of the case's feed."""
    curve = _Curve(model, reference)
    own = _own_dip(curve)
    for low, high in _ranges(model, reference):
        with suppress(InputError, ComputationError):  # `Match.searched` then says how far the search got
            curve.cover(low, high, math.ceil(math.log(high / low) / EVEN_STEP) + 2)
    curve.follow_slope()
    curve.close_bands()
    dips = curve.dips()
    edges: list[float | None] = [*curve.crossings()]
    if curve.levels[0] < MATCHED:
        edges.insert(0, None)
    if curve.levels[-1] < MATCHED:
        edges.append(None)
    bands = []
    for start, stop in zip(edges[::2], edges[1::2], strict=True):
        if inside := [dip for dip in dips if (start or 0.0) <= dip.frequency <= (stop or math.inf)]:
            bands.append(Band(start, stop, min(inside, key=lambda dip: dip.reflection)))
    best, wanted = min(dips, key=lambda dip: dip.reflection), model.case.target_frequency or own.frequency
    tuned = own
    if bands:
        nearest = min(bands, key=lambda band: band.distance(wanted))
        bands = [nearest, *(band for band in bands if band is not nearest)]
        if nearest.distance(wanted) <= abs(own.frequency - wanted):
            tuned = nearest.best
    if abs(tuned.frequency - best.frequency) < PRECISION * model.resonance / model.quality_factor:
        tuned = best
    return Match(best, tuned, dips, bands, (float(curve.frequencies[0]), float(curve.frequencies[-1])))
