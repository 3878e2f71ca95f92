"""Drives solved copper from its connector, through its lines, in each order of phase that they excite."""

from collections.abc import Callable, Collection
from functools import cached_property
from typing import NamedTuple

import numpy as np

from helixcli.lines.circuit import FeedState
from helixcli.physics.arrays import Complexes, Reals, blocks
from helixcli.physics.constants import hertz
from helixcli.physics.moment.reduced import ReducedModel
from helixcli.solver import power
from helixcli.solver.copper import SolvedCopper
from helixcli.solver.findings import PowerUnbalanced
from helixcli.solver.outputs import Phasing, finite, passive
from helixcli.solver.power import Driven, Flows, PowerBudget
from helixcli.solver.ring_feeds import RingFeeds
from helixcli.solver.solution import Solution
from helixcli.solver.sources import CurrentMap

FAINT = 0.2  # a share of the resistance, or of a residue, below which a mode is as good as absent


class FedOrder(NamedTuple):
    """The copper in one order of phase, as its own port sees it near the resonance. The functions take k0."""

    impedance: Callable[[Reals], Complexes]  # in ohms
    flows: Callable[[float], Flows]  # for 1 A
    broadside: Callable[[float], Complexes]  # the far field for 1 A
    reduced: ReducedModel  # with the port open
    poles: Complexes  # those of it that show in the impedance
    size: int  # the number of its basis functions


class Driver:
    """An antenna's `copper` behind its `feeds`.

    A method's `own` is a solution in the ring's own order of phase. `broadside_phi` is the azimuth, in
    radians, that the driven antenna faces.
    """

    def __init__(self, copper: SolvedCopper, feeds: RingFeeds, broadside_phi: float) -> None:
        self.copper, self.feeds, self.broadside_phi = copper, feeds, broadside_phi
        self._flows: dict[tuple[Solution, float], Flows] = {}
        self._driven: dict[tuple[float, bool, bool], Driven] = {}

    def in_order(self, number: int, own: Solution) -> Solution:
        """The solution in another order of phase, over the same span as `own`."""
        copper = self.copper.in_order(number)
        return own if copper is self.copper else copper.over(own.span)

    def _loads(self, own: Solution, k0: Reals) -> Complexes:
        return self.feeds.loads(lambda number: self.in_order(number, own).input_impedance(k0))

    def _fed(self, own: Solution, k0: Reals) -> FeedState:
        return self.feeds.fed(own.span, k0, self._loads(own, k0))

    def impedance(self, k0: Reals, searching: bool = False) -> Complexes:
        """The impedance in ohms at the connector. One who is `searching` makes many such calls."""
        self.copper.check_sweep(k0)
        impedance = np.empty(k0.size, complex)
        for own, inside in self.copper.serving(k0, searching):
            self.copper.listener.progress.doing("sweeping")
            served = np.flatnonzero(inside)
            for part in blocks(served.size, 20 + len(self.feeds.numbers) ** 2):
                impedance[served[part]] = self._fed(own, k0[served[part]]).impedance
        return passive(impedance)

    def port_impedances(self, k0: Reals, number: int, driven: Collection[int]) -> Complexes:
        """The impedance matrix in ohms of one copy's connectors, with the ring in one order of phase.

        The shape is (k0, ports, ports). A network has one connector, and sets the orders itself. The matrix
        gives the right waves when any of the `driven` ports is fed, and the others end in the reference
        impedance.
        """
        ports = len(self.copper.drawing.ports)
        if ports == 1 and self.copper.in_order(number) is self.copper:
            return self.impedance(k0)[:, None, None]
        self.copper.check_sweep(k0)
        matrices = np.empty((k0.size, ports, ports), complex)
        copper = self.copper.driven_at(driven)
        turned = copper.in_order(number)
        for own, inside in copper.serving(k0):
            matrices[inside] = (own if turned is copper else turned.over(own.span)).impedances(k0[inside])
            if ports == 1:
                matrices[inside, 0, 0] = passive(
                    self.feeds.fed(own.span, k0[inside], matrices[inside, 0]).impedance
                )
        return finite(matrices)

    def phasing(self, k0: Reals) -> Phasing | None:
        """How pure the ring's order of phase is at each k0. None if the feeds drive only one order."""
        if len(self.feeds.numbers) == 1:
            return None
        figures = np.empty((3, k0.size))
        for own, inside in self.copper.serving(k0, searching=k0.size > 1):
            figures[:, inside] = self.feeds.phasing(own.span, k0[inside], self._loads(own, k0[inside]))
        return Phasing(*figures)

    def _unit_flows(self, solution: Solution, k0: float) -> Flows:
        """The far field and the powers for 1 A into the driven port."""
        if (solution, k0) not in self._flows:
            self._flows[solution, k0] = power.flows(solution, k0, solution.fed_currents(k0), 1.0)
        return self._flows[solution, k0]

    def _unit_broadside(self, solution: Solution, k0: float) -> Complexes:
        return power.towards(solution.radiation(k0, solution.fed_currents(k0)), self.broadside_phi)

    def broadside(self, k0: float) -> Complexes:
        """The far field (E_theta, E_phi) at broadside for 1 V at the connector, without the cost of the
        powers.
        """
        own = self.copper.around(k0)
        if not self.copper.drawing.ports:
            return power.towards(own.radiation(k0, own.mode_currents(k0)), self.broadside_phi)
        (amperes,) = self._fed(own, np.array([k0])).amperes
        return self.feeds.broadside(
            amperes, lambda number: self._unit_broadside(self.in_order(number, own), k0)
        )

    def driven(self, k0: float, by_feed: bool = True, alone: bool = False) -> Driven:
        """The far field and the power budget, for 1 V at the connector.

        If it is not driven `by_feed`, or has no feed, there is 1 V at the peak of its cavity mode instead. If
        `alone` is set, only the ring's own order of phase is fed.
        """
        key = k0, by_feed and bool(self.copper.drawing.ports), alone or len(self.feeds.numbers) == 1
        if key not in self._driven:
            self._driven[key] = self._drive(*key)
        return self._driven[key]

    def _drive(self, k0: float, by_feed: bool, alone: bool) -> Driven:
        own = self.copper.around(k0)
        self.copper.listener.progress.doing("finding the far field")
        if not by_feed:
            return self._powered(own, k0, None).behind_lines(1.0)
        fed = self._fed(own, np.array([k0]))
        if alone:
            driven = self._powered(own, k0, complex(fed.amperes[0, 0]))
        else:
            ring = self.feeds.flows(
                fed.amperes[0], lambda number: self._unit_flows(self.in_order(number, own), k0)
            )
            driven = self._balanced(k0, ring)
        if len(self.copper.drawing.ports) > 1:
            return driven.behind_lines(1 - own.terminated_share(k0), power.OTHER_PORTS)
        return driven.behind_lines(float(fed.efficiency[0]))

    def _powered(self, solution: Solution, k0: float, amperes: complex | None) -> Driven:
        """One solution with these `amperes` into its port, or under its mode's drive if that is None."""
        if amperes is None:
            return self._balanced(k0, power.flows(solution, k0, solution.mode_currents(k0), 0.0))
        return self._balanced(k0, power.together([(amperes, self._unit_flows(solution, k0))]))

    def _balanced(self, k0: float, flows: Flows) -> Driven:
        if driven := power.driven(self.copper.drawing.ring.patches, k0, flows):
            return driven
        body = self.copper.finite_ground
        crowded = next(body.crowded_ends(), None) if body else None
        raise self.copper.listener.refusal(PowerUnbalanced(hertz(k0), crowded))

    def at_resonance(self) -> Driven:
        """The antenna's mode at its resonance, even if a probe does not excite it.

        A line always excites the mode, and what it and its network absorb belongs in the gain.
        """
        copper = self.copper
        by_feed = copper.peak.own or not copper.mode.solution.drives_mode or not copper.drawing.has_probe
        return self.driven(copper.peak.k0, by_feed)

    @property
    def budget_by_feed(self) -> bool:
        """Whether the parts of Q come from what the feed excites, with its probe's loss, and not from the
        mode's drive.
        """
        copper, peak = self.copper, self.copper.peak
        fed_mode = peak.own or (copper.alone and peak.share > FAINT) or not copper.mode.solution.drives_mode
        return fed_mode and bool(copper.drawing.ports)

    @cached_property
    def budget(self) -> PowerBudget:
        """The power budget at the resonance, as parts of 1 / Q. Any other ports take the rest of it."""
        k0 = self.copper.peak.k0
        kept = 1 - self.copper.around(k0).terminated_share(k0)
        return self._watts_at_resonance().totalling(kept / self.copper.mode.pole.quality_factor)

    def _watts_at_resonance(self) -> PowerBudget:
        return self.driven(self.copper.peak.k0, self.budget_by_feed, alone=True).budget

    def current_map(self, k0: float) -> CurrentMap:
        """The current on the copper's first copy, for 1 V at the connector or else at the mode's peak."""
        own = self.copper.around(k0)
        if not self.copper.drawing.ports:
            return own.sources.current_map(own.mode_currents(k0))
        solutions = (self.in_order(number, own) for number in self.feeds.numbers)
        first, *others = (
            solution.sources.current_map([amperes * part for part in solution.fed_currents(k0)])
            for solution, amperes in zip(solutions, self._fed(own, np.array([k0])).amperes[0], strict=True)
        )
        return first._replace(density=sum((other.density_in(first) for other in others), first.density))

    def order(self, number: int) -> FedOrder:
        """One of the orders that the `feeds` list, as a tolerance study interpolates it."""
        mode = self.copper.mode
        solution = self.in_order(number, mode.solution)
        shown = self.copper.rule.visible(
            mode.resonances if solution is mode.solution else solution.resonances
        )

        def impedance(k0: Reals) -> Complexes:
            ohms = np.empty(k0.size, complex)
            for own, inside in self.copper.serving(k0, searching=True):
                ohms[inside] = self.in_order(number, own).input_impedance(k0[inside])
            return ohms

        return FedOrder(
            impedance,
            lambda k0: self._unit_flows(self.in_order(number, self.copper.around(k0)), k0),
            lambda k0: self._unit_broadside(self.in_order(number, self.copper.around(k0)), k0),
            solution.one_port(),
            np.array([one.pole.wavenumber for one in shown if not one.shorted]),
            solution.sources.size,
        )
