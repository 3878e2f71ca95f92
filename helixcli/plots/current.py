"""The solved current on the unrolled copper."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from matplotlib.path import Path

from helixcli.analysis import current
from helixcli.case import Case

ARROWS = 14  # along the longer side


def draw(axes: Axes, case: Case) -> None:
    """Draw the current's magnitude in colour, and in arrows its direction at the instant of its peak."""
    across, along, density, drawing = current.compute(case)
    outline = 1e3 * np.array(drawing.patch.outline(drawing.lead))
    x, y = np.meshgrid(1e3 * across, 1e3 * along, indexing="ij")
    inside = Path(outline).contains_points(np.column_stack([x.ravel(), y.ravel()])).reshape(x.shape)
    size = np.linalg.norm(density, axis=0)
    # The current is singular at the edges, which would otherwise set the scale.
    mesh = axes.pcolormesh(
        x, y, size, cmap="inferno", vmin=0, vmax=np.quantile(size[inside], 0.97), rasterized=True
    )
    edge = Polygon(outline, facecolor="none", edgecolor="0.2", linewidth=0.8)
    axes.add_patch(edge)
    mesh.set_clip_path(edge)
    now = (density * np.exp(-0.5j * np.angle(np.sum(density[:, inside] ** 2)))).real
    now /= np.maximum(size, np.median(size[inside]))
    stride = max(x.shape) // ARROWS
    chosen = np.zeros(x.shape, bool)
    chosen[stride // 2 :: stride, stride // 2 :: stride] = True
    chosen &= inside
    axes.quiver(
        x[chosen],
        y[chosen],
        *now[:, chosen],
        color="#56B4E9",
        pivot="middle",
        angles="xy",
        scale_units="xy",
        scale=1.4 / (stride * (y[0, 1] - y[0, 0])),
    )
    if drawing.pins:
        axes.plot(*1e3 * np.array(drawing.patch.feed[:2]), "o", color="white", markeredgecolor="black")
    axes.set(
        aspect="equal", xlabel="Across (mm)", ylabel="Along (mm)", title="Current on the unrolled copper"
    )
    axes.grid(visible=False)
    axes.figure.colorbar(mesh, ax=axes, label="A/m, for 1 V", extend="max", shrink=0.8)
