"""The solved current on the unrolled copper, with its pins and its ports."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.patches import Polygon

from helixcli.drawing import Drawing, Point
from helixcli.physics.arrays import Reals
from helixcli.solver.sources import CurrentMap

ARROWS = 18  # along the longer side
BRIGHTEST = 0.95  # the share of the inner cells whose current is within the scale of colours


def _arrows(axes: Axes, current: CurrentMap, corners: Reals) -> None:
    """Draw the current's direction at the instant of its peak, in cells that are evenly spaced."""
    centres, inner = corners.mean(axis=1), np.flatnonzero(current.inner)
    sides = corners[inner, 1:] - corners[inner, :1]
    area = np.abs(sides[:, :-1, 0] * sides[:, 1:, 1] - sides[:, :-1, 1] * sides[:, 1:, 0]).sum() / 2
    step = min(np.ptp(centres, axis=0).max(), 2 * np.sqrt(area)) / ARROWS
    inner = inner[np.argsort(np.linalg.norm(centres[inner] / step % 1 - 0.5, axis=1))]
    chosen = inner[np.unique(np.floor(centres[inner] / step), axis=0, return_index=True)[1]]
    density = current.density[:, chosen]
    size, now = np.linalg.norm(density, axis=0), (density * np.exp(-0.5j * np.angle(np.sum(density**2)))).real
    axes.quiver(
        *centres[chosen].T,
        *now / np.maximum(size, np.median(size)),
        color="#56B4E9",
        pivot="middle",
        angles="xy",
        scale_units="xy",
        scale=1.4 / step,
        units="xy",
        width=step / 12,
    )


def _marks(axes: Axes, drawing: Drawing, left: float) -> None:
    """Mark the pins, and number the ports. Closed copper's cells start at a cut of their own, `left`."""

    def shown(point: Point) -> Point:
        x, y = 1e3 * point[0], 1e3 * point[1]
        return left + (x - left) % (1e3 * drawing.period) if drawing.closed else x, y

    for pin in drawing.pins:
        axes.plot(*shown(pin.centre), "s", color="0.6", markeredgecolor="black", markersize=5)
    frame = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "linewidth": 0.8}
    for number, port in enumerate(drawing.ports, 1):
        axes.text(*shown(port.centre), str(number), ha="center", va="center", fontsize=8, bbox=frame)


def draw(axes: Axes, drawing: Drawing, current: CurrentMap) -> None:
    """Draw the current's magnitude in colour, and its direction in arrows. A mesh shows its triangles too."""
    corners, size = 1e3 * current.corners, np.linalg.norm(current.density, axis=0)
    polygons: Any = corners  # matplotlib takes such an array quickest, though its types ask for a list
    cells = PolyCollection(polygons, array=size, cmap="inferno", edgecolors="#ffffff26", linewidth=0.2)
    cells.set_norm(Normalize(0, float(np.quantile(size[current.inner], BRIGHTEST))))
    axes.add_collection(cells)
    if current.outline:
        edge = Polygon(1e3 * np.array(current.outline), facecolor="none", edgecolor="0.2", linewidth=0.8)
        axes.add_patch(edge)
        cells.set(clip_path=edge, linewidth=0, antialiased=False, rasterized=True)
    axes.autoscale_view()
    _arrows(axes, current, corners)
    _marks(axes, drawing, float(corners[..., 0].min()))
    across, along = ("x", "y") if drawing.ground.flat else ("Round the tube", "Towards the nose")
    axes.set(
        aspect="equal",
        xlabel=f"{across} (mm)",
        ylabel=f"{along} (mm)",
        title="Current on the unrolled copper",
    )
    axes.grid(visible=False)
    axes.figure.colorbar(cells, ax=axes, label="A/m, for 1 V", extend="max", shrink=0.8)
    axes.set_anchor("C")
