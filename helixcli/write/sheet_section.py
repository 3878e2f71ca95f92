"""The build sheet's section through the stack, with its ground, its feed and what holds it together."""

from collections.abc import Iterator
from typing import NamedTuple

from helixcli.boards.board import Board
from helixcli.drawing import Point
from helixcli.layout import screws
from helixcli.units import show_length
from helixcli.write.pdf_file import path, text

COPPER, METAL, DIELECTRIC, NYLON = "0.85 0.6 0.37", "0.45 0.45 0.45", "0.8 0.88 0.95", "0.95 0.95 0.85"
WIDTH, TALLEST = 34.0, 6.0  # mm, of the picture and of one of its rows


class Stratum(NamedTuple):
    """One row of the section."""

    kind: str  # tube, ground, layer, air or patch
    words: str


def _strata(board: Board) -> Iterator[Stratum]:
    """The rows, outwards."""
    case = board.case
    if not case.flat:
        material = (
            ", of any material" if case.ends == "open" else ", not of metal" if case.finite_board else ""
        )
        yield Stratum("tube", f"tube, radius {show_length(case.radius)}{material}")
    if board.foil or board.separate_ground:
        yield Stratum("ground", f"ground: {board.ground_name}")
    for name, layer in case.stack().items():
        if layer is case and board.ground and not board.unclad:
            yield Stratum("ground", "ground, on the board's back")
        material = layer.material or f"permittivity {layer.permittivity:g}"
        words = f"{name.replace('.', ' ')}: {show_length(layer.thickness, 4)} of {material}"
        yield Stratum("air" if layer.permittivity < screws.AIR else "layer", words)
        if layer is case:
            yield Stratum("patch", "patch, of sheet metal" if board.unclad else "patch, on the board's front")


def drawn(board: Board, corner: Point, height: float) -> Iterator[str]:
    """The section, not to scale, below and to the right of a corner."""
    (left, top), strata = corner, list(_strata(board))
    step = min(TALLEST, (height - 4) / len(strata))
    bottom, levels = top - step * len(strata), {}

    def block(colour: str, start: float, level: float, width: float, tall: float) -> str:
        return f"q {colour} rg {left + start:.3f} {level:.3f} {width:.3f} {tall:.3f} re B Q"

    for place, (kind, words) in enumerate(strata):
        levels[kind] = level = bottom + place * step
        if kind == "patch":
            yield block(COPPER, 0.25 * WIDTH, level, 0.5 * WIDTH, step / 3)
        elif kind == "air":
            inset = 0.28 if board.unclad and "patch" not in levels else 0.04
            for start in (inset, 0.9 - inset) if "patch" not in levels else ():
                yield block(NYLON, start * WIDTH, level, 0.1 * WIDTH, step)
        else:
            colour = {"tube": METAL, "ground": METAL if board.separate_ground else COPPER}.get(
                kind, DIELECTRIC
            )
            yield block(colour, 0, level, WIDTH, step)
        yield text((left + WIDTH + 2, level + 0.3 * step), words, min(2.8, 0.85 * step))
    for x in (left + 0.09 * WIDTH, left + 0.91 * WIDTH) if board.screw else ():
        yield f"q 0.6 w {path([(x, bottom - 1), (x, levels['patch'] + 1)])} Q"
    if any(hole.pin for hole in board.holes):
        x, foot = left + 0.44 * WIDTH, levels["ground"] + step + 0.7 if board.foil else bottom - 2
        if board.foil:
            yield block(METAL, -2, foot - 0.7, 0.44 * WIDTH + 1, 1.4)
        else:
            grounds = max(levels.get(kind, bottom) for kind in ("tube", "ground")) + step
            yield block("1 1 1", 0.44 * WIDTH - 1.2, bottom, 2.4, grounds - bottom)
        yield (
            f"q {COPPER} RG 0.7 w "
            f"{path([(x - 1 if board.foil else x, foot), (x, foot), (x, levels['patch'] + step / 2)])} Q"
        )
    yield text((left, bottom - 5), "A section through the stack and the feed.", 2.6)
