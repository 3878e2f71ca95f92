"""A feed's sizes from one number: the logarithm of its coupling to the patch, which is at most 0."""

import math

from helixcli.designs.request import NoMatchError, Request
from helixcli.designs.solver import rounded
from helixcli.errors import InputError
from helixcli.layout.stackup import section_of
from helixcli.lines import waves
from helixcli.physics.constants import wavenumber

SAME_LINE = 0.02  # a line this near the target's impedance reflects no more than a design's goal allows
EDGE_START = -3.0  # any value well below 0, since a transformer can also raise the coupling


class FeedSizes:
    """For a patch of about this `width` in metres, whose end has about `edge` ohms at its resonance."""

    def __init__(self, request: Request, width: float, edge: float) -> None:
        self._request, self._widest, self._edge = request, width / 2, edge
        self._k0, ohms = wavenumber(request.target_frequency), request.target_impedance
        self._board = section_of(request)
        self._inset: dict[str, float] = {}
        self.start = EDGE_START if request.feed == "edge" else math.log(ohms / edge)
        if request.feed == "inset":
            strip = self._kept_line() or self._line_width(ohms)
            slot = request.slot or rounded(max(min(request.height, strip / 2), 2 * waves.FINEST), 2)
            self._inset, self.start = {"line_width": strip, "slot": slot}, 0.95 * self.start

    def _line_width(self, impedance: float) -> float:
        try:
            return waves.etchable_width(
                self._board, self._k0, impedance, self._request.helix_angle, self._widest
            )
        except InputError as error:
            raise NoMatchError(f"the feed needs {error.fault}") from None

    def _kept_line(self) -> float | None:
        """The width that the request brings, unless it was left from another board or another impedance."""
        request = self._request
        if request.line_width is None or request.keeps_line:
            return request.line_width
        ohms = waves.wave(self._board, self._k0, request.line_width, request.helix_angle).impedance.real
        return request.line_width if abs(ohms / request.target_impedance - 1) < SAME_LINE else None

    def fields(self, length: float, coupling: float) -> dict[str, float]:
        """The feed's fields of a case, for a patch of this length. A depth follows the cos² law."""
        request = self._request
        if request.feed != "edge":
            to_null = length - 3 * request.pin_size if request.patch_shape == "shorted" else length / 2
            return {
                "feed_along": rounded(to_null * math.acos(math.exp(coupling / 2)) * 2 / math.pi),
                **self._inset,
            }
        ohms = math.sqrt(request.target_impedance * self._edge) * math.exp((EDGE_START - coupling) / 2)
        strip = self._line_width(ohms)
        quarter = waves.quarter_wave(self._board, self._k0, strip, request.helix_angle)
        return {"feed_along": 0.0, "line_width": strip, "transformer": rounded(quarter, 4)}
