"""The moment method as a model: resonance, impedance, losses and radiation."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from helixcli.case import Case
from helixcli.errors import ComputationError, InputError
from helixcli.models import media
from helixcli.models.base import Phasing, Progress, Radiator, Task
from helixcli.models.coating import skin_warnings
from helixcli.models.fullwave import caveats, power
from helixcli.models.fullwave.discretisation import FEED, MODE, RectangleDiscretisation
from helixcli.models.fullwave.moment_model import OWN_PEAK, FedOrder, MomentModel, passive, resistance_peak
from helixcli.models.fullwave.orders import Orders
from helixcli.models.fullwave.power import Budget, Driven
from helixcli.models.fullwave.solver import VISIBLE_PEAK, Solution, Solver
from helixcli.models.fullwave.spans import Serving, Spans
from helixcli.physics.arrays import Complexes, Reals, blocks
from helixcli.physics.cavity.modes import Cavity
from helixcli.physics.constants import C0, ETA0, hertz, wavenumber
from helixcli.physics.moment import currents
from helixcli.physics.moment.interpolant import MatrixInterpolant
from helixcli.physics.moment.poles import Pole

ESTIMATE = 0.98  # of the cavity formula's resonance, which is about 2 % high
APART = 8.0  # half widths of a resonance, beyond which another makes no second peak in it
RESONANT_COVER = 1.5  # radians through the covers, beyond which their own waves can defeat the solver


class _Peak(NamedTuple):
    """The resonance: the peak of the feed's resistance, or the pole's k0 if the mode makes no peak."""

    k0: float
    share: float  # the mode's part of the feed's resistance there
    drive: int  # FEED if the feed's resistance peaks for this mode alone, else MODE
    budget_drive: int  # FEED if the parts of Q come from what the feed excites, its probe's loss included


class FullWave(MomentModel):
    """The full-wave model of one case: a Galerkin moment method in the spectral domain."""

    def __init__(self, case: Case, progress: Progress | None = None, level: int = 0) -> None:
        super().__init__(case, progress)
        self._solver = Solver(case, self.progress, level)
        self.drawing = self._solver.drawing
        self._estimate = ESTIMATE * wavenumber(self.cavity.resonance(case.mode))
        self._driven: dict[tuple[float, int, bool], Driven] = {}
        self._spans = Spans(self._solver, self._estimate)
        self._orders = Orders(self._solver, self.progress, level)
        self.feeds = self._orders.feeds

    def order(self, number: int) -> FedOrder:
        own = self._orders.solved(number, self._mode_solution[0])
        poles = np.array([pole.wavenumber for pole in own.solver.visible(own.solution.poles)])
        size = sum(sector.direction.size for sector in own.solution.interpolant.basis.sectors)
        return FedOrder(own.impedance, own.flows, own.broadside, own.solution.reduced, poles, size)

    def sketch(self, frequency: float) -> None:
        if found := self._solver.sketch(self._estimate, wavenumber(frequency)):
            self._spans.mode_solution = found

    def with_network(self, case: Case) -> "FullWave":
        joined = type(self)(case, self.progress)
        joined._spans.mode_solution = self._mode_solution
        return joined

    @cached_property
    def cavity(self) -> Cavity:
        case = self.case
        return media.cavity(case.radius, case, case.length, case.width, self.vacuum)

    @property
    def _mode_solution(self) -> tuple[Solution, Pole]:
        return self._spans.mode_solution

    @property
    def _own_drive(self) -> int:
        return MODE if self.case.feed_along is None else FEED

    @cached_property
    def _peak(self) -> _Peak:
        solution, pole = self._mode_solution
        if self.case.feed_along is None:
            return _Peak(pole.wavenumber.real, 1.0, MODE, MODE)
        span, reduced = solution.interpolant.span, solution.reduced
        others = (other.wavenumber for other in self._solver.visible(solution.poles) if other is not pole)
        alone = all(abs(other - pole.wavenumber) > APART * pole.wavenumber.imag for other in others)
        peak, share = resistance_peak(
            pole, FEED, span, lambda k0: reduced.impedance(k0)[:, FEED], alone and bool(self._solver.body)
        )
        if peak is None or abs(share - 1) > OWN_PEAK:
            return _Peak(pole.wavenumber.real, share, MODE, FEED if alone and share > caveats.FAINT else MODE)
        return _Peak(peak, share, FEED, FEED)

    @property
    def peaks(self) -> bool:
        return self._peak.drive == FEED

    @property
    def resonance(self) -> float:
        return hertz(self._peak.k0)

    @property
    def quality_factor(self) -> float:
        return self._mode_solution[1].quality_factor

    @cached_property
    def _budget(self) -> Budget:
        """The power budget at the resonance, scaled so that its parts sum to 1 / Q."""
        return self._budget_at_peak().totalling(1 / self.quality_factor)

    def _budget_at_peak(self) -> Budget:
        return self._drive(self._peak.k0, self._peak.budget_drive, alone=True).budget

    @property
    def numerical_error(self) -> float:
        return self._mode_solution[0].error

    def impedance(self, frequencies: Reals) -> Complexes:
        self.case.feed()
        return self._swept(frequencies, self._spans.covering)

    def nearby_impedance(self, frequencies: Reals) -> Complexes:
        return self._swept(frequencies, self._spans.flanking)

    def _swept(self, frequencies: Reals, serving: Callable[[Reals], Serving]) -> Complexes:
        """The input impedance in ohms. `serving` chooses the solution that is used at each k0."""
        k0 = frequencies * (2 * math.pi / C0)
        self._solver.check_sweep(k0)
        impedance = np.empty(k0.size, complex)
        for solution, inside in serving(k0):
            impedance[inside] = self._ohms(solution, k0[inside])
        return passive(impedance)

    def solved_span(self) -> tuple[float, float]:
        return self._mode_solution[0].interpolant.span.inner_frequencies()

    def poles(self) -> Complexes:
        least = VISIBLE_PEAK * self.case.reference() / ETA0
        poles = self._mode_solution[0].poles
        seen = [pole.wavenumber for pole in poles if abs(pole.residues[-1]) > least * pole.wavenumber.imag]
        return np.array([k0 * C0 / math.tau for k0 in seen], complex)

    def _ohms(self, solution: Solution, k0: Reals) -> Complexes:
        impedance = np.empty(k0.size, complex)
        for part in blocks(k0.size, 20 + len(self._orders.numbers) ** 2):
            self.progress("sweeping", part.start, k0.size)
            impedance[part] = self._orders.fed(solution, k0[part]).impedance
        return impedance

    def phasing(self, frequencies: Reals) -> Phasing | None:
        if len(self._orders.numbers) == 1:
            return None
        k0, figures = frequencies * (2 * math.pi / C0), np.empty((3, frequencies.size))
        for solution, inside in self._spans.covering(k0):
            figures[:, inside] = self._orders.phasing(solution, k0[inside])
        return Phasing(*figures)

    def impedance_at(self, frequency: float, across: Reals, along: Reals) -> Complexes:
        k0, discretisation = wavenumber(frequency), self._solver.discretisation
        if isinstance(discretisation, RectangleDiscretisation):
            return passive(discretisation.ohms_at(self._spans.around(k0).interpolant, k0, across, along))
        impedance = np.empty(across.size, complex)
        for index, (x, y) in enumerate(zip(across.tolist(), along.tolist(), strict=True)):
            # Moving this feed changes the copper, so each position is a new solve.
            self.progress("moving the feed", index, across.size)
            moved = type(self)(replace(self.case, feed_across=x, feed_along=y))
            impedance[index] = moved.impedance(np.array([frequency]))[0]
        return impedance

    def broadside(self, frequency: float, probe: tuple[float, float] | None = None) -> Complexes:
        """The far field (E_theta, E_phi) at broadside. `probe` is an (across, along) to feed at instead."""
        if len(self._orders.numbers) > 1 or not (probe or self.case.fed):
            return super().broadside(frequency)
        k0, discretisation = wavenumber(frequency), self._solver.discretisation
        solution = self._spans.around(k0)
        if not (probe and isinstance(discretisation, RectangleDiscretisation)):
            return self._orders.solved(self._orders.numbers[0], solution).broadside(k0)
        ports = discretisation.ports_at(solution.interpolant, *probe)
        return power.broadside(solution.interpolant, k0, solution.interpolant.currents(k0, ports))

    def feed_ranges(self) -> dict[str, tuple[float, float]]:
        return self.drawing.patch.feed_ranges()

    def surface_current(self, across: Reals, along: Reals) -> Complexes:
        """The current density in A/m for 1 V, at the target frequency or else the resonance.

        The grid is in metres from the patch's centre. The shape is (2, across, along), with the component
        across the patch first.
        """
        k0 = wavenumber(self.case.target_frequency) if self.case.target_frequency else self._peak.k0
        case, solution = self.case, self._spans.around(k0)
        if self._own_drive == MODE:
            parts = [(case.order, solution.interpolant, self._mode_currents(solution, k0))]
        else:
            amperes, parts = self._orders.fed(solution, np.array([k0])).amperes[0], []
            for number, current in zip(self._orders.numbers, amperes, strict=True):
                order = self._orders.solved(number, solution)
                parts.append((number, order.solution.interpolant, order.currents(k0, current)))
        densities = (
            np.exp(2j * math.pi * number * copy / case.count)
            * currents.on_copper(interpolant, solved, across + copy * self.drawing.patch.width, along)
            for number, interpolant, solved in parts
            for copy in self.drawing.patch.overlapping
        )
        return sum(densities, np.zeros((), complex))

    def _as_fed(self, frequency: float | None) -> Driven:
        k0 = wavenumber(frequency) if frequency else self._peak.k0
        return self._drive(k0, self._own_drive)

    def radiator(self, frequency: float | None = None) -> Radiator:
        return self._as_fed(frequency).radiator

    def mode_radiator(self) -> Radiator:
        # A line always excites the mode, and what it and its network absorb belongs in the gain.
        return self._drive(self._peak.k0, FEED if self.case.line_width else self._peak.drive).radiator

    def _mode_currents(self, solution: Solution, k0: float) -> list[Complexes]:
        """Each sector's coefficients in amperes under the MODE drive, for 1 V at the mode's peak.

        The field is along +rho, as in the cavity model, so the patch is negative there.
        """
        impedance = solution.reduced.impedance(np.array([k0]))[0, MODE]
        amperes = -1 / (ETA0 * impedance * math.sqrt(2) ** np.count_nonzero(self.case.mode))
        return solution.interpolant.currents(k0, [amperes * sector[MODE] for sector in solution.drives])

    def _drive(self, k0: float, drive: int, alone: bool = False) -> Driven:
        """The far field and the power budget for 1 V at the connector (FEED) or the mode's peak (MODE).

        If `alone` is set, only the case's own order of phase is fed.
        """
        alone = alone or len(self._orders.numbers) == 1
        if (k0, drive, alone) not in self._driven:
            solution = self._spans.around(k0)
            self.progress("radiating", 0, 1)
            if drive == MODE:
                driven = self._powered(
                    solution.interpolant, k0, self._mode_currents(solution, k0), 0
                ).behind_lines(1.0)
            else:
                fed = self._orders.fed(solution, np.array([k0]))
                if alone:
                    own = self._orders.solved(self._orders.numbers[0], solution)
                    amperes = fed.amperes[0, 0]
                    driven = self._powered(solution.interpolant, k0, own.currents(k0, amperes), amperes)
                else:
                    driven = power.driven(
                        self.case, self._solver.body, k0, self._orders.flows(solution, k0, fed.amperes[0])
                    )
                driven = driven.behind_lines(float(fed.efficiency[0]))
            self._driven[k0, drive, alone] = driven
        return self._driven[k0, drive, alone]

    def _powered(
        self, interpolant: MatrixInterpolant, k0: float, solved: list[Complexes], amperes: complex
    ) -> Driven:
        return power.driven(
            self.case, self._solver.body, k0, power.flows(self._solver, interpolant, k0, solved, amperes)
        )

    def _about_mode(self, frequencies: Reals | None) -> bool:
        """Whether results at these frequencies, or at the resonance, are near a distinct mode."""
        if frequencies is None:
            return True
        try:
            return (
                self._spans.near(*(2 * math.pi / C0) * np.array([frequencies.min(), frequencies.max()]))
                and self._peak.k0 > 0
            )
        except (InputError, ComputationError):
            return False

    def warnings(self, task: Task, frequencies: Reals | None = None) -> Iterator[str]:
        case = self.case
        yield from super().warnings(task, frequencies)
        k0 = np.array([self._peak.k0]) if frequencies is None else frequencies * (2 * math.pi / C0)
        solutions = [solution for solution, _ in self._spans.covering(k0)]
        if case.feed_along is not None:
            solutions = [each for solution in solutions for each in self._orders.solutions(solution)]
        imbalance, radiator = 0.0, None
        if task is Task.REPORT:
            target = case.target_frequency
            radiator = self.radiator(target) if target else self.mode_radiator()
            imbalance = max(self._budget.doubt, self._as_fed(target).budget.doubt if target else 0.0)
        elif task is not Task.IMPEDANCE:
            radiator, budget = self._as_fed(None if frequencies is None else float(frequencies[0]))
            imbalance = budget.doubt
        elif self._estimate * sum(c.thickness * c.permittivity**0.5 for c in case.covers) > RESONANT_COVER:
            try:
                imbalance = self.imbalance
            except ComputationError:
                yield "the cover is thick enough to resonate itself, and this impedance fails its checks"
        if self._solver.body:
            yield from self._solver.body.warnings(self._estimate)
        yield from caveats.of_network(case, task)
        if radiator and (phasing := self.phasing(np.array([radiator.frequency]))):
            yield from caveats.of_phasing(case, radiator.frequency, phasing)
        yield from caveats.of_line(case, self._estimate)
        yield from caveats.of_solutions(case, solutions, imbalance)
        yield from caveats.of_probe(self.drawing, task, self._estimate * self.cavity.permittivity**0.5)
        if self._about_mode(frequencies):
            yield from caveats.of_thickness(self.electrical_thickness)
            yield from skin_warnings(self.case, self.resonance)
            if not case.circular:  # or else two modes are meant to lie together
                yield from caveats.of_mixing(case, *self._mode_solution)
                if case.feed_along is not None and self._peak.drive == MODE:
                    yield caveats.of_missing_peak(case, task, self._peak.share)
