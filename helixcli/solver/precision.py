"""How finely a drawing is to be solved."""

from typing import NamedTuple

from helixcli.drawing import Drawing


class Precision(NamedTuple):
    """The accuracy that is asked of a basis. By default it is refined until its resonances converge."""

    level: int = 0  # the refinement to start from; each level has more functions and a finer quadrature
    sketch_at: float | None = None  # for a design's trial: a solution need hold only near this k0, unchecked
    like: Drawing | None = None  # a nearly equal drawing, whose errors of discretisation are to be shared
    # The indices of the ports whose columns of the scattering matrix are wanted, beside the driven port's.
    also_driven: frozenset[int] = frozenset()
