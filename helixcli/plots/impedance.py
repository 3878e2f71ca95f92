"""Impedance against the feed's position, and against frequency with its match."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from helixcli.analysis.impedance import Impedance, Positions
from helixcli.designs.design import Design
from helixcli.fitting.measurement import Compared
from helixcli.physics.arrays import Integers
from helixcli.physics.measures import decibels, reflection
from helixcli.plots import style
from helixcli.units import show_frequency

_UNUSED = "cut_phi", "cut_theta"
_BINS = 2000


def against_position(results: Sequence[tuple[str, Positions]]) -> Figure:
    directions = list(results[0][1].sweeps)
    figure = style.new_figure(3.2 + 3.6 * len(directions), 5.6)
    grid = figure.subplots(2, len(directions), sharex="col", squeeze=False)
    for (upper, lower), direction in zip(grid.T, directions, strict=True):
        for index, (_, result) in enumerate(results):
            positions, impedance = result.sweeps[direction]
            upper.plot(positions * 1e3, impedance.real, **style.pen(index))
            lower.plot(positions * 1e3, impedance.imag, **style.pen(index))
        upper.set(ylabel="Resistance (Ω)", ylim=(0, 1.03 * upper.get_ylim()[1]))
        lower.set(ylabel="Reactance (Ω)", xlabel=f"Feed position {direction} the patch (mm)", xmargin=0)
        upper.set_xmargin(0)
    style.title(figure, "Input impedance at resonance", results)
    style.legend(figure, style.labels(results, _UNUSED))
    return figure


def _thinned(result: Impedance) -> Integers:
    """The points to draw: in a very long sweep, each bin's extremes, so that no peak is lost."""
    size = result.frequency_hz.size
    if size < 10 * _BINS:
        return np.arange(size)
    width = size // _BINS
    starts = width * np.arange(_BINS)
    curves = result.impedance_ohm.real, result.impedance_ohm.imag, result.s11_db
    bins = [curve[: width * _BINS].reshape(_BINS, width) for curve in curves]
    picks = [starts + pick(values, axis=1) for values in bins for pick in (np.argmin, np.argmax)]
    return np.unique(np.concatenate([*picks, [0], np.arange(width * _BINS - 1, size)]))


def _smith_grid(axes: Axes, reference: float) -> None:
    sweep = np.tan(np.linspace(0, np.pi / 2, 200)[:-1])
    for value in (0, 0.2, 0.5, 1, 2, 5):
        colour = "0.8" if value else "0.3"
        for line in (value + 1j * sweep, value - 1j * sweep, sweep + 1j * value, sweep - 1j * value):
            points = reflection(line, 1)
            axes.plot(points.real, points.imag, color=colour, linewidth=0.7)
        if value:
            ohms, rim = f"{value * reference:g}", 1.16 * (1j * value - 1) / (1j * value + 1)
            axes.text((value - 1) / (value + 1), -0.03, ohms, fontsize=7, ha="center", va="top")
            for sign, text in ((1, "j"), (-1, "−j")):
                axes.text(rim.real, sign * rim.imag, text + ohms, fontsize=7, ha="center", va="center")
    axes.set(aspect="equal", xlim=(-1.3, 1.3), ylim=(-1.22, 1.22))
    axes.set_title(f"Smith chart (Ω), centre {reference:g} Ω; ○ lowest frequency", fontsize=9)
    axes.set_axis_off()


def _measured(result: Compared, pen: dict[str, Any], panels: tuple[Axes, Axes, Axes, Axes]) -> None:
    (resistance, reactance, loss, smith), measured = panels, result.measured
    megahertz, points = measured.frequencies / 1e6, measured.values
    if measured.phased:
        impedance = measured.reference * (1 + points) / (1 - points + 1e-12)
        points = reflection(impedance, result.reference_ohm)
        resistance.plot(megahertz, impedance.real, **pen)
        reactance.plot(megahertz, impedance.imag, **pen)
        smith.plot(points.real, points.imag, **pen)
    loss.plot(megahertz, -decibels(np.abs(points) ** 2), **pen)
    for hertz, colour in (
        (result.measured_match_hz, pen["color"]),
        (result.measured_match_hz - result.offset_hz, style.COLOURS[0]),
    ):
        loss.axvline(hertz / 1e6, color=colour, linewidth=0.7)
    loss.set_title(result.offset("\n"), fontsize=9)


def against_frequency(results: Sequence[tuple[str, Impedance]]) -> Figure:
    figure = style.new_figure(9.4, 7)
    (resistance, loss), (reactance, smith) = figure.subplots(2, 2)
    reference = results[0][1].reference_ohm
    _smith_grid(smith, reference)
    for index, (_, result) in enumerate(results):
        result = result.drawn if isinstance(result, Compared) else result
        shown = _thinned(result)
        pen = style.pen(index) | {"marker": "." if shown.size < 3 else None}
        megahertz, impedance = result.frequency_hz[shown] / 1e6, result.impedance_ohm[shown]
        resistance.plot(megahertz, impedance.real, **pen)
        reactance.plot(megahertz, impedance.imag, **pen)
        loss.plot(megahertz, -result.s11_db[shown], **pen)
        points = reflection(impedance, reference)
        smith.plot(points.real, points.imag, **pen)
        smith.plot(points.real[0], points.imag[0], "o", color=pen["color"], fillstyle="none")
    labels, first = style.labels(results, _UNUSED), results[0][1]
    if isinstance(first, Compared):
        _measured(first, style.pen(len(results)), (resistance, reactance, loss, smith))
        cable = "" if first.delay_s is None else f", less {first.delay_s * 1e9:z.2f} ns of cable"
        labels[0] += ", through the fixture" * first.through_fixture
        labels.append(f"measured{cable}")
    names = "Resistance (Ω)", "Reactance (Ω)", f"Return loss against {reference:g} Ω (dB)"
    for axes, name in zip((resistance, reactance, loss), names, strict=True):
        axes.set(xlabel="Frequency (MHz)", ylabel=name, xmargin=0)
    resistance.set_ylim(bottom=0)
    loss.set_ylim(min(loss.get_ylim()[1], 50), 0)
    style.title(figure, "Input impedance against frequency", results)
    style.legend(figure, labels)
    return figure


def of_design(results: Sequence[tuple[str, Design]]) -> Figure:
    return against_frequency(
        [
            (f"design for {show_frequency(design.report.frequency_hz)}", design.curve())
            for _, design in results
        ]
    )
