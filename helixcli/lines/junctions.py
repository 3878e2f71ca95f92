"""How much a network's bends and tees shorten its lines electrically (eq. E55).

A network that is sized by level has the same junctions on every path, and its circuit leaves them out. In any
other, a path with one fork fewer would lag the rest by tens of degrees.
"""

import math
from typing import NamedTuple

from helixcli.drawing.network import Branch, Fork, Network, Piece
from helixcli.drawing.section import CrossSection
from helixcli.lines import waves
from helixcli.physics.constants import ETA0


def at_bend(other_width: float) -> float:
    """The metres that a bend takes from one of its two lines. The mitre leaves half of the corner's path."""
    return other_width / 4


def _trimmed(pieces: tuple[Piece, ...], first: float, last: float) -> tuple[Piece, ...]:
    pieces = (pieces[0]._replace(length=pieces[0].length - first), *pieces[1:])
    return (*pieces[:-1], pieces[-1]._replace(length=pieces[-1].length - last))


class Junctions(NamedTuple):
    """The junctions of a network on one board, at the k0 and the impedance in ohms that it is sized for."""

    board: CrossSection
    k0: float
    reference: float

    def _arm(self, width: float) -> tuple[float, float]:
        """A line's impedance over the reference, and the width of the parallel plates that it is like."""
        wave = waves.wave(self.board, self.k0, width, 0)
        ohms = wave.impedance.real
        return ohms / self.reference, ETA0 * self.board.height * self.k0 / (ohms * wave.wavenumber.real)

    def beside_tee(self, width: float) -> float:
        """The metres that a tee takes from an arm of this width."""
        ratio, plates = self._arm(width)
        return 0.055 * ratio**2 * plates

    def below_tee(self, fork: Fork | None) -> float:
        """The metres that a fork takes from the line below it. A feed takes none."""
        if fork is None:
            return 0.0
        arms = [self._arm(branch.round_[-1].width) for branch in fork]
        ratio, plates = (math.sqrt(one * other) for one, other in zip(*arms, strict=True))
        return plates * (0.5 - ratio * (0.05 + 0.7 * math.exp(-1.6 * ratio) - 0.17 * math.log(ratio)))

    def shortened(self, fork: Fork) -> Fork:
        """The fork and all before it, with each line of its electrical length."""
        return Fork(
            *(
                Branch(
                    source and self.shortened(source),
                    _trimmed(down, self.below_tee(source), at_bend(round_[0].width)),
                    _trimmed(round_, at_bend(down[-1].width), self.beside_tee(round_[-1].width)),
                )
                for source, down, round_ in fork
            )
        )

    def as_circuit(self, network: Network) -> Network:
        """The lines that stand for a network in its circuit."""
        if network.by_level:
            return network
        (stem,) = _trimmed((network.stem,), self.below_tee(network.root), 0.0)
        return network._replace(root=self.shortened(network.root), stem=stem)
