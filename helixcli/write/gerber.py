"""A board as a zip of Gerber X2 and Excellon files, in millimetres. The same board gives the same bytes."""

import io
import zipfile

from helixcli.boards.board import Board
from helixcli.boards.outline import Point
from helixcli.version import __version__


def _at(point: Point) -> str:
    return f"X{round(point[0] * 1e6)}Y{round(point[1] * 1e6)}"


def _path(points: list[Point]) -> list[str]:
    return [f"{_at(points[0])}D02*", *(f"{_at(point)}D01*" for point in [*points[1:], points[0]])]


def _region(points: list[Point]) -> list[str]:
    return ["G36*", *_path(points), "G37*"]


def _discs(code: int, diameter: float, points: list[Point]) -> list[str]:
    return (
        [f"%ADD{code}C,{diameter:.6f}*%", f"D{code}*", *(f"{_at(point)}D03*" for point in points)]
        if points
        else []
    )


def _file(function: str, body: list[str]) -> str:
    polarity = "Negative" if function.startswith("Soldermask") else "Positive"
    head = [
        f"%TF.GenerationSoftware,helixcli,helixcli,{__version__}*%",
        "%TF.SameCoordinates,Original*%",
        f"%TF.FileFunction,{function}*%",
        f"%TF.FilePolarity,{polarity}*%",
        "%FSLAX56Y56*%",
        "%MOMM*%",
        "%ADD10C,0.050000*%",
        "%LPD*%",
        "G01*",
        "D10*",
    ]
    return "\n".join([*head, *body, "M02*", ""])


def _drills(board: Board) -> str:
    holes = [f"X{x:.4f}Y{y:.4f}" for x, y in board.drawing.feeds]
    head = [
        "M48",
        "; #@! TF.FileFunction,Plated,1,2,PTH",
        "FMAT,2",
        "METRIC",
        *[f"T1C{board.drill:.4f}"] * bool(holes),
    ]
    return "\n".join([*head, "%", "G90", "G05", *["T1"] * bool(holes), *holes, "M30", ""])


def write(board: Board) -> bytes:
    """A mask's image is where it is open."""
    probes, whole = board.drawing.feeds, _region(board.profile)
    front = [line for polygon in board.drawing.layer("patch") for line in _region(polygon)]
    ground = [*whole, "%LPC*%", *_discs(12, board.clearance, probes), "%LPD*%"] * board.grounded
    openings = _discs(11, board.opening, probes + board.drawing.line_ends) if board.masked else whole
    files = {
        "antenna-F_Cu.gbr": _file("Copper,L1,Top", front + _discs(11, board.pad, probes)),
        "antenna-B_Cu.gbr": _file("Copper,L2,Bot", ground + _discs(11, board.pad, probes)),
        "antenna-F_Mask.gbr": _file("Soldermask,Top", openings),
        "antenna-B_Mask.gbr": _file("Soldermask,Bot", whole),
        "antenna-Edge_Cuts.gbr": _file("Profile,NP", _path(board.profile)),
        "antenna-PTH.drl": _drills(board),
        "README.md": "".join(f"- {note}\n" for note in board.notes),
    }
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, text in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
