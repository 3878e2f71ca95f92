"""The three models, behind one interface."""

from typing import TYPE_CHECKING

from helixcli.case import Case, changed
from helixcli.errors import ComputationError, InputError, require
from helixcli.models.base import Model, Progress, Task
from helixcli.physics.constants import wavenumber

if TYPE_CHECKING:
    from helixcli.drawing import Drawing, Metal
    from helixcli.drawing.freeform import Freeform
    from helixcli.layout.launch import Launch
    from helixcli.models.fullwave.drawn.model import DrawnModel

__all__ = [
    "Progress",
    "as_drawing",
    "as_etched",
    "build",
    "drawn",
    "freeform",
    "launch",
    "meshed",
    "need_triangles",
    "rectangular",
]


def build(case: Case, task: Task, progress: Progress | None = None) -> Model:
    """The case's model, or `cavity` for a task that has no meaning under it."""
    if not case.thickness and task is not Task.BARE_CUTS:
        raise InputError("substrate.thickness is 0, which only diarad accepts", 'give one such as "1.59 mm"')
    if task is Task.BARE_CUTS and (case.drawn or case.shaped):
        what = "a drawing" if case.drawn else "another shape"
        raise InputError("diarad is for a rectangle's slots on a bare cylinder", f"for {what}, use diarads")
    if case.meshed and task is not Task.BARE_CUTS:
        return meshed(case, progress)
    if case.model == "thesis" and task is not Task.PATTERN:
        from helixcli.models.thesis import Thesis

        return Thesis(case, progress)
    if case.model == "fullwave" and task is not Task.BARE_CUTS:
        from helixcli.models.fullwave.closed_band import ClosedBandModel
        from helixcli.models.fullwave.model import FullWave

        return (ClosedBandModel if case.band else FullWave)(case, progress)
    from helixcli.models.cavity import CavityModel

    return CavityModel(case, progress)


def need_triangles(what: str) -> None:
    """Refuse copper that is solved on triangles, if the library for that is missing."""
    require("shapely", "drawing", what)


def meshed(case: Case, progress: Progress | None = None) -> "DrawnModel":
    """The model of a case whose copper is solved on triangles."""
    need_triangles("a drawing" if case.drawn else "a whole board" if case.whole else "this patch.shape")
    from helixcli.models.fullwave.drawn import model, shaped, whole

    kind = model.DrawnModel if case.drawn else whole.WholeBoardModel if case.whole else shaped.ShapedModel
    return kind(case, progress)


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
    need_triangles("a drawing")
    from helixcli.layout import freeform_of_case

    return freeform_of_case.of(case)


def drawn(case: Case) -> "Metal":
    """Any case's metal."""
    return freeform(case) if case.drawn else rectangular(case)


def launch(case: Case, metal: "Metal") -> "Launch":
    """What the case's connectors add to its metal."""
    from helixcli.layout import launch

    if metal.network or not case.transformer:
        return launch.of(case, metal, None)
    from helixcli.models.fullwave import lines

    frequency = case.target_frequency or build(case, Task.IMPEDANCE).cavity.resonance(case.mode)
    try:
        width = lines.etchable_width(
            case, wavenumber(frequency), case.reference(), case.helix_angle, metal.girth / 2
        )
    except InputError as error:
        raise InputError(f"the connector needs {error}", "a thicker board widens it") from None
    return launch.of(case, metal, width)


def as_drawing(case: Case, frequency: float | None = None) -> Case:
    """The case's whole board as a [drawing]. Its target is `frequency`, or its own, or else its resonance."""
    if case.drawn:
        return case
    from helixcli.layout import to_keys

    frequency = frequency or case.target_frequency or float(f"{build(case, Task.IMPEDANCE).resonance:.4g}")
    metal = rectangular(case)
    added = (
        launch(changed(case, {"target_frequency": case.target_frequency or frequency}), metal)
        if case.whole
        else None
    )
    return to_keys.drawn_case(case, metal, frequency, added)


def rectangular(case: Case) -> "Drawing":
    """The metal of a case that is no drawing. A network with no lines of its own has them sized."""
    if case.network == "none":
        from helixcli.layout import of_case

        return of_case.of(case, None)
    from helixcli.models.fullwave import network

    return network.drawn(case)
