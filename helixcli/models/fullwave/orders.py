"""A ring of rectangles or a band, solved in each order of phase that its feeds excite."""

from dataclasses import replace
from functools import cached_property

from helixcli.models.base import Phasing, Progress
from helixcli.models.fullwave import power
from helixcli.models.fullwave.discretisation import FEED
from helixcli.models.fullwave.feed_circuit import FeedState
from helixcli.models.fullwave.ring_feeds import RingFeeds
from helixcli.models.fullwave.solver import Solution, Solver
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.helix import Ring
from helixcli.physics.moment.interpolant import Span


class Order:
    """The ring in one order, solved over one span."""

    def __init__(self, solver: Solver, solution: Solution) -> None:
        self.solver, self.solution = solver, solution
        self._flows: dict[float, power.Flows] = {}

    def flows(self, k0: float) -> power.Flows:
        """The far field and the powers for 1 A in the first patch's feed."""
        if k0 not in self._flows:
            self._flows[k0] = power.flows(self.solver, self.solution.interpolant, k0, self.currents(k0, 1), 1)
        return self._flows[k0]

    def broadside(self, k0: float) -> Complexes:
        """The far field there for 1 A."""
        return power.broadside(self.solution.interpolant, k0, self.currents(k0, 1))

    @cached_property
    def _conversion(self) -> Complexes:
        interpolant = self.solution.interpolant
        return interpolant.span.fit(
            self.solver.discretisation.conversion(interpolant, interpolant.span.nodes(9))
        )

    def impedance(self, k0: Reals) -> Complexes:
        """The active impedance of one patch at its own feed, in ohms."""
        offset, slope = self.solution.interpolant.span.evaluate(self._conversion, k0).T
        impedance: Complexes = offset + slope * self.solution.reduced.impedance(k0)[:, FEED]
        return impedance

    def currents(self, k0: float, amperes: complex) -> list[Complexes]:
        """Each sector's coefficients, with this current in the first patch's feed."""
        drive = self.solver.discretisation.drive_per_ampere(k0) * amperes
        if self.solution.interpolant.body_coupling:  # whose whole matrix is costly to form
            return [drive * self.solution.reduced.currents(k0, FEED)]
        return self.solution.interpolant.currents(
            k0, [drive * sector[FEED] for sector in self.solution.drives]
        )


class Orders:
    """A rectangle's ring in each order that its feeds excite, each solved when it is first needed.

    `numbers` lists them, with the case's own order first. Each method's `own` is that order's solution.
    """

    def __init__(self, solver: Solver, progress: Progress, level: int) -> None:
        self._case, self._progress, self._level = solver.case, progress, level
        self._drawing, self.feeds = solver.drawing, RingFeeds(solver.case, solver.drawing)
        self.numbers = self.feeds.numbers
        self._solvers = {self.numbers[0]: solver}
        self._solved: dict[tuple[int, Span], Order] = {}

    def solved(self, number: int, own: Solution) -> Order:
        """The ring in order `number`, solved over the same span as `own`."""
        span = own.interpolant.span
        if (number, span) not in self._solved:
            if number not in self._solvers:
                apart = replace(self._drawing, ring=Ring(self._case.count, number), network=None)
                self._solvers[number] = Solver(self._case, self._progress, self._level, apart)
            solver = self._solvers[number]
            self._solved[number, span] = Order(
                solver, own if number == self.numbers[0] else solver.solve(span)
            )
        return self._solved[number, span]

    def solutions(self, own: Solution) -> list[Solution]:
        """The solutions of all the orders that the input impedance depends on."""
        return [self.solved(number, own).solution for number in self.feeds.distinct]

    def _loads(self, own: Solution, k0: Reals) -> Complexes:
        return self.feeds.loads(lambda number: self.solved(number, own).impedance(k0))

    def fed(self, own: Solution, k0: Reals) -> FeedState:
        """The feed circuit's solution at each k0, with these orders as its loads."""
        return self.feeds.fed(own.interpolant.span, k0, self._loads(own, k0))

    def phasing(self, own: Solution, k0: Reals) -> Phasing:
        return self.feeds.phasing(own.interpolant.span, k0, self._loads(own, k0))

    def flows(self, own: Solution, k0: float, amperes: Complexes) -> power.Flows:
        """The far field and the powers of the ring, for the feed current `amperes` in each order."""
        return self.feeds.flows(amperes, lambda number: self.solved(number, own).flows(k0))
