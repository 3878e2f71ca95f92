"""A case's template, in any of its formats."""

from helixcli.boards import board, outline
from helixcli.case import Case
from helixcli.errors import InputError
from helixcli.spelling import option
from helixcli.write import pdf

BOARDS = "zip", "kicad_mod"  # always drawn flat
FORMATS = "svg", "dxf", "pdf", *BOARDS


def notes(case: Case, form: str, flat: bool) -> list[str]:
    """What a user should know of the file."""
    if not (flat or form in BOARDS):
        return []
    shortfall = 1 - outline.bending(case)
    return [
        f"The board is drawn flat, {shortfall:.3%} ({1e3 * shortfall * case.circumference:.2f} mm) less "
        "round the tube than its copper will be once bent."
    ]


def write(case: Case, name: str, form: str, flat: bool = False, paper: str | None = None) -> str | bytes:
    if paper is not None and (form != "pdf" or paper not in pdf.PAPERS):
        raise InputError(f"{option('paper')} is {' or '.join(pdf.PAPERS)}, and only for a .pdf")
    if form in BOARDS:
        from helixcli.write import gerber, kicad

        return gerber.write(board.of(case, name)) if form == "zip" else kicad.write(board.of(case, name))
    drawing = outline.draw(case, name, flat)
    if form == "pdf":
        return pdf.write(drawing, paper or "a4")
    if form == "dxf":
        from helixcli.write import dxf

        return dxf.write(drawing)
    from helixcli.write import svg

    return svg.write(drawing)
