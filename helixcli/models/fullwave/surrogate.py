"""The full-wave model with its moment matrix and its losses interpolated from nearly equal patches."""

import math
from typing import NamedTuple

import numpy as np

from helixcli.case import Case
from helixcli.models import endless
from helixcli.models.base import Losses
from helixcli.models.fullwave.model import FullWave
from helixcli.models.fullwave.power import Budget, Driven
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.constants import hertz
from helixcli.physics.cylinder import radiation
from helixcli.physics.moment import currents
from helixcli.physics.moment.interpolant import MatrixInterpolant, Span


class Form(NamedTuple):
    """What must be the same in the antennas that are interpolated."""

    level: int
    drive: int
    shapes: tuple[tuple[int, ...], ...]  # of each sector's series


class SurrogateSample(NamedTuple):
    """The parts of a solution that are costly to compute, and that vary smoothly with a case's values.

    A weighted sum of solved samples stands for a case that lies between them.
    """

    form: Form
    series: Complexes  # each sector's coefficients of eq. E28, flattened and joined
    span: Reals  # the ends of the span, over the estimate of the mode's k0
    losses: Reals  # each part of 1 / Q over its material's own loss, and then the imbalance

    def by_sector(self) -> list[Complexes]:
        """Each sector's Chebyshev coefficients (eq. E28), shape (fills, functions, functions)."""
        ends = np.cumsum([math.prod(shape) for shape in self.form.shapes])
        return list(map(np.reshape, np.split(self.series, ends[:-1]), self.form.shapes))

    def distance(self, other: "SurrogateSample") -> float:
        """The relative change in the matrices, with every function scaled alike."""
        change = size = 0.0
        for own, others in zip(self.by_sector(), other.by_sector(), strict=True):
            scale = np.abs(own.diagonal(axis1=1, axis2=2)).sum(axis=0) ** -0.5
            change += float(np.linalg.norm((own[0] - others[0]) * scale * scale[:, None])) ** 2
            size += float(np.linalg.norm(own[0] * scale * scale[:, None])) ** 2
        return math.sqrt(change / size)


class Surrogate(FullWave):
    """The full-wave model of a plain patch on an endless tube, which can give or take a sample.

    With `known`, the matrix is not filled, unless that sample turns out not to suit the case.
    """

    def __init__(self, case: Case, known: SurrogateSample | None = None) -> None:
        super().__init__(case)
        self._known: Budget | None = None
        if known is None:
            return
        span = Span(*(known.span * self._estimate).tolist())
        if mode_solution := self._solver.mode_from(span, known.form.level, known.by_sector()):
            self._spans.mode_solution = mode_solution
            if self._peak.drive == known.form.drive:
                radiated, guided, metal, *layers = (known.losses[:-1].clip(0) * self._materials()).tolist()
                parts = Losses(radiated, guided, metal, sum(layers))
                self._known = Budget(
                    parts, dict(zip(case.stack(), layers, strict=True)), float(known.losses[-1])
                )

    def _materials(self) -> Reals:
        """What each part of the losses is proportional to."""
        cylinder = self._solver.layered(self._peak.k0)
        layers = cylinder.under + cylinder.over
        return np.array([1, 1, -layers[0].permeability.imag, *(-layer.permittivity.imag for layer in layers)])

    def sample(self) -> SurrogateSample:
        """This case's solution, as a sample to interpolate between."""
        interpolant, budget, materials = self._mode_solution[0].interpolant, self._budget, self._materials()
        parts = np.array([*budget.parts[:3], *budget.layers.values()])
        return SurrogateSample(
            Form(interpolant.level, self._peak.drive, tuple(series.shape for series in interpolant.series)),
            np.concatenate([series.ravel() for series in interpolant.series]),
            np.array(interpolant.span) / self._estimate,
            np.append(parts / np.where(materials, materials, 1), budget.imbalance),
        )

    def _budget_at_peak(self) -> Budget:
        return self._known or super()._budget_at_peak()

    def _powered(self, interpolant: MatrixInterpolant, k0: float, solved: list[Complexes]) -> Driven:
        if self._known is None or self.case.flat:
            return super()._powered(interpolant, k0, solved)
        source, budget = (
            currents.source(interpolant, k0, solved),
            self._known.totalling(interpolant.accepted(k0, solved)),
        )
        radiated = budget.parts.radiation if k0 == self._peak.k0 else radiation.radiated_power(source)
        efficiency = min(radiated / sum(budget.parts), 1.0)
        return Driven(endless.radiator(source, hertz(k0), radiated, efficiency), budget)
