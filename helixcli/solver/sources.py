"""What the driver asks of a solution's basis functions: their fields, their losses and their picture."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from helixcli.drawing import Polygon
from helixcli.physics.arrays import Complexes, Integers, Numbers, Reals
from helixcli.physics.cylinder.plane import PlanarSource
from helixcli.physics.cylinder.radiation import Source
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.moment.ground_coupling import Spectra
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.poles import Pole

# The coefficients in amperes of a reduced matrix's functions, with one array for each of its systems.
Currents = list[Complexes]


class Absorbed(NamedTuple):
    """The watts that some currents take over an endless ground, by where they go."""

    lossless: float  # what they would take with no loss in metal or dielectric: radiated or guided
    conductor: float
    layers: list[float]  # outwards


class Spectrum(NamedTuple):
    """A reduced matrix's functions as a finite ground sees them (eq. E43).

    The ground is coupled to some functions that each flow in one direction, and of which the reduced ones are
    sums.
    """

    layout: Layout
    medium: Callable[[float], Cylinder]  # at each k0
    directions: Integers
    transforms: Spectra
    weights: Complexes  # of the coupled functions in each reduced one, shape (coupled, reduced)
    radiated: Complexes  # the part of the reduced series that the endless ground radiates or guides


class CurrentMap(NamedTuple):
    """The surface current on one copy of the copper, in cells. Positions are the drawing's."""

    corners: Reals  # of each cell, in metres, shape (cells, corners, 2)
    density: Complexes  # in A/m along x and y, shape (2, cells)
    inner: (
        Numbers  # whether each cell is on the copper, and clear of the edges, where the current is singular
    )
    outline: Polygon | None  # to which the cells are clipped; None if they are the mesh that was solved

    def density_in(self, other: "CurrentMap") -> Complexes:
        """This current in the cells of another map of the same copper, each from the nearest cell of this
        one.
        """
        from scipy.spatial import KDTree

        return self.density[:, KDTree(self.corners.mean(axis=1)).query(other.corners.mean(axis=1))[1]]


class Sources(ABC):
    """The functions of one reduced matrix, as sources of field. An instance never changes."""

    size: int  # the number of basis functions that were reduced

    @abstractmethod
    def radiation(self, k0: float, currents: Currents) -> Source | PlanarSource:
        """The currents as a source over the endless ground, without its losses (eq. E32)."""

    @abstractmethod
    def absorbed(self, k0: float, currents: Currents) -> Absorbed:
        """Where the currents' power goes, beyond the ports' reference planes."""

    @abstractmethod
    def spectrum(self) -> Spectrum:
        """What a finite ground needs, to take the place of the endless one."""

    @abstractmethod
    def current_map(self, currents: Currents) -> CurrentMap:
        """The currents as a picture shows them."""

    def every_mode(self) -> list[tuple[Pole, float]]:
        """The copper's natural resonances with its ports open, whether or not a port drives them.

        Each comes with the direction of its current, in degrees from x. A basis that drives its cavity mode
        by name has no use for this, and lists none.
        """
        return []
