"""An antenna with a moving probe, whose moment matrix and losses are interpolated from nearly equal patches.

Such an antenna's report looks for the best place for its probe, which takes the whole matrix. A sample's
tables are each sector's series of eq. E28, and on a body the part of it that radiates. Its figures are the
span over the estimate of the mode's k0, and the errors in the power balance. Its losses are each part of 1 /
Q over its material's own loss.
"""

from collections.abc import Iterator

import numpy as np

from helixcli.case import Case
from helixcli.models import endless
from helixcli.models.fullwave.model import FullWave
from helixcli.models.fullwave.surrogates.sample import SurrogateSample, UnsuitedError
from helixcli.physics.arrays import Reals
from helixcli.physics.constants import hertz, wavenumber
from helixcli.physics.cylinder import radiation
from helixcli.physics.cylinder.plane import PlanarSource
from helixcli.physics.moment.interpolant import Span
from helixcli.solver import power, refinement
from helixcli.solver.bases.base import INTERPOLATION_TOLERANCE
from helixcli.solver.copper import SolvedCopper
from helixcli.solver.driver import Driver
from helixcli.solver.outputs import Losses, Radiator
from helixcli.solver.power import Driven, PowerBudget
from helixcli.solver.resonances import Candidate, estimated_wavenumber
from helixcli.solver.solution import Solution
from helixcli.solver.sources import Currents


def _materials(copper: SolvedCopper) -> Reals:
    """What each part of the losses is proportional to."""
    drawing = copper.drawing
    assert drawing.patch
    cylinder = drawing.section.lossy(drawing.patch.across_current(drawing.girth), hertz(copper.peak.k0))
    layers = cylinder.under + cylinder.over
    return np.array([1, 1, -layers[0].permeability.imag, *(-layer.permittivity.imag for layer in layers)])


def sample(model: FullWave) -> SurrogateSample:
    """A solved model's sample."""
    solution, budget, target = model.copper.mode.solution, model.budget, model.case.target_frequency
    assert solution.moving_probe
    level, tables = solution.moving_probe.tables(solution.body is not None)
    at_target = model.driver.driven(wavenumber(target)).budget if target else budget
    matrices = tables[:1] if solution.body else tables
    scales = [np.abs(own.diagonal(axis1=1, axis2=2)).sum(axis=0) ** -0.5 for own in matrices]
    parts, materials = np.array([*budget.parts[:3], *budget.layers.values()]), _materials(model.copper)
    return SurrogateSample.of(
        # A circular patch's losses are those of two modes in shares that change fast, so they are not taken.
        (level, None if model.case.circular else model.driver.budget_by_feed),
        (),
        tables,
        np.array(
            [*np.divide(solution.span, estimated_wavenumber(model.drawing)), *budget[2:], *at_target[2:]]
        ),
        np.concatenate([(own[0] * s * s[:, None]).ravel() for own, s in zip(matrices, scales, strict=True)]),
        parts / np.where(materials, materials, 1),
    )


def interpolated(case: Case, known: SurrogateSample) -> FullWave:
    """The model of a case, with a `known` sample in place of its matrix's fill."""
    model = FullWave(case)
    model.copper = InterpolatedCopper(model.copper, known)
    model.driver = InterpolatedDriver(model, known)
    return model


class InterpolatedCopper(SolvedCopper):
    """Copper whose solution about its mode comes from a sample's tables."""

    def __init__(self, unsolved: SolvedCopper, known: SurrogateSample) -> None:
        super().__init__(unsolved.drawing, unsolved.basis.precision, unsolved.listener)
        self._known = known

    def _candidates(self) -> Iterator[Candidate]:
        assert isinstance(self._known.form.basis, tuple)
        span = Span(*(self._known.figures[:2] * estimated_wavenumber(self.drawing)).tolist())
        attempt = self.basis.restored(span, self._known.form.basis[0], self._known.tables())
        if attempt is None:
            raise UnsuitedError
        solution = refinement.assessed(attempt, self.rule, self.rule.defining)
        found = self.rule.defining(solution.resonances)
        if not (
            found and solution.error < self.basis.tolerance and solution.ripple < INTERPOLATION_TOLERANCE
        ):
            raise UnsuitedError
        yield solution, found[0]


class InterpolatedDriver(Driver):
    """A driver that takes the parts of Q from a sample, and solves only the far field."""

    def __init__(self, model: FullWave, known: SurrogateSample) -> None:
        super().__init__(model.copper, model.feeds, model.broadside_phi)
        assert isinstance(known.form.basis, tuple)
        self._known, self._has_losses = known, self.budget_by_feed == known.form.basis[1]

    def _currents(self, solution: Solution, k0: float, amperes: complex | None) -> Currents:
        return (
            solution.mode_currents(k0)
            if amperes is None
            else [amperes * own for own in solution.fed_currents(k0)]
        )

    def _watts_at_resonance(self) -> PowerBudget:
        copper, names = self.copper, self.copper.drawing.stack.names
        imbalance, unaccounted = self._known.figures[2:4].tolist()
        if self._has_losses:
            radiated, guided, metal, *layers = (self._known.losses.clip(0) * _materials(copper)).tolist()
        elif (
            copper.finite_ground
        ):  # its far field at a new frequency would be a solve. What is not absorbed is radiated.
            solution, k0, amperes = copper.mode.solution, copper.peak.k0, 1.0 if self.budget_by_feed else None
            currents = self._currents(solution, k0, amperes)
            _, metal, layers = solution.sources.absorbed(k0, currents)
            metal += power.pin_watts(solution, k0, amperes or 0.0)
            accepted = power.accepted(solution, k0, currents, amperes or 0.0)
            radiated, guided = accepted * (1 + unaccounted) - metal - sum(layers), 0.0
        else:
            return super()._watts_at_resonance()
        by_layer = dict(zip(names, layers, strict=True))
        return PowerBudget(Losses(radiated, guided, metal, sum(layers)), by_layer, imbalance, unaccounted)

    def _powered(self, solution: Solution, k0: float, amperes: complex | None) -> Driven:
        """The far field is solved. The power that it does not take is shared as at the resonance."""
        drawing = solution.drawing
        if not solution.body and (drawing.ground.flat or not self._has_losses):
            return super()._powered(solution, k0, amperes)
        currents, (imbalance, unaccounted) = (
            self._currents(solution, k0, amperes),
            self._known.figures[4:].tolist(),
        )
        budget = self.budget.totalling(
            power.accepted(solution, k0, currents, amperes or 0.0) * (1 + unaccounted)
        )
        budget, source = (
            budget._replace(imbalance=imbalance, unaccounted=unaccounted),
            solution.radiation(k0, currents),
        )
        if isinstance(source, radiation.Source):
            radiated = (
                budget.parts.radiation if k0 == self.copper.peak.k0 else radiation.radiated_power(source)
            )
            efficiency = min(radiated / sum(budget.parts), 1.0)
            return Driven(endless.radiator(source, hertz(k0), radiated, efficiency), budget)
        assert not isinstance(source, PlanarSource)
        surface, _ = source
        watts, highest = surface.power(), surface.highest_order
        efficiency = min(watts / drawing.ring.patches / sum(budget.parts), 1.0)
        return Driven(Radiator(hertz(k0), surface.far_field, highest, watts, efficiency), budget)
