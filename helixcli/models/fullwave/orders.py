"""A ring at each order of phase that its feeds excite.

Separate cables drive one order. A network's tees have no isolation, so in a ring of order 1 what the patches
reflect comes back to them as every other order, and each of those is a solve of its own.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from helixcli.models.base import Phasing, Progress
from helixcli.models.fullwave import feed_circuit, power
from helixcli.models.fullwave.discretisation import FEED
from helixcli.models.fullwave.feed_circuit import FeedState
from helixcli.models.fullwave.solver import Solution, Solver
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.helix import Ring
from helixcli.physics.measures import reflection
from helixcli.physics.moment.interpolant import Span


class Order:
    """The ring in one order, solved over one span."""

    def __init__(self, solver: Solver, solution: Solution) -> None:
        self.solver, self.solution = solver, solution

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
        return self.solution.interpolant.currents(
            k0, [drive * sector[FEED] for sector in self.solution.drives]
        )


class Orders:
    """The orders of phase that a ring's feeds excite, each solved when it is first needed.

    `numbers` lists them, with the case's own order first. Each method's `own` is that order's solution.
    """

    def __init__(self, solver: Solver, progress: Progress, level: int) -> None:
        self._case, self._progress, self._level = solver.case, progress, level
        case, network = solver.case, solver.drawing.network
        self._drawing, mixed = solver.drawing, network and (case.order or not network.symmetric)
        self.numbers = [(case.order + step) % case.count for step in range(case.count if mixed else 1)]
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

    def _twin(self, number: int) -> int:
        """Of an order and its reverse, which by reciprocity have one impedance, the one that is solved."""
        return (
            min(number, -number % self._case.count, key=self.numbers.index)
            if number in self.numbers[1:]
            else number
        )

    def solutions(self, own: Solution) -> list[Solution]:
        """The solutions of all the orders that the input impedance depends on."""
        return [self.solved(number, own).solution for number in dict.fromkeys(map(self._twin, self.numbers))]

    def _loads(self, own: Solution, k0: Reals) -> Complexes:
        """A patch's active impedance in each order, in ohms, shape (k0, orders)."""
        twins = [self._twin(number) for number in self.numbers]
        impedances = {number: self.solved(number, own).impedance(k0) for number in set(twins)}
        return np.column_stack([impedances[number] for number in twins])

    def fed(self, own: Solution, k0: Reals) -> FeedState:
        """The feed circuit's solution at each k0, with these orders as its loads."""
        return feed_circuit.through(
            self._case, self._drawing, own.interpolant.span, k0, self.numbers, self._loads(own, k0)
        )

    def phasing(self, own: Solution, k0: Reals) -> Phasing:
        case, loads = self._case, self._loads(own, k0)
        amperes = feed_circuit.through(
            case, self._drawing, own.interpolant.span, k0, self.numbers, loads
        ).amperes
        watts, reverse = (
            np.abs(amperes) ** 2 * np.abs(loads.real),
            self.numbers.index(-case.order % case.count),
        )
        phases = feed_circuit.phases(case.count, self.numbers).T
        return Phasing(
            np.sqrt(watts[:, 1:].sum(axis=1) / watts[:, 0]),
            np.abs(amperes[:, reverse] / amperes[:, 0]) * (reverse != 0),
            np.abs(reflection((loads * amperes) @ phases / (amperes @ phases), case.reference())).max(axis=1),
        )

    def flows(self, own: Solution, k0: float, amperes: Complexes) -> power.Flows:
        """The far field and the powers of the ring, for the feed current `amperes` in each order."""
        centred = self._drawing.patch.centred
        sources = [self._twin(number) if centred else number for number in self.numbers]
        unit = {}
        for number in set(sources):
            order = self.solved(number, own)
            unit[number] = power.flows(order.solver, order.solution.interpolant, k0, order.currents(k0, 1))
        # With the feed on the centre line, an order's reverse is its mirror image.
        return power.together(
            [
                (complex(current), unit[source] if source == number else unit[source].mirrored())
                for number, source, current in zip(self.numbers, sources, amperes, strict=True)
            ]
        )
