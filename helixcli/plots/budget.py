"""Where each antenna's accepted power goes, and for one antenna its layers and its current."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from helixcli.analysis.report import Report
from helixcli.case import Case
from helixcli.layout import drawings
from helixcli.models.fullwave.model import FullWave
from helixcli.plots import current, style
from helixcli.units import show_frequency, show_length

_HATCHES = "", "//", "..", "xx"


def _percent(report: Report) -> dict[str, float]:
    """Each part's percentage of the accepted power. With several layers, each is a part of its own."""
    percent = {name.replace(".", " "): 100 * share for name, share in report.power_shares.items()}
    if not report.case.transformer and report.case.network == "none":
        del percent["feed lines"]
    if len(report.layer_losses) == 1:
        percent["dielectric"] = percent.pop("substrate")
    return percent


def _cross_section(axes: Axes, case: Case) -> None:
    """The layers outwards, to scale except that a thin one is drawn thick enough to label."""
    stack = case.stack()
    total = sum(layer.thickness for layer in stack.values())
    axes.fill_between([0, 1], -0.14, 0, color="0.45")
    axes.text(
        1.03, -0.07, "metal, flat" if case.flat else f"metal, radius {show_length(case.radius)}", va="center"
    )
    level = 0.0
    for name, layer in stack.items():
        top = level + max(layer.thickness / total, 0.14)
        shade = 0.5 * np.log10(min(layer.permittivity, 12))
        axes.fill_between(
            [0, 1],
            level,
            top,
            facecolor=(1 - shade, 1 - shade / 2, 1 - shade / 4),
            edgecolor="0.3",
            linewidth=0.6,
        )
        what = ", ".join(
            filter(None, [show_length(layer.thickness, 4), layer.material, f"εr {layer.permittivity:g}"])
        )
        axes.text(1.03, (level + top) / 2, f"{name.replace('.', ' ')}: {what}", va="center")
        if layer is case:
            axes.plot([0.25, 0.75], [top, top], color="#c87533", linewidth=4, solid_capstyle="butt", zorder=3)
            axes.plot(
                [0.38, 0.38],
                [0, top],
                color="#c87533",
                linewidth=2,
                zorder=3,
                visible=drawings.etched(case).has_probe,
            )
            axes.text(0.24, top, "patch ", ha="right", va="bottom", fontsize=9)
        level = top
    axes.set(
        xlim=(0, 2.1), ylim=(-0.14, level + 0.12), title="Cross-section, outwards (thin layers enlarged)"
    )
    axes.set_axis_off()


def shares(results: Sequence[tuple[str, Report]]) -> Figure:
    bars = min(1.8 + 0.45 * len(results), 30)
    case = results[0][1].case
    section = 1.6 + 0.25 * len(case.stack()) if len(results) == 1 else 0
    solved = 4.4 * bool(section and results[0][1].model == "fullwave")
    figure = style.new_figure(8, bars + section + solved)
    if section:
        panels: Any = figure.subfigures(2, 1, height_ratios=[solved, section + 1.4]) if solved else [figure]
        if solved:
            model = results[0][1].solved()
            assert isinstance(model, FullWave)
            current.draw(panels[0].subplots(), model.copper.drawing, model.current_map(case.target_frequency))
        drawing, axes = panels[-1].subplots(2, 1, height_ratios=[section, 0.8])
        _cross_section(drawing, case)
    else:
        axes = figure.subplots()
    budgets = [_percent(report) for _, report in results]
    parts = list(dict.fromkeys(part for budget in budgets for part in budget))
    percent = np.array([[budget.get(part, 0) for part in parts] for budget in budgets])
    rows, starts = np.arange(len(results)), percent.cumsum(axis=1) - percent
    for i, part in enumerate(parts):
        hatch, colour = divmod(i, len(style.COLOURS) - 1)
        axes.barh(
            rows,
            percent[:, i],
            0.6,
            starts[:, i],
            color=style.COLOURS[colour],
            hatch=_HATCHES[hatch % 4],
            label=part,
        )
    axes.set_yticks(
        rows, [text.replace(", ", ",\n") for text in style.labels(results, ("cut_phi", "cut_theta"))]
    )
    axes.set(xlim=(0, 100), ylim=(len(results) - 0.4, -0.6), xlabel="Share of the accepted power (%)")
    if section:  # a long name here would squeeze the drawing above
        axes.set(yticks=[], title=style.short(results[0][0]))
    figure.legend(loc="outside lower center", ncols=min(len(parts), 6))
    targets = {report.case.target_frequency for _, report in results}
    where = "each target, or else at resonance"
    if len(targets) == 1:
        where = show_frequency(target) if (target := targets.pop()) else "resonance"
    style.title(figure, f"Power budget at {where}", results)
    return figure
