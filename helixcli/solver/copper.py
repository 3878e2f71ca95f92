"""One drawing's copper in one order of phase: its solutions by span, and its resonance."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from helixcli.drawing import Drawing
from helixcli.errors import ComputationError
from helixcli.physics.arrays import Numbers, Reals
from helixcli.physics.constants import hertz
from helixcli.physics.moment.interpolant import Span
from helixcli.physics.moment.poles import Pole
from helixcli.solver import findings, limits, refinement, resonances, spans
from helixcli.solver.bases.base import Basis
from helixcli.solver.bases.choice import basis_for
from helixcli.solver.findings import Listener, UndrivenMode
from helixcli.solver.finite_ground import FiniteGround
from helixcli.solver.outputs import HALF_SPAN
from helixcli.solver.precision import Precision
from helixcli.solver.refinement import Watched
from helixcli.solver.resonances import SEARCH_STEP, VISIBLE_Q, Candidate, Peak
from helixcli.solver.solution import PORT_DRIVE, Resonance, Solution

APART = 8.0  # half-widths of a resonance, beyond which another makes no second peak in it
FAR_FROM_TARGET = 0.08  # relative; a resonance further off than this is hardly the one that was meant

Serving = list[tuple[Solution, Numbers]]  # solutions, each with a mask of the k0 that it serves


class Mode(NamedTuple):
    """The antenna's resonance, and the solution about it."""

    solution: Solution
    resonance: Resonance  # as it is among the solution's, over the endless ground
    pole: Pole  # as the solution's own ground moves it

    @property
    def others(self) -> list[Resonance]:
        return [one for one in self.solution.resonances if one is not self.resonance]

    @property
    def resonances(self) -> list[Resonance]:
        """All the solution's resonances, with the antenna's own where its ground moves it."""
        return [
            one._replace(pole=self.pole) if one is self.resonance else one for one in self.solution.resonances
        ]


def _finite_ground(basis: Basis) -> FiniteGround | None:
    """The body or the board under a basis's drawing, if it has one. Each loads only if it is needed."""
    ground = basis.drawing.ground
    if not ground.finite:
        return None
    arguments = basis.drawing, basis.footprint(), basis.precision.level, basis.listener
    if ground.body:
        from helixcli.solver.body import FiniteBody

        return FiniteBody(*arguments)
    from helixcli.solver.board import FiniteBoard

    return FiniteBoard(*arguments)


class SolvedCopper:
    """Solves a drawing over each span when that is first needed, and keeps the solution."""

    def __init__(self, drawing: Drawing, precision: Precision, listener: Listener) -> None:
        self.drawing, self.listener = drawing, listener
        self.basis, self.rule = basis_for(drawing, precision, listener), resonances.rule_for(drawing)
        self.finite_ground = _finite_ground(self.basis)
        self._endless: dict[tuple[Span, Watched], Solution] = {}
        self._grounded: dict[Solution, Solution] = {}
        self._orders: dict[int, SolvedCopper] = {}
        self._drives: dict[frozenset[int], SolvedCopper] = {}

    def in_order(self, number: int) -> "SolvedCopper":
        """This drawing's solver for another order of phase, in which each copy lags by `number` steps."""
        ring = self.drawing.ring
        if (number - ring.lag) % ring.patches == 0:
            return self
        if number not in self._orders:
            turned = replace(self.drawing, ring=ring._replace(lag=number))
            self._orders[number] = SolvedCopper(turned, self.basis.precision, self.listener)
        return self._orders[number]

    def driven_at(self, ports: Collection[int]) -> "SolvedCopper":
        """This drawing's solver for the currents that each of some ports sets up, given their indices.

        By itself it is solved only for those of its driven port, which costs far less if there are many
        ports.
        """
        precision = self.basis.precision
        more = frozenset(ports) - {self.drawing.termination.driven}
        if more <= precision.also_driven:
            return self
        if more not in self._drives:
            self._drives[more] = SolvedCopper(
                self.drawing, precision._replace(also_driven=more), self.listener
            )
        return self._drives[more]

    def _check(self, rising: list[Span]) -> None:
        """Refuse spans that are beyond the limits of the layers, of the body or of the basis."""
        basis, top = self.basis, rising[-1]
        if fault := limits.layer_fault(
            basis.section.cylinder, top.high, basis.largest_tube, basis.thickest_cover
        ):
            raise self.listener.refusal(fault)
        if self.finite_ground:
            self.finite_ground.check(top)
        basis.check(rising)

    def _refined(self, span: Span, watched: Watched) -> Solution:
        if (span, watched) not in self._endless:
            self._check([span])
            self._endless[span, watched] = refinement.refined(self.basis, span, self.rule, watched)
        return self._endless[span, watched]

    def _on_ground(self, endless: Solution) -> Solution:
        if self.finite_ground and endless not in self._grounded:
            self._grounded[endless] = self.finite_ground.under(endless)
        return self._grounded.get(endless, endless)

    def over(self, span: Span) -> Solution:
        """The solution over a span, refined until every resonance that shows in it has converged."""
        return self._on_ground(self._refined(span, self.rule.visible))

    def _candidates(self) -> Iterator[Candidate]:
        return self.rule.candidates(lambda span: self._refined(span, self.rule.defining))

    @cached_property
    def _search(self) -> Mode | bool:
        """The mode; or else whether there was one until the body destroyed it."""
        destroyed = False
        for endless, resonance in self._candidates():
            solution = self._on_ground(endless)
            pole = (
                solution.one_port(resonance.shorted).moved(resonance.pole)
                if self.finite_ground
                else resonance.pole
            )
            if pole and pole.wavenumber.imag > 0:
                return Mode(solution, resonance, pole)
            destroyed = True
        return destroyed

    @property
    def mode(self) -> Mode:
        """The antenna's resonance, by the drawing's rule. It is refused if there is none."""
        centre = self.rule.centre
        if centre is None:
            raise self.listener.refusal(findings.NoTarget())
        if isinstance(found := self._search, Mode):
            return found
        if self.rule.names_mode:
            raise self.listener.refusal(findings.ModeNotFound(hertz(centre), found))
        reach = SEARCH_STEP * HALF_SPAN
        raise self.listener.refusal(
            findings.NoResonance(hertz(centre / reach), hertz(centre * reach), self.undriven_mode)
        )

    def _mode_solution(self) -> Solution | None:
        """The solution about the mode, or None if there is none, since an impedance needs no distinct
        resonance.
        """
        try:
            found = self._search if self.rule.centre else None
        except ComputationError:
            return None
        return found.solution if isinstance(found, Mode) else None

    @cached_property
    def alone(self) -> bool:
        """Whether no other resonance lies near enough to the mode to make a second peak in it."""
        k0, others = self.mode.pole.wavenumber, self.rule.visible(self.mode.others)
        return all(abs(other.pole.wavenumber - k0) > APART * k0.imag for other in others)

    @cached_property
    def peak(self) -> Peak:
        """Where the driven port's resistance peaks for the mode. A series resonance is at its pole."""
        solution, resonance, pole = self.mode
        if resonance.shorted or not self.drawing.ports:
            return Peak(pole.wavenumber.real, resonance.shorted, 1.0)
        port, climbing = solution.one_port(), self.finite_ground is not None and self.alone
        return resonances.peak_of(pole, solution.span, lambda k0: port.impedance(k0)[:, PORT_DRIVE], climbing)

    @cached_property
    def undriven_mode(self) -> UndrivenMode | None:
        """A mode near the target that the port does not drive, if it drives none that is nearly as near."""
        target, home = self.rule.centre, self.rule.home
        if not (target and home):
            return None
        solution = self._refined(home, self.rule.visible)
        seen = [one.pole.wavenumber for one in solution.resonances]
        if any(abs(k0.real - target) < max(FAR_FROM_TARGET * target, 2 * k0.imag) for k0 in seen):
            return None
        reach = min((abs(k0.real - target) / 2 for k0 in seen), default=np.inf)
        unseen = [
            (pole.wavenumber.real, direction)
            for pole, direction in solution.sources.every_mode()
            if pole.quality_factor > VISIBLE_Q
            and all(abs(pole.wavenumber - k0) > pole.wavenumber.imag / 2 for k0 in seen)
        ]
        k0, direction = min(unseen, key=lambda mode: abs(mode[0] - target), default=(np.inf, 0.0))
        return UndrivenMode(hertz(k0), direction) if abs(k0 - target) < reach else None

    def check_sweep(self, k0: Reals) -> None:
        """Refuse frequencies at which a finite body would take too long."""
        if self.finite_ground and k0.size:
            self.finite_ground.check(spans.about(float(k0.max())), k0)

    def serving(self, k0: Reals, searching: bool = False) -> Serving:
        """The solutions that serve these k0.

        A sweep has the fewest spans that cover it. One who is `searching` makes many calls, and so has them
        from a fixed series, as does a single frequency near the resonance.
        """
        low, high, home = float(k0.min()), float(k0.max()), self.rule.home
        if low < self.basis.lowest:
            raise self.listener.refusal(findings.FrequencyTooLow(hertz(low), hertz(self.basis.lowest)))
        near = self.rule.reaches(low, high)
        if searching or (near and low == high):
            return self._from_fixed_series(k0)
        if home and (inside := spans.within(home, k0)).all():
            return [(self.over(home), inside)]
        about_mode = self._mode_solution() if near and not home and high / low <= HALF_SPAN**2 else None
        if about_mode and (inside := spans.within(about_mode.span, k0)).all():
            return [(about_mode, inside)]
        return self._over_each(spans.tiling(k0, self.basis.narrowest))

    def _from_fixed_series(self, k0: Reals) -> Serving:
        """The rule's home span comes first, then the mode's, and then the spans that flank the first of
        those.
        """
        served: Serving = []
        anchor, left = self.rule.home, np.ones(k0.size, bool)
        if anchor and (inside := spans.within(anchor, k0)).any():
            served, left = [(self.over(anchor), inside)], ~inside
        if left.any() and (about_mode := self._mode_solution()):
            anchor, inside = anchor or about_mode.span, left & spans.within(about_mode.span, k0)
            if inside.any():
                served, left = [*served, (about_mode, inside)], left & ~inside
        anchor = anchor or spans.about(self.rule.centre or 1.0)  # with no centre, any fixed span will do
        return served + self._over_each(spans.flanking(anchor, k0, left, self.basis.flank))

    def _over_each(self, rising: dict[Span, Numbers]) -> Serving:
        """Solve some spans, once they are known to be affordable together.

        The highest is the likeliest to fail.
        """
        if unsolved := [span for span in rising if (span, self.rule.visible) not in self._endless]:
            self._check(unsolved)
        return [
            (self.over(span), inside)
            for span, inside in self.listener.progress.each("band", reversed(rising.items()))
        ]

    def around(self, k0: float) -> Solution:
        """The solution that serves one k0."""
        return self.serving(np.array([k0]))[0][0]
