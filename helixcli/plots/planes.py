"""The gain of an antenna on a flat board, in two planes through the board's normal."""

import math
from typing import Any

import numpy as np
from matplotlib.colors import Normalize
from scipy.interpolate import RegularGridInterpolator

from helixcli.analysis.polarization import Polarization
from helixcli.analysis.sphere import Pattern
from helixcli.physics import measures
from helixcli.physics.arrays import Complexes, Reals
from helixcli.plots import style

NULL_DB = 20.0  # broadside is a null if it is this far below the peak
OFF_NORMAL = np.radians(np.arange(-180, 180.1, 0.5))


def _field(pattern: Pattern, normal: Reals, x: Reals, y: Reals) -> Complexes:
    """The field along the board's normal, x and y, in some directions. Its square is the gain."""
    theta, phi = np.radians(pattern.theta_deg)[:, None], np.radians(pattern.phi_deg)
    outwards = pattern.e_theta * np.cos(theta)
    vector = [
        outwards * np.cos(phi) - pattern.e_phi * np.sin(phi),
        outwards * np.sin(phi) + pattern.e_phi * np.cos(phi),
        -pattern.e_theta * np.sin(theta),
    ]
    order = np.argsort(centred := (phi + math.pi) % math.tau - math.pi)
    order = np.concatenate([order[-1:], order, order[:1]])  # so that the table closes behind the board
    azimuths = np.concatenate(
        [[centred[order[0]] - math.tau], centred[order[1:-1]], [centred[order[-1]] + math.tau]]
    )
    table = RegularGridInterpolator((theta[:, 0], azimuths), np.stack(vector, axis=-1)[:, order])
    scale = (
        4
        * math.pi
        * pattern.efficiency
        * measures.field_intensity(np.ones(1, complex))
        / pattern.radiated_power_w
    )
    return np.asarray(table((np.arccos(y.clip(-1, 1)), np.arctan2(x, normal))).T * np.sqrt(scale), complex)


def cut(pattern: Pattern, heading: float) -> tuple[Complexes, Complexes]:
    """The field within the plane `heading` radians from x, and across it, at each of OFF_NORMAL."""
    sine, cosine = np.sin(OFF_NORMAL), np.cos(OFF_NORMAL)
    normal, x, y = _field(pattern, cosine, sine * math.cos(heading), sine * math.sin(heading))
    along = x * math.cos(heading) + y * math.sin(heading)
    return along * cosine - normal * sine, y * math.cos(heading) - x * math.sin(heading)


def electric_plane(pattern: Pattern) -> float | None:
    """The direction of the field at broadside, in radians from x. None unless that field is linear."""
    x, y = (part[OFF_NORMAL.size // 2] for part in cut(pattern, 0.0))
    gain = float(measures.decibels(abs(x) ** 2 + abs(y) ** 2))
    if gain < pattern.gain_dbi.max() - NULL_DB or Polarization.of(x, y).kind != "linear":
        return None
    degrees = math.degrees(math.atan2(2 * (x * y.conjugate()).real, abs(x) ** 2 - abs(y) ** 2) / 2)
    return math.radians(round(degrees) % 180)


def _direction(heading: float) -> str:
    degrees = round(math.degrees(heading)) % 180
    return {0: "along x", 90: "along y"}.get(degrees, f"{degrees}° from x")


def draw(row: Any, pattern: Pattern, scale: Normalize) -> None:
    """On two polar axes: the E-plane and the H-plane, or for any other field the planes along y and x."""
    low, high, electric = scale.vmin or 0.0, scale.vmax or 0.0, electric_plane(pattern)
    first = math.pi / 2 if electric is None else electric
    for axes, name, heading in zip(
        row, ("E-plane", "H-plane"), (first, (first + math.pi / 2) % math.pi), strict=True
    ):
        within, across = cut(pattern, heading)
        if electric is None:
            name, curves = "Plane", measures.circular_components(within, across)
            curves = {"total": np.hypot(np.abs(within), np.abs(across))} | curves
        elif name == "E-plane":
            curves = {"co-polar": within, "cross-polar": across}
        else:
            curves = {"co-polar": across, "cross-polar": within}
        for index, (label, field) in enumerate(curves.items()):
            level = measures.decibels(np.abs(field) ** 2)
            axes.plot(OFF_NORMAL, np.maximum(level, low), label=label, **style.pen(index))
        axes.set(theta_zero_location="N", theta_direction=-1, ylim=(low, high + 2))
        half = pattern.case.endless_plane  # nothing is radiated behind an endless ground
        if half:
            axes.set_thetalim(-math.pi / 2, math.pi / 2)
        else:
            axes.set_thetagrids(
                range(0, 360, 30), [f"{math.remainder(angle, 360):.0f}°" for angle in range(0, 360, 30)]
            )
        axes.set_rticks(10 * np.arange(np.ceil(low / 10 + 0.3), np.floor((high + 2) / 10) + 1))
        axes.set_title(f"{name}, {_direction(heading)}", y=0.86 if half else 1.12)
        axes.text(
            0.5,
            0.12 if half else -0.17,
            "Gain (dBi) against the angle from the normal",
            ha="center",
            transform=axes.transAxes,
        )
    row[0].legend(loc="lower center", ncols=3, bbox_to_anchor=(0.5, 0 if half else -0.31))
