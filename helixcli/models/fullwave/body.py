"""A case's finite body: its limits, its coupling to the moment matrix (eq. E43), and its warnings."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from helixcli.case import Case
from helixcli.drawing.patch import Patch
from helixcli.errors import InputError
from helixcli.models import media
from helixcli.models.base import Progress
from helixcli.models.fullwave import budget
from helixcli.models.fullwave.discretisation import SHORTEST_STUB, Discretisation
from helixcli.physics.arrays import Integers, Reals
from helixcli.physics.constants import hertz
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.helix import BodyShape
from helixcli.physics.moment import body_coupling, body_grid
from helixcli.physics.moment.interpolant import MatrixInterpolant, Span
from helixcli.physics.moment.layout import Layout
from helixcli.spelling import assigned
from helixcli.units import at_least, at_most, show_frequency, show_length

LONGEST = 80.0  # wavelengths along the outline, from the axis to the axis
WIDEST = 4.0  # wavelengths of radius
SLENDEREST = 1200.0  # the outline over the radius, since no segment is longer than a diameter
NEAR_END = 4.0  # heights of the patch; nearer than this, its fringing field reaches the end
HEAVY_LAYERS = 0.2  # radians by which the layers slow a wave that crosses them; more guides much of the power
SEARCH_NODES = 16  # frequencies at which a long body is solved to find a resonance
ENDLESS = "leave out cylinder.rear, front, nose and ends for an endless one"


class Seat(NamedTuple):
    """Where the copper sits on a body. Distances are from z = 0, towards the end that is named."""

    layout: Layout
    extent: Callable[[Span], float]  # of all that is solved, either way
    edges: dict[str, float]  # of the patch
    reaches: dict[str, float]  # of the patch and the least of its line


def seat_of(discretisation: Discretisation, shape: BodyShape) -> Seat:
    """That of a rectangle and its feed."""
    patch, height = discretisation.drawing.patch, discretisation.drawing.height
    _check_transformer(patch, shape)
    return Seat(
        discretisation.layout(),
        discretisation.extent,
        _reaches(patch, 0),
        _reaches(patch, SHORTEST_STUB * height),
    )


class Body:
    """The finite body of revolution that carries the patch, in place of an endless tube."""

    def __init__(self, case: Case, seat: Seat, level: int, progress: Progress) -> None:
        assert case.shape
        self._case, self._shape, self._seat, self._level, self._progress = (
            case,
            case.shape,
            seat,
            level,
            progress,
        )

    def _guides_power(self, k0: float) -> bool:
        """Whether the layers are thick and dense enough to guide much of the power."""
        layers = self._case.stack().values()
        return k0 * sum(layer.thickness * (1 - 1 / layer.permittivity) for layer in layers) > HEAVY_LAYERS

    def _grid(self, span: Span) -> body_grid.BodyGrid:
        cylinder = media.cylinder(self._case.radius, self._case)
        ringing = bool(cylinder.over) and self._guides_power(span.low)
        guided_path = math.tau * cylinder.outer * cylinder.refractive_index if ringing else 0.0
        return body_grid.choose_grid(
            self._shape, self._seat.layout, self._seat.extent(span), span.high, self._level, guided_path
        )

    def check(self, span: Span, k0: Reals | None = None) -> None:
        """Refuse a body that is too large or too slow to solve.

        The cost is that of a search for a resonance in `span`, or of a sweep over `k0` if that is given.
        """
        centre = math.sqrt(span.low * span.high)
        _check_size(self._shape, centre if k0 is None else span.low)
        grid, count = self._grid(span), float(SEARCH_NODES)
        if k0 is not None:
            # A solve costs about the cube of its frequency: twice for its mesh, and once for its orders.
            nodes = np.exp(np.unique(grid.stencil(k0)[0]) * grid.spacing)
            count = float(np.sum((nodes / centre) ** 3))
        fewer = "sweep a narrower band, " * (k0 is not None)
        budget.check(grid.cost(centre, count), "a body this large", f"{fewer}shorten it, or {ENDLESS}")

    def coupling(
        self,
        span: Span,
        layout: Layout,
        medium: Callable[[float], Cylinder],
        directions: Integers,
        spectra: body_coupling.Spectra,
    ) -> body_coupling.BodyCoupling:
        steps = itertools.count()

        def solving(k0: float) -> None:
            done = next(steps)
            self._progress(f"solving the body at {show_frequency(hertz(k0), 4)}", done, max(done + 1, 6))

        return body_coupling.BodyCoupling(self._grid(span), layout, medium, directions, spectra, solving)

    def attach_body(self, interpolant: MatrixInterpolant) -> None:
        layout, basis = interpolant.layout, interpolant.basis
        spectra = body_coupling.separable_spectra(basis, layout)
        interpolant.attach_body(
            self.coupling(interpolant.span, layout, interpolant.medium, basis.sectors[0].direction, spectra)
        )

    def crowded_ends(self) -> Iterator[str]:
        """For each end that the copper's fringing field reaches: how near it is, and what would be enough."""
        for name, reach in self._seat.reaches.items():
            distance, enough = getattr(self._shape, name), reach + NEAR_END * self._case.height
            if distance < enough:
                gap = show_length(distance - self._seat.edges[name], 3)
                yield (
                    f"the patch is {gap} from the {name} end, too near for the method; it holds with "
                    f"cylinder.{name} at {at_least(enough)} or more"
                )

    def warnings(self, k0: float) -> Iterator[str]:
        yield from (f"the resonance and Q are rough, because {cause}" for cause in self.crowded_ends())
        if self._guides_power(k0):
            yield (
                "the layers are thick enough to guide power along the body, but are taken to end near the "
                "patch; if they go further, the pattern towards the nose and the tail is rough"
            )


def _reaches(patch: Patch, lead: float) -> dict[str, float]:
    """How far the patch and so much of its line go from z = 0, towards the rear and towards the front."""
    low, high = patch.reach(lead)
    return {"rear": -low, "front": high}


def _check_transformer(patch: Patch, shape: BodyShape) -> None:
    """Refuse a transformer that runs off the body, since a line needs ground under it."""
    for name, reach in _reaches(patch, patch.line.transformer if patch.line else 0).items():
        if (beyond := reach - getattr(shape, name)) > 1e-9:
            raise InputError(
                f"feed.transformer runs {show_length(beyond, 3)} off the body's {name} end",
                f"cylinder.{name} must be {at_least(reach)} or more",
            )


def _check_size(shape: BodyShape, k0: float) -> None:
    frequency = hertz(k0)
    wavelength, corners = 2 * math.pi / k0, shape.corners()
    outline = sum(map(math.dist, corners, corners[1:]))
    longest = min(LONGEST * wavelength, SLENDEREST * shape.radius)
    if shape.radius > WIDEST * wavelength:
        raise InputError(
            f"{assigned('cylinder.radius', show_length(shape.radius))} is too large for a finite body at "
            f"{show_frequency(frequency, 4)}",
            f"it must be under {at_most(WIDEST * wavelength)}, or {ENDLESS}",
        )
    if outline > longest:
        raise InputError(
            f"the body measures {show_length(outline, 4)} from tail to nose over its surface, and at "
            f"{show_frequency(frequency, 4)} must be under {at_most(longest)}",
            f"shorten it, or {ENDLESS}",
        )
