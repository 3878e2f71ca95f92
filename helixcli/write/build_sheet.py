"""One page for the bench: the board with its sizes, its layers, its notes, and the match to expect."""

import math
import textwrap
from collections.abc import Iterator

from helixcli.analysis.bands import MATCHED_DB
from helixcli.analysis.impedance import Impedance
from helixcli.boards.board import GROUND_NET, Board
from helixcli.drawing import Point
from helixcli.write import sheet_section
from helixcli.write.pdf_file import MILLIMETRES, PAPERS, circle, document, filled, path, text
from helixcli.write.sheet_section import COPPER

LEFT, RIGHT, TOP, BOTTOM = 14.0, 196.0, 283.0, 12.0
PICTURE, FIGURES = 82.0, 44.0  # the greatest height of the board, and that of the row below it
LETTER = 0.5  # of its size: the mean width of a letter, with some to spare
FLOOR_DB = -30.0
GROUND_PAD, BLUE = "0.6 0.6 0.6", "0.12 0.37 0.75"


def _picture(board: Board, top: float) -> tuple[list[str], float]:
    """The board to scale below `top`, and the level at which it ends."""
    width, height = board.size
    scale = min((RIGHT - LEFT - 26) / width, PICTURE / height, 2.0)
    x0, y0 = LEFT + 6, top - scale * height

    def at(points: list[Point]) -> list[Point]:
        return [(x0 + scale * x, y0 + scale * y) for x, y in points]

    parts = [f"q 0.96 0.95 0.88 rg {path(at(board.profile), 'b')} Q"]
    parts += [
        f"q {GROUND_PAD if net == GROUND_NET else COPPER} rg {filled(at(outline), map(at, holes))} Q"
        for outline, net, holes in board.front
    ]
    for hole in board.holes:
        parts.append(f"q 1 g {circle(at([hole.centre])[0], max(500 * scale * hole.drill, 0.15), 'b')} Q")
    for centre in at(board.screws):
        parts.append(f"q 1 g {circle(centre, scale * board.screw.hole / 2 if board.screw else 0, 'b')} Q")
    for number, (x, y) in enumerate(at(board.ports) * (len(board.ports) > 1), 1):
        parts.append(text((x + 1.2, y + 0.6), str(number), 2.6))
    for side in (board.profile[::3], board.profile[1:3]) * board.around:
        parts.append(f"q {BLUE} RG 0.5 w [1.5 1] 0 d {path(at(side))} Q")
    (x, y), right = at([board.origin])[0], x0 + scale * width
    parts += [path([(x - 1, y), (x + 1, y)]), path([(x, y - 1), (x, y + 1)])]
    for line in ([(x0, y0 - 3), (right, y0 - 3)], [(right + 3, y0), (right + 3, top)]):
        parts += [path(line), *(circle(end, 0.3, "f") for end in line)]
    parts += [
        text(((x0 + right) / 2 - 8, y0 - 6.2), f"{width:.2f} mm", 2.8),
        text((right + 4, (y0 + top) / 2), f"{height:.2f} mm", 2.8),
        text(
            (LEFT, y0 - 10.5),
            f"The front, as etched. The cross is {board.datum}, {board.origin[0]:.2f} mm from the "
            f"left and {board.origin[1]:.2f} mm from the bottom."
            + " The dashed sides meet in the seam."
            * board.around,
            2.6,
        ),
    ]
    if not board.case.flat:
        arrow = [(LEFT + 0.8, top - 2.5), (LEFT + 2, top), (LEFT + 3.2, top - 2.5)]
        parts += [
            path([(LEFT + 2, top - 10), (LEFT + 2, top)]),
            path(arrow),
            text((LEFT - 1, top + 1), "nose", 2.6),
        ]
    return parts, y0 - 16


def _match(curve: Impedance, top: float) -> Iterator[str]:
    """S11 against frequency."""
    left, bottom, megahertz = 118.0, top - FIGURES + 9, curve.frequency_hz / 1e6

    def at(frequency: float, level: float) -> Point:
        share = (frequency - megahertz[0]) / (megahertz[-1] - megahertz[0])
        return left + share * (RIGHT - left), top - (top - bottom) * max(level, FLOOR_DB) / FLOOR_DB

    rough = (megahertz[-1] - megahertz[0]) / 6
    step = next(
        size for factor in (1, 2, 5, 10) if (size := factor * 10 ** math.floor(math.log10(rough))) >= rough
    )
    for index in range(math.ceil(megahertz[0] / step), math.floor(megahertz[-1] / step) + 1):
        (x, _), label = at(index * step, 0), f"{index * step:g}"
        yield (
            f"q 0.85 G {path([(x, bottom), (x, top)])} Q "
            f"{text((x - 0.7 * len(label), bottom - 3.2), label, 2.5)}"
        )
    for level in (0, -10, -20, FLOOR_DB):
        _, y = at(0, level)
        yield f"q 0.85 G {path([(left, y), (RIGHT, y)])} Q {text((left - 6, y - 0.9), f'{level:g}', 2.5)}"
    yield f"q [1 1] 0 d {path([at(megahertz[0], MATCHED_DB), at(megahertz[-1], MATCHED_DB)])} Q"
    yield f"q {BLUE} RG 0.4 w {path(list(map(at, megahertz.tolist(), curve.s11_db.tolist())))} Q"
    yield text((left + 6, bottom - 6.8), "S11 in dB, against MHz. The dashed line is VSWR 2.", 2.6)


def _notes(sections: dict[str, list[str]], top: float) -> Iterator[str]:
    """In two columns, in the largest type that fits."""
    column = (RIGHT - LEFT - 6) / 2
    for size in (2.9, 2.7, 2.5, 2.3, 2.1, 1.9, 1.6, 1.2):
        lines: list[tuple[str, bool]] = []
        for heading, notes in sections.items():
            wrapped = (
                textwrap.wrap(note, int(column / (LETTER * size)), subsequent_indent="   ") for note in notes
            )
            lines += [(heading, True), *((line, False) for note in wrapped for line in note), ("", False)]
        rows = math.ceil(len(lines) / 2) + 1
        rows -= lines[rows - 1][1]  # so that a heading does not end a column
        if rows * 1.3 * size <= top - BOTTOM:
            break
    for index, (words, is_heading) in enumerate(lines):
        side, row = divmod(index, rows)
        written = text((LEFT + side * (column + 6), top - row * 1.3 * size), words, size)
        yield f"q {BLUE} rg {written} Q" if is_heading else written


def write(board: Board, sections: dict[str, list[str]], curve: Impedance | None) -> bytes:
    picture, level = _picture(board, TOP - 10)
    page = [
        f"{MILLIMETRES} 0.15 w",
        text((LEFT, TOP), "Build sheet (not to scale)", 5),
        *picture,
        *sheet_section.drawn(board, (LEFT, level), FIGURES - 4),
        *(_match(curve, level) if curve else ()),
        *_notes(sections, level - FIGURES - 4),
    ]
    return document(["\n".join(page)], PAPERS["a4"])
