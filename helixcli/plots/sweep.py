"""A sweep's rows: curves over a grid, or histograms of a tolerance study."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from helixcli import units
from helixcli.analysis.bands import MATCHED_DB
from helixcli.analysis.polarization import CIRCULAR_DB
from helixcli.case import Case
from helixcli.case.key import Key, WholeKey
from helixcli.models.base import STRAY
from helixcli.plots import style
from helixcli.sweeps.spread import tuning, tuning_column
from helixcli.sweeps.sweep import Sweep

Rows = list[dict[str, Any]]
_TUNING = {"resonance": "Resonance (MHz)", "best_match": "Best match (MHz)"}
_PANELS = (
    ("peak_resistance_ohm", 1, "Peak resistance (Ω)"),
    ("bandwidth_hz", 1e-6, "Bandwidth from Q (MHz)"),
    ("broadside_gain_dbi", 1, "Broadside gain (dBi)"),
)
_RIPPLE = "azimuth_ripple_db", 1, "Azimuth ripple (dB)"
_AXIAL_RATIO = "broadside_axial_ratio_db", 1, "Broadside axial ratio (dB)"
_STRAY = "stray_orders", 1, "Other orders, over the ring's own"
_AXIS_UNITS = {
    units.FREQUENCY.name: (1e-6, " (MHz)"),
    units.RESISTANCE.name: (1, " (Ω)"),
    units.LENGTH.name: (1e3, " (mm)"),
    units.ANGLE.name: (1, " (°)"),
    units.CONDUCTIVITY.name: (1, " (S/m)"),
}


def _column(rows: Rows, name: str) -> Any:
    return np.array([row[name] for row in rows], float)  # a failed point is a gap


def _subject(rows: Rows, case: Case) -> str:
    ring = f", ring of {case.count}" * (case.count > 1 and "array.count" not in rows[0])
    return ", ".join(dict.fromkeys(row["model"] for row in rows)) + f" model{ring}"


def _on_a_body(case: Case) -> list[tuple[str, float, str]]:
    """The panels of coverage, nose and tail gain. For a circular target, each gain is in its hand."""
    column, gain = ("copolar", f"gain, {case.target_polarization}") if case.circular else ("gain", "gain")
    return [
        ("coverage_gain_dbi", 1, f"{gain.capitalize()} over 90 % (dBi)"),
        *((f"{end}_{column}_dbi", 1, f"{end.capitalize()} {gain} (dBi)") for end in ("nose", "tail")),
    ]


def grid(rows: Rows, case: Case, varied: list[Key]) -> Figure:
    """Plot figures against the key with the most values, with a curve for each combination of the others."""
    key = max(varied, key=lambda key: len({row[key.name] for row in rows}))
    curves: dict[str, Rows] = {}
    for row in rows:
        label = ", ".join(
            f"{other.name} {other.show(row[other.name])}" for other in varied if other is not key
        )
        curves.setdefault(label, []).append(row)
    ring = case.count > 1 or "array.count" in rows[0]
    shown = [
        (f"{tuning(case)}_hz", 1e-6, _TUNING[tuning(case)]),
        *_PANELS,
        *[_AXIAL_RATIO] * case.circular,
        *[_RIPPLE] * ring,
        *[_STRAY] * any(row["stray_orders"] is not None for row in rows),
        *_on_a_body(case) * any(row["coverage_gain_dbi"] is not None for row in rows),
    ]
    figure = style.new_figure(9, 1.2 + 2.5 * math.ceil(len(shown) / 2))
    cells: list[Any] = [
        min(index, len(shown) - 1) for index in range(len(shown) + len(shown) % 2)
    ]  # an odd one is wide
    panels = figure.subplot_mosaic([cells[index : index + 2] for index in range(0, len(cells), 2)]).values()
    scale, unit = _AXIS_UNITS.get(key.kind.name, (1, ""))
    numeric = all(isinstance(row[key.name], int | float) and row[key.name] < np.inf for row in rows)
    for axes, (name, factor, words) in zip(panels, shown, strict=True):
        for index, curve in enumerate(curves.values()):
            x = scale * _column(curve, key.name) if numeric else [key.show(row[key.name]) for row in curve]
            axes.plot(
                x, factor * _column(curve, name), marker="." if len(curve) < 40 else "", **style.pen(index)
            )
        axes.set(xlabel=key.name + unit, ylabel=words)
        if isinstance(key, WholeKey):
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.suptitle(f"Sweep over {key.name} ({_subject(rows, case)})")
    if len(varied) > 1:
        style.legend(figure, list(curves))
    return figure


def histograms(rows: Rows, case: Case, frequency: float | None) -> Figure:
    good = [row for row in rows if row["error"] is None]
    # Each is a column, its scale and its label, and then a limit to mark and that limit's name.
    shown: list[tuple[str, float, str, float, str]] = []
    if not case.circular:  # whose two modes take turns as the resonance
        shown.append((tuning_column(tuning(case)), 1e-6, _TUNING[tuning(case)], 0, ""))
    else:
        shown.append((*_AXIAL_RATIO, CIRCULAR_DB, f"{CIRCULAR_DB:g} dB"))
    if frequency:
        shown.append(
            ("nominal_s11_db", 1, f"S11 at {units.show_frequency(frequency)} (dB)", MATCHED_DB, "VSWR 2")
        )
    if any(row.get("stray_orders") is not None for row in good):
        shown.append((*_STRAY, STRAY, "3 dB of ripple"))
    figure = style.new_figure(1 + 4 * len(shown), 4)
    bins = int(np.clip(2 * len(good) ** 0.5, 5, 50))
    for axes, (name, scale, label, limit, meaning) in zip(
        figure.subplots(1, len(shown), squeeze=False)[0], shown, strict=True
    ):
        values = scale * _column(good, name)
        axes.hist(values[np.isfinite(values)], bins, color=style.COLOURS[0], edgecolor="white")
        axes.set(xlabel=label, ylabel="Samples")
        if meaning:
            axes.axvline(limit, label=meaning, **style.pen(1))
            axes.legend()
        axes.xaxis.set_major_locator(MaxNLocator(4))  # a narrow spread has long labels
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    figure.suptitle(f"Tolerance study of {len(rows)} samples ({_subject(rows, case)})")
    return figure


def figure(results: Sequence[tuple[str, Sweep]]) -> Figure:
    sweep = results[0][1]
    if sweep.tolerances:
        return histograms(sweep.rows, sweep.case, sweep.frequency)
    return grid(sweep.rows, sweep.case, list(sweep.varied))
