"""Divides frequency into spans of k0, each of which one interpolated moment matrix serves."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from helixcli.errors import ComputationError, InputError
from helixcli.models.base import HALF_SPAN
from helixcli.models.fullwave.solver import SEARCH_STEP, Solution, Solver
from helixcli.physics.arrays import Integers, Reals
from helixcli.physics.constants import hertz
from helixcli.physics.moment.interpolant import Span
from helixcli.physics.moment.poles import Pole
from helixcli.units import rounded_up, show_frequency

LOWEST = 0.01  # of the resonance; below it the currents' loops are lost in rounding
MARGIN = 1.01  # keeps a sweep's ends inside its spans
FLANK = 1.15  # ratio of the ends of each span that a search adds beside the mode's own

Serving = Iterator[tuple[Solution, Integers]]  # solutions, each with the indices of the k0 that it serves


class Spans:
    """The solutions of one case by span, each solved when it is first needed and then kept.

    `estimate` is the approximate k0 of the case's mode, in rad/m.
    """

    def __init__(self, solver: Solver, estimate: float) -> None:
        self._solver, self._estimate = solver, estimate
        self._kept: dict[Span, Solution] = {}

    @cached_property
    def mode_solution(self) -> tuple[Solution, Pole]:
        """The solution about the mode, and its pole. Setting it saves the search."""
        return self._solver.find_mode(self._estimate)

    def near(self, low: float, high: float) -> bool:
        """Whether a range of k0 reaches the mode's neighbourhood."""
        return bool(low < self._estimate * SEARCH_STEP and high > self._estimate / SEARCH_STEP)

    def covering(self, k0: Reals) -> Serving:
        """The fewest solutions that cover a sweep, each with the indices of the k0 that it serves."""
        low, high = float(k0.min()), float(k0.max())
        if low < LOWEST * self._estimate:
            raise InputError(
                f"{show_frequency(hertz(low))} is too low for the fullwave model",
                f"start at {show_frequency(rounded_up(hertz(LOWEST * self._estimate), 4))} or above",
            )
        if mode_solution := self._mode_solution_over(low, high):
            yield mode_solution, np.arange(k0.size)
            return
        low, high = low / MARGIN, high * MARGIN
        ends = np.geomspace(low, high, math.ceil(math.log(high / low, HALF_SPAN**2)) + 1)
        served = {
            span: inside
            for span in map(Span, ends[:-1], ends[1:])
            if (inside := np.flatnonzero((k0 >= span.low) & (k0 <= span.high))).size
        }
        self._solver.limits.check([span for span in served if span not in self._kept])
        yield from ((self._solved(span), inside) for span, inside in served.items())

    def around(self, k0: float) -> Solution:
        """A solution whose span holds this k0."""
        return next(self.covering(np.array([k0])))[0]

    def flanking(self, k0: Reals) -> Serving:
        """Solutions for these k0, from the mode's own span and fixed spans on either side of it.

        The spans do not depend on the k0, so a search that makes many calls solves each only once.
        """
        mode_solution = self.mode_solution[0]
        low, high = mode_solution.interpolant.span
        steps = np.ceil(np.log(np.maximum(k0 / high, low / k0).clip(1)) / math.log(FLANK))
        places = (np.sign(k0 - low) * steps).astype(int)
        for place in sorted(set(places.tolist())):
            start = high * FLANK ** (place - 1) if place > 0 else low * FLANK**place
            yield (
                self._solved(Span(start, start * FLANK)) if place else mode_solution,
                np.flatnonzero(places == place),
            )

    def _mode_solution_over(self, low: float, high: float) -> Solution | None:
        if high / low > HALF_SPAN**2 or not self.near(low, high):
            return None
        try:
            mode_solution = self.mode_solution[0]
        except ComputationError:
            return None  # an impedance needs no distinct resonance
        return (
            mode_solution
            if mode_solution.interpolant.span.low <= low and high <= mode_solution.interpolant.span.high
            else None
        )

    def _solved(self, span: Span) -> Solution:
        if span not in self._kept:
            self._kept[span] = self._solver.solve(span)
        return self._kept[span]
