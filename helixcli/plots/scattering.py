"""The size of each scattering parameter against frequency."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from helixcli.analysis.scattering import Scattering
from helixcli.physics.measures import decibels
from helixcli.plots import style

ALL_SHOWN = 3  # ports; with more, only the waves from the driven one are drawn
RANGE_DB = 70.0


def figure(results: Sequence[tuple[str, Scattering]]) -> Figure:
    drawn, labels = style.new_figure(8, 5), list[str]()
    axes = drawn.subplots()
    for name, result in results:
        ports, levels = result.s.shape[1], decibels(np.abs(result.s) ** 2)
        pairs = [(i, result.case.port - 1) for i in range(ports)]
        for i, j in zip(*np.tril_indices(ports), strict=True) if ports <= ALL_SHOWN else pairs:
            axes.plot(result.frequency_hz / 1e6, levels[:, i, j], **style.pen(len(labels)))
            labels.append(
                f"{style.short(name)}: " * (len(results) > 1) + f"S{i + 1}{',' * (ports > 9)}{j + 1}"
            )
    axes.set(
        xlabel="Frequency (MHz)", ylabel="Level (dB)", ylim=(max(axes.get_ylim()[0], -RANGE_DB), 0), xmargin=0
    )
    style.title(drawn, f"Scattering parameters in {results[0][1].reference_ohm:g} Ω", results)
    style.legend(drawn, labels)
    return drawn
