"""The part of a drawing's copper that is wider than a feed line, and so has fields that reach far."""

from helixcli.drawing.drawing import Drawing
from helixcli.drawing.patch import Polygon

WIDEST_LINE = 5.2  # heights; a line of 50 ohm is this wide in air, and narrower on any laminate


def solid_corners(drawing: Drawing) -> Polygon:
    """The corners of one copy's patches without their lines, or of all its copper if that is all narrow."""
    if drawing.patch:
        return drawing.patch.on_tube(drawing.patch.outline(0.0))
    import shapely

    from helixcli.drawing import shapes

    half = WIDEST_LINE * drawing.height / 2
    solid = (
        shapes.of(drawing.front.islands).buffer(-half, join_style="mitre").buffer(half, join_style="mitre")
    )
    return [(x, y) for x, y in shapely.get_coordinates(solid).tolist()] or drawing.front.corners
