"""The two rules for which of the copper's natural resonances is the antenna's, and where its resistance
peaks.

A rectangle or a band has the cavity mode that it names. Any other copper has the resonance that stands out
most at its target.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from helixcli.drawing import Drawing
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.constants import wavenumber
from helixcli.physics.moment.interpolant import Span
from helixcli.physics.moment.poles import Pole
from helixcli.solver import spans
from helixcli.solver.outputs import HALF_SPAN
from helixcli.solver.solution import MODE_DRIVE, PORT_DRIVE, Resonance, Solution

ESTIMATE = 0.98  # of the cavity formula's resonance, which is about 2 % high
SEARCH_STEP = HALF_SPAN**1.6  # between the centres of spans that overlap by a fifth
CENTRAL = HALF_SPAN**0.7  # a pole this near its span's centre leaves room for its whole curve
MOST_SEARCHES = 5
# A pole's share is its residue over that of a closed cavity's mode.
LEAST_MODE_SHARE = 0.1  # a pole with less than half this is some other mode
VISIBLE_SHARE = 0.01  # with less, it makes no mark on the impedance
VISIBLE_PEAK = 0.03  # of the reference impedance; a resonance with a lower peak makes no mark
VISIBLE_Q = 3.0  # a pole of lower Q makes no mark on the impedance either
SERIES = 0.2  # the weight of a series resonance, since a patch's own is a parallel one
TOGETHER = 6.0  # half-widths of a resonance, within which another makes a pair with it
OWN_PEAK = 0.25  # a peak is the mode's own if the mode gives all its resistance, to within this
CLIMB = 2  # points on each side of the highest so far, in the search for a peak

Solve = Callable[[Span], Solution]  # over the endless ground
Candidate = tuple[Solution, Resonance]


def estimated_wavenumber(drawing: Drawing) -> float:
    """The k0 near which the named mode of a drawing's patch is expected to resonate."""
    assert drawing.patch
    return ESTIMATE * wavenumber(drawing.cavity.resonance(drawing.patch.mode))


class ResonanceRule(ABC):
    """Finds the antenna's resonance.

    `centre` is the k0 near which it is sought, or None if there is no such k0.
    """

    names_mode: ClassVar[bool]  # whether the resonance is that of a cavity mode with known indices
    centre: float | None
    home: Span | None = (
        None  # the span that serves the frequencies near the centre, wherever the resonance lies
    )

    def reaches(self, low: float, high: float) -> bool:
        """Whether a range of k0 reaches the neighbourhood in which the resonance is sought."""
        return (
            self.centre is not None and low < self.centre * SEARCH_STEP and high > self.centre / SEARCH_STEP
        )

    @abstractmethod
    def resonances(self, solution: Solution) -> tuple[Resonance, ...]:
        """The natural resonances of a solution that this rule chooses among."""

    @abstractmethod
    def visible(self, resonances: Sequence[Resonance]) -> list[Resonance]:
        """The resonances that show in the impedance. A sweep is refined until all of them have converged."""

    @abstractmethod
    def defining(self, resonances: Sequence[Resonance]) -> list[Resonance]:
        """The resonances that must converge in the search for the antenna's own."""

    @abstractmethod
    def candidates(self, solve: Solve) -> Iterator[Candidate]:
        """The antenna's resonance, with its solution. Any later ones serve if a finite ground destroys it."""

    def pair(self, solution: Solution) -> list[Resonance]:
        """Two resonances so close that a small change could make either the antenna's; or else none."""
        return []


class NamedMode(ResonanceRule):
    """The resonance that a vertical current in the shape of the patch's cavity mode drives most."""

    names_mode = True
    centre: float

    def __init__(self, drawing: Drawing) -> None:
        assert drawing.patch
        self.centre, patch = estimated_wavenumber(drawing), drawing.patch
        self._closed_residue = drawing.height / (2 * drawing.cavity.permittivity * patch.length * patch.width)

    def _share(self, resonance: Resonance, drive: int) -> float:
        """A pole's residue over that of a closed cavity's mode."""
        return float(abs(resonance.pole.residues[drive])) / self._closed_residue

    def resonances(self, solution: Solution) -> tuple[Resonance, ...]:
        reference = solution.drawing.termination.reference
        return tuple(Resonance.of(pole, False, reference) for pole in solution.one_port().poles())

    def visible(self, resonances: Sequence[Resonance]) -> list[Resonance]:
        """The resonances that show in the feed's impedance, or in the mode's own if there is no feed."""
        shown = (one for one in resonances if self._share(one, PORT_DRIVE) > VISIBLE_SHARE)
        return [one for one in shown if one.pole.quality_factor > VISIBLE_Q]

    def defining(self, resonances: Sequence[Resonance]) -> list[Resonance]:
        """The mode's one resonance, if it is here.

        Curvature can split a mode evenly between two poles. The one that the feed sees is then meant.
        """
        least = max([LEAST_MODE_SHARE, *(self._share(one, MODE_DRIVE) for one in resonances)]) / 2
        strong = [one for one in resonances if self._share(one, MODE_DRIVE) >= least]
        return sorted(strong, key=lambda one: self._share(one, PORT_DRIVE) * one.pole.quality_factor)[-1:]

    def candidates(self, solve: Solve) -> Iterator[Candidate]:
        centres = [self.centre * SEARCH_STEP, self.centre / SEARCH_STEP, self.centre]
        for _ in range(MOST_SEARCHES):
            if not centres:
                return
            centre = centres.pop()
            solution = solve(spans.about(centre))
            for resonance in self.defining(solution.resonances):
                k0 = resonance.pole.wavenumber.real
                if abs(math.log(k0 / centre)) < math.log(CENTRAL):
                    yield solution, resonance
                    return
                centres.append(k0)


def most_prominent(resonances: Sequence[Resonance], target: float) -> Resonance | None:
    """The resonance that stands out most at the target's k0. A weak one, or a series one, counts for less."""

    def prominence(one: Resonance) -> float:
        k0 = one.pole.wavenumber
        return min(one.peak, 1) * k0.imag / abs(k0 - target) ** 2 * (SERIES if one.shorted else 1)

    return max(resonances, key=prominence, default=None)


def _holds_curve(span: Span, pole: complex) -> bool:
    """Whether a span holds a resonance's curve, or as much of a broad one as any span could."""
    room = min(4 * pole.imag, 0.08 * pole.real)
    return bool(span.low < pole.real - room and pole.real + room < span.high)


class MostProminent(ResonanceRule):
    """The resonance that the driven port sees most strongly near the drawing's target."""

    names_mode = False

    def __init__(self, drawing: Drawing) -> None:
        self.centre = wavenumber(drawing.target) if drawing.target else None
        self.home = spans.about(self.centre) if self.centre else None

    def resonances(self, solution: Solution) -> tuple[Resonance, ...]:
        """A line can turn a patch's resonance into a series one, so a line's port is also shorted."""
        driven, reference = solution.drawing.termination
        conditions = (False,) if solution.drawing.ports[driven].kind == "probe" else (False, True)
        found = (
            Resonance.of(pole, shorted, reference)
            for shorted in conditions
            for pole in solution.one_port(shorted).poles()
        )
        return tuple(one for one in found if one.pole.quality_factor > VISIBLE_Q and one.peak > VISIBLE_PEAK)

    def visible(self, resonances: Sequence[Resonance]) -> list[Resonance]:
        return list(resonances)

    defining = visible  # being one function, it lets a sweep and the search share their solutions

    def candidates(self, solve: Solve) -> Iterator[Candidate]:
        target = self.centre
        assert target
        for centre in (target, target / SEARCH_STEP, target * SEARCH_STEP):
            solution = solve(spans.about(centre))
            found = most_prominent(solution.resonances, target)
            if found and not _holds_curve(solution.span, found.pole.wavenumber):
                k0 = found.pole.wavenumber.real
                solution = solve(spans.about(k0))
                found = most_prominent(solution.resonances, k0)
            if found:
                yield solution, found

    def pair(self, solution: Solution) -> list[Resonance]:
        best = most_prominent(solution.resonances, self.centre or 0.0)
        if solution.span != self.home or not best or best.shorted:
            return []
        k0 = best.pole.wavenumber
        near = [
            one
            for one in solution.resonances
            if not one.shorted and abs(one.pole.wavenumber - k0) < TOGETHER * k0.imag
        ]
        return near if len(near) == 2 else []


def rule_for(drawing: Drawing) -> ResonanceRule:
    return NamedMode(drawing) if drawing.rectangle else MostProminent(drawing)


class Peak(NamedTuple):
    """Where an antenna is said to resonate."""

    k0: float  # of the peak of the port's resistance if that is `own`, and else of the pole
    own: bool  # whether the resistance has a peak that this resonance alone makes
    share: float  # the resonance's part of that resistance at its natural frequency


def peak_of(pole: Pole, span: Span, impedance: Callable[[Reals], Complexes], alone: bool = False) -> Peak:
    """The peak of the port's resistance beside a pole.

    `impedance` gives that of the port at any k0 in the span, over that of free space. If the pole is `alone`,
    the search climbs from it and tries fewer frequencies, each of which is a solve on a long body.
    """
    centre, half_width = pole.wavenumber.real, pole.wavenumber.imag
    k0 = np.linspace(max(centre - half_width, span.low), min(centre + half_width, span.high), 41)
    resistance = np.full(k0.size, -np.inf)
    best, reach = int(np.argmin(np.abs(k0 - centre))), CLIMB if alone else k0.size
    while np.isinf(resistance[near := slice(max(best - reach, 0), best + reach + 1)]).any():
        resistance[near] = impedance(k0[near]).real
        best = int(np.argmax(resistance))
    share = float((1j * pole.residues[PORT_DRIVE]).real / half_width / np.interp(centre, k0, resistance))
    if best in (0, k0.size - 1) or not abs(share - 1) <= OWN_PEAK:
        return Peak(centre, False, share)
    # Near its peak the inverse of a resonance curve is a parabola.
    before, at, after = 1 / resistance[best - 1 : best + 2]
    return Peak(
        float(k0[best] + (before - after) / (2 * (before - 2 * at + after)) * (k0[1] - k0[0])), True, share
    )
