"""What the designer of a board should be warned of before it is ordered."""

from collections.abc import Iterator

from helixcli.boards import additions, ordering
from helixcli.boards.board import Board
from helixcli.drawing import polygons
from helixcli.layout import bend
from helixcli.models import caveats
from helixcli.spelling import either
from helixcli.units import show_length

LARGE = 500.0  # mm; many board houses take no more
SPARSE = 0.4  # of the circumference; copper that spans less does not need a board right round


def warnings(board: Board) -> Iterator[str]:
    case, added = board.case, board.launch
    if case.model != "fullwave":
        yield (
            f"a patch sized by the {case.model} model resonates 1 to 3 % low or more, and will miss "
            f"its band; check it with {either('analyze --model fullwave', 'the fullwave model')}, or size it "
            f"with design"
        )
    yield from bend.warnings(case, building=True)
    yield from ordering.warnings(case)
    yield from additions.warnings(board)
    yield from board.drawing.notes
    left, _, right, _ = polygons.bounds([copper.outline for copper in board.front])
    if nearly_flat := list(caveats.of_large_radius(case)):
        yield from nearly_flat
    elif (
        board.around and not board.sleeve and board.size[0] > LARGE and right - left < SPARSE * board.size[0]
    ):
        yield (
            f"the board is {show_length(board.size[0] / 1e3, 3)} wide, right round the tube; board.extent = "
            '"patch" makes it only as wide as the copper and its margin'
        )
    if case.extent == "patch" and board.around:
        yield 'the copper and its margin go right round the tube, so board.extent = "patch" changes nothing'
    own = [*added.pads, *added.lines.values()]
    if own and (body := case.shape):
        _, low, _, high = polygons.bounds(own)
        for name, reach, end in (("rear", -low, body.rear), ("front", high, body.front)):
            if reach > end + 1e-9:
                yield (
                    f"the connector's copper runs off the metal; cylinder.{name} must be over "
                    f"{show_length(reach, 4)}"
                )


def as_sentence(warning: str) -> str:
    """A warning as a note. One that starts with a key, such as substrate.thickness, keeps that key's
    spelling.
    """
    text = warning.replace("`", "")
    return (text if "." in text.split()[0] else text[0].upper() + text[1:]) + "."
