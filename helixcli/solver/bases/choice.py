"""Chooses the basis for a drawing. No other module asks which basis is in use."""

from helixcli.drawing import Drawing
from helixcli.solver.bases.base import Basis
from helixcli.solver.findings import Listener
from helixcli.solver.precision import Precision


def basis_for(drawing: Drawing, precision: Precision, listener: Listener) -> Basis:
    """The quickest basis that can carry the drawing's current. Each loads only if it is chosen."""
    patch = drawing.rectangle
    if patch is None:
        from helixcli.solver.bases.triangles import TriangleBasis

        return TriangleBasis(drawing, precision, listener)
    if patch.line or patch.closed:
        from helixcli.solver.bases.tiles import TileBasis

        return TileBasis(drawing, precision, listener)
    from helixcli.solver.bases.rectangle import RectangleBasis

    return RectangleBasis(drawing, precision, listener)
