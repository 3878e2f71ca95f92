"""Chooses the model that serves a case and a task. Each model's module loads only if it is chosen."""

from typing import TYPE_CHECKING

from helixcli.case import Case
from helixcli.errors import InputError
from helixcli.models.base import Model, Task
from helixcli.progress import Progress

if TYPE_CHECKING:
    from helixcli.solver.precision import Precision


def model_name(case: Case, task: Task) -> str:
    """The name of the case's model, or `cavity` for a task that has no meaning under it."""
    if not case.thickness and task is not Task.BARE_CUTS:
        raise InputError("substrate.thickness is 0, which only diarad accepts", 'give one such as "1.59 mm"')
    if task is Task.BARE_CUTS and (case.drawn or case.shaped):
        what = "a drawing" if case.drawn else "another shape"
        raise InputError("diarad is for a rectangle's slots on a bare cylinder", f"for {what}, use diarads")
    meaningless = {"thesis": Task.PATTERN, "fullwave": Task.BARE_CUTS}
    return "cavity" if meaningless.get(case.model) is task else case.model


def model_for(
    case: Case, task: Task, progress: Progress | None = None, precision: "Precision | None" = None
) -> Model:
    """A new model of the case. Only the full-wave one has a `precision` to choose."""
    name = model_name(case, task)
    if name == "thesis":
        from helixcli.models.thesis import Thesis

        return Thesis(case, progress)
    if name == "cavity":
        from helixcli.models.cavity import CavityModel

        return CavityModel(case, progress)
    from helixcli.models.fullwave.closed_band import ClosedBandModel
    from helixcli.models.fullwave.model import FullWave
    from helixcli.models.fullwave.whole_board import WholeBoardModel

    kind = WholeBoardModel if case.whole else ClosedBandModel if case.band else FullWave
    return kind(case, progress, precision)
