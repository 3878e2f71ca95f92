"""A template as a PDF at 1:1, on as many sheets as it needs. Drawing is in millimetres."""

import itertools
import math
from collections.abc import Iterator

from helixcli.boards.outline import TEXT_HEIGHT, Point, Template
from helixcli.errors import InputError

PAPERS = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}
MARGIN = 10.0  # that printers leave blank
FOOT = 12.0  # for the scale bar and the sheet's name
OVERLAP = 15.0
BAR = 100.0
MOST_SHEETS = 200
POINTS = 72 / 25.4
_PENS = {"patch": "0.85 0.6 0.37 rg", "seam": "0.12 0.37 0.75 RG 0.3 w [3 1.5] 0 d"}


def _path(points: list[Point], ending: str = "S") -> str:
    return (
        " ".join(f"{x:.4f} {y:.4f} {'l' if index else 'm'}" for index, (x, y) in enumerate(points))
        + f" {ending}"
    )


def _text(point: Point, words: str) -> str:
    """In hexadecimal, so that no sign in it means anything. The font has only Western letters; others are
    spelt out.
    """
    spelt = words.encode("cp1252", "backslashreplace").hex()
    return f"BT /F1 {1.2 * TEXT_HEIGHT:g} Tf {point[0]:.3f} {point[1]:.3f} Td <{spelt}> Tj ET"


def _artwork(drawing: Template) -> Iterator[str]:
    for layer, points, closed in drawing.shapes:
        yield (
            f"q {_PENS.get(layer, '')} {_path(points, 'f' if layer == 'patch' else 's' if closed else 'S')} Q"
        )
    for x, y in drawing.feeds:
        turns = (step * math.tau / 36 for step in range(36))
        yield _path(
            [(x + drawing.feed_radius * math.cos(t), y + drawing.feed_radius * math.sin(t)) for t in turns],
            "s",
        )
    yield from itertools.starmap(_text, drawing.labels)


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
            _path([(x0 + x - dx, y0 + y - dy), (x0 + x + dx, y0 + y + dy)])
            for x, y, (dx, dy) in itertools.product(xs, ys, ((4, 0), (0, 4)))
        ] * (rows * columns > 1)
        ticks = [
            _path([(MARGIN + x, MARGIN + 5), (MARGIN + x, MARGIN + 7)]) for x in range(0, int(BAR) + 1, 10)
        ]
        where = f"Sheet {row * columns + column + 1} of {rows * columns}: row {row + 1}, column {column + 1}."
        yield "\n".join(
            [
                f"{POINTS:.9f} 0 0 {POINTS:.9f} 0 0 cm 0.15 w",
                _path([(MARGIN, MARGIN + 5), (MARGIN + BAR, MARGIN + 5)]),
                *ticks,
                _text((MARGIN + BAR + 2, MARGIN + 5), f"{BAR:g} mm"),
                _text(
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
            f"the template would take {count} sheets, and the limit is {MOST_SHEETS}; write an .svg for a "
            "plotter"
        )
    kids = " ".join(f"{4 + 2 * index} 0 R" for index in range(count))
    objects = [
        "<< /Type /Catalog /Pages 2 0 R /ViewerPreferences << /PrintScaling /None >> >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {count} >>",
        "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>",
    ]
    for content in _pages(drawing, size):
        objects += [
            f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {size[0] * POINTS:.4f} {size[1] * POINTS:.4f}] "
            f"/Resources << /Font << /F1 3 0 R >> >> /Contents {len(objects) + 2} 0 R >>",
            f"<< /Length {len(content)} >>\nstream\n{content}\nendstream",
        ]
    parts = ["%PDF-1.6\n", *(f"{number} 0 obj\n{body}\nendobj\n" for number, body in enumerate(objects, 1))]
    *offsets, end = itertools.accumulate(map(len, parts))
    table = f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n" + "".join(
        f"{offset:010d} 00000 n \n" for offset in offsets
    )
    return "".join(
        [*parts, table, f"trailer\n<< /Size {len(objects) + 1} /Root 1 0 R >>\nstartxref\n{end}\n%%EOF\n"]
    ).encode("ascii")
