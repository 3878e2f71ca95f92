"""Divides frequency into spans of k0, each of which one solution of a drawing serves."""

import math
from collections.abc import Iterator

import numpy as np

from helixcli.case import Case
from helixcli.drawing.freeform import Freeform
from helixcli.errors import InputError
from helixcli.models.base import HALF_SPAN, Progress
from helixcli.models.fullwave.drawn import solver
from helixcli.models.fullwave.drawn.discretisation import TriangleDiscretisation
from helixcli.models.fullwave.drawn.solution import Solution
from helixcli.physics.arrays import Numbers, Reals
from helixcli.physics.constants import hertz, wavenumber
from helixcli.physics.moment.interpolant import Span
from helixcli.units import rounded_up, show_frequency

NARROWEST = 1.05  # a span runs from its centre over at least this, to its centre times it
MOST_SPANS = 12
LOWEST = 0.02  # radians across the copper; below this the currents' loops are lost in rounding
_LATEST: dict[object, Solution] = {}  # one solution is kept, since a report's plot needs it again


class DrawnSpans:
    """The solutions of one drawing by span, each solved when it is first needed and then kept."""

    def __init__(self, case: Case, drawing: Freeform, progress: Progress, scale: float) -> None:
        self._case, self._drawing, self._progress, self._scale = case, drawing, progress, scale
        self._kept: dict[Span, Solution] = {}
        self.checked = True  # whether each is checked on a second mesh, and refined if need be
        self.nominal: tuple[Case, Freeform] | None = None  # whose meshes are stretched to this drawing

    def _solved(self, low: float, high: float) -> Solution:
        if (span := Span(low, high)) not in self._kept:
            key = self._case, self._drawing, span, self._scale, self.checked, self.nominal
            if key not in _LATEST:
                _LATEST.clear()
                like = TriangleDiscretisation(*self.nominal, span) if self.nominal else None
                parts = TriangleDiscretisation(self._case, self._drawing, span, like)
                _LATEST[key] = solver.solve(parts, self._progress, self._scale, self.checked)
            self._kept[span] = _LATEST[key]
        return self._kept[span]

    def about(self, centre: float) -> Solution:
        return self._solved(centre / HALF_SPAN, centre * HALF_SPAN)

    def serving(self, k0: Reals, searching: bool = False) -> Iterator[tuple[Solution, Numbers]]:
        """Solutions that cover these k0, each with a mask of those that it serves.

        A search makes many calls, so it takes its spans from a fixed series.
        """
        x0, bottom, x1, top = self._drawing.shape.bounds
        low, high, least = float(k0.min()), float(k0.max()), LOWEST / max(x1 - x0, top - bottom)
        if low < least:
            raise InputError(
                f"{show_frequency(hertz(low))} is too low for this drawing",
                f"start at {show_frequency(rounded_up(hertz(least), 4))} or above, or check drawing.unit",
            )
        target = wavenumber(self._case.target_frequency or 0)
        spans = [*self._kept, *[Span(target / HALF_SPAN, target * HALF_SPAN)] * bool(target)]
        if searching and spans:
            left = np.ones(k0.size, bool)
            for span in dict.fromkeys(spans):
                if (inside := left & (k0 >= span.low) & (k0 <= span.high)).any():
                    yield self._solved(*span), inside
                    left = left & ~inside
            steps = np.floor(np.log(k0 / spans[0].low) / math.log(HALF_SPAN**2))
            for step in np.unique(steps[left])[::-1].tolist():
                start = spans[0].low * HALF_SPAN ** (2 * step)
                yield self._solved(start, start * HALF_SPAN**2), left & (steps == step)
            return
        if whole := next((span for span in spans if span.low <= low and high <= span.high), None):
            ends = np.array(whole)
        else:
            margin = max(NARROWEST * math.sqrt(low / high), 1.01)
            count = math.ceil(math.log(margin**2 * high / low, HALF_SPAN**2))
            if count > MOST_SPANS:
                raise InputError(
                    f"a drawing's sweep may end at most {HALF_SPAN ** (2 * MOST_SPANS) / 1.03:.0f} times "
                    f"higher than it starts"
                )
            ends = np.geomspace(low / margin, high * margin, count + 1)
        places = np.clip(np.searchsorted(ends, k0) - 1, 0, ends.size - 2)
        for place in np.unique(places)[::-1]:  # the highest is the likeliest to be refused
            yield self._solved(float(ends[place]), float(ends[place + 1])), places == place

    def around(self, k0: float) -> Solution:
        """A solution whose span holds this k0."""
        return next(self.serving(np.array([k0]), True))[0]
