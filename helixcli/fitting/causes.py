"""The usual causes of a fit that is poor or not physical. Each is fitted before it is named."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from helixcli.case import Case, changed, keys
from helixcli.case.key import Key
from helixcli.errors import ComputationError, InputError
from helixcli.fitting import doubts
from helixcli.fitting.doubts import Start
from helixcli.fitting.estimation import MOST_FREE, Estimate, Search
from helixcli.fitting.measurement import Measurement
from helixcli.progress import Progress
from helixcli.spelling import either
from helixcli.sweeps.sweep import nominal_value
from helixcli.units import show_length

OUTSIDE = 2.0  # standard deviations beyond a material's range, at which another cause is looked for
FIRST_GAP = 0.05  # of the substrate's thickness
MOST_TRIALS = 4  # each is a whole fit


def _typed(free: Sequence[Key]) -> str:
    names = [key.name for key in free]
    return either(f"--free {','.join(names)}", f"free={names}".replace("'", '"'))


def _shown(key: Key, value: float) -> str:
    return key.show(float(f"{value:.3g}"))


class Causes:
    """Looks for the cause of a doubtful fit, by fitting the measurement again with other keys freed.

    `case` is the case before the fit, and `start` holds the keys that were freed.
    """

    def __init__(self, case: Case, start: Start, measured: Measurement, progress: Progress) -> None:
        self._case, self._start, self._measured, self._progress = case, start, measured, progress

    def _good_fit(self, case: Case, free: Sequence[Key]) -> Estimate | None:
        with suppress(InputError, ComputationError):
            start = {key: nominal_value(case, key) for key in free}
            found = Search(case, start, self._measured, self._progress).run()
            return None if any(doubts.faults(start, found)) else found
        return None

    def of_poor_fit(self) -> str:
        """A sentence that says which further key gives a good fit, or that none was found."""
        case, free = self._case, list(self._start)
        names = ["substrate.permittivity", "substrate.loss_tangent"]
        if case.cylinder_conductivity:
            names.append("cylinder.conductivity")
        names += ["feed.along" if case.feed_along else "patch.width", "substrate.thickness"]
        if case.covers:
            names.append("cover.1.thickness")
        names += ["patch.width", "patch.length"]
        others = [keys.BY_NAME[name] for name in dict.fromkeys(names)]
        others = [key for key in others if isinstance(case.resolved().get(key.field), float)]
        others = [key for key in others if key.field not in (own.field for own in free)][:MOST_TRIALS]
        if len(free) >= MOST_FREE or not others:
            return "Check the case against the board."
        for key in others:
            if found := self._good_fit(case, [*free, key]):
                return (
                    f"Free {key.name} too: {_typed([*free, key])} was tried, and gives a good fit with "
                    f"{_shown(key, found.values[-1])}, at a residual of {found.residual:.2g}."
                )
        tried = ", ".join(key.name for key in others)
        return f"Freeing each of {tried} was tried, and did not mend it; check the case against the board."

    def of_materials(self, found: Estimate) -> Iterator[str]:
        """A warning for each named material that the fit has taken far outside its range."""
        for key, value, sigma in zip(self._start, found.values.tolist(), found.sigmas, strict=True):
            if not (listed := doubts.listed_range(self._case, key, found.measured_match)):
                continue
            name, low, high = listed
            if not low - OUTSIDE * sigma <= value <= high + OUTSIDE * sigma:
                figures = f"{low:.3g}" if f"{low:.3g}" == f"{high:.3g}" else f"{low:.3g} to {high:.3g}"
                yield (
                    f"{key.name} comes out at {value:.4g}, {'denser' if value > high else 'lighter'} than "
                    f"{name}, which has {figures}. {self._instead_of(key, value < low, found.residual)}"
                )

    def _instead_of(self, key: Key, lighter: bool, residual: float) -> str:
        """What else explains the curve, with this permittivity as it is listed."""
        case, adding = self._case, ""
        if key.field != "permittivity":
            other = keys.BY_FIELD[key.field.replace("permittivity", "thickness")]
            cause = f"A {other.name} of {{}}"
        elif not lighter and case.drawn:
            return "Check the drawing's sizes against the board"
        elif not lighter:
            other, cause = (
                keys.BY_FIELD["length" if case.mode[1] else "width"],
                "A patch that acts as {} long",
            )
        else:
            present = bool(case.spacers) and case.spacers[-1].permittivity == 1
            layer = f"spacer.{len(case.spacers) + (not present)}"
            other, cause = keys.BY_NAME[f"{layer}.thickness"], "An air gap of {} under the substrate"
            if not present:
                gap = float(f"{FIRST_GAP * case.thickness:.1g}")
                try:
                    case = changed(case, {f"{layer}.material": "air", other.field: gap})
                except InputError:  # its model has no layers
                    return "An air gap under the substrate would do that, and the fullwave model can fit one"
                adding = either(
                    f"--set {layer}.material=air --set {other.name}={show_length(gap).replace(' ', '')} ",
                    f'one more of spacers, Layer(thickness={gap:g}, material="air"), and ',
                )
        free = [other, *(own for own in self._start if own.field not in (key.field, other.field))]
        if not (found := self._good_fit(case, free)):
            return f"Freeing {other.name} in its place was tried, and does not explain the curve"
        size = other.show(float(f"{found.values[0]:.{4 if other.field in ('length', 'width') else 2}g}"))
        return (
            f"{cause.format(size)} explains the curve with the material as listed, at a residual of "
            f"{found.residual:.2g} against {residual:.2g}; to fit that, use {adding}{_typed(free)}"
        )
