"""Finishes a ring with a network on its whole board, where a solve takes many seconds.

The goals are no reflection at the connector, no other order of phase round the waist, and none of the other
hand. Their misses come from the whole board, but their slopes from the circuit of lines, which is cheap.
There are more sizes than goals, so each step is the least that meets them.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from helixcli.case import Case, changed
from helixcli.case.parts import ENDLESS, NETWORK_FIELDS
from helixcli.designs.solver import Family, Size, Trial, rounded
from helixcli.drawing.network import BranchSizes, ForkSizes, Lines, Piece
from helixcli.layout import drawings, network_keys, network_sizing
from helixcli.layout.stackup import section_of
from helixcli.lines import waves
from helixcli.models.base import Model, Task
from helixcli.models.choice import model_for
from helixcli.models.fullwave import waist
from helixcli.physics import measures
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.constants import wavenumber
from helixcli.physics.moment.interpolant import Span
from helixcli.progress import Progress
from helixcli.solver.ring_feeds import RingFeeds

GOAL = 0.035  # for the reflection, and for the amplitudes of the other orders and of the other hand
DIFFERENCE = 0.2  # the step in a size that gives its slopes


def _misses(case: Case, impedance: complex, field: Complexes) -> Complexes:
    """The reflection, the other hand's part of the ring's own order, and the other orders' harmonics."""
    terms = waist.harmonics(case, field)
    held = waist.own(case, terms.size)
    other = 0j
    if case.circular:
        opposite = "lhcp" if case.target_polarization == "rhcp" else "rhcp"
        other = complex(np.fft.ifft(measures.circular_components(*field)[opposite]) @ held / (terms @ held))
    reflected = measures.reflection(np.array([impedance]), case.reference())
    return np.concatenate([reflected, [other], terms[held == 0] / terms[case.order]])


def _at_target(model: Model) -> tuple[complex, Complexes]:
    """At the target: the impedance, and the field round the waist for 1 A."""
    case, target = model.case, model.case.target_frequency or 0.0
    impedance = complex(model.impedance(np.array([target]))[0])
    return impedance, impedance * waist.field(case, model.radiator(target).far_field)


class WholeNetwork(Family):
    """The sizes are changes from a design by the circuit, each in a unit that matters about as much as any.

    They are the patch's sizes, and then five for each fork: its offset, and each transformer's width and
    length.
    """

    most_trials, damping, least_step = 6, 0.06, 0.3
    usual_trials = 4
    model: Model  # of the latest trial

    def __init__(self, case: Case, quality: float, progress: Progress) -> None:
        """`case` has patches that are matched in their ring, of about this Q."""
        self._case, self._progress = network_sizing.as_etched(replace(case, whole=True)), progress
        k0, self._lines = wavenumber(case.target_frequency or 0), network_keys.stated_lines(self._case)
        self._radian = waves.quarter_wave(section_of(case), k0, self._case.stem_width or 0.0, 0) * 2 / math.pi
        self._patch: dict[str, Callable[[float], float]] = {
            "length": lambda size: case.length * math.exp(size / quality)
        }
        if case.feed_along:  # the resistance is set by an inset's depth, or else by the line's width
            self._patch["feed_along"] = lambda size: case.feed()[1] * math.exp(size / 5)
        else:
            self._patch["line_width"] = lambda size: (case.line_width or 0) * math.exp(size)
        if case.circular:
            self._patch["width"] = lambda size: case.width * math.exp(size / quality)
            self._patch["cut"] = lambda size: (case.cut or 0) * math.exp(size / 2)
        self.sizes = [Size(0.0, 0.7)] * (len(self._patch) + 5 * (case.count - 1))
        self.slopes = self._circuit_slopes()

    def _fork(self, fork: ForkSizes, sizes: Reals) -> ForkSizes:
        def changed_branch(branch: BranchSizes, wider: float, longer: float) -> BranchSizes:
            width, length = branch.transformer
            if not length:  # the drop is the transformer
                return branch._replace(drop_width=max(branch.drop_width * math.exp(wider / 2), waves.FINEST))
            width = max(width * math.exp(wider / 2), waves.FINEST)
            return branch._replace(transformer=Piece(width, length + longer * self._radian))

        upright = [
            size for branch, size in zip(fork[:2], sizes[2::2], strict=True) if not branch.transformer.length
        ]
        return ForkSizes(
            changed_branch(fork.earlier, *sizes[1:3]),
            changed_branch(fork.later, *sizes[3:5]),
            fork.drop_length + self._radian * sum(upright) / 2,
            fork.offset + self._radian * sizes[0] / 2,
        )

    def _built(self, sizes: Reals) -> Case:
        assert self._lines
        own, rest = np.split(sizes, [len(self._patch)])
        forks = list(map(self._fork, self._lines.forks, rest.reshape(-1, 5)))
        patch = {
            name: rounded(sized(size)) for (name, sized), size in zip(self._patch.items(), own, strict=True)
        }
        return changed(
            self._case, patch | network_keys.fields(Lines(forks, *self._lines[1:]), self._case.order)
        )

    def _circuit_slopes(self) -> Reals:
        """A change of the patches counts only in the ring's own order, since the others are barely there."""
        case, steps = self._case, DIFFERENCE * np.eye(len(self.sizes))
        k0, numbers = wavenumber(case.target_frequency or 0), [case.order + n for n in range(case.count)]

        def ring(sized: Case, order: int) -> tuple[complex, Complexes]:
            apart = {"network": "none", "whole": False, "order": order} | dict.fromkeys(NETWORK_FIELDS)
            return _at_target(model_for(changed(sized, apart | ENDLESS), Task.IMPEDANCE, self._progress))

        def misses(sized: Case, rings: list[tuple[complex, Complexes]]) -> Complexes:
            loads, fields = map(np.array, zip(*rings, strict=True))
            loads[0] *= case.reference() / first[0][0]  # it is matched on its body, if not on an endless tube
            beyond = changed(sized, {"transformer": None} | ENDLESS)  # each ring has its own transformers
            fed = RingFeeds(drawings.etched(beyond), every_order=True).fed(
                Span(k0 / 1.05, k0 * 1.05), np.array([k0]), loads[None]
            )
            return _misses(case, fed.impedance[0], np.tensordot(fed.amperes[0], fields, 1))

        first = [ring(case, number) for number in self._progress.each("order", numbers)]
        moved = [self._built(step) for step in steps]
        rings = [[ring(sized, case.order), *first[1:]] for sized in moved[: len(self._patch)]]
        rings += [first] * (len(moved) - len(rings))
        slopes = (np.array(list(map(misses, moved, rings))) - misses(case, first)) / DIFFERENCE
        return np.transpose(slopes.view(float))

    def trial(self, sizes: Reals) -> Trial:
        case = self._built(sizes)
        self.model = model_for(case, Task.IMPEDANCE, self._progress)
        misses = _misses(case, *_at_target(self.model))
        shortfall = max(*np.abs(misses[:2]), float(np.linalg.norm(misses[2:])) / 2)
        return Trial(case, sizes, None if shortfall < GOAL else misses.view(float), shortfall)
