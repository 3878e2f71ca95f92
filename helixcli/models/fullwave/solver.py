"""Runs the moment method on a case: the search for its mode, and refinement."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from helixcli import models
from helixcli.case import Case
from helixcli.drawing import Drawing
from helixcli.errors import ComputationError
from helixcli.models import media
from helixcli.models.base import HALF_SPAN, Progress
from helixcli.models.fullwave import budget
from helixcli.models.fullwave.discretisation import MODE, Discretisation, RectangleDiscretisation
from helixcli.models.fullwave.limits import Limits, check_shape
from helixcli.physics.arrays import Complexes, Numbers, Reals, keep_scratch
from helixcli.physics.constants import EXACT, hertz
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.moment.interpolant import MatrixInterpolant, Sketch, Span
from helixcli.physics.moment.poles import Pole
from helixcli.physics.moment.reduced import ReducedModel, coarse_error, reduce, ripple
from helixcli.spelling import either
from helixcli.units import show_frequency

if TYPE_CHECKING:
    from helixcli.models.fullwave.body import Body

TOLERANCE = 1e-3  # on a resonance, relative
INTERPOLATION_TOLERANCE = 5e-3  # on an impedance, relative
FINEST_LEVEL = 2
MOST_FILLS = 17
RIPPLED = 0.3  # twice the degree only squares the error, so from this much it takes four times
REFUSED_ERROR = 10 * TOLERANCE  # a resonance this unsure is no answer
SEARCH_STEP = HALF_SPAN**1.6  # between the centres of spans that overlap by a fifth
CENTRAL = HALF_SPAN**0.7  # a pole this near its span's centre leaves room for its whole curve
SMOOTH_TERMS = 4  # polynomials that follow the matrix without its ripple
MOST_GROWTH = 100.0  # a broad pole lies where the polynomials grow, and beyond this is mostly their error
MOST_SEARCHES = 5
# A pole's share is its residue over that of a closed cavity's mode.
LEAST_MODE_SHARE = 0.1  # a pole with less than half this is some other mode
VISIBLE_SHARE = 0.01  # with less, it makes no mark on the impedance
VISIBLE_PEAK = 0.03  # of the reference impedance; a resonance with a lower peak makes no mark
VISIBLE_Q = 3.0  # a pole of lower Q makes no mark on the impedance either

Watched = Callable[[list[Pole]], list[Pole]]  # picks the poles that must settle


class Solution(NamedTuple):
    """The moment method's solution over one span of k0, with its poles and its estimated errors."""

    interpolant: MatrixInterpolant
    drives: list[Numbers]  # by sector
    reduced: ReducedModel
    poles: list[Pole]
    error: float  # how far its resonances move on the next smaller basis, relative
    interpolation_error: float


def _sweep_instead() -> str:
    sweep = either("impfrq with --start and --stop and -o FILE.csv", "impedance(case, frequencies)")
    return f"{sweep} still gives the impedance"


class Solver:
    """Solves one drawing over spans of k0, refining the basis until its resonances converge."""

    def __init__(
        self, case: Case, progress: Progress, level: int = 0, drawing: Drawing | None = None
    ) -> None:
        """`drawing` is the case's own, unless another is given. The case then gives only the materials."""
        self.case, self._progress, self._level = case, progress, level
        check_shape(case)
        self.drawing = drawing or models.rectangular(case)
        self._across_current = self.drawing.patch.across_current(case.mode, self.drawing.girth)
        keep_scratch()
        self._layered: dict[float, Cylinder] = {}
        self.discretisation: Discretisation
        if self.drawing.patch.plain:
            self.discretisation = RectangleDiscretisation(case, self.drawing, self.medium)
        else:
            from helixcli.models.fullwave.tiled import TiledDiscretisation

            self.discretisation = TiledDiscretisation(case, self.drawing, self.medium)
        self.body: Body | None = None
        if shape := self.drawing.ground.body:
            from helixcli.models.fullwave import body

            self.body = body.Body(case, body.seat_of(self.discretisation, shape), level, progress)
        self.limits = Limits(self.discretisation, self.body, level)
        self._permittivity = media.cavity(case.radius, case, case.length, case.width, EXACT).permittivity

    def layered(self, k0: float) -> Cylinder:
        """The lossy cylinder, with one layer for each of the case's."""
        if k0 not in self._layered:
            self._layered[k0] = media.lossy(self.case, self._across_current, hertz(k0))
        return self._layered[k0]

    def medium(self, k0: float) -> Cylinder:
        """The lossy cylinder as it is solved, with like layers joined."""
        return self.layered(k0).simplified()

    def find_mode(self, estimate: float) -> tuple[Solution, Pole]:
        """The solution about the case's mode, whose k0 is near `estimate`, and that mode's pole."""
        centres = [estimate * SEARCH_STEP, estimate / SEARCH_STEP, estimate]
        for _ in range(MOST_SEARCHES):
            if not centres:
                break
            centre = centres.pop()
            solution = self._endless(Span(centre / HALF_SPAN, centre * HALF_SPAN), self._strongest)
            for pole in self._strongest(solution.poles):
                if abs(math.log(pole.wavenumber.real / centre)) < math.log(CENTRAL):
                    return self._on_body(solution, pole)
                centres.append(pole.wavenumber.real)
        raise ComputationError(
            f"mode {self.case.mode} has no distinct resonance near {show_frequency(hertz(estimate))}",
            f"{_sweep_instead()}",
        )

    def mode_from(self, span: Span, level: int, series: list[Complexes]) -> tuple[Solution, Pole] | None:
        """What `find_mode` gives, from each sector's coefficients of eq. E28, which are already known.

        On a body, the part that radiates follows them. None if they do not suit this case's basis, or do not
        settle its mode.
        """
        interpolant, drives = self.limits.taken(span, level)
        sizes = [sector.direction.size for sector in interpolant.basis.sectors]
        if [part.shape[-1] for part in series] != sizes * (2 if self.body else 1):
            return None
        interpolant.series, interpolant.radiated = series[: len(sizes)], series[-1]
        middle = math.sqrt(span.low * span.high) * np.array([0.95, 1, 1.05])  # a body's cost grows with each
        reduced = reduce(interpolant, drives, middle if self.body else None)
        solution = self._solution(interpolant, drives, reduced, self._strongest)
        poles = self._strongest(solution.poles)
        settled = solution.error < TOLERANCE and solution.interpolation_error < INTERPOLATION_TOLERANCE
        return self._on_body(solution, poles[0]) if poles and settled else None

    def sketch(self, estimate: float, k0: float) -> tuple[Solution, Pole] | None:
        """What `find_mode` gives, but good only near k0, and with no check. None if it shows no mode."""
        self.limits.check([span := Span(estimate / HALF_SPAN, estimate * HALF_SPAN)])
        whole, drives = self.limits.taken(span, self._level)
        reduced = reduce(interpolant := Sketch(whole, k0), drives)
        solution = Solution(interpolant, drives, reduced, reduced.poles(), 0.0, 0.0)
        poles = self._strongest(solution.poles) if span.low < k0 < span.high else []
        return self._on_body(solution, poles[0]) if poles else None

    def _share(self, pole: Pole, drive: int) -> float:
        """A pole's residue over that of a closed cavity's mode."""
        patch = self.drawing.patch
        closed = self.drawing.height / (2 * self._permittivity * patch.length * patch.width)
        return float(abs(pole.residues[drive])) / closed

    def _strongest(self, poles: list[Pole]) -> list[Pole]:
        """The pole of the case's mode, if one is here.

        Curvature can split a mode evenly between two poles. The one that the feed sees is then meant.
        """
        least = max([LEAST_MODE_SHARE, *(self._share(pole, MODE) for pole in poles)]) / 2
        candidates = [pole for pole in poles if self._share(pole, MODE) >= least]
        return sorted(candidates, key=lambda pole: self._share(pole, -1) * pole.quality_factor)[-1:]

    def visible(self, poles: list[Pole]) -> list[Pole]:
        """The poles that show in the feed's impedance, or in the mode's if there is no feed."""
        return [
            pole
            for pole in poles
            if self._share(pole, -1) > VISIBLE_SHARE and pole.quality_factor > VISIBLE_Q
        ]

    def solve(self, span: Span) -> Solution:
        """The solution over a span, refined until every resonance that shows in it has converged."""
        return self._with_body(self._endless(span, self.visible))

    def check_sweep(self, k0: Reals) -> None:
        """Refuse frequencies at which a finite body would take too long."""
        if self.body and k0.size:
            top = float(k0.max())
            self.body.check(Span(top / HALF_SPAN, top * HALF_SPAN), k0)

    def _with_body(self, solution: Solution) -> Solution:
        """The solution on the case's finite body, if it has one. The poles stay the endless tube's."""
        if self.body is None:
            return solution
        self.body.attach_body(solution.interpolant)
        return solution._replace(reduced=solution.reduced.on_body(solution.interpolant))

    def _on_body(self, solution: Solution, pole: Pole) -> tuple[Solution, Pole]:
        """The solution on the case's finite body, if it has one, and the mode's pole as that moves it."""
        solution = self._with_body(solution)
        moved = solution.reduced.moved(pole) if solution.interpolant.body_coupling else pole
        if moved is None or moved.wavenumber.imag <= 0:
            raise ComputationError(
                f"mode {self.case.mode} has no distinct resonance on this body", f"{_sweep_instead()}"
            )
        return solution._replace(poles=[moved if other is pole else other for other in solution.poles]), moved

    def _endless(self, span: Span, watched: Watched) -> Solution:
        """Solve on the endless tube, refining until the watched poles converge or a limit is reached."""
        self.limits.check([span])
        level = self._level
        while True:
            solution = self._solve_at(span, level, watched)
            level += 1
            if solution.error < TOLERANCE or level > FINEST_LEVEL or not self.limits.allows(span, level):
                break
        if solution.error > REFUSED_ERROR:
            raise ComputationError(
                f"the moment method does not converge for this case: a resonance still moves by "
                f"{solution.error:.1%} between its two finest bases"
            )
        return solution

    def _solve_at(self, span: Span, level: int, watched: Watched) -> Solution:
        label = f"solving at {show_frequency(hertz(span.low), 4)} and up, level {level}"
        self._progress(label, 0, 3)
        interpolant, drives = self.limits.taken(span, level)
        if ripple(interpolant, drives) > RIPPLED:
            self._add_frequencies(interpolant, math.inf)
        reduced = reduce(interpolant, drives)
        self._progress(label, 1, 3)
        while self._add_frequencies(interpolant, reduced.interpolation_error):
            reduced = reduce(interpolant, drives)
        self._progress(label, 2, 3)
        return self._solution(interpolant, drives, reduced, watched)

    @staticmethod
    def _add_frequencies(interpolant: MatrixInterpolant, error: float) -> bool:
        """Fill the matrix at more frequencies if `error` needs it and the budget allows. True if it did."""
        if error < INTERPOLATION_TOLERANCE:
            return False
        for factor in (4, 2) if error > RIPPLED else (2,):
            fills = factor * (interpolant.fills - 1) + 1
            if fills <= MOST_FILLS and budget.affordable(interpolant.cost(fills)):
                interpolant.add_frequencies(factor)
                return True
        return False

    def _solution(
        self, interpolant: MatrixInterpolant, drives: list[Numbers], reduced: ReducedModel, watched: Watched
    ) -> Solution:
        poles, terms = reduced.poles(), interpolant.fills
        if reduced.interpolation_error > INTERPOLATION_TOLERANCE and not watched(poles):
            # Ripple from waves that ring round a thick cover blows up off the real axis, and hides the poles.
            poles, terms = reduced.truncated(SMOOTH_TERMS).poles(), SMOOTH_TERMS
        steady = [
            pole for pole in watched(poles) if interpolant.span.growth(pole.wavenumber, terms) < MOST_GROWTH
        ]
        error = coarse_error(interpolant, drives, steady or watched(poles), terms)
        return Solution(interpolant, drives, reduced, poles, error, reduced.interpolation_error)
