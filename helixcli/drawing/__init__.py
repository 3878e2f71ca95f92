"""The one description of an antenna's metal, from which it is solved, etched and plotted."""

from helixcli.drawing.drawing import Drawing, Point, Polygon
from helixcli.drawing.of_case import of

__all__ = ["Drawing", "Point", "Polygon", "of"]
