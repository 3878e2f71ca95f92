"""Which orders of phase a ring's feeds excite, and how much of each.

Separate cables drive one order. A network's tees have no isolation, so unless every patch has the same lines,
what the patches reflect comes back to them as every other order. Each of those is a solve of its own.
"""

from collections.abc import Callable

import numpy as np

from helixcli.drawing import Drawing
from helixcli.lines import circuit
from helixcli.lines.circuit import FeedState, Sections
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.measures import reflection
from helixcli.physics.moment.interpolant import Span
from helixcli.solver import power
from helixcli.solver.outputs import Phasing


class RingFeeds:
    """A ring's feeds, with the lines behind them. `numbers` lists the orders, with the case's own first.

    Each method's `loads` are a patch's active impedance in each of those, in ohms, shape (k0, orders).
    """

    def __init__(self, drawing: Drawing, every_order: bool = False, known: Sections | None = None) -> None:
        """The `drawing` is the antenna with its lines. If those are `known`, they are not solved again."""
        self._drawing, self._known, (count, own) = drawing, known, drawing.ring
        mixed = drawing.network and (every_order or own or not drawing.network.symmetric)
        self.numbers = [(own + step) % count for step in range(count if mixed else 1)]
        self.distinct = list(dict.fromkeys(map(self.twin, self.numbers)))  # those with their own impedance
        # On a centred patch an order's reverse is its mirror image, so only these have their own far field.
        self.radiating = self.distinct if drawing.patch and drawing.patch.centred else self.numbers
        self._sections: dict[Span, Sections | None] = {}

    def sections(self, span: Span) -> Sections | None:
        """The lines between the patches and the connector over a span, or None if there are no such lines."""
        if span not in self._sections:
            self._sections[span] = self._known or circuit.sections(self._drawing, span)
        return self._sections[span]

    def twin(self, number: int) -> int:
        """Of an order and its reverse, which by reciprocity have one impedance, the one that is solved."""
        if number not in self.numbers[1:]:
            return number
        return min(number, -number % self._drawing.ring.patches, key=self.numbers.index)

    def loads(self, impedance: Callable[[int], Complexes]) -> Complexes:
        """The loads, from a function that gives one order's."""
        impedances = {number: impedance(number) for number in self.distinct}
        return np.column_stack([impedances[self.twin(number)] for number in self.numbers])

    def fed(self, span: Span, k0: Reals, loads: Complexes) -> FeedState:
        """The feed circuit's solution at each k0, all of which lie in `span`."""
        if lines := self.sections(span):
            return circuit.through(self._drawing, lines, k0, self.numbers, loads)
        return FeedState(loads[:, 0], 1 / loads, np.ones(k0.size))

    def phasing(self, span: Span, k0: Reals, loads: Complexes) -> Phasing:
        (count, own), amperes = self._drawing.ring, self.fed(span, k0, loads).amperes
        watts, reverse = (
            np.abs(amperes) ** 2 * np.abs(loads.real),
            self.numbers.index(-own % count),
        )
        phases = circuit.phases(count, self.numbers).T
        return Phasing(
            np.sqrt(watts[:, 1:].sum(axis=1) / watts[:, 0]),
            np.abs(amperes[:, reverse] / amperes[:, 0]) * (reverse != 0),
            np.abs(
                reflection(
                    (loads * amperes) @ phases / (amperes @ phases), self._drawing.termination.reference
                )
            ).max(axis=1),
        )

    def flows(self, sizes: Complexes, of_unit: Callable[[int], power.Flows]) -> power.Flows:
        """The far field and the powers of the ring, from each order's size and its flows at a size of 1."""
        unit = {number: of_unit(number) for number in self.radiating}
        return power.together(
            [
                (complex(size), unit[number] if number in unit else unit[self.twin(number)].mirrored())
                for number, size in zip(self.numbers, sizes, strict=True)
            ]
        )

    def broadside(self, sizes: Complexes, of_unit: Callable[[int], Complexes]) -> Complexes:
        """The ring's far field (E_theta, E_phi) at broadside, from each order's size and its field at a size
        of 1.
        """
        unit = {number: of_unit(number) for number in self.radiating}
        fields = [
            unit[number] if number in unit else unit[self.twin(number)] * [1, -1] for number in self.numbers
        ]
        total: Complexes = sizes @ np.array(fields)
        return total
