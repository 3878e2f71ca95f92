"""Rewrites the tables and the plot of docs/validation.md."""

import re
import warnings
from pathlib import Path

import numpy as np

import helixcli
from benchmarks import drawings, finite_boards, outside
from benchmarks.references import columns, lossless_case, measured_case, openems_patches, rows
from helixcli.case.parts import MODELS
from helixcli.plots import style

DOCS = Path(__file__).resolve().parent.parent / "docs"
# Each quantity: its name, the reference's column, the report's field, a scale, and whether to give per cent.
QUANTITIES = (
    ("resonance, MHz", "resonance_hz", "resonance_hz", 1e-6, True),
    ("peak R, ohm", "peak_resistance_ohm", "peak_resistance_ohm", 1, True),
    ("X there, ohm", "reactance_at_peak_ohm", "reactance_ohm", 1, False),
    ("Q", "q_total", "q_total", 1, True),
    ("directivity, dBi", "broadside_directivity_dbi", "broadside_directivity_dbi", 1, False),
)


def _lines(label, row, make_case):
    reports = [helixcli.analyze(make_case(row, model)) for model in MODELS]
    for name, column, field, scale, relative in QUANTITIES:
        if column in row:
            values = [getattr(report, field) for report in reports]
            cells = [
                f"{(v / row[column] - 1) * 100:+.2f} %" if relative else f"{v - row[column]:+z.2f}"
                for v in values
            ]
            yield f"| {label} | {name} | {row[column] * scale:g} | {' | '.join(cells)} |"
            label = ""


def table():
    lines = ["| Case | Quantity | Reference | `thesis` | `cavity` | `fullwave` |", "| --- " * 6 + "|"]
    for row in openems_patches():
        lines += _lines(
            f"openEMS, {row['angle_deg']:g} deg, h {row['thickness_m'] * 1e3:g} mm", row, lossless_case
        )
    for row in rows("literature/measured-patches.csv") + rows("literature/measured-thick-patches.csv"):
        lines += _lines(
            f"measured, {row['length_m'] * 1e3:g} x {row['width_m'] * 1e3:g} mm", row, measured_case
        )
    return "\n".join(lines)


def figure():
    drawing = style.new_figure(10, 6)
    panels = drawing.subplots(2, 3).ravel()
    dots = {"color": "black", "marker": "o", "markersize": 3, "linestyle": "", "zorder": 3}
    simulated = sorted(rows("openems/summary.csv"), key=lambda row: (row["thickness_m"], row["angle_deg"]))
    measured = rows("literature/measured-patches.csv")
    for axes, row in zip(panels, simulated + measured, strict=True):
        reach = 0.06 if row["thickness_m"] < 2e-3 else 0.13
        frequencies = row["resonance_hz"] * np.linspace(1 - reach, 1 + reach, 401)
        for index, model in enumerate(reversed(MODELS)):
            case = (lossless_case if "case" in row else measured_case)(row, model)
            resistance = helixcli.impedance(case, frequencies).impedance_ohm.real
            axes.plot(frequencies / 1e6, resistance, label=model, **style.pen(index))
        if "case" not in row:
            axes.axvline(row["resonance_hz"] / 1e6, color="black", linewidth=1, label="measured peak")
            title = f"Flat patch, {row['length_m'] * 1e3:g} × {row['width_m'] * 1e3:g} mm"
        else:
            title = f"Angle {row['angle_deg']:g}°, h = {row['thickness_m'] * 1e3:g} mm"
            if row["case"] == "oblique":  # only its peak is known
                axes.plot(row["resonance_hz"] / 1e6, row["peak_resistance_ohm"], label="openEMS", **dots)
            else:
                hertz, resistance, _ = columns(f"openems/{row['case']}-impedance.csv")
                axes.plot(hertz / 1e6, resistance, label="openEMS", **dots)
        axes.set(
            title=title, xlabel="Frequency (MHz)", ylabel="Resistance (Ω)", xlim=frequencies[[0, -1]] / 1e6
        )
    entries = {line.get_label(): line for axes in panels for line in axes.lines}
    drawing.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=len(entries))
    return drawing


def main():
    warnings.simplefilter("ignore", UserWarning)  # the thick cases are outside the cavity's range on purpose
    page = DOCS / "validation.md"
    for text in (outside.table(), outside.flat_table(), drawings.table(), finite_boards.table(), table()):
        heading = re.escape(text.splitlines()[0])
        page.write_text(
            re.sub(heading + r".*?\n\n", text + "\n\n", page.read_text(), count=1, flags=re.DOTALL)
        )
        print(text)
    (DOCS / "images/validation.png").write_bytes(style.render(figure, "png"))


if __name__ == "__main__":
    main()
