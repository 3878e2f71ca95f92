"""Flat views of the whole sphere: the body inside its pattern, a map, and what a spinning body delivers."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from helixcli.analysis.sphere import Pattern
from helixcli.layout import drawings
from helixcli.physics.helix import BodyShape
from helixcli.plots import style
from helixcli.units import show_length

BODY_SHARE = 0.45  # of the plot's radius, taken by the body's farthest point


def body_in_pattern(axes: Any, pattern: Pattern, shape: BodyShape, scale: Normalize) -> None:
    """On polar axes: the gain in the plane of the first patch, round the body's outline drawn to scale."""
    low, high = scale.vmin or 0.0, scale.vmax or 0.0
    theta, gain = np.radians(pattern.theta_deg), np.maximum(pattern.gain_dbi, low)
    for sign, column in ((1, 0), (-1, gain.shape[1] // 2)):
        axes.plot(sign * theta, gain[:, column], **style.pen(0))
    rho, z = np.transpose(shape.corners())
    size = BODY_SHARE * (high + 2 - low) / np.hypot(rho, z).max()

    def placed(x: Any, y: Any) -> tuple[Any, Any]:
        along = np.linspace(0, len(x) - 1, 60 * len(x))  # polar axes would bend a long side
        x, y = (np.interp(along, np.arange(len(values)), values) for values in (x, y))
        return np.arctan2(x, y), low + size * np.hypot(x, y)

    axes.fill(*placed([*rho, *-rho[::-1], rho[0]], [*z, *z[::-1], z[0]]), color="0.6", alpha=0.8, zorder=3)
    drawing = drawings.etched(pattern.case)
    levels: Any = [y for _, y in drawing.first_antenna]
    for side in (1, -1)[: 2 - drawing.ring.patches % 2]:
        axes.plot(
            *placed([side * shape.radius] * 2, (min(levels), max(levels))),
            color="#c87533",
            linewidth=3,
            zorder=4,
        )
    ticks = np.arange(0, 360, 30)
    axes.set(theta_zero_location="N", theta_direction=-1, ylim=(low, high + 2))
    axes.set_thetagrids(ticks, [f"{min(tick, 360 - tick)}°" for tick in ticks])
    levels = 10 * np.arange(np.ceil(low / 10 + 0.3), np.floor((high + 2) / 10) + 1)
    axes.set_rgrids(levels, [f"{level:z.0f} dBi" for level in levels], angle=255, fontsize=8)
    length = show_length(shape.rear + shape.front + shape.nose, 4)
    axes.set_title(f"Gain at φ = 0° (right) and 180°; the {length} body to scale")


def _shade_axis(axes: Axes, pattern: Pattern) -> None:
    valid = pattern.theta_deg[pattern.trusted]
    for ends in ((0, valid[0]), (valid[-1], 180)):
        if ends[1] > ends[0]:
            axes.axhspan(*ends, color="0.8", alpha=0.85, zorder=3)
    axes.set(ylim=(180, 0), yticks=np.arange(0, 181, 30), ylabel="θ from the nose (°)")


def gain_map(axes: Axes, pattern: Pattern, scale: Normalize) -> None:
    count = pattern.phi_deg.size
    centred = pattern.gain_dbi[:, (np.arange(count + 1) - count // 2) % count]
    axes.pcolormesh(
        np.linspace(-180, 180, count + 1), pattern.theta_deg, centred, norm=scale, rasterized=True
    )
    axes.set(
        xlim=(-180, 180),
        xticks=np.arange(-180, 181, 90),
        xlabel=f"φ from {'x = 0' if pattern.case.drawn else 'the first patch'} (°)",
        title="Gain",
    )
    _shade_axis(axes, pattern)


def over_a_roll(axes: Axes, pattern: Pattern, scale: Normalize) -> None:
    """Plot the worst and the best gain over phi against theta, as a rolling body delivers them."""
    gain, hand = pattern.gain_dbi, pattern.case.target_polarization
    curves = {"worst": gain.min(axis=1), "best": gain.max(axis=1)}
    if hand in ("rhcp", "lhcp"):
        curves[f"worst {hand}"] = getattr(pattern, f"gain_{hand}_dbi").min(axis=1)
    for index, (name, curve) in enumerate(curves.items()):
        axes.plot(curve, pattern.theta_deg, label=name, **style.pen(index))
    low, high = scale.vmin or 0.0, scale.vmax or 0.0
    axes.set(xlim=(low - 10, high + 2), xlabel="Gain (dBi)", title="Over one roll")
    _shade_axis(axes, pattern)
    axes.legend(loc="center left")
