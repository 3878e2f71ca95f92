"""The 1990 programs, errata included: the cavity model with rounded constants and their patterns."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from helixcli.models.base import Model, Task
from helixcli.models.cavity import CavityModel
from helixcli.physics.arrays import Grid, Reals
from helixcli.physics.constants import ROUNDED, wavenumber
from helixcli.spelling import option

PATTERN_MODE = (0, 1)  # the only one that DIARAD and DIARADS know


class Thesis(CavityModel):
    name = "thesis"
    vacuum = ROUNDED

    @property
    def accuracy(self) -> str:
        return f"It replays 1990, and its resistance is only as good as the given Q. {super().accuracy}"

    def intensities(self, task: Task, grids: list[Grid], frequency: float | None) -> list[Reals]:
        return intensities([self], task, [grids])[0]

    def pattern_wavenumber(self, task: Task) -> float:
        frequency = (self.cavity.ideal_frequency if task is Task.BARE_CUTS else self.cavity.resonance)(
            PATTERN_MODE
        )
        self._checked_wavenumber(frequency)
        return wavenumber(frequency, ROUNDED)

    def correct_counterpart(self) -> Model:
        return CavityModel(replace(self.case, model="cavity", mode=PATTERN_MODE, target_frequency=None))

    def warnings(self, task: Task, frequencies: Reals | None = None) -> Iterator[str]:
        if task is not Task.REPORT:
            yield from Model.warnings(self, task)
        if task in (Task.BARE_CUTS, Task.COATED_CUTS) and self.case.quality_factor:
            yield from self._stray_mode_warnings()
        if task is Task.REPORT:
            yield "the thesis's programs gave no Q budget or directivity, so those are from cavity"
            yield from super().warnings(task)
        elif task is not Task.IMPEDANCE and self.case.mode != PATTERN_MODE:
            yield (
                f"the thesis's pattern programs ignore the mode: this is mode 01, not "
                f"{self.case.mode[0]}{self.case.mode[1]}; use {option('model', 'cavity')} for that one"
            )


def intensities(models: Sequence[Thesis], task: Task, grids: Sequence[list[Grid]]) -> list[list[Reals]]:
    """The power in the cuts of several models at once. Each has its own grids, of the same sizes."""
    from helixcli.physics.cavity import thesis_fields

    antennas = []
    for model, own in zip(models, grids, strict=True):
        case, k0 = model.case, model.pattern_wavenumber(task)
        antennas.append(
            thesis_fields.Antenna(case.radius, case.thickness, case.permittivity, k0, case.patch, own)
        )
    return (thesis_fields.bare_power if task is Task.BARE_CUTS else thesis_fields.coated_power)(antennas)
