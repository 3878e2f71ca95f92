"""A board's template, in any of its formats."""

import contextlib

from helixcli.boards import additions, cautions, expected, laying_out, notes, outline, parts
from helixcli.boards.board import Board
from helixcli.case import Case
from helixcli.errors import InputError
from helixcli.models.base import HeldModel
from helixcli.progress import Progress
from helixcli.spelling import option
from helixcli.write import pdf
from helixcli.write.pdf_file import PAPERS

BOARDS = "zip", "kicad_mod"  # always drawn flat
FORMATS = "svg", "dxf", "pdf", *BOARDS


def laid_out(case: Case, form: str, flat: bool) -> Board:
    """The board for a format. One that is to be ordered is refused if its connectors would ruin it."""
    made = laying_out.of(case, flat or form in BOARDS)
    if form in BOARDS:
        additions.check(made)
    return made


def write(
    made: Board,
    name: str,
    form: str,
    paper: str | None = None,
    progress: Progress | None = None,
    solved: HeldModel | None = None,
) -> str | bytes:
    """`name` is the case's.

    The zip's build sheet has the match to expect, which takes a solve unless the case's full-wave model is
    given as `solved`.
    """
    if paper is not None and (form != "pdf" or paper not in PAPERS):
        raise InputError(f"{option('paper')} is {' or '.join(PAPERS)}, and only for a .pdf")
    if form == "zip":
        from helixcli.write import build_sheet, gerber, svg

        curve, match, caveats = expected.of(made, progress, solved)
        sections = notes.sections(made, name) | {"To expect": match}
        if warnings := list(dict.fromkeys([*cautions.warnings(made), *caveats])):
            sections["Warnings"] = [cautions.as_sentence(warning) for warning in warnings]
        others: dict[str, str | bytes] = {"build-sheet.pdf": build_sheet.write(made, sections, curve)}
        for part, drawn in parts.of(made).items():
            others[f"{part}.svg"] = svg.write(drawn)
            with contextlib.suppress(InputError):  # a part that would take too many sheets has only its SVG
                others[f"{part}.pdf"] = pdf.write(drawn, "a4")
        return gerber.write(made, sections, others)
    if form == "kicad_mod":
        from helixcli.write import kicad

        return kicad.write(made, notes.sections(made, name))
    template = outline.of(made, name)
    if form == "pdf":
        return pdf.write(template, paper or "a4")
    if form == "dxf":
        from helixcli.write import dxf

        return dxf.write(template)
    from helixcli.write import svg

    return svg.write(template)
