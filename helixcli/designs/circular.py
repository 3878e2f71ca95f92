"""A nearly square patch with one probe, whose two modes make circular polarisation at broadside.

Two sides and the probe's two coordinates meet four conditions: no field of the other hand, and no reflection.
On a curved body the modes differ in Q, and at an oblique angle they mix, so these are solved for and not set
by rule. An equivalent circuit of the two modes, fitted to the full-wave solution at the target frequency,
says where the design lies, and is fitted again there. Least squares on the full-wave model itself finishes a
design on which the circuit does not settle.
"""

import math
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from helixcli.analysis.polarization import impurity
from helixcli.case import Case, changed
from helixcli.designs.request import NoMatchError, Request
from helixcli.designs.solver import Family, Size, Trial, meet, rounded
from helixcli.errors import ComputationError, InputError
from helixcli.models.fullwave.model import FullWave
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.measures import axial_ratio_db, reflection, s11_db
from helixcli.progress import Progress

WORST_RATIO_DB, WORST_MATCH_DB = 0.8, -15.5  # anything worse is refused
MATCH_WEIGHT = 0.25  # of a reflection against an impurity, in proportion to those two limits
GOOD_ENOUGH = 0.004  # as an impurity, 0.07 dB of axial ratio
MOST_FITS = 8  # of the circuit, for each diagonal
STALLED = 0.9  # a fit that leaves more than this of the misfit is the last on its diagonal
MOST_TRIALS = 14  # steps of least squares, for each diagonal
LONGEST_STEP = 0.1  # in the logarithm of a side; the circuit holds only near the patch that it was fitted to
SHORT_STEP = 1e-3  # in the logarithm of a side; a shorter step says little about how a side tunes its mode
LEAST_COUPLING = 0.1  # a probe with less is too near a mode's null to measure that mode
PHASES = 4000  # at which the circuit is tried, over half a turn
DIFFERENCES = 5e-4, 5e-4, 2e-3, 2e-3  # the steps in a point that give the misfit's slopes


class _TwoModes(NamedTuple):
    """The equivalent circuit at one frequency. Each pair is in the order (across, along).

    A probe at the fraction x of a side has the coupling u = cos(pi x) to that side's mode. One ampere in it
    sets up the modes' edge voltages v, where `admittance` v = u, and meets the impedance `series` + u . v.
    """

    admittance: Complexes  # in siemens, shape (2, 2); the terms off the diagonal mix the modes
    series: complex  # in ohms: the probe's own inductance, and all the other modes
    radiation: Complexes  # (E_theta, E_phi) at broadside for each mode's voltage, shape (2, 2)

    @classmethod
    def fitted(cls, model: FullWave, frequency: float, probe: Reals) -> "_TwoModes":
        """Fit the circuit to the full-wave model at four positions of the probe.

        They are `probe`, in fractions of the sides, its mirror image, and a point on each centre line.
        """
        case, near = model.case, np.cos(np.pi * probe)
        near = np.copysign(np.maximum(np.abs(near), LEAST_COUPLING), near)
        couplings = near * np.array([[1, 1], [-1, 1], [1, 0], [0, 1]])
        places = np.arccos(couplings) / np.pi * [case.width, case.length]
        u, w = couplings.T
        series, across, mutual, along = np.linalg.solve(
            np.column_stack([np.ones(4), u * u, 2 * u * w, w * w]), model.impedance_at(frequency, *places.T)
        )
        impedance = np.array([[across, mutual], [mutual, along]])
        fields = np.column_stack([model.broadside_fed_at(frequency, x, y) for x, y in places[:2].tolist()])
        return cls(np.linalg.inv(impedance), series, fields @ np.linalg.inv(impedance @ couplings[:2].T))

    def design(self, hand: str, ohms: float, diagonal: int, rim: float) -> tuple[Reals, Reals]:
        """The susceptance to add to each mode, and the probe's fractions, that are circular and match best.

        `diagonal` is the sign of the couplings' product. The probe stays the fraction `rim` from the edges.

        The hand fixes the ratio of the two voltages. At each common phase that they may have, one detuning
        of each mode makes its coupling real, as a probe's is. That leaves the phase to cancel the reactance,
        and the couplings' common size to set the resistance.
        """
        circular = np.linalg.solve(self.radiation, np.array([1, -1j if hand == "rhcp" else 1j]))
        voltages = np.outer(np.exp(1j * np.pi * (np.arange(PHASES) + 0.5) / PHASES), circular)
        currents = voltages @ self.admittance
        susceptances = -currents.imag / voltages.real
        couplings = (currents + 1j * susceptances * voltages).real
        loads = (couplings * voltages).sum(axis=1)
        sizes = np.minimum(
            np.sqrt(np.abs((ohms - self.series.real) / loads.real)),
            math.cos(math.pi * rim) / np.abs(couplings).max(axis=1),
        )
        reflections = np.abs(reflection(self.series + sizes**2 * loads, ohms))
        best = np.argmin(np.where(diagonal * couplings.prod(axis=1) > 0, reflections, np.inf))
        # Half a turn about the centre gives the same design, so the probe stays in the first half along.
        coupling = couplings[best] * math.copysign(sizes[best], couplings[best, 1])
        return susceptances[best], np.arccos(coupling) / np.pi


class _Found(Exception):
    """Ends the search at a design that is good enough."""


class _Tried(NamedTuple):
    misfit: float
    point: Reals
    case: Case


_BY_MISFIT = attrgetter("misfit")


class _Search:
    """The search for a circular design, which keeps every trial.

    A point has four entries: the logarithms of the width and the length over the square's side, and then the
    probe's position across and along, as fractions of those sides.
    """

    def __init__(self, request: Request, square: Case, progress: Progress | None) -> None:
        self.square, self._progress = square, progress
        self.frequency, self.ohms = request.target_frequency, request.target_impedance
        self.hand = request.target_polarization or ""
        self.rim = min(square.diameter / square.length, 0.2)
        self._models: dict[tuple[float, ...], FullWave] = {}
        self._trials: list[_Tried] = []

    def model(self, point: Reals) -> FullWave:
        """One solution serves a probe anywhere, so the last few are kept by their sides."""
        key = tuple(point[:2].tolist())
        if key not in self._models:
            width, length = (self.square.length * np.exp(point[:2])).tolist()
            case = replace(self.square, width=width, length=length, feed_across=width / 3)
            self._models = dict(list(self._models.items())[-2:]) | {key: FullWave(case, self._progress)}
        return self._models[key]

    def misfit(self, point: Reals) -> Reals:
        """The real and imaginary parts of the impurity and of the weighted reflection."""
        model = self.model(point)
        across, along = (point[2:] * [model.case.width, model.case.length]).tolist()
        reflected = reflection(
            model.impedance_at(self.frequency, np.array([across]), np.array([along])), self.ohms
        )
        field = model.broadside_fed_at(self.frequency, across, along)
        parts = np.array([impurity(field, self.hand), MATCH_WEIGHT * reflected[0]])
        size = float(np.linalg.norm(parts))
        self._trials.append(
            _Tried(size, point.copy(), replace(model.case, feed_across=across, feed_along=along))
        )
        if size < GOOD_ENOUGH:
            raise _Found
        return parts.view(float)

    def _slopes(self, point: Reals) -> Reals:
        here = self.misfit(point)
        return np.column_stack([(self.misfit(point + h) - here) / h.sum() for h in np.diag(DIFFERENCES)])

    def circuit(self, point: Reals) -> _TwoModes:
        return _TwoModes.fitted(self.model(point), self.frequency, point[2:])

    def _finish(self, start: Reals) -> None:
        """Refine a point by least squares, which needs three solutions for each step but no circuit."""
        low = np.array([*start[:2] - LONGEST_STEP, self.rim, self.rim])
        high = np.array([*start[:2] + LONGEST_STEP, 1 - self.rim, 1 - self.rim])
        least_squares(
            self.misfit,
            start.clip(low, high),
            self._slopes,
            (low, high),
            x_scale=[0.02, 0.02, 0.2, 0.2],
            ftol=0.02,
            max_nfev=MOST_TRIALS,
        )

    def best(self) -> Case:
        """The first design that is good enough, or else the nearest.

        Each diagonal has its own design, with the other mode leading. One may not match, or not fit the tube.
        """
        square = np.array([0, 0, 1 / 3, 1 / 3])
        circuit, plates = self.circuit(square), self.model(square).cavity.capacitance
        nearest: list[_Tried] = []
        with suppress(_Found):
            for diagonal in (1, -1):
                done = len(self._trials)
                try:
                    meet(_Diagonal(self, diagonal, circuit, plates))
                except (InputError, ComputationError):
                    if diagonal < 0 and not self._trials:
                        raise
                nearest += sorted(self._trials[done:], key=_BY_MISFIT)[:1]
            for trial in sorted(nearest, key=_BY_MISFIT):
                with suppress(InputError, ComputationError):
                    self._finish(trial.point)
        return min(self._trials, key=_BY_MISFIT).case


class _Diagonal(Family):
    """The designs whose probe lies on one diagonal.

    The sizes are the two sides' logarithms, and the goals are that neither mode needs any susceptance added.
    Each trial's circuit places the probe. A mode gains the susceptance 2 omega C times the rise in its side's
    logarithm. Its C is about half the plates' capacitance, `plates`, and the trials then correct that for the
    fringes and the neighbours.
    """

    most_trials, learnt, least_step = MOST_FITS + 1, np.eye(2), SHORT_STEP

    def __init__(self, search: _Search, diagonal: int, square: _TwoModes, plates: float) -> None:
        self._search, self._diagonal, self._circuit = search, diagonal, square
        self._rate = math.tau * search.frequency * plates
        self.sizes, self.slopes = [Size(0.0, LONGEST_STEP)] * 2, self._rate * np.eye(2)
        self._probe: Reals | None = None
        self._misfit = math.inf

    def plausible(self, slopes: Reals) -> Reals:
        return np.diag(np.diagonal(slopes).clip(self._rate / 2, 2 * self._rate))

    def trial(self, sizes: Reals) -> Trial:
        search = self._search
        if self._probe is not None:  # the square, which comes first, has its circuit already
            point, before = np.concatenate([sizes, self._probe]), self._misfit
            self._misfit = float(np.linalg.norm(search.misfit(point)))
            if self._misfit > STALLED * before:
                return Trial(search.model(point).case, sizes, None)
            self._circuit = search.circuit(point)
        wanted, self._probe = self._circuit.design(search.hand, search.ohms, self._diagonal, search.rim)
        return Trial(search.square, sizes, -wanted)


def tuned(request: Request, square: Case, progress: Progress | None) -> Case:
    """The circularly polarised design, starting from `square`, a probe-fed patch of about the right size."""
    frequency, case = request.target_frequency, _Search(request, square, progress).best()
    names = "length", "width", "feed_across", "feed_along"
    case = changed(case, {name: rounded(getattr(case, name)) for name in names})
    model = FullWave(case, progress)
    field = model.broadside(frequency)
    ratio = float(axial_ratio_db(field[:1], field[1:])[0])
    match = float(s11_db(model.impedance(np.array([frequency])), request.target_impedance)[0])
    wrong_hand = abs(impurity(field, request.target_polarization or "")) > 1
    if ratio > WORST_RATIO_DB or match > WORST_MATCH_DB or wrong_hand:
        raise NoMatchError(
            "the search did not find a design with one probe that is both circular and matched: the nearest "
            f"has an axial ratio of {ratio:.1f} dB{' in the other hand' * wrong_hand} "
            f"and S11 of {match:.1f} dB"
        )
    return case
