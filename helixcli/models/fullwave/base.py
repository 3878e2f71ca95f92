"""What a solved full-wave model shares with one that is interpolated for a tolerance study."""

from abc import abstractmethod
from functools import cached_property

from helixcli.case import Case
from helixcli.drawing import Drawing
from helixcli.layout import drawings
from helixcli.models.base import Model, Task
from helixcli.models.fullwave import caveats
from helixcli.physics.arrays import Grid, Reals
from helixcli.physics.cavity.modes import Cavity
from helixcli.progress import Progress
from helixcli.solver.accuracy import CurveTolerance, Tolerance
from helixcli.solver.outputs import Losses
from helixcli.solver.power import PowerBudget


class MomentModel(Model):
    """A model of a case's `drawing`, as that is etched, whose losses come from a power budget."""

    name = "fullwave"
    agreement: Tolerance | CurveTolerance  # with openEMS, on thin antennas like this one

    def __init__(self, case: Case, progress: Progress | None = None) -> None:
        super().__init__(case, progress)
        self.drawing: Drawing = drawings.etched(case)

    @cached_property
    def cavity(self) -> Cavity:
        return self.drawing.cavity if self.drawing.patch else super().cavity

    @property
    def broadside_phi(self) -> float:
        return self._facing

    @cached_property
    def _facing(self) -> float:
        if self.drawing.patch:  # which is centred on phi = 0
            return 0.0
        from helixcli.drawing import broadside

        return broadside.azimuth(self.drawing)

    @property
    @abstractmethod
    def peaks(self) -> bool:
        """Whether the resonance is a peak of the feed's resistance, and not a pole's own frequency."""

    @property
    @abstractmethod
    def budget(self) -> PowerBudget:
        """The power budget at the resonance, as parts of 1 / Q."""

    @property
    def losses(self) -> Losses:
        return self.budget.parts

    @property
    def layer_losses(self) -> dict[str, float]:
        return self.budget.layers

    @property
    def accuracy(self) -> str:
        return caveats.claim(self.case, self.electrical_thickness, self.agreement)

    def intensities(self, task: Task, grids: list[Grid], frequency: float | None) -> list[Reals]:
        return [self.radiator(frequency).intensity(*grid) for grid in grids]
