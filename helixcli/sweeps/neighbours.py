"""A tolerance study that solves a few samples in full, and interpolates the rest from them.

See "Tolerance studies" in docs/theory.md. Each key is scaled to run from -1 to 1 over its tolerance.
"""

import contextlib
import math
from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np

from helixcli.analysis import bands, beam
from helixcli.case import keys
from helixcli.case.parts import HANDS
from helixcli.errors import ComputationError, InputError
from helixcli.models.base import Task
from helixcli.models.choice import model_for
from helixcli.models.fullwave.model import FullWave
from helixcli.models.fullwave.surrogates import response
from helixcli.models.fullwave.surrogates.sample import Form, SurrogateSample
from helixcli.models.fullwave.surrogates.window import Window
from helixcli.physics.arrays import Integers, Numbers, Reals, product
from helixcli.physics.special import scattered
from helixcli.progress import Progress
from helixcli.sweeps import workers
from helixcli.sweeps.points import Point, Row, Study
from helixcli.sweeps.spread import Ranges
from helixcli.units import ANGLE

THRESHOLDS = 5e-5, 1e-5, 2e-6, 4e-7, 1e-7, 1e-8  # on the size of a term, for each attempt in turn
CHECKS = 3  # samples solved both ways, to test an attempt
MOST_SOLVED = 0.75  # of the samples; more leaves nothing to gain
MOST_CANDIDATES = 1000
MOST_MEMORY = 3e8  # bytes of solved samples; an attempt holds a copy
SHIFT = 0.025  # relative; a sample whose response is further than this from the nominal one is solved in full
HIGHEST = 1.16  # times the resonance: about as far as its own solution holds
RIVAL = 0.3  # by how much more a dip may reflect than the best one, and yet be the best in some sample
LOSS_WEIGHT = 0.01  # the losses need this much less precision than the matrix, which sets the resonance
# How far a checked sample's figures may be from its own solution's.
RESONANCE = 5e-6  # relative
FIGURES = 3e-4  # relative, or of an amplitude of 1

Values = dict[str, Any]  # a row's columns


class Interpolant(NamedTuple):
    """A polynomial in the scaled keys, fitted to the solved samples by least squares."""

    degrees: Integers
    inverse: Reals  # from the polynomials at a point to each solved sample's weight
    points: Reals
    form: Form
    warnings: tuple[tuple[str, ...], ...]
    parts: list[Numbers]  # the samples' arrays, with a row for each

    @classmethod
    def through(cls, degrees: Integers, points: Reals, solved: list[SurrogateSample]) -> "Interpolant":
        forms, warnings, *parts = zip(*solved, strict=True)
        inverse = np.linalg.pinv(scattered.polynomials(points, degrees))
        return cls(degrees, inverse, points, forms[0], warnings, list(map(np.array, parts)))

    def at(self, point: Reals) -> SurrogateSample:
        weights = scattered.polynomials(point[None], self.degrees)[0] @ self.inverse
        nearest = int(np.argmin(np.linalg.norm(self.points - point, axis=1)))
        return SurrogateSample(
            self.form, self.warnings[nearest], *(product(weights, part) for part in self.parts)
        )


def _nonlinearity(name: str, nominal: float, amount: float) -> float:
    """Roughly how nonlinear a key's effect is: its tolerance over the scale on which it acts."""
    scale = math.degrees(0.5) if keys.BY_NAME[name].kind is ANGLE else abs(nominal)
    return amount / max(scale, 2 * amount)


def _slopes(linear: Interpolant) -> Reals:
    """The relative change that each key's tolerance makes in the gauge or, weighted, in the losses."""
    count = linear.degrees.shape[1]
    centre, slopes = linear.at(np.zeros(count)), []
    for moved in map(linear.at, np.eye(count)):
        losses = np.abs(moved.losses - centre.losses) / np.maximum(centre.losses, 1e-30)
        change = np.linalg.norm(moved.gauge - centre.gauge) / np.linalg.norm(centre.gauge)
        slopes.append(max(float(change), LOSS_WEIGHT * min(float(losses.max()), 1)))
    return np.minimum(slopes, 0.5)


def _agree(exact: Values, near: Values) -> bool:
    """Whether an interpolated row, `near`, is within the limits of the fully solved row, `exact`."""
    impedance = math.hypot(exact["peak_resistance_ohm"] or 1, exact["reactance_ohm"] or 0)
    relative = [name for name in exact if name.startswith("q_")] + ["efficiency", "best_feed_along_m"]
    allowed = {name: FIGURES * abs(exact[name] or 0) for name in relative} | {
        "resonance_hz": RESONANCE * exact["resonance_hz"],
        "stray_orders": FIGURES,
        "peak_resistance_ohm": FIGURES * impedance,
        "reactance_ohm": FIGURES * impedance,
        "broadside_gain_dbi": 10 * math.log10(1 + FIGURES),
    }
    pairs = [(exact[name], near[name], limit) for name, limit in allowed.items()]
    for name, sign in (("nominal_s11_db", 1), ("broadside_axial_ratio_db", -1)):
        one, other = (
            None if row.get(name) is None else 10 ** (sign * row[name] / 20) for row in (exact, near)
        )
        pairs.append((one, other, FIGURES))
    return all(
        one is other if None in (one, other) else abs(one - other) <= limit for one, other, limit in pairs
    )


class _Samples:
    """Chooses the samples to solve in full, and fits and tests an interpolant on them.

    Those samples are rows of the study anyway, so a failed attempt costs almost nothing.
    """

    def __init__(
        self, study: Study, points: list[Point], ranges: Ranges, jobs: int, progress: Progress
    ) -> None:
        self._study, self._points, self._jobs, self._progress = study, points, jobs, progress
        varied = [(name, nominal, amount) for name, (nominal, amount) in ranges.items() if amount]
        self._nonlinearities = np.array([_nonlinearity(*key) for key in varied])
        self.draws: Reals = np.array(
            [[(point[name] - nominal) / amount for name, nominal, amount in varied] for point in points]
        )
        self._candidates = [
            index for index, point in enumerate(points[:MOST_CANDIDATES]) if self._possible(point)
        ]
        self._surrogates: list[SurrogateSample] = []
        self.solved: dict[int, Row] = {}

    def _possible(self, point: Point) -> bool:
        try:
            return bool(self._study.case_at(point).thickness)
        except InputError:
            return False

    def _solve_more(self, degrees: Integers, count: int | None = None) -> list[int] | None:
        """Solve the samples that best fix these terms, and return their indices. None ends the attempt."""
        table = scattered.polynomials(self.draws[self._candidates], degrees)
        more = scattered.next_points(table, list(map(self._candidates.index, self.solved)), count)
        total, size = (
            len(self.solved) + len(more),
            self._surrogates[0].series.nbytes if self._surrogates else 0,
        )
        if total > MOST_SOLVED * len(self._points) or total * size > MOST_MEMORY or len(more) < (count or 0):
            return None
        indices = [self._candidates[place] for place in more]
        some = [self._points[index] for index in indices]
        results = workers.run(self._study.row_and_sample, some, workers.usable(self._jobs, len(some)))
        with contextlib.closing(results):
            for index, (row, surrogate) in zip(indices, results, strict=True):
                self.solved[index] = row
                self._surrogates += [surrogate] if surrogate else []
                self._progress.advance("full solve", len(self.solved))
        alike = (
            len(self._surrogates) == total and len({surrogate.form for surrogate in self._surrogates}) == 1
        )
        return indices if alike else None

    def _through(self, degrees: Integers) -> Interpolant:
        return Interpolant.through(degrees, self.draws[list(self.solved)], self._surrogates)

    def interpolant(self) -> Interpolant | None:
        """The first of ever richer interpolants that passes its checks, or None if none does."""
        count, most = self._nonlinearities.size, MOST_SOLVED * len(self._candidates)
        linear = scattered.terms(np.zeros(count), self._nonlinearities, 1.0)
        if count + 1 + CHECKS > most or self._solve_more(linear, count + 1) is None:
            return None
        slopes = _slopes(self._through(linear))
        fineness = self._study.window.fineness if self._study.window else 1.0
        for least in THRESHOLDS:
            degrees, richer = (
                scattered.terms(slopes, self._nonlinearities, size * fineness) for size in (least, least / 30)
            )
            if len(degrees) < len(self.solved) - 1 and least != THRESHOLDS[-1]:
                continue  # the samples that are solved already would fix more terms
            if len(degrees) > most or self._solve_more(degrees) is None:
                break
            attempt = self._through(degrees)
            checks = self._solve_more(richer, CHECKS)  # where the terms that were left out would show most
            if checks is None:
                break
            tried = (self._study.interpolated_row(self._points[n], attempt.at(self.draws[n])) for n in checks)
            if all(
                row and _agree(self.solved[n].values, row.values)
                for n, row in zip(checks, tried, strict=True)
            ):
                return attempt
        return None


def _window(study: Study, model: FullWave) -> Window | None:
    """Where the reports of antennas like this one will look, if their response can be interpolated."""
    case = study.case
    try:
        if not response.suits(case):
            return None
        match = bands.search(model, case.reference(study.reference))
        radiator = model.radiator(case.target_frequency)
    except (InputError, ComputationError):
        return None
    resonance, stride = model.resonance, bands.STRIDE.of(model)
    # Any dip that is nearly the best may be so in some sample, so the window must hold them all.
    dips = [match.tuned, *(dip for dip in match.dips if dip.reflection < match.best.reflection + RIVAL)]
    centres = [resonance, *(dip.frequency for dip in dips)]
    edges = [edge or math.inf for band in match.bands[:1] for edge in (band.low, band.high)]
    if not all(1 / HIGHEST < frequency / resonance < HIGHEST for frequency in centres + edges):
        return None
    strides = 2 if bands.FAR_MATCH.of(model) > stride else 1  # as far as a search goes at first
    low = min(min(centres) - stride, *edges[:1], resonance) * (1 - SHIFT)
    high = max(max(centres) + stride, *edges[1:], resonance + strides * stride) * (1 + SHIFT)
    circular = beam.compute(radiator, case, model.broadside_phi).polarization in HANDS
    grids = beam.Directions.of(case, radiator.highest_order).grids()
    return Window.of(model, low, min(high, HIGHEST * resonance), grids, circular)


def _prepared(study: Study, worthwhile: bool) -> tuple[Study, bool]:
    """The study with any window that it needs, and whether its samples can be interpolated.

    An antenna with a moving probe has its matrix interpolated. Any other has its response, within a window.
    """
    try:
        nominal = model_for(study.case, Task.REPORT)
    except (InputError, ComputationError):
        return study, False
    if nominal.moves_probe:
        return study, True
    assert isinstance(nominal, FullWave)
    window = _window(study, nominal) if worthwhile else None
    return study._replace(window=window), window is not None


def rows(
    study: Study, points: list[Point], ranges: Ranges, jobs: int, progress: Progress
) -> Generator[Row, None, None]:
    """The rows of a full-wave tolerance study, in order.

    `progress` is told of the samples that are solved in full before the first row is given.
    """
    study, interpolable = _prepared(study, len(points) > len(ranges) + CHECKS + 1)
    samples = _Samples(study, points, ranges, jobs, progress)
    with progress.rounds("full solve", 3 * len(ranges) + CHECKS):
        found = samples.interpolant() if interpolable else None
    early, draws = samples.solved, samples.draws
    del samples  # it holds their matrices
    rest = (
        (point, found.at(draws[index]) if found else None)
        for index, point in enumerate(points)
        if index not in early
    )
    with contextlib.closing(
        workers.run(study.row, rest, workers.usable(jobs, len(points) - len(early)))
    ) as later:
        yield from (early.get(index) or next(later) for index in progress.each("point", range(len(points))))
