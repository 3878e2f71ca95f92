"""Checks the readers of board files against other programs, and times `helixcli inspect`.

    python -m benchmarks.board_readers [BOARD_FILE ...]

Seeded Gerber and SVG files, with the constructs that `gerber` and `svg` below list, are drawn by gerbv and
rsvg-convert. The figure is the area that is copper in one picture and not in the other, beyond a pixel's
reach of an edge, as a share of the copper. Seeded KiCad boards, and any that are given, are compared with
KiCad's own plots, and every given file is inspected. Debian's packages are gerbv, librsvg2-bin and kicad.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import shapely
from matplotlib.image import imread
from scipy.ndimage import binary_erosion

from helixcli.importers import load
from helixcli.importers.artwork import Hints

SEEDS, PAGE, PIXELS = range(40), 101.6, 2000  # the page is 4 inches square
AS_DRAWN = Hints(outermost="copper")
KICAD_PLOT = """
import sys, pcbnew
plotter = pcbnew.PLOT_CONTROLLER(pcbnew.LoadBoard(sys.argv[1]))
options = plotter.GetPlotOptions()
options.SetOutputDirectory(sys.argv[2])
options.SetUseAuxOrigin(False)
options.SetExcludeEdgeLayer(True)
options.SetDrillMarksType(0)
plotter.SetLayer(pcbnew.F_Cu)
plotter.OpenPlotfile("front", pcbnew.PLOT_FORMAT_GERBER, "")
plotter.PlotLayer()
plotter.ClosePlot()
"""


def gerber(random):
    """Flashes of every kind of aperture, tracks, arcs, regions, clear shapes and a step and repeat."""

    def size():
        return round(random.uniform(4, 12), 2)

    def at(x, y):
        return f"X{round(1e6 * x)}Y{round(1e6 * y)}"

    turn = round(random.uniform(0, 90), 1)
    macros = [
        "1,1,$1,2,0*1,0,$1/3,2,0",
        f"20,1,2,0,0,$1,3,{turn}",
        f"21,1,$1,3,1,1,{turn}",
        f"$2=$1x0.5+1*4,1,3,0,0,$1,0,$2,$2,0,0,{turn}",
        f"5,1,8,0,0,1.08239X$1,{turn}",
        f"7,0,0,$1,$1-2,0.8,{turn}",
    ]
    apertures = [f"C,{size()}", f"R,{size()}X{size()}", f"O,{size()}X{size()}", f"P,{size()}X5X{turn}"]
    apertures += [f"M{number},{size()}" for number in range(len(macros))]
    lines = ["%FSLAX46Y46*%", "%MOMM*%", *(f"%AMM{number}*{text}*%" for number, text in enumerate(macros))]
    lines += [f"%ADD{number}{text}*%" for number, text in enumerate(apertures, 12)]
    lines += ["%ADD10C,1.5*%", "%ADD11R,2X1*%", "G75*"]
    for number in range(12, 12 + len(apertures)):
        lines += [f"D{number}*", f"{at(*random.uniform(15, 85, 2))}D03*"]
    for pen in (10, 11):
        start, end = random.uniform(15, 85, (2, 2))
        lines += [f"D{pen}*", "G01*", f"{at(*start)}D02*", f"{at(*end)}D01*"]
    x, y = random.integers(25, 75, 2)
    lines += ["D10*", f"{at(x + 9, y)}D02*", f"G0{random.integers(2, 4)}*", f"{at(x, y + 9)}I-9000000J0D01*"]
    for polarity, side in (("D", 20), ("C", 8), ("D", 4)):
        x, y = random.integers(25, 60, 2)
        lines += [f"%LP{polarity}*%", "G36*", "G01*", f"{at(x, y)}D02*", f"{at(x + side, y)}D01*", "G03*"]
        lines += [f"{at(x, y + side)}I{-side * 10**6}J0D01*", "G01*", f"{at(x, y)}D01*", "G37*"]
    return "\n".join([*lines, "%SRX3Y2I20J6*%", "D11*", f"{at(20, 4)}D03*", "%SR*%", "M02*", ""])


def svg(random):
    """Each kind of shape, filled or stroked, under any transform, with clones and a white cut-out."""
    elements = [
        '<rect width="18" height="9" rx="2"/>',
        '<ellipse rx="9" ry="4"/>',
        '<circle r="5" fill="none" stroke="black" stroke-width="1.5"/>',
        '<path fill-rule="evenodd" d="M0 0h14v14h-14z m3 3h5v5h-5z"/>',
        '<path d="M0 0 C5 -9 12 9 16 0 Q8 14 0 6 A4 7 30 0 1 0 0z"/>',
        '<polygon points="0,0 12,2 4,11" stroke="black" stroke-width="1" stroke-linejoin="round"/>',
        '<polyline points="0,0 12,0 12,9" fill="none" stroke="black" stroke-width="2"/>',
        *(
            f'<line x2="14" y2="3" stroke="black" stroke-width="2" stroke-linecap="{cap}"/>'
            for cap in ("butt", "round", "square")
        ),
        '<use href="#pad"/>',
        '<rect width="14" height="9" transform="rotate(20)" clip-path="url(#disc)"/>',
        '<g style="clip-path:url(#disc)"><rect x="2" y="-3" width="14" height="9"/></g>',
        '<rect width="9" height="9" opacity="0"/>',
        '<circle r="6" fill="white"/>',
        '<rect width="3" height="12"/>',
    ]
    groups = [
        f'<g transform="translate({random.uniform(25, 75):.2f} {random.uniform(25, 75):.2f}) '
        f"scale({random.uniform(0.6, 1.2):.2f} {random.choice([-1, 1])}) "
        f'rotate({random.uniform(0, 360):.1f}) skewX({random.uniform(-15, 15):.1f})">{element}</g>'
        for element in elements
    ]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{PAGE}mm" height="{PAGE}mm" viewBox="0 0 {PAGE} '
        f'{PAGE}"><clipPath id="disc"><circle r="8"/></clipPath>'
        f'<symbol id="pad"><rect width="6" height="4"/></symbol>{"".join(groups)}</svg>'
    )


def kicad(random):
    """A turned footprint with each shape of pad, and a board's tracks, arcs, graphics and a via."""
    pads = [
        "rect (size 6 3)",
        "oval (size 6 3)",
        "circle (size 4 4)",
        "roundrect (size 6 4) (roundrect_rratio 0.3)",
        "roundrect (size 6 4) (roundrect_rratio 0) (chamfer_ratio 0.3) (chamfer top_left bottom_left)",
        "trapezoid (size 6 4) (rect_delta 2 0)",
        "trapezoid (size 6 4) (rect_delta 0 2)",
        "rect (size 6 4) (drill 1 (offset 1 0.5))",
        "custom (size 1 1) (options (anchor rect)) (primitives (gr_poly (pts (xy 0 0) (xy 5 0) (xy 0 4)) "
        "(width 0)))",
    ]
    placed = "".join(
        f'(pad "{number}" {"thru_hole" if "drill" in pad else "smd"} {pad} (layers *.Cu) '
        f"(at {10 * number} {random.uniform(-9, 9):.2f} {random.uniform(0, 360):.1f}))"
        for number, pad in enumerate(pads)
    )
    x, y = random.uniform(20, 60, 2).round(2)
    graphics = [
        f"segment (start 0 0) (end {x} {y}) (width 2)",
        f"arc (start {x} 0) (mid {x + 6} 5) (end {x} 14) (width 1.5)",
        f"gr_circle (center 0 {y}) (end 6 {y}) (width 1) (fill none)",
        f"gr_rect (start -30 0) (end -20 {y}) (width 0.5) (fill solid)",
        f"gr_curve (pts (xy 0 -40) (xy 9 -{y}) (xy 20 -30) (xy {x} -40)) (width 2)",
    ]
    return (
        '(kicad_pcb (version 20211014) (generator pcbnew) (layers (0 "F.Cu" signal) (31 "B.Cu" signal)) '
        f'(net 0 "")(footprint "pads" (layer "F.Cu") (at 100 100 {random.uniform(0, 360):.1f}) {placed})'
        + "".join(f'({graphic} (layer "F.Cu"))' for graphic in graphics)
        + '(via (at -10 -10) (size 2) (drill 1) (layers "F.Cu" "B.Cu")))'
    )


def rendered(file, picture):
    """Whether each pixel of another program's picture is copper."""
    if file.suffix == ".svg":
        command = ["rsvg-convert", "-b", "white", "-w", str(PIXELS), "-h", str(PIXELS)]
    else:
        command = ["gerbv", "-x", "png", "-D", str(PIXELS // 4), "-B", "0", "-O", "0x0", "-W", "4x4"]
        command += ["-b", "#ffffff", "-f", "#000000ff"]
    subprocess.run([*command, "-o", picture, file], check=True, capture_output=True)
    return imread(picture)[..., 0] < 0.5


def against_renderer(file):
    """The share of the copper that is misplaced, and the relative difference of the two areas."""
    theirs = rendered(file, file.with_suffix(".png"))
    centres = 1e-3 * PAGE * (np.arange(PIXELS) + 0.5) / PIXELS
    copper = load.read(str(file), AS_DRAWN).copper
    shapely.prepare(copper)
    ours = shapely.contains_xy(copper, centres[None, :], centres[::-1, None])
    return binary_erosion(ours ^ theirs, np.ones((2, 2))).sum() / theirs.sum(), abs(
        ours.sum() / theirs.sum() - 1
    )


def against_kicad(board, folder):
    """The share of the copper that differs from KiCad's plot, or None if this KiCad cannot open the board."""
    if subprocess.run(
        ["/usr/bin/python3", "-c", KICAD_PLOT, board, folder], capture_output=True, check=False
    ).returncode:
        return None
    ours, theirs = (
        load.read(str(file), AS_DRAWN).copper for file in (board, folder / f"{board.stem}-front.gbr")
    )
    return (ours ^ theirs).area / theirs.area


def seconds(*arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "helixcli", *arguments], capture_output=True, check=False)
    return time.perf_counter() - start


def main():
    with tempfile.TemporaryDirectory() as name:
        for file, drawn in ((Path(name) / "a.gbr", gerber), (Path(name) / "a.svg", svg)):
            errors = []
            for seed in SEEDS:
                file.write_text(drawn(np.random.default_rng(seed)))
                errors.append(against_renderer(file))
            misplaced, area = np.max(errors, axis=0)
            print(f"{file.suffix}, worst of {len(errors)}: {misplaced:.3%} misplaced, areas {area:.3%} apart")
        file, shares = Path(name) / "a.kicad_pcb", []
        for seed in SEEDS[:10]:
            file.write_text(kicad(np.random.default_rng(seed)))
            shares.append(against_kicad(file, Path(name)))
        print(f"{file.suffix}, worst of {len(shares)}: {max(shares):.3%} differs from KiCad's plot")
        idle = seconds("--version")
        for board in map(Path, sys.argv[1:]):
            taken = seconds("inspect", board)
            print(f"{board.name}: inspect takes {taken:.2f} s, {taken / idle:.1f} times a bare start")
            if board.suffix == ".kicad_pcb":
                share = against_kicad(board, Path(name))
                print(
                    "  KiCad cannot open it" if share is None else f"  {share:.3%} differs from KiCad's plot"
                )


if __name__ == "__main__":
    main()
