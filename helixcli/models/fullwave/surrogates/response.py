"""A line feed, a band, a shape or a drawing, whose impedance and far field are interpolated (eq. E57).

Their matrices are too large to interpolate. An impedance or a field resonates, and so changes fast with any
key; but times the resonances' denominator it is as smooth as the matrix. Each order of phase is kept so, and
the feed's circuit is solved afresh.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import linear_sum_assignment

from helixcli.case import Case
from helixcli.layout import drawings
from helixcli.lines.circuit import Sections
from helixcli.models.base import Model, Task
from helixcli.models.fullwave import caveats
from helixcli.models.fullwave.base import MomentModel
from helixcli.models.fullwave.model import FullWave
from helixcli.models.fullwave.surrogates import mode_pair
from helixcli.models.fullwave.surrogates.sample import SurrogateSample, UnsuitedError
from helixcli.models.fullwave.surrogates.window import Window
from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.physics.constants import hertz, wavenumber
from helixcli.physics.moment.interpolant import Span
from helixcli.solver import power
from helixcli.solver.driver import FedOrder
from helixcli.solver.findings import NoLonePeak
from helixcli.solver.outputs import Losses, Phasing, Radiator, passive
from helixcli.solver.power import Flows, PowerBudget
from helixcli.solver.ring_feeds import RingFeeds


def suits(case: Case) -> bool:
    """Whether a report needs no more than one port's impedance and far field."""
    if case.drawn:
        return case.count == 1 and len(drawings.etched(case).ports) == 1
    return case.fed and not (case.whole and case.network != "none")


def _own_warnings(model: MomentModel) -> Iterator[str]:
    """The warnings that an interpolated sample can find for itself."""
    if not (model.names_modes or model.peaks):
        yield from caveats.worded(model.case, Task.REPORT, NoLonePeak())
    if (target := model.case.target_frequency) and (phasing := model.phasing(np.array([target]))):
        yield from caveats.of_phasing(model.case, target, phasing)


def _denominator(order: FedOrder, k0: Reals, nominal: Complexes) -> tuple[Complexes, Complexes]:
    """D of eq. E57 at each k0, and its poles: those of the sample that answer to the `nominal` antenna's.

    It starts from those that show in the impedance, since a disc has a hidden one just beside its own.
    """
    matched = linear_sum_assignment(np.abs(nominal[:, None] - order.poles))[1]
    return order.reduced.denominator(k0, order.poles[matched] if matched.size == nominal.size else nominal)


def _radiating(model: MomentModel, window: Window, order: FedOrder, near: Complexes) -> list[Numbers]:
    """One order's far field, powers and field at broadside, for a current equal to the denominator."""
    k0 = np.append(wavenumber(model.case.target_frequency or model.resonance), window.beam_k0)
    amperes, flows = _denominator(order, k0, near)[0], order.flows(k0[0])
    broadside = [order.broadside(own) for own in k0[1:].tolist()]
    return [
        amperes,
        amperes[0] * window.tabulated(flows.far_field),
        abs(amperes[0]) ** 2 * np.array([*flows[2:7], *flows.layers.values()]),
        amperes[1:, None] * np.reshape(broadside, (-1, 2)),
    ]


def sample(model: FullWave, window: Window) -> SurrogateSample:
    """A solved model's sample. Its figures are the resonance, Q, numerical error, imbalance and `peaks`.

    Its tables are the circuit's lines, the poles of its own order, each distinct order's denominator and
    numerator, the two of `mode_pair.tables`, and then four from `_radiating` for each order that is not
    another's mirror image.
    """
    feeds, span = model.feeds, Span(*window.k0[[0, -1]])
    curves, poles = list[list[Complexes]](), list[Complexes]()
    for number in feeds.distinct:
        order = model.driver.order(number)
        denominator, own = _denominator(order, window.k0, window.poles[number])
        curves.append([denominator, denominator * order.impedance(window.k0)])
        poles.append(own)
    lines = feeds.sections(model.driver.order(feeds.numbers[0]).reduced.span)
    tables = [
        span.fit(lines.span.evaluate(lines.series, span.nodes(3))) if lines else np.empty(0),
        poles[0],
        np.array(curves),
        *(pair := mode_pair.tables(model) if window.paired else mode_pair.NONE),
    ]
    for number in feeds.radiating:
        tables += _radiating(model, window, model.driver.order(number), window.poles[feeds.twin(number)])
    afresh = {*Model.warnings(model, Task.REPORT), *_own_warnings(model)}
    gauge = np.array([model.resonance * (1 + 0.5j / model.quality_factor)])
    losses = np.array([*model.losses[:3], *model.layer_losses.values()])
    return SurrogateSample.of(
        (model.driver.order(feeds.numbers[0]).size, window.paired or model.peaks),
        tuple(text for text in model.warnings(Task.REPORT) if text not in afresh),
        tables,
        np.array(
            [
                model.resonance,
                model.quality_factor,
                model.numerical_error,
                model.budget.imbalance,
                model.peaks,
            ]
        ),
        *(mode_pair.gauges(pair) if pair[0].size else (gauge, losses)),
    )


class ResponseSurrogate(MomentModel):
    """Gives a report from an interpolated `sample`. Anything that is beyond that raises UnsuitedError."""

    def __init__(self, case: Case, known: SurrogateSample, window: Window) -> None:
        super().__init__(case)
        self._known, self._window, self._span = known, window, Span(*window.k0[[0, -1]])
        lines, self._poles, curves, ratios, watts, *rest = known.tables()
        self._mode_pair = [ratios, watts]
        self._curves = CubicSpline(window.k0, curves, axis=-1)
        self.feeds = RingFeeds(
            window.nominal if case.whole else self.drawing,
            known=Sections(self._span, lines) if lines.size else None,
        )
        self.names_modes, self.agreement, self.moves_probe = window.names_modes, window.agreement, False
        self._radiating = {number: rest[4 * n : 4 * n + 4] for n, number in enumerate(self.feeds.radiating)}

    @cached_property
    def _mode(self) -> mode_pair.Chosen:
        (resonance, quality, *_, peaks), case = self._known.figures.tolist(), self.case
        if not (self._window.paired and case.target_frequency):
            return mode_pair.Chosen(resonance, peaks > 0.5, quality, self._known.losses.clip(0))
        return mode_pair.chosen(
            self._mode_pair,
            case.target_frequency,
            case.reference(),
            self._span,
            lambda k0: self._loads(hertz(k0))[2][:, 0],
        )

    @property
    def resonance(self) -> float:
        return self._mode.resonance

    @property
    def peaks(self) -> bool:
        return self._mode.peaks

    @property
    def quality_factor(self) -> float:
        return self._mode.quality_factor

    @property
    def numerical_error(self) -> float:
        return abs(float(self._known.figures[2]))

    @cached_property
    def budget(self) -> PowerBudget:
        radiated, guided, metal, *layers = self._mode.losses.tolist()
        by_layer = dict(zip(self.case.stack(), layers, strict=True))
        return PowerBudget(
            Losses(radiated, guided, metal, sum(layers)), by_layer, float(self._known.figures[3])
        )

    def _loads(self, frequencies: Reals) -> tuple[Span, Reals, Complexes]:
        k0 = wavenumber(frequencies)
        if k0.min() < self._span.low or k0.max() > self._span.high:
            raise UnsuitedError
        curves = dict(zip(self.feeds.distinct, self._curves(k0), strict=True))
        return self._span, k0, self.feeds.loads(lambda number: curves[number][1] / curves[number][0])

    def impedance(self, frequencies: Reals) -> Complexes:
        return passive(self.feeds.fed(*self._loads(frequencies)).impedance)

    def phasing(self, frequencies: Reals) -> Phasing | None:
        return self.feeds.phasing(*self._loads(frequencies)) if len(self.feeds.numbers) > 1 else None

    def solved_span(self) -> tuple[float, float]:
        return self._span.inner_frequencies()

    def poles(self) -> Complexes:
        return hertz(self._poles)

    def radiator(self, frequency: float | None = None) -> Radiator:
        fed = self.feeds.fed(*self._loads(np.array([frequency := frequency or self.resonance])))

        def for_one_ampere(number: int) -> Flows:
            (amperes, *_), field, powers, _ = self._radiating[number]
            radiated, guided, taken, accepted, conductor, *layers = (powers.real / abs(amperes) ** 2).tolist()
            by_layer = dict(zip(self.case.stack(), layers, strict=True))
            far_field = self._window.far_field(field / amperes)
            return Flows(
                far_field, self._window.highest_order, radiated, guided, taken, accepted, conductor, by_layer
            )

        flows = self.feeds.flows(fed.amperes[0], for_one_ampere)
        driven = power.driven(self.case.count, wavenumber(frequency), flows)
        if driven is None:
            raise UnsuitedError
        return driven.behind_lines(float(fed.efficiency[0])).radiator

    def broadside(self, frequency: float) -> Complexes:
        k0, nodes = wavenumber(frequency), self._window.beam_k0
        if not (nodes.size and nodes[0] <= k0 <= nodes[-1]) or len(self._radiating) < len(self.feeds.numbers):
            raise UnsuitedError
        fields = [
            CubicSpline(nodes, field)(k0) / CubicSpline(nodes, amperes[1:])(k0)
            for amperes, *_, field in self._radiating.values()
        ]
        total: Complexes = self.feeds.fed(*self._loads(np.array([frequency]))).amperes[0] @ np.array(fields)
        return total

    def impedance_at(self, frequency: float, across: Reals, along: Reals) -> Complexes:
        raise UnsuitedError

    def warnings(self, task: Task, frequencies: Reals | None = None) -> Iterator[str]:
        yield from (*super().warnings(task, frequencies), *self._known.warnings, *_own_warnings(self))
