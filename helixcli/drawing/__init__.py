"""The one description of an antenna, from which it is solved, etched and plotted."""

from helixcli.drawing.drawing import Drawing
from helixcli.drawing.patch import Point, Polygon

__all__ = ["Drawing", "Point", "Polygon"]
