"""What every model offers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator
from enum import Enum
from functools import cached_property
from typing import ClassVar

import numpy as np

from helixcli.case import Case, scope
from helixcli.errors import ComputationError, InputError
from helixcli.physics.arrays import Complexes, Grid, Integers, Reals
from helixcli.physics.cavity.modes import Cavity
from helixcli.physics.constants import C0, EXACT, Vacuum
from helixcli.progress import Progress
from helixcli.solver.outputs import HALF_SPAN, Losses, Phasing, Radiator

STRAY = 0.17  # of a ring's own order; so much of the reverse one makes 3 dB of ripple


class Task(Enum):
    """The kind of result that is asked of a model, which decides its checks and its warnings."""

    IMPEDANCE = "impedance"
    BARE_CUTS = "bare cuts"
    COATED_CUTS = "coated cuts"
    PATTERN = "pattern"
    REPORT = "report"


HeldModel = Callable[
    [], "Model"
]  # gives the model that a caller holds for a case, if one turns out to be needed


class Model(ABC):
    """One case under one model. Results are computed when first asked for, and kept."""

    name: ClassVar[str]
    vacuum: ClassVar[Vacuum] = EXACT
    # What a model can do, as its callers need to know it.
    names_modes = True  # whether its resonances are cavity modes, known by their indices
    moves_probe = True  # whether its feed is a probe that `impedance_at` moves with no new solve
    changes_by_steps = False  # whether a small change of a size can make its results jump a little

    def __init__(self, case: Case, progress: Progress | None = None) -> None:
        self.case = case
        self.progress = progress or Progress()

    @property
    def solves_neighbours(self) -> bool:
        """Whether it warns of a nearby mode from its own solution."""
        return self.case.band or not self.names_modes

    @cached_property
    def cavity(self) -> Cavity:
        case = self.case
        return Cavity(case.length, case.width, case.thickness, case.permittivity, self.vacuum)

    @property
    @abstractmethod
    def resonance(self) -> float:
        """The resonant frequency of the case's mode, in Hz."""

    @property
    @abstractmethod
    def quality_factor(self) -> float:
        """The total Q."""

    @property
    @abstractmethod
    def losses(self) -> Losses:
        """The parts of 1 / Q."""

    @property
    @abstractmethod
    def accuracy(self) -> str:
        """How far the model can be trusted on this case, in a sentence or two."""

    @property
    def electrical_thickness(self) -> float:
        """`thickness_at` the resonance."""
        return self.thickness_at(self.resonance)

    def thickness_at(self, frequency: float) -> float:
        """The layers under the patch, in wavelengths in their dielectrics."""
        path = sum(
            layer.thickness * math.sqrt(layer.permittivity) for layer in (*self.case.spacers, self.case)
        )
        return path * frequency / C0

    @property
    def layer_losses(self) -> dict[str, float]:
        """The dielectric part of 1 / Q, by each layer's name."""
        return {"substrate": self.losses.dielectric}

    @property
    def numerical_error(self) -> float | None:
        """The estimated relative error of a resonance that had to be solved for."""
        return None

    @abstractmethod
    def impedance(self, frequencies: Reals) -> Complexes:
        """The input impedance in ohms at each frequency in Hz. In a ring, all the patches are fed."""

    def nearby_impedance(self, frequencies: Reals) -> Complexes:
        """The input impedance in ohms, for a search that makes many calls near the resonance."""
        return self.impedance(frequencies)

    def with_network(self, case: Case) -> "Model":
        """The model of `case`, which is this one's case with a network. The patches are not solved again."""
        return type(self)(case, self.progress)

    def port_impedances(self, frequencies: Reals, order: int, driven: Collection[int]) -> Complexes:
        """The impedance matrix in ohms of one copy's ports, with the ring in an order of phase.

        The shape is (frequencies, ports, ports). Only a model that couples a ring's feeds has other orders
        than its own. The matrix need only give the right waves when one of the `driven` ports, which are
        given by their indices, is fed and the others end in the reference impedance.
        """
        return self.impedance(frequencies)[:, None, None]

    def other_resonances(self) -> list[float]:
        """The other resonances that the port sees, in Hz, nearest first, for a model that does not name its
        modes.
        """
        return []

    def phasing(self, frequencies: Reals) -> Phasing | None:
        """How pure the ring's order of phase is at each frequency. None if the feeds drive only one order."""
        return None

    def feed_ranges(self) -> dict[str, tuple[float, float]]:
        """Where the feed can stand, `along` the patch and `across` it."""
        return {"along": (0.0, self.case.length), "across": (0.0, self.case.width)}

    def mode_frequencies(self, m: Integers, n: Integers) -> tuple[Integers, Reals]:
        """The first index by which each mode (m, n) is known, and its frequency by eq. 3.13."""
        return m, self.cavity.fringed_frequencies(m, n)

    def solved_span(self) -> tuple[float, float]:
        """The frequencies in Hz between which the impedance costs no further solve."""
        return self.resonance / HALF_SPAN, self.resonance * HALF_SPAN

    def poles(self) -> Complexes:
        """The natural resonances that may show within `solved_span`, as complex frequencies in Hz.

        The imaginary part of each is its half-width.
        """
        m, n = np.ogrid[: 2 * self.case.mode[0] + 6, : 2 * self.case.mode[1] + 6]
        frequencies = self.cavity.fringed_frequencies(
            *(part.ravel()[1:] for part in np.broadcast_arrays(m, n))
        )
        near = frequencies[np.abs(frequencies / self.resonance - 1) < HALF_SPAN - 1]
        return near * (1 + 0.5j / self.quality_factor)

    @property
    def broadside_phi(self) -> float:
        """The azimuth in radians that faces the middle of the antenna's copper."""
        return 0.0

    @abstractmethod
    def impedance_at(self, frequency: float, across: Reals, along: Reals) -> Complexes:
        """The input impedance in ohms with the feed at each (across, along), in metres from the corner."""

    @abstractmethod
    def radiator(self, frequency: float | None = None) -> Radiator:
        """The antenna as its feed drives it at a frequency in Hz, by default the resonance."""

    def broadside(self, frequency: float) -> Complexes:
        """The far field (E_theta, E_phi) at broadside, on an arbitrary scale."""
        far_field = self.radiator(frequency).far_field
        return np.ravel(far_field(np.array([math.pi / 2]), np.array([self.broadside_phi])))

    def mode_radiator(self) -> Radiator:
        """The case's mode at its resonance, even if the feed does not excite it."""
        return self.radiator()

    @abstractmethod
    def intensities(self, task: Task, grids: list[Grid], frequency: float | None) -> list[Reals]:
        """Power in any unit for a task's cuts, shape (theta, phi) for each grid."""

    def warnings(self, task: Task, frequencies: Reals | None = None) -> Iterator[str]:
        """What a user should know about a task's results at these frequencies, or at the resonance."""
        yield from scope.warnings(self.name, self.case.values())
        if task is not Task.BARE_CUTS and any(layer.material for layer in self.case.stack().values()):
            from helixcli.models import materials

            try:
                mode = materials.ModeFigures(self.resonance, self.quality_factor, self.layer_losses)
            except (InputError, ComputationError):  # an impedance needs no distinct resonance
                middle = None if frequencies is None else float(np.median(frequencies))
                frequency = self.case.target_frequency or middle or self.cavity.resonance(self.case.mode)
                mode = materials.ModeFigures(frequency, None, {})
            yield from materials.warnings(self.case, mode)

    def correct_counterpart(self) -> "Model | None":
        """The model that shows how wrong this one's cuts are, if they have known errors."""
        return None
