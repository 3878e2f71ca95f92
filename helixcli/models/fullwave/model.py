"""The moment method as a model: resonance, impedance, losses and radiation, for any copper."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from helixcli.case import Case
from helixcli.case.case import NO_FEED
from helixcli.errors import InputError
from helixcli.layout import drawings
from helixcli.models.base import Task
from helixcli.models.coating import skin_warnings
from helixcli.models.fullwave import caveats, refusals
from helixcli.models.fullwave.base import MomentModel
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.constants import hertz, wavenumber
from helixcli.physics.moment.interpolant import Span
from helixcli.progress import Progress
from helixcli.solver import checks, power
from helixcli.solver.copper import SolvedCopper
from helixcli.solver.driver import Driver
from helixcli.solver.findings import Caveat, Listener, NoLonePeak
from helixcli.solver.outputs import Phasing, Radiator, passive
from helixcli.solver.power import PowerBudget
from helixcli.solver.precision import Precision
from helixcli.solver.resonances import VISIBLE_PEAK
from helixcli.solver.ring_feeds import RingFeeds
from helixcli.solver.sources import CurrentMap


class FullWave(MomentModel):
    """The full-wave model of one case. It owns all that has been solved for that case."""

    def __init__(
        self,
        case: Case,
        progress: Progress | None = None,
        precision: Precision | None = None,
        sharing: SolvedCopper | None = None,
    ) -> None:
        """Draw the case. If `sharing` has solved the same copper, its solutions serve here too."""
        super().__init__(case, progress)
        solved = drawings.solved(case, self.drawing)
        if sharing and sharing.drawing == solved:
            self.copper = sharing
        else:
            listener = Listener(self.progress, partial(refusals.failure, case))
            self.copper = SolvedCopper(solved, precision or Precision(), listener)
        # The lines of a whole board are solved as copper, and leave no circuit.
        self.feeds = RingFeeds(solved if case.whole else self.drawing)
        self.driver = Driver(self.copper, self.feeds, self.broadside_phi)
        basis = self.copper.basis
        self.names_modes, self.agreement = self.copper.rule.names_mode, basis.agreement
        self.moves_probe, self.changes_by_steps = basis.moves_probe, basis.changes_by_steps

    def with_network(self, case: Case) -> "FullWave":
        return type(self)(case, self.progress, sharing=self.copper)

    @property
    def peaks(self) -> bool:
        return self.copper.peak.own

    @property
    def resonance(self) -> float:
        return hertz(self.copper.peak.k0)

    @property
    def quality_factor(self) -> float:
        return self.copper.mode.pole.quality_factor

    @property
    def budget(self) -> PowerBudget:
        return self.driver.budget

    @property
    def numerical_error(self) -> float:
        return self.copper.mode.solution.error

    def error_at(self, frequency: float) -> float:
        """The estimated relative error of any resonance near this frequency. There need not be one."""
        return self.copper.around(wavenumber(frequency)).error

    def impedance(self, frequencies: Reals) -> Complexes:
        self.case.need_feed()
        return self.driver.impedance(wavenumber(frequencies))

    def nearby_impedance(self, frequencies: Reals) -> Complexes:
        return self.driver.impedance(wavenumber(frequencies), searching=True)

    def port_impedances(self, frequencies: Reals, order: int, driven: Collection[int]) -> Complexes:
        self.case.need_feed()
        return self.driver.port_impedances(wavenumber(frequencies), order, driven)

    def phasing(self, frequencies: Reals) -> Phasing | None:
        return self.driver.phasing(wavenumber(frequencies))

    def solved_span(self) -> tuple[float, float]:
        own = self.copper.mode.solution.span
        home = self.copper.rule.home or own
        return Span(min(own.low, home.low), max(own.high, home.high)).inner_frequencies()

    def poles(self) -> Complexes:
        mode, home = self.copper.mode, self.copper.rule.home
        resonances = mode.resonances
        if home and home != mode.solution.span:
            resonances = [*self.copper.over(home).resonances, *resonances]
        seen = (one.pole.wavenumber for one in resonances if one.peak > VISIBLE_PEAK)
        return np.array([complex(hertz(k0.real), hertz(k0.imag)) for k0 in seen], complex)

    def other_resonances(self) -> list[float]:
        mode = self.copper.mode
        alike = (one.pole.wavenumber for one in mode.others if one.shorted == mode.resonance.shorted)
        return [hertz(k0.real) for k0 in sorted(alike, key=lambda k0: abs(k0 - mode.pole.wavenumber))]

    def feed_ranges(self) -> dict[str, tuple[float, float]]:
        if not self.drawing.patch:
            raise InputError(NO_FEED)
        return self.drawing.patch.feed_ranges()

    def impedance_at(self, frequency: float, across: Reals, along: Reals) -> Complexes:
        if not self.drawing.patch:
            raise InputError(NO_FEED)
        k0 = wavenumber(frequency)
        if self.moves_probe:
            solution = self.copper.around(k0)
            assert solution.moving_probe
            return passive(solution.moving_probe.impedances(k0, across, along, solution.coupling))
        impedance = np.empty(across.size, complex)
        # Moving this feed changes the copper, so each position is a new solve.
        positions = self.progress.each("position", zip(across.tolist(), along.tolist(), strict=True))
        for index, (x, y) in enumerate(positions):
            moved = type(self)(replace(self.case, feed_across=x, feed_along=y), self.progress)
            impedance[index] = moved.impedance(np.array([frequency]))[0]
        return impedance

    def broadside(self, frequency: float) -> Complexes:
        return self.driver.broadside(wavenumber(frequency))

    def broadside_fed_at(self, frequency: float, across: float, along: float) -> Complexes:
        """The far field (E_theta, E_phi) at broadside with the probe elsewhere, for a model that
        `moves_probe`.
        """
        solution = self.copper.around(k0 := wavenumber(frequency))
        assert solution.moving_probe
        return power.towards(solution.moving_probe.radiation(k0, across, along, solution.coupling), 0.0)

    def _wavenumber(self, frequency: float | None) -> float:
        """The k0 of a frequency, or of the resonance if none is given."""
        return wavenumber(frequency) if frequency else self.copper.peak.k0

    def radiator(self, frequency: float | None = None) -> Radiator:
        return self.driver.driven(self._wavenumber(frequency)).radiator

    def mode_radiator(self) -> Radiator:
        return self.driver.at_resonance().radiator

    def current_map(self, frequency: float | None = None) -> CurrentMap:
        """The current on the copper for 1 V, at a frequency in Hz or else at the resonance."""
        return self.driver.current_map(self._wavenumber(frequency))

    def warnings(self, task: Task, frequencies: Reals | None = None) -> Iterator[str]:
        case, copper, rule = self.case, self.copper, self.copper.rule
        k0 = np.array([copper.peak.k0]) if frequencies is None else wavenumber(frequencies)
        yield from copper.drawing.notes
        yield from super().warnings(task, frequencies)
        yield from caveats.of_network(case, task)
        if task is Task.REPORT:
            yield from caveats.of_small_board(case, self.drawing, self.resonance)
        if task is not Task.IMPEDANCE:
            own = case.target_frequency if task is Task.REPORT else None
            frequency = own or (self.resonance if frequencies is None else float(frequencies[0]))
            if phasing := self.phasing(np.array([frequency])):
                yield from caveats.of_phasing(case, frequency, phasing)
        if rule.centre and not case.whole:
            yield from caveats.of_line(self.drawing, rule.centre)
        for caveat in (*checks.of_solutions(self.driver, k0), *self._power_caveats(task, k0)):
            yield from caveats.worded(case, task, caveat)
        if not rule.names_mode or checks.about_mode(copper, k0):
            frequency = self.resonance if rule.names_mode else hertz(float(np.median(k0)))
            yield from caveats.of_thickness(self.thickness_at(frequency))
            yield from skin_warnings(case, frequency)
            for caveat in self._resonance_caveats(task, k0):
                yield from caveats.worded(case, task, caveat)

    def _power_caveats(self, task: Task, k0: Reals) -> Iterator[Caveat]:
        """The caveats on the power balances that a task's results come from."""
        if task is Task.IMPEDANCE:
            return checks.of_covers(self.driver)
        if task is not Task.REPORT:
            return checks.of_balance(self.driver.driven(float(k0[0])).budget.doubt)
        target = self.case.target_frequency
        beam = self.driver.driven(wavenumber(target)) if target else self.driver.at_resonance()
        return checks.of_balance(max(self.budget.doubt, beam.budget.doubt))

    def _resonance_caveats(self, task: Task, k0: Reals) -> Iterator[Caveat]:
        """The caveats on which resonance is given. Those of a circular antenna are meant to lie together."""
        if self.names_modes:
            if not self.case.circular:
                yield from checks.of_named_mode(self.copper)
        elif task is not Task.IMPEDANCE:
            if task is Task.REPORT and not self.peaks:
                yield NoLonePeak()
            yield from checks.of_target(self.copper, None if task is Task.REPORT else k0)
