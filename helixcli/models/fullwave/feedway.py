"""What lies between the connector and a patch's own feed, as a circuit of lines."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from helixcli.case import Case
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.moment.band import Span


class Passage(NamedTuple):
    """At each frequency, for 1 V at the connector."""

    impedance: Complexes  # there, in ohms
    amperes: Complexes  # into each patch, with the first one's phase
    efficiency: Reals  # the share of the accepted power that reaches the patches


def through(case: Case, span: Span, k0: Reals, load: Complexes) -> Passage:
    """`load` is each patch's impedance at its own feed, at some k0 within the span."""
    passage = Passage(load, 1 / load, np.ones(k0.size))
    if not case.transformer and case.network == "none":
        return passage
    from helixcli.models.fullwave import lines, network

    def onward(passage: Passage, pieces: Iterable[tuple[float, float]], degrees: float) -> Passage:
        """Seen through more line, each piece a width and a length."""
        for width, length in pieces:
            chain, before = lines.chains(case, span, width, degrees)(k0, length), passage.impedance
            volts, amperes = (
                chain[:, 0, 0] * before + chain[:, 0, 1],
                chain[:, 1, 0] * before + chain[:, 1, 1],
            )
            kept = np.minimum(before.real / (volts * amperes.conj()).real, 1)
            passage = Passage(volts / amperes, passage.amperes * before / volts, passage.efficiency * kept)
        return passage

    if case.transformer and case.line_width:
        passage = onward(passage, [(case.line_width, case.transformer)], case.helix_angle)
    if case.network == "none":
        return passage
    tree = network.laid_out(case)
    for level in tree.levels:
        dropped = onward(passage, [level.drop], 90)
        first, second = onward(dropped, level.earlier, 0), onward(dropped, level.later, 0)
        taken = (1 / first.impedance).real, (1 / second.impedance).real
        passage = Passage(
            first.impedance * second.impedance / (first.impedance + second.impedance),
            first.amperes
            * np.sqrt((1 + np.abs(second.amperes / first.amperes) ** 2) / 2),  # the two share alike
            (taken[0] * first.efficiency + taken[1] * second.efficiency) / (taken[0] + taken[1]),
        )
    return onward(passage, [tree.stem], 90)
