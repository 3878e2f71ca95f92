"""A rectangle with a probe, whose moment matrix and losses are interpolated from nearly equal patches."""

import numpy as np

from helixcli.case import Case
from helixcli.models import endless
from helixcli.models.base import Losses, Radiator
from helixcli.models.fullwave import power
from helixcli.models.fullwave.discretisation import FEED
from helixcli.models.fullwave.model import FullWave
from helixcli.models.fullwave.power import Budget, Driven
from helixcli.models.fullwave.surrogates.sample import SurrogateSample, UnsuitedError
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.constants import ETA0, hertz
from helixcli.physics.cylinder import radiation
from helixcli.physics.moment import currents
from helixcli.physics.moment.interpolant import MatrixInterpolant, Span


class MatrixSurrogate(FullWave):
    """It can give a sample, or take a `known` one in place of the matrix's fill.

    A sample's tables are each sector's series of eq. E28, and on a body the part of it that radiates. Its
    figures are the span over the estimate of the mode's k0, and the errors in the power balance. Its losses
    are each part of 1 / Q over its material's own loss.
    """

    def __init__(self, case: Case, known: SurrogateSample | None = None) -> None:
        super().__init__(case)
        self._sample = known
        self._known: Budget | None = None
        if known is None:
            return
        assert isinstance(known.form.basis, tuple)
        (level, drive), span = known.form.basis, Span(*(known.figures[:2] * self._estimate).tolist())
        if not (mode_solution := self._solver.mode_from(span, level, known.tables())):
            raise UnsuitedError
        self._spans.mode_solution = mode_solution
        if self._peak.budget_drive == drive:
            radiated, guided, metal, *layers = (known.losses.clip(0) * self._materials()).tolist()
            by_layer = dict(zip(case.stack(), layers, strict=True))
            self._known = Budget(
                Losses(radiated, guided, metal, sum(layers)), by_layer, *known.figures[2:4].tolist()
            )

    def _materials(self) -> Reals:
        """What each part of the losses is proportional to."""
        cylinder = self._solver.layered(self._peak.k0)
        layers = cylinder.under + cylinder.over
        return np.array([1, 1, -layers[0].permeability.imag, *(-layer.permittivity.imag for layer in layers)])

    def sample(self) -> SurrogateSample:
        """This case's solution, as a sample to interpolate between."""
        interpolant, budget, materials = self._mode_solution[0].interpolant, self._budget, self._materials()
        tables, target = interpolant.series, self.case.target_frequency
        if interpolant.body_coupling:
            tables = [tables[0] + interpolant.radiated, interpolant.radiated]
        at_target = self._as_fed(target).budget if target else budget
        scales = [np.abs(own.diagonal(axis1=1, axis2=2)).sum(axis=0) ** -0.5 for own in interpolant.series]
        parts = np.array([*budget.parts[:3], *budget.layers.values()])
        return SurrogateSample.of(
            # A circular patch's losses are those of two modes in shares that change fast, so they are not
            # taken.
            (interpolant.level, None if self.case.circular else self._peak.budget_drive),
            (),
            tables,
            np.array([*np.divide(interpolant.span, self._estimate), *budget[2:], *at_target[2:]]),
            np.concatenate(
                [(own[0] * s * s[:, None]).ravel() for own, s in zip(tables, scales, strict=False)]
            ),
            parts / np.where(materials, materials, 1),
        )

    def _budget_at_peak(self) -> Budget:
        if self._known or not (self._sample and self._solver.body):
            return self._known or super()._budget_at_peak()
        # The far field at a new frequency would be a solve of the body. What is not absorbed is radiated.
        (k0, *_, drive), (imbalance, unaccounted) = self._peak, self._sample.figures[2:4].tolist()
        solution = self._mode_solution[0]
        solved = [solution.reduced.currents(k0, drive)]
        amperes = 1 / self._solver.discretisation.drive_per_ampere(k0) if drive == FEED else 0
        _, conductor, layers = power.input_powers(self._solver, solution.interpolant, k0, solved, amperes)
        accepted = ETA0 / 2 * float(solution.reduced.impedance(np.array([k0]))[0, drive].real)
        accepted += power.probe_watts(self._solver, k0, amperes)
        dielectric = sum(layers.values())
        radiated = accepted * (1 + unaccounted) - conductor - dielectric
        return Budget(Losses(radiated, 0.0, conductor, dielectric), layers, imbalance, unaccounted)

    def _powered(
        self, interpolant: MatrixInterpolant, k0: float, solved: list[Complexes], amperes: complex
    ) -> Driven:
        """The far field is solved. The power that it does not take is shared as at the resonance."""
        if self._sample is None or self.case.flat or not (self._known or interpolant.body_coupling):
            return super()._powered(interpolant, k0, solved, amperes)
        imbalance, unaccounted = self._sample.figures[4:].tolist()
        accepted = interpolant.accepted(k0, solved) + power.probe_watts(self._solver, k0, amperes)
        budget = self._budget.totalling(accepted * (1 + unaccounted))
        budget = budget._replace(imbalance=imbalance, unaccounted=unaccounted)
        if interpolant.body_coupling:
            surface, _ = interpolant.body_coupling.radiating(k0, solved[0])
            watts, highest = surface.power(), int(np.abs(surface.orders).max())
            efficiency = min(watts / self.case.count / sum(budget.parts), 1.0)
            return Driven(Radiator(hertz(k0), surface.far_field, highest, watts, efficiency), budget)
        source = currents.source(interpolant, k0, solved)
        radiated = budget.parts.radiation if k0 == self._peak.k0 else radiation.radiated_power(source)
        efficiency = min(radiated / sum(budget.parts), 1.0)
        return Driven(endless.radiator(source, hertz(k0), radiated, efficiency), budget)
