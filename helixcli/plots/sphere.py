"""The gain in three dimensions beside the antenna, over the views of `coverage` or `planes`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba
from matplotlib.figure import Figure
from matplotlib.path import Path

from helixcli.analysis.sphere import Pattern
from helixcli.case import Case
from helixcli.layout import drawings
from helixcli.physics.arrays import Reals
from helixcli.plots import coverage, planes, style
from helixcli.units import show_frequency

RANGE_DB = 30
ELEVATION, AZIMUTH = 20, 35  # of the viewer, in degrees


def _frame(axes: Any, reach: float) -> None:
    """Equal scales, one view, and the coordinate axes drawn outwards from the body."""
    limits = -reach, reach
    axes.set(xlim=limits, ylim=limits, zlim=limits)
    axes.set_box_aspect((1, 1, 1), zoom=1.18)
    axes.view_init(ELEVATION, AZIMUTH)
    axes.set_axis_off()
    axes.patch.set_visible(False)  # or it hides the neighbour's labels


def _axis_lines(axes: Any, starts: Sequence[float], reach: float, flat: bool) -> None:
    """A flat board's axes are named as its drawing's are."""
    names = (
        ("normal\nφ = 0°", "x\nφ = 90°", "y, θ = 0°") if flat else ("x\nφ = 0°", "y\nφ = 90°", "z, θ = 0°")
    )
    for direction, start, name in zip(np.eye(3), starts, names, strict=True):
        axes.plot(*np.outer(direction, [start, 1.25 * reach]), color="black", linewidth=0.9, zorder=5)
        axes.text(
            *(direction * 1.32 * reach),
            name,
            ha="center",
            va="top" if direction[2] == 0 else "bottom",
            fontsize=9,
            zorder=6,
        )


def _antenna(axes: Any, case: Case) -> None:
    radius = case.radius + case.height
    # A cylinder far larger than its patch is drawn only as far as the patch needs.
    drawing = drawings.etched(case)
    corners = list(drawing.first_antenna)
    if drawing.network:
        corners += [point for polygon in drawing.all_polygons(drawing.front) for point in polygon]
    low, high = np.min(corners, axis=0), np.max(corners, axis=0)
    drawn_radius = 0.0 if case.flat else radius  # a flat board is drawn in the plane x = 0
    half = max(1.3 * max(-low[1], high[1]), 0.9 * drawn_radius)
    side = 1.3 * max(-low[0], high[0]) if case.flat else radius

    def wrap(s: Reals, z: Reals) -> tuple[Reals, Reals, Reals]:
        if case.flat:
            return 0 * s, s, z
        return radius * np.cos(s / radius), radius * np.sin(s / radius), z

    def facing(s: Reals) -> Any:
        return np.cos(s / radius - np.radians(AZIMUTH)) > 0

    left, right = (-side, side) if case.flat else (0.0, case.circumference)
    bottom, top = -half, half
    if board := drawing.ground.board:
        left, bottom, right, top = board.bounds
        half, side = max(half, -bottom, top), max(side, -left, right) if case.flat else side
    s, z = np.meshgrid(np.linspace(left, right, 73), [bottom, top])
    axes.plot_surface(*wrap(s, z), color="0.85", alpha=0.55, linewidth=0, zorder=2, ccount=73)
    for end in (0, 1):
        axes.plot(*wrap(s[end], z[end]), color="0.4", linewidth=0.7, zorder=2)
    # The copper is drawn as the cells of a grid whose corners lie on it.
    s, z = np.meshgrid(
        *(
            np.linspace(a, b, int(np.clip(40 * (b - a) / radius, 50, 150)))
            for a, b in zip(low, high, strict=True)
        )
    )
    inset = np.column_stack([s.ravel(), z.ravel()]) * (1 - 1e-6) + 1e-6 * (low + high) / 2
    covered = np.any(
        [Path(polygon).contains_points(inset) for polygon in drawing.all_polygons(drawing.front)], axis=0
    ).reshape(s.shape)
    for shift in np.arange(1 if drawing.network else case.count) * case.circumference / case.count:
        for front, order in ((False, 1), (True, 3)):
            x, y, height = (
                np.where(covered & (facing(s + shift) == front), v, np.nan) for v in wrap(s + shift, z)
            )
            if np.isfinite(x).any():
                colour = "#c87533" if front else "#dfb48f"
                axes.plot_surface(
                    x,
                    y,
                    height,
                    color=colour,
                    shade=False,
                    antialiased=False,
                    linewidth=0,
                    zorder=order,
                    rcount=150,
                    ccount=150,
                )
    for across, along in (port.centre for port in drawing.all_ports):
        if facing(at := np.array([across]))[0]:
            axes.plot(*wrap(at, np.array([along])), "k.", zorder=4)
    reach = max(half, 1.3 * side)
    _frame(axes, reach)
    _axis_lines(axes, (drawn_radius, side, half), reach, case.flat)


def gain(results: Sequence[tuple[str, Pattern]]) -> Figure:
    name, pattern = results[0]
    figure = style.new_figure(10, 9)
    halves: Any = figure.subfigures(2, 1, height_ratios=[1.3, 1])
    upper, lower = halves
    lobes = upper.add_subplot(1, 2, 2, projection="3d", computed_zorder=False)
    level = pattern.gain_dbi
    peak = level[pattern.trusted].max()
    scale = Normalize(peak - RANGE_DB, peak, clip=True)
    if shape := pattern.case.shape:
        coverage.body_in_pattern(upper.add_subplot(1, 2, 1, projection="polar"), pattern, shape, scale)
    else:
        _antenna(upper.add_subplot(1, 2, 1, projection="3d", computed_zorder=False), pattern.case)
    if pattern.case.flat:
        planes.draw(lower.subplots(1, 2, subplot_kw={"projection": "polar"}), pattern, scale)
        beside = lobes
    else:
        beside, roll = lower.subplots(1, 2, width_ratios=[1.5, 1])
        coverage.gain_map(beside, pattern, scale)
        coverage.over_a_roll(roll, pattern, scale)
    rows, columns = (
        np.unique(np.linspace(0, n, most).round().astype(int))
        for n, most in ((len(level) - 1, 91), (level.shape[1], 181))
    )
    columns %= level.shape[1]
    length = np.asarray(scale(level[np.ix_(rows, columns)]))
    theta, phi = np.radians(pattern.theta_deg[rows])[:, None], np.radians(pattern.phi_deg[columns])
    x, y, z = (
        length * np.sin(theta) * np.cos(phi),
        length * np.sin(theta) * np.sin(phi),
        length * np.cos(theta),
    )
    colours = colormaps["viridis"]
    surface: Any = lobes
    surface.plot_surface(
        x,
        y,
        z,
        facecolors=np.where(pattern.trusted[rows, None, None], colours(length), to_rgba("0.8")),
        rstride=1,
        cstride=1,
        shade=False,
        antialiased=False,
        linewidth=0,
        rasterized=True,
    )
    # A wireframe hides nothing itself, so leave out the far side and the funnels round the axis.
    nearness = np.sin(theta) * np.cos(phi - np.radians(AZIMUTH)) + np.tan(np.radians(ELEVATION)) * np.cos(
        theta
    )
    seen = (nearness > 0.1) & (np.sin(theta) > 0.1)
    wires = (np.where(seen, values, np.nan) for values in (x, y, z))
    surface.plot_wireframe(*wires, rcount=18, ccount=36, color="black", linewidth=0.3, alpha=0.4)
    _frame(lobes, 1)
    middle = len(rows) // 2
    _axis_lines(
        lobes, (length[middle, 0], length[middle, len(columns) // 4], length[:3].max()), 1, pattern.case.flat
    )
    (upper if pattern.case.flat else lower).colorbar(
        ScalarMappable(scale, colours),
        ax=beside,
        shrink=0.7 if pattern.case.flat else 1,
        pad=0.12 if pattern.case.flat else 0.05,
        label="Gain (dBi)" + "; grey is not valid" * pattern.case.endless_tube,
    )
    style.title(figure, f"{style.short(name)} at {show_frequency(pattern.frequency_hz, 5)}", results)
    return figure
