"""Where each antenna's accepted power goes."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from helixcli.plots import style
from helixcli.studies.report import Report

_PARTS = "radiation", "surface_wave", "conductor", "dielectric"


def shares(results: Sequence[tuple[str, Report]]) -> Figure:
    figure = style.new_figure(8, min(1.8 + 0.45 * len(results), 30))
    axes = figure.subplots()
    losses = np.array([[1 / (getattr(r, f"q_{part}") or np.inf) for part in _PARTS] for _, r in results])
    percent = 100 * losses / losses.sum(axis=1, keepdims=True)
    rows, starts = np.arange(len(results)), percent.cumsum(axis=1) - percent
    for i, part in enumerate(_PARTS):
        axes.barh(
            rows, percent[:, i], 0.6, starts[:, i], color=style.COLOURS[i], label=part.replace("_", " ")
        )
    axes.set_yticks(
        rows, [text.replace(", ", ",\n") for text in style.labels(results, ("cut_phi", "cut_theta"))]
    )
    axes.set(xlim=(0, 100), ylim=(len(results) - 0.4, -0.6), xlabel="Share of the accepted power (%)")
    figure.legend(loc="outside lower center", ncols=len(_PARTS))
    style.title(figure, "Power budget at resonance", results)
    return figure
