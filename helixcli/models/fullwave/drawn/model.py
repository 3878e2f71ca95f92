"""A drawing as a model: the resonance that its port sees, its ports' impedances, its losses and its
radiation.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from helixcli import models
from helixcli.case import Case
from helixcli.case.case import NO_FEED
from helixcli.errors import ComputationError, InputError
from helixcli.models.base import HALF_SPAN, Progress, Radiator, Task, finite
from helixcli.models.coating import skin_warnings
from helixcli.models.fullwave import caveats, power
from helixcli.models.fullwave.drawn import choice, solver, unseen
from helixcli.models.fullwave.drawn.solution import Solution
from helixcli.models.fullwave.drawn.spans import DrawnSpans
from helixcli.models.fullwave.moment_model import FedOrder, MomentModel, passive
from helixcli.models.fullwave.power import Absorbed, Budget, Driven
from helixcli.models.fullwave.ring_feeds import RingFeeds
from helixcli.models.fullwave.solver import SEARCH_STEP
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.constants import C0, hertz, wavenumber
from helixcli.physics.moment.interpolant import Span
from helixcli.physics.moment.poles import Pole
from helixcli.physics.triangles import sources
from helixcli.physics.triangles.mesh import Mesh
from helixcli.spelling import either
from helixcli.units import show_frequency, show_length

WIDEST_LINE = 2.0  # radians across a line, beyond which its second mode is near
FAR_FROM_TARGET = 0.08  # relative; a resonance further off than this is hardly the one that was meant
_SWEEP = "impfrq with --start and --stop", "impedance(case, frequencies)"


class DrawnModel(MomentModel):
    """The full-wave model of a drawing. One port is driven, and the others end in the reference impedance."""

    def __init__(
        self, case: Case, progress: Progress | None = None, scale: float = 1.0, drawn: Case | None = None
    ) -> None:
        """A `scale` below 1 makes every mesh finer. `drawn` is the copper of a case that is no drawing."""
        super().__init__(case, progress)
        self._drawn = drawn or case
        self.drawing = models.freeform(self._drawn)
        self._body = solver.body_of(self._drawn, self.drawing, self.progress)
        self._spans = DrawnSpans(self._drawn, self.drawing, self.progress, scale)
        self.feeds = RingFeeds(case, None)
        self._driven: dict[float, Driven] = {}
        self._doubts: list[float] = []  # of each power balance so far

    def sketch(self, frequency: float) -> None:
        self._spans.checked = False

    def mesh_as(self, nominal: "DrawnModel") -> None:
        """Solve on a nearly equal antenna's meshes, stretched to this copper. Ask before any solve."""
        self._spans.nominal = nominal._drawn, nominal.drawing

    def _matrices(self, frequencies: Reals, searching: bool = False) -> Complexes:
        k0, ports = frequencies * (2 * math.pi / C0), len(self.drawing.own_ports)
        if self._body:
            self._body.check(Span(k0.max() / HALF_SPAN, k0.max() * HALF_SPAN), k0)
        matrices = np.empty((k0.size, ports, ports), complex)
        for solution, inside in self._spans.serving(k0, searching):
            matrices[inside] = solution.impedances(k0[inside])
        return finite(matrices)

    def port_impedances(self, frequencies: Reals) -> Complexes:
        return self._matrices(frequencies)

    def _amperes(self, matrices: Complexes) -> Complexes:
        """The current into each port for 1 V at the driven one, shape (..., ports)."""
        driven = np.arange(matrices.shape[-1]) == self.case.port - 1
        currents: Complexes = np.linalg.inv(matrices + self.case.reference() * np.diag(~driven)) @ driven
        return currents

    def at_port(self, frequencies: Reals, searching: bool = False) -> Complexes:
        """The driven port's impedance in ohms. If `searching`, it is for one of many calls."""
        return passive(1 / self._amperes(self._matrices(frequencies, searching))[:, self.case.port - 1])

    def impedance(self, frequencies: Reals) -> Complexes:
        return self.at_port(frequencies)

    def nearby_impedance(self, frequencies: Reals) -> Complexes:
        return self.at_port(frequencies, True)

    @cached_property
    def _mode(self) -> tuple[Solution, choice.Resonance]:
        if not self._drawn.target_frequency:
            raise InputError(
                "a drawing needs target.frequency, near which its resonance is sought",
                f"{either(*_SWEEP)} does without",
            )
        target = wavenumber(self._drawn.target_frequency)
        for centre in (target, target / SEARCH_STEP, target * SEARCH_STEP):
            found = choice.most_prominent((solution := self._spans.about(centre)).resonances, target)
            if found and not solution.holds(k0 := found.pole.wavenumber):
                found = choice.most_prominent((solution := self._spans.about(k0.real)).resonances, k0.real)
            if found:
                pole = (
                    solution.one_port(found.shorted, True).moved(found.pole) if solution.body else found.pole
                )
                if pole and pole.wavenumber.imag > 0:
                    return solution, found._replace(pole=pole)
        if hidden := self._unseen_resonance:
            raise ComputationError(unseen.warning(self.case, hidden))
        low, high = (show_frequency(hertz(target) * (SEARCH_STEP * HALF_SPAN) ** sign, 3) for sign in (-1, 1))
        raise ComputationError(
            f"no distinct resonance was found at port {self.case.port} from {low} to {high}",
            f"change target.frequency, or see the impedance by {either(*_SWEEP)}",
        )

    @cached_property
    def _peak(self) -> tuple[float, bool]:
        """The resonance's k0, and whether it stands alone in the port's impedance."""
        solution, (pole, shorted, _) = self._mode
        if shorted:
            return pole.wavenumber.real, True
        column = self.case.port - 1
        return choice.peak(
            pole, solution.span, lambda k0: 1 / self._amperes(solution.impedances(k0))[:, column]
        )

    def mode_pair(self) -> list[tuple[Pole, Pole]]:
        solution, target = self._mode[0], wavenumber(self.case.target_frequency or 0)
        if not math.isclose(math.sqrt(solution.span.low * solution.span.high), target):
            return []
        endless = choice.mode_pair(solution.resonances, target)
        moved = map(solution.one_port(False, True).moved, endless) if solution.body else endless
        pairs = [(one, other) for one, other in zip(endless, moved, strict=True) if other]
        return pairs if len(pairs) == 2 else []

    @property
    def peaks(self) -> bool:
        return self._peak[1]

    @property
    def resonance(self) -> float:
        return hertz(self._peak[0])

    @property
    def quality_factor(self) -> float:
        return self._mode[1].pole.quality_factor

    @property
    def numerical_error(self) -> float:
        return self._mode[0].error

    def error_at(self, frequency: float) -> float:
        """The estimated relative error of any resonance near this frequency. There need not be one."""
        return self._spans.around(wavenumber(frequency)).error

    def other_resonances(self) -> list[float]:
        solution, own = self._mode
        alike = (one.pole.wavenumber for one in solution.resonances if one.shorted == own.shorted)
        return [hertz(k0.real) for k0 in sorted(alike, key=lambda k0: abs(k0 - own.pole.wavenumber))[1:]]

    @property
    def _at_target(self) -> Solution:
        return self._spans.about(wavenumber(self._drawn.target_frequency or 0))

    def solved_span(self) -> tuple[float, float]:
        own, other = self._mode[0].span, self._at_target.span
        return Span(min(own.low, other.low), max(own.high, other.high)).inner_frequencies()

    def poles(self) -> Complexes:
        solutions = dict.fromkeys([self._at_target, self._mode[0]])
        seen = [one.pole.wavenumber for solution in solutions for one in solution.resonances]
        return np.array([k0 * C0 / math.tau for k0 in seen], complex)

    @cached_property
    def _unseen_resonance(self) -> unseen.UnseenResonance | None:
        """A mode near the target that the port does not drive, if it drives none that is nearly as near."""
        target, solution = self._drawn.target_frequency or 0.0, self._at_target
        seen = [hertz(1.0) * one.pole.wavenumber for one in solution.resonances]
        if any(abs(pole.real - target) < max(FAR_FROM_TARGET * target, 2 * pole.imag) for pole in seen):
            return None
        reach = min((abs(pole.real - target) / 2 for pole in seen), default=math.inf)
        nearest = min(unseen.modes(solution), key=lambda mode: abs(mode.frequency - target), default=None)
        return nearest if nearest and abs(nearest.frequency - target) < reach else None

    @cached_property
    def broadside_phi(self) -> float:
        return self.drawing.broadside_phi(self.case.port) if self.case.drawn else 0.0

    @cached_property
    def _budget(self) -> Budget:
        """The power budget at the resonance, as parts of 1 / Q. The other ports take the rest of it."""
        radiator, budget = self._drive(self._peak[0])
        return budget.totalling((1 - radiator.lost.get("other ports", 0.0)) / self.quality_factor)

    def _fed(self, k0: float) -> tuple[Solution, Complexes, Complexes]:
        """The solution at a k0, and for 1 V the currents in its ports and its functions' coefficients."""
        solution = self._spans.around(k0)
        amperes = self._amperes(solution.impedances(np.array([k0])))[0]
        return solution, amperes, solution.coefficients(k0, amperes)

    def _radiation(self, solution: Solution, k0: float, coefficients: Complexes) -> power.Radiation:
        if solution.coupling:
            return solution.coupling.radiating(k0, np.tile(coefficients, 3))
        return sources.source(solution.operator, k0, solution.vectors @ coefficients)

    def flows(self, k0: float) -> tuple[power.Flows, float]:
        """The far field and the powers for 1 V, and the share of the accepted power that other ports take."""
        solution, amperes, coefficients = self._fed(k0)
        self.progress("radiating", 0, 1)
        given = float(amperes[self.case.port - 1].real) / 2
        loads = self.case.reference() / 2 * float(np.sum(np.abs(np.delete(amperes, self.case.port - 1)) ** 2))
        taken, conductor, layers = solution.operator.powers(k0, solution.vectors @ coefficients)
        kept = 1 - solution.stub_watts(k0, coefficients) / (conductor + sum(layers) or math.inf)
        by_layer = {name: kept * part for name, part in zip(self.case.stack(), layers, strict=True)}
        absorbed = Absorbed(taken, given - loads, kept * conductor, by_layer)
        source = self._radiation(solution, k0, coefficients)
        return power.of_radiation(source, absorbed, self._drawn.count), loads / given

    def _drive(self, k0: float) -> Driven:
        if k0 not in self._driven:
            flows, elsewhere = self.flows(k0)
            name = "other ports" if len(self.drawing.own_ports) > 1 else "feed lines"
            self._driven[k0] = power.driven(self._drawn, self._body, k0, flows).behind_lines(
                1 - elsewhere, name
            )
            self._doubts.append(self._driven[k0].budget.doubt)
        return self._driven[k0]

    def order(self, number: int) -> FedOrder:
        solution = self._mode[0]

        def ohms(k0: Reals) -> Complexes:
            return self.at_port(k0 * hertz(1.0), True)

        return FedOrder(
            ohms,
            lambda k0: power.together([(ohms(np.array([k0]))[0], self.flows(k0)[0])]),
            lambda k0: ohms(np.array([k0])) * DrawnModel.broadside(self, hertz(k0)),
            solution.one_port(False, True),
            np.array([one.pole.wavenumber for one in solution.resonances if not one.shorted]),
            solution.operator.functions.count,
        )

    def radiator(self, frequency: float | None = None) -> Radiator:
        return self._drive(wavenumber(frequency) if frequency else self._peak[0]).radiator

    def broadside(self, frequency: float) -> Complexes:
        solution, _, coefficients = self._fed(k0 := wavenumber(frequency))
        return power.towards_broadside(self._radiation(solution, k0, coefficients), self.broadside_phi)

    def surface_current(self, frequency: float) -> tuple[Mesh, Complexes]:
        """The mesh, and the current on each of its triangles in A/m for 1 V, shape (2, triangles)."""
        solution, _, coefficients = self._fed(wavenumber(frequency))
        functions = solution.operator.functions
        return functions.mesh, functions.density(solution.vectors @ coefficients)

    def impedance_at(self, frequency: float, across: Reals, along: Reals) -> Complexes:
        raise InputError(NO_FEED)

    def warnings(self, task: Task, frequencies: Reals | None = None) -> Iterator[str]:
        yield from self.drawing.notes
        yield from super().warnings(task, frequencies)
        k0 = np.array([self._peak[0]]) if frequencies is None else frequencies * (2 * math.pi / C0)
        solutions, middle = [solution for solution, _ in self._spans.serving(k0)], float(np.median(k0))
        imbalance = max(self._doubts, default=0.0)
        error, ripple = max(one.error for one in solutions), max(one.ripple for one in solutions)
        yield from caveats.of_errors(self.case, error * (error > solver.TOLERANCE), ripple, imbalance)
        for number in solutions[0].cramped:
            yield (
                f"there is under a quarter wave of room beyond the line's end at port {number}, so the "
                f"end itself radiates; against an endless line, that can lower the resistance and Q by up "
                f"to a tenth"
            )
        if self._body:
            yield from self._body.warnings(middle)
        index = solutions[0].operator.cylinder.equivalent.refractive_index
        for number, port in enumerate(self.drawing.own_ports, 1):
            if port.kind == "line" and port.width * middle * index > WIDEST_LINE:
                yield (
                    f"the line at port {number} is {show_length(port.width)} wide, too wide for one mode, so "
                    f"its impedance is rough"
                )
        if self.drawing.pins or self.drawing.own_shorts:
            yield from caveats.of_probe_length(self.drawing, middle * index)
        yield from caveats.of_thickness(self.thickness_at(hertz(middle)))
        yield from skin_warnings(self.case, hertz(middle))
        if task is Task.REPORT:
            yield from choice.warnings(self.case, self.peaks)
        at_target = task is not Task.IMPEDANCE and self._drawn.target_frequency
        if at_target and (task is Task.REPORT or self._at_target in solutions) and self._unseen_resonance:
            yield unseen.warning(self.case, self._unseen_resonance)
