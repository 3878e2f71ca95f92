"""What lies between the connector and the patches' own feeds, as a circuit of lines.

A ring's impedance matrix is circulant, so the orders of phase round it are its eigenvectors, and their active
impedances its eigenvalues. The unknowns here are the currents of those orders. Each fork asks that its two
branches have one voltage, and the connector has 1 V.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from helixcli.drawing import Drawing
from helixcli.drawing.network import Fork
from helixcli.lines import waves
from helixcli.lines.junctions import Junctions
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.constants import wavenumber
from helixcli.physics.moment.interpolant import Span


class FeedState(NamedTuple):
    """The solution of the feed circuit at each frequency, for 1 V at the connector."""

    impedance: Complexes  # at the connector, in ohms
    amperes: Complexes  # that each order sends into the first patch, shape (frequencies, orders)
    efficiency: Reals  # the share of the accepted power that reaches the patches


class Sections(NamedTuple):
    """The circuit's pieces of line: any transformer, each fork's branches in turn, and then the stem."""

    span: Span
    series: Complexes  # in k0, of each one's electrical length and its ohms: shape (terms, pieces, 2)

    def chains(self, k0: Reals) -> Complexes:
        """The pieces' ABCD matrices, shape (pieces, 2, 2, k0)."""
        radians, ohms = self.span.evaluate(self.series, k0).T
        cosine, sine = np.cos(radians), 1j * np.sin(radians)
        return np.moveaxis(np.array([[cosine, sine * ohms], [sine / ohms, cosine]]), 2, 0)


def sections(drawing: Drawing, span: Span) -> Sections | None:
    """The feed lines between the patches and the connector, or None if the antenna has no such lines."""
    patch, tree = drawing.patch, drawing.network
    if not patch or not (line := patch.line) or not (line.transformer or tree):
        return None
    pieces = [(line.width, line.transformer, patch.degrees)] if line.transformer else []
    if tree:
        k0 = wavenumber(drawing.target or 0)
        tree = Junctions(drawing.section, k0, drawing.termination.reference).as_circuit(tree)
        for branch in (branch for fork in tree.root.forks() for branch in fork):
            pieces += [(width, length, 90) for width, length in branch.down]
            pieces += [(width, length, 0) for width, length in branch.round_]
        pieces.append((*tree.stem, 90))
    series = [
        waves.wave_series(drawing.section, span, width, degrees) * [length, 1]
        for width, length, degrees in pieces
    ]
    return Sections(span, np.stack(series, axis=1))


def phases(count: int, orders: Sequence[int]) -> Complexes:
    """Each patch's current in each order, over the first patch's: shape (patches, orders)."""
    table: Complexes = np.exp(-2j * np.pi * np.outer(np.arange(count), orders) / count)
    return table


def through(
    drawing: Drawing, lines: Sections, k0: Reals, orders: Sequence[int], loads: Complexes
) -> FeedState:
    """Solve the circuit from the connector, through any network and transformers, to the patches.

    `loads` holds a patch's active impedance in ohms at its own feed, shape (k0, orders). The orders are
    either all those of the ring, or the one that alone is driven.
    """
    tree, chains, conditions = drawing.network, iter(lines.chains(k0)[..., None, None]), list[Complexes]()

    def onward(state: Complexes, pieces: int) -> Complexes:
        """Carry the voltages and currents away from the patches, through the next few pieces of line."""
        for _ in range(pieces):
            chain = next(chains)
            state = chain[:, 0] * state[0] + chain[:, 1] * state[1]
        return state

    def at_fork(fork: Fork, feeds: Complexes) -> Complexes:
        """The state just below a fork, from that of its feeds."""
        halves = zip(fork, np.split(feeds, [fork.earlier.feeds], axis=2), strict=True)
        sources = [at_fork(branch.source, own) if branch.source else own for branch, own in halves]
        earlier, later = (onward(own, len(b.down + b.round_)) for b, own in zip(fork, sources, strict=True))
        conditions.extend([earlier[0] - later[0]] * (len(orders) > 1))
        return np.array([earlier[0], earlier[1] + later[1]])

    # The voltage and the current on each branch for 1 A of each order: shape (2, k0, branches, orders).
    patches = drawing.ring.patches if tree else 1
    currents = phases(drawing.ring.patches, orders)[:patches]
    state = np.array(np.broadcast_arrays(loads[:, None] * currents, currents))
    state = onward(state, bool(drawing.patch and drawing.patch.line and drawing.patch.line.transformer))
    if tree:
        state = onward(at_fork(tree.root, state), 1)
    amperes = np.linalg.inv(np.concatenate([*conditions, state[0]], axis=1))[..., -1]
    admittance = (state[1, :, 0] * amperes).sum(axis=1)
    delivered = patches * (np.abs(amperes) ** 2 * loads.real).sum(axis=1)
    efficiency = np.divide(delivered, admittance.real, out=np.zeros(k0.size), where=admittance.real != 0)
    return FeedState(1 / admittance, amperes, efficiency)
