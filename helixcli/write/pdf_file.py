"""The few parts of PDF that a template and a build sheet need. Drawing is in millimetres."""

import itertools
import math
from collections.abc import Iterable

from helixcli.drawing import Point

PAPERS = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}
POINTS = 72 / 25.4
MILLIMETRES = f"{POINTS:.9f} 0 0 {POINTS:.9f} 0 0 cm"  # a page's first command


def path(points: list[Point], ending: str = "S") -> str:
    """Ending S strokes it, s closes and strokes it, and f fills it."""
    steps = (f"{x:.4f} {y:.4f} {'l' if index else 'm'}" for index, (x, y) in enumerate(points))
    return f"{' '.join(steps)} {ending}"


def filled(outline: list[Point], holes: Iterable[list[Point]]) -> str:
    """Fill a polygon but for its holes, which run the other way round."""
    return " ".join([*(path(hole, "h") for hole in holes), path(outline, "f")])


def circle(centre: Point, radius: float, ending: str = "s") -> str:
    turns = (step * math.tau / 36 for step in range(36))
    return path([(centre[0] + radius * math.cos(t), centre[1] + radius * math.sin(t)) for t in turns], ending)


def text(point: Point, words: str, size: float = 3.0) -> str:
    """In hexadecimal, so that no sign in it means anything. Letters that the font lacks are spelt out."""
    spelt = words.encode("cp1252", "backslashreplace").hex()
    return f"BT /F1 {size:g} Tf {point[0]:.3f} {point[1]:.3f} Td <{spelt}> Tj ET"


def document(pages: Iterable[str], size: Point) -> bytes:
    """From each page's commands."""
    pages = list(pages)
    kids = " ".join(f"{4 + 2 * index} 0 R" for index in range(len(pages)))
    objects = [
        "<< /Type /Catalog /Pages 2 0 R /ViewerPreferences << /PrintScaling /None >> >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>",
        "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>",
    ]
    for content in pages:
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
