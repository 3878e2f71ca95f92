"""A board as a zip of Gerber X2 and Excellon files, in millimetres. The same board gives the same bytes."""

import io
import re
import zipfile

from helixcli.boards.board import EDGE, GROUND_NET, Board
from helixcli.drawing import Point
from helixcli.version import __version__

INK = 0.25  # mm, the width of the legend's strokes


def _at(point: Point) -> str:
    return f"X{round(point[0] * 1e6)}Y{round(point[1] * 1e6)}"


def _path(points: list[Point]) -> list[str]:
    return [f"{_at(points[0])}D02*", *(f"{_at(point)}D01*" for point in [*points[1:], points[0]])]


def _region(points: list[Point]) -> list[str]:
    return ["G36*", *_path(points), "G37*"]


def _discs(code: int, discs: list[tuple[Point, float]]) -> list[str]:
    """Each is a centre and a diameter. Their apertures are numbered from `code`."""
    lines = []
    for number, diameter in enumerate(sorted({diameter for _, diameter in discs}), code):
        flashes = (f"{_at(centre)}D03*" for centre, own in discs if own == diameter)
        lines += [f"%ADD{number}C,{diameter:.6f}*%", f"D{number}*", *flashes]
    return lines


def _ink(strokes: list[list[Point]]) -> list[str]:
    steps = (
        f"{_at(point)}D0{1 if index else 2}*" for stroke in strokes for index, point in enumerate(stroke)
    )
    return [f"%ADD11C,{INK:.6f}*%", "D11*", *steps]


def _file(function: str, body: list[str]) -> str:
    sense = "Negative" if function.startswith("Soldermask") else "Positive"
    polarity = (
        [] if function.startswith("Profile") else [f"%TF.FilePolarity,{sense}*%"]
    )  # a profile has no material
    head = [
        f"%TF.GenerationSoftware,helixcli,helixcli,{__version__}*%",
        "%TF.SameCoordinates,Original*%",
        f"%TF.FileFunction,{function}*%",
        *polarity,
        "%FSLAX56Y56*%",
        "%MOMM*%",
        "%ADD10C,0.050000*%",
        "%LPD*%",
        "G01*",
        "D10*",
    ]
    return "\n".join([*head, *body, "M02*", ""])


def _drills(function: str, holes: list[tuple[Point, float]]) -> str:
    """An Excellon file. Each hole is a centre and a diameter."""
    sizes = list(enumerate(sorted({size for _, size in holes}), 1))
    lines = ["M48", f"; #@! TF.FileFunction,{function}", "FMAT,2", "METRIC"]
    lines += [*(f"T{tool}C{size:.4f}" for tool, size in sizes), "%", "G90", "G05"]
    for tool, size in sizes:
        lines += [f"T{tool}", *(f"X{x:.4f}Y{y:.4f}" for (x, y), own in holes if own == size)]
    return "\n".join([*lines, "M30", ""])


def _literal(note: str) -> str:
    """A note in which nothing is Markdown's markup. An underscore within a word never is."""
    return re.sub(r"[\\`*\[\]<>&~$|]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", note)


def _marks(board: Board) -> list[str]:
    """Comments from which `drawing.file` takes the origin, and the ends of lines that are ports."""
    ends = [at for at, port in zip(board.ports, board.launch.ports, strict=True) if port.kind == "line"]
    marks = [("origin", board.origin), *(("line", at) for at in ends if not board.launch.from_below)]
    return [f"G04 helixcli {name} {x:.6f} {y:.6f}*" for name, (x, y) in marks]


def write(board: Board, notes: dict[str, list[str]], others: dict[str, str | bytes]) -> bytes:
    """The zip, with its notes by their headings and its `others` by their names. A mask's image is where it
    is open.
    """
    pins, whole, ink = [hole for hole in board.holes if hole.pin], _region(board.profile), board.legend()
    pads = _discs(11, [(hole.centre, 1e3 * hole.pad) for hole in pins])
    front, back = [line for copper in board.front for one in copper.solid() for line in _region(one)], []
    if board.ground:
        mounting = [(centre, board.screw.hole + 2 * EDGE) for centre in board.screws if board.screw]
        clearances = _discs(21, [(hole.centre, 1e3 * hole.clearance) for hole in pins] + mounting)
        back = [*_region(board.ground), "%LPC*%", *clearances, "%LPD*%"]
    openings = whole
    if board.masked:
        openings = [
            line for copper in board.front if copper.net == GROUND_NET for line in _region(copper.outline)
        ]
        openings += _discs(11, [(port, board.opening) for port in board.ports])
    plated = [(hole.centre, 1e3 * hole.drill) for hole in board.holes]
    bare = [(centre, board.screw.hole) for centre in board.screws if board.screw]
    files: dict[str, str | bytes] = {
        "antenna-F_Cu.gbr": _file("Copper,L1,Top", _marks(board) + front + pads),
        "antenna-B_Cu.gbr": _file("Copper,L2,Bot", back + pads),
        "antenna-F_Mask.gbr": _file("Soldermask,Top", openings),
        "antenna-B_Mask.gbr": _file("Soldermask,Bot", whole),
        "antenna-Edge_Cuts.gbr": _file("Profile,NP", _path(board.profile)),
        # Some readers reject a file that holds nothing.
        **({"antenna-F_SilkS.gbr": _file("Legend,Top", _ink(ink))} if ink else {}),
        **({"antenna-PTH.drl": _drills("Plated,1,2,PTH", plated)} if plated else {}),
        **({"antenna-NPTH.drl": _drills("NonPlated,1,2,NPTH", bare)} if bare else {}),
        "README.md": "\n".join(
            f"## {title}\n\n" + "".join(f"- {_literal(note)}\n" for note in own)
            for title, own in notes.items()
        ),
        **others,
    }
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, text in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
