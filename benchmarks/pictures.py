"""Draws the pictures of the README and of the job pages, from those pages' own examples."""

import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
from matplotlib.patches import Circle, Polygon

import helixcli
from helixcli.boards import laying_out
from helixcli.plots import style

ROOT = Path(__file__).resolve().parent.parent
IMAGES = ROOT / "docs/images"
# Each picture: the page whose examples draw it, and the name that they give it.
EXAMPLES = {
    "design.png": ("design.md", "gps.png"),
    "tolerances.png": ("tolerances.md", "spread.png"),
    "fit.png": ("measurements.md", "fit.png"),
    "drawing.png": ("drawings.md", "understood.png"),
}
FLOOR_DBI = -25


def from_example(page, name, picture):
    """Run the page's first example."""
    code = re.search(r"```sh\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)[1]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "inputs").symlink_to(ROOT / "inputs")
        script = f'helixcli() {{ "{sys.executable}" -m helixcli "$@"; }}\n{code}'
        subprocess.run(["bash", "-ec", script], cwd=folder, check=True, capture_output=True)
        shutil.copy(Path(folder, name), IMAGES / picture)


def board_and_pattern():
    case = helixcli.design(ROOT / "inputs/examples/ring-868mhz.toml").case
    made, sphere, figure = laying_out.of(case), helixcli.pattern(case), style.new_figure(10, 4)
    left, right = figure.subfigures(1, 2, width_ratios=[1.6, 1])
    axes = left.subplots()
    axes.add_patch(Polygon(made.profile, facecolor="#d9d2c0", edgecolor="0.3"))
    for copper in made.front:
        axes.add_patch(Polygon(copper.outline, color="#c87533", linewidth=0))
    for hole in made.holes:
        axes.add_patch(Circle(hole.centre, 500 * hole.drill, color="black"))
    for stroke in made.legend():
        axes.plot(*np.transpose(stroke), color="black", linewidth=0.5)
    axes.set(
        aspect="equal",
        xlabel="Round the tube (mm)",
        ylabel="Towards the nose (mm)",
        title="The board, as etched",
    )
    axes.grid(visible=False)
    axes = right.subplots(subplot_kw={"projection": "polar"})
    theta, behind = np.radians(sphere.theta_deg), sphere.phi_deg.size // 2
    cut = np.append(sphere.gain_dbi[:, 0], sphere.gain_dbi[::-1, behind]).clip(FLOOR_DBI)
    axes.plot(np.append(theta, 2 * np.pi - theta[::-1]), cut, **style.pen(0))
    axes.set(
        theta_zero_location="N",
        theta_direction=-1,
        ylim=(FLOOR_DBI, 5),
        title="Gain at 868 MHz, on a 1.2 m rocket",
    )
    axes.set_thetagrids([0, 90, 180, 270], ["nose", "", "tail", ""])
    axes.set_rgrids([-20, -10, 0], ["−20", "−10", "0 dBi"], angle=55)
    return figure


def main():
    warnings.simplefilter("ignore", UserWarning)
    (IMAGES / "board.png").write_bytes(style.render(board_and_pattern, "png"))
    for picture, (page, name) in EXAMPLES.items():
        from_example(page, name, picture)


if __name__ == "__main__":
    main()
