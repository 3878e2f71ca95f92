"""The three models, behind one interface."""

from typing import TYPE_CHECKING

from helixcli.case import Case
from helixcli.errors import ComputationError, InputError, require
from helixcli.models.base import Model, Progress, Task

if TYPE_CHECKING:
    from helixcli.drawing import Drawing, Metal
    from helixcli.drawing.freeform import Freeform

__all__ = ["Progress", "as_drawing", "as_etched", "build", "drawn", "freeform", "rectangular"]


def build(case: Case, task: Task, progress: Progress | None = None) -> Model:
    """The case's model, or `cavity` for a task that has no meaning under it."""
    if not case.thickness and task is not Task.BARE_CUTS:
        raise InputError('substrate.thickness is 0, which only diarad accepts; give one such as "1.59 mm"')
    if case.drawn:
        if task is Task.BARE_CUTS:
            raise InputError(
                "diarad is for a rectangle's slots on a bare cylinder; for a drawing, use diarads"
            )
        freeform(case)  # which says so if a library is missing
        from helixcli.models.fullwave.drawn.model import DrawnModel

        return DrawnModel(case, progress)
    if case.model == "thesis" and task is not Task.PATTERN:
        from helixcli.models.thesis import Thesis

        return Thesis(case, progress)
    if case.model == "fullwave" and task is not Task.BARE_CUTS:
        from helixcli.models.fullwave.closed_band import ClosedBandModel
        from helixcli.models.fullwave.model import FullWave

        return (ClosedBandModel if case.band else FullWave)(case, progress)
    from helixcli.models.cavity import CavityModel

    return CavityModel(case, progress)


def as_etched(case: Case) -> Case:
    """The case with all its copper stated, for a study that changes its values but not its board."""
    if case.network == "none":
        return case
    from helixcli.models.fullwave.network import with_lines

    try:
        return with_lines(case)
    except (InputError, ComputationError):  # a changed value may yet mend it; if not, the solver says why
        return case


def freeform(case: Case) -> "Freeform":
    """The metal of a case that has a [drawing]."""
    require("shapely", "drawing", "a drawing")
    from helixcli.drawing import freeform_of_case

    return freeform_of_case.of(case)


def drawn(case: Case) -> "Metal":
    """Any case's metal."""
    return freeform(case) if case.drawn else rectangular(case)


def as_drawing(case: Case) -> Case:
    """The case's whole board as a [drawing]. If it has no target, that is its resonance."""
    if case.drawn:
        return case
    from helixcli.drawing import to_keys

    frequency = case.target_frequency or float(f"{build(case, Task.IMPEDANCE).resonance:.4g}")
    return to_keys.drawn_case(case, rectangular(case), frequency)


def rectangular(case: Case) -> "Drawing":
    """The metal of a rectangle or a band. A network with no lines of its own has them sized."""
    if case.network == "none":
        from helixcli import drawing

        return drawing.of(case, None)
    from helixcli.models.fullwave import network

    return network.drawn(case)
