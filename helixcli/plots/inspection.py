"""The picture of `helixcli inspect`: the copper as it was read, with its candidate ports numbered."""

from typing import Any

import shapely
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from helixcli.analysis.inspection import Inspection
from helixcli.importers.shapes import Shape
from helixcli.plots import style


def _patch(shape: Shape, **look: Any) -> PathPatch:
    """A shape in millimetres, with its holes left open."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    paths = [Path(1e3 * shapely.get_coordinates(ring), closed=True) for ring in rings]
    return PathPatch(Path.make_compound_path(*paths), **look)


def figure(name: str, found: Inspection) -> Figure:
    art, picture = found.art, style.new_figure(8, 6)
    axes = picture.add_subplot(aspect="equal", xlabel="x (mm)", ylabel="y (mm)", title=style.short(name))
    if art.ground is not None:
        axes.add_patch(_patch(art.ground, facecolor="0.85", edgecolor="none", label="ground"))
    if art.outline is not None:
        axes.add_patch(_patch(art.outline, fill=False, linestyle="--", label="outline"))
    axes.add_patch(_patch(art.copper, facecolor=style.COLOURS[4], linewidth=0.4, label="copper"))
    groups = (
        ("shorting pins", [pin.centre for pin in art.pins], ".", "black"),
        ("probes", [probe.centre for probe in art.probes], "o", style.COLOURS[0]),
        ("line ends", [end.middle for end in found.ends], "s", style.COLOURS[2]),
    )
    for label, points, marker, colour in groups:
        if points:
            axes.plot(
                *zip(*((1e3 * x, 1e3 * y) for x, y in points), strict=True), marker, color=colour, label=label
            )
        for number, (x, y) in enumerate(points if marker != "." else [], 1):
            axes.annotate(str(number), (1e3 * x, 1e3 * y), (5, 5), textcoords="offset points", color=colour)
    axes.margins(0.1)
    axes.autoscale_view()
    picture.legend(loc="outside lower center", ncols=6)
    return picture
