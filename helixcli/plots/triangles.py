"""A drawing as it was understood, with its mesh, its pins and ports, and its solved current."""

import numpy as np
from matplotlib.axes import Axes

from helixcli.analysis import current
from helixcli.case import Case

ARROWS = 18  # along the longer side


def draw(axes: Axes, case: Case) -> None:
    """Draw the current's magnitude in colour, and in arrows its direction at the instant of its peak."""
    mesh, density, drawing = current.on_triangles(case)
    x, y = 1e3 * mesh.points.T
    size, centres = np.linalg.norm(density, axis=0), 1e3 * mesh.points[mesh.triangles].mean(axis=1)
    inner = np.flatnonzero(~mesh.rim)  # the current is singular at the edges, which would set the scale
    colours = axes.tripcolor(
        x,
        y,
        mesh.triangles,
        facecolors=size,
        cmap="inferno",
        vmin=0,
        vmax=np.quantile(size[inner], 0.9),
        edgecolors="#ffffff26",
        linewidth=0.2,
    )
    step = max(np.ptp(x), np.ptp(y)) / ARROWS
    step = min(step, 2 * np.sqrt(1e6 * drawing.shape.area) / ARROWS)
    inner = inner[np.argsort(np.linalg.norm(centres[inner] / step % 1 - 0.5, axis=1))]
    chosen = inner[np.unique(np.floor(centres[inner] / step), axis=0, return_index=True)[1]]
    now = (density * np.exp(-0.5j * np.angle(np.sum(density[:, chosen] ** 2)))).real
    now /= np.maximum(size, np.median(size[chosen]))
    axes.quiver(
        *centres[chosen].T,
        *now[:, chosen],
        color="#56B4E9",
        pivot="middle",
        angles="xy",
        scale_units="xy",
        scale=1.4 / step,
        units="xy",
        width=step / 12,
    )

    def shown(point: tuple[float, float]) -> tuple[float, float]:
        """The mesh of closed copper starts at a cut of its own."""
        across = 1e3 * point[0]
        return (
            x.min() + (across - x.min()) % (1e3 * drawing.period) if drawing.closed else across
        ), 1e3 * point[1]

    for pin in drawing.own_shorts:
        axes.plot(*shown(pin.centre), "s", color="0.6", markeredgecolor="black", markersize=5)
    for number, port in enumerate(drawing.own_ports, 1):
        frame = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "linewidth": 0.8}
        axes.text(*shown(port.centre), str(number), ha="center", va="center", fontsize=8, bbox=frame)
    across, along = ("x", "y") if case.flat else ("Round the tube", "Towards the nose")
    axes.set(
        aspect="equal",
        xlabel=f"{across} (mm)",
        ylabel=f"{along} (mm)",
        title="Current on the solved copper",
    )
    axes.grid(visible=False)
    axes.figure.colorbar(colours, ax=axes, label="A/m, for 1 V", extend="max", shrink=0.8)
    axes.set_anchor("C")
