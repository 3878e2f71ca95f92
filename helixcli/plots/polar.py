"""Pattern cuts in decibels, on polar axes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from helixcli.analysis.cuts import Cuts
from helixcli.models.base import Task
from helixcli.plots import style

RANGE_DB = 40
_UNUSED = "feed_along", "feed_across", "strip_width", "probe_diameter", "quality_factor"


def _decorate(axes: Any, name: str, results: Sequence[tuple[str, Cuts]]) -> None:
    ticks = np.arange(0, 360, 30)
    fixed = {r.case.cut_phi if name == "elevation" else r.case.cut_theta for _, r in results}
    angle = fixed.pop()
    axes.set_theta_zero_location("N")
    if name == "elevation":
        axes.set_theta_direction(-1)
        axes.set_thetagrids(ticks, [f"{min(tick, 360 - tick)}°" for tick in ticks])
        plane = "φ" if fixed else f"φ = {angle:g}°"
        opposite = "φ + 180°" if fixed else f"φ = {(angle + 180) % 360:g}°"
        axis = "the board's y axis" if all(result.case.flat for _, result in results) else "the axis"
        axes.set_title(f"Elevation: θ from {axis}, at {plane} (right) and {opposite} (left)", pad=12)
    else:
        axes.set_thetagrids(ticks)
        axes.set_title(
            "Azimuth: φ from the patch's centre" + ("" if fixed else f", at θ = {angle:g}°"), pad=12
        )
    levels = np.arange(10 - RANGE_DB, 0, 10)
    axes.set_ylim(-RANGE_DB, 0)
    axes.set_rgrids(
        levels,
        [f"{level} dB".replace("-", "−") for level in levels],
        angle=108 if name == "elevation" else 15,
    )
    for label in axes.get_yticklabels():
        label.set(fontsize=8, color="0.25", ha="right" if name == "elevation" else "center", va="top")


def cuts(results: Sequence[tuple[str, Cuts]]) -> Figure:
    first = results[0][1]
    # Polar axes keep their shape, which the automatic layout does not allow for.
    figure = Figure(figsize=(1.6 + 5.2 * len(first.cuts), 6.6))
    figure.subplots_adjust(left=0.05, right=0.95, top=0.82, bottom=0.09 + 0.015 * min(len(results), 8))
    row = figure.subplots(1, len(first.cuts), subplot_kw={"projection": "polar"}, squeeze=False)[0]
    for axes, name in zip(row, first.cuts, strict=True):
        for index, (_, result) in enumerate(results):
            theta, phi, power = result.cuts[name]
            level = np.maximum(power, -RANGE_DB)
            if name == "elevation":  # two arcs: nothing is computed on the axis between them
                for sign, angles, arc in zip((1, -1), np.split(theta, 2), np.split(level, 2), strict=True):
                    axes.plot(sign * np.radians(angles), arc, clip_on=False, **style.pen(index))
            else:
                axes.plot(
                    np.radians(np.append(phi, 360)),
                    np.append(level, level[0]),
                    clip_on=False,
                    **style.pen(index),
                )
        _decorate(axes, name, results)
    bare = first.task is Task.BARE_CUTS
    unused = _UNUSED + ("thickness",) * bare
    ground = "flat board" if first.case.flat else "bare cylinder" if bare else "coated cylinder"
    style.title(
        figure,
        f"Power from each cut's peak (rim, 0 dB), {ground}",
        results,
        unused,
    )
    style.legend(figure, style.labels(results, unused))
    return figure
