"""A template as a PDF at 1:1, on as many sheets as it needs. Drawing is in millimetres."""

import itertools
import math
from collections.abc import Iterator

from helixcli.boards.outline import Template
from helixcli.drawing import Point
from helixcli.errors import InputError
from helixcli.write.pdf_file import MILLIMETRES, PAPERS, circle, document, filled, path, text

MARGIN = 10.0  # that printers leave blank
FOOT = 12.0  # for the scale bar and the sheet's name
OVERLAP = 15.0
BAR = 100.0
MOST_SHEETS = 200
_PENS = {"patch": "0.85 0.6 0.37 rg", "seam": "0.12 0.37 0.75 RG 0.3 w [3 1.5] 0 d"}


def _artwork(drawing: Template) -> Iterator[str]:
    for layer, points, closed, cutouts in drawing.shapes:
        drawn = filled(points, cutouts) if layer == "patch" else path(points, "s" if closed else "S")
        yield f"q {_PENS.get(layer, '')} {drawn} Q"
    yield from itertools.starmap(circle, drawing.holes + drawing.vias)
    yield from itertools.starmap(text, drawing.labels)


def _sheets(drawing: Template, paper: Point) -> tuple[int, int]:
    (left, bottom), (right, top) = drawing.corners
    rooms = paper[0] - 2 * MARGIN, paper[1] - 2 * MARGIN - FOOT
    across, down = (
        max(1, math.ceil((size - OVERLAP) / (room - OVERLAP)))
        for size, room in zip((right - left, top - bottom), rooms, strict=True)
    )
    return across, down


def _pages(drawing: Template, paper: Point) -> Iterator[str]:
    (left, _), (_, top) = drawing.corners
    width, height = paper[0] - 2 * MARGIN, paper[1] - 2 * MARGIN - FOOT
    columns, rows = _sheets(drawing, paper)
    artwork = list(_artwork(drawing))
    for row, column in itertools.product(range(rows), range(columns)):
        x0, y0 = left + column * (width - OVERLAP), top - height - row * (height - OVERLAP)
        # A cross in the middle of each corner's overlap, at the same place on every sheet that shares it.
        xs, ys = (OVERLAP / 2, width - OVERLAP / 2), (OVERLAP / 2, height - OVERLAP / 2)
        crosses = [
            path([(x0 + x - dx, y0 + y - dy), (x0 + x + dx, y0 + y + dy)])
            for x, y, (dx, dy) in itertools.product(xs, ys, ((4, 0), (0, 4)))
        ] * (rows * columns > 1)
        ticks = [
            path([(MARGIN + x, MARGIN + 5), (MARGIN + x, MARGIN + 7)]) for x in range(0, int(BAR) + 1, 10)
        ]
        where = f"Sheet {row * columns + column + 1} of {rows * columns}: row {row + 1}, column {column + 1}."
        yield "\n".join(
            [
                f"{MILLIMETRES} 0.15 w",
                path([(MARGIN, MARGIN + 5), (MARGIN + BAR, MARGIN + 5)]),
                *ticks,
                text((MARGIN + BAR + 2, MARGIN + 5), f"{BAR:g} mm"),
                text(
                    (MARGIN, MARGIN),
                    f"{where} Print at 100 %, not to fit." + " Lay cross on cross." * bool(crosses),
                ),
                f"q {MARGIN} {MARGIN + FOOT} {width:.3f} {height:.3f} re W n",
                f"1 0 0 1 {MARGIN - x0:.4f} {MARGIN + FOOT - y0:.4f} cm",
                *artwork,
                "0.8 0 0 RG",
                *crosses,
                "Q",
            ]
        )


def write(drawing: Template, paper: str) -> bytes:
    """Upright or on its side, whichever takes fewer sheets."""
    size = min(PAPERS[paper], PAPERS[paper][::-1], key=lambda size: math.prod(_sheets(drawing, size)))
    if (count := math.prod(_sheets(drawing, size))) > MOST_SHEETS:
        raise InputError(
            f"the template would take {count} sheets, and the limit is {MOST_SHEETS}",
            "write an .svg for a plotter",
        )
    return document(_pages(drawing, size), size)
