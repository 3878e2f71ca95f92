"""The one description of an antenna's metal, from which it is solved, etched and plotted."""

from typing import TYPE_CHECKING, TypeAlias

from helixcli.drawing.drawing import Drawing, Point, Polygon

if TYPE_CHECKING:  # it loads shapely, which a rectangle does without
    from helixcli.drawing.freeform import Freeform

Metal: TypeAlias = "Drawing | Freeform"

__all__ = ["Drawing", "Metal", "Point", "Polygon"]
