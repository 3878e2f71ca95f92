"""Where the cavity model does not hold, in the words of a warning."""

from collections.abc import Iterator

import numpy as np

from helixcli.models.base import Model
from helixcli.models.coating import skin_warnings
from helixcli.physics.cavity.modes import ImpedanceSeries
from helixcli.physics.constants import C0
from helixcli.solver import accuracy
from helixcli.spelling import option

STRAY_MODE = 0.18  # of the wanted mode's amplitude: -15 dB, which shows in a pattern
THIN_IN_AIR = 0.02  # wavelengths; beyond it the surface waves that the model neglects matter
THIN_ON_RADIUS = 0.1  # h / a; beyond it the cavity is not flat
SLENDER = 5  # thicknesses across; below it the fringes hold much of the energy
NULL = 0.02  # of the mode's peak voltage: under a thousandth of its resistance


def of_range(model: Model) -> Iterator[str]:
    """Warn of a patch that is too thick, too curved or too narrow to be a cavity."""
    case = model.case
    electrical = case.thickness * model.resonance / C0
    if electrical > THIN_IN_AIR or model.electrical_thickness > accuracy.THIN:
        yield (
            f"the substrate is thick ({electrical:.3f} wavelengths in air and "
            f"{model.electrical_thickness:.3f} in the dielectric; the {model.name} model holds to "
            f"{THIN_IN_AIR} and {accuracy.THIN}), so expect the resonance to be well too high; "
            f"use {option('model', 'fullwave')}"
        )
    if case.thickness > THIN_ON_RADIUS * case.radius:
        yield (
            f"the substrate's thickness is not small beside the radius (h / a = "
            f"{case.thickness / case.radius:.2g}; the {model.name} model holds to {THIN_ON_RADIUS}); "
            f"use {option('model', 'fullwave')}"
        )
    if min(case.length, case.width) < SLENDER * case.thickness:
        yield (
            f"the patch is under five thicknesses across, so the fringing that the {model.name} model "
            f"leaves out can change Q and resistance severalfold; use {option('model', 'fullwave')}"
        )
    yield from skin_warnings(model.case, model.resonance)


def of_stray_modes(model: Model, series: ImpedanceSeries) -> Iterator[str]:
    """Warn if the feed drives another mode too, since the pattern holds only one."""
    case = model.case
    amplitudes = series.amplitudes(model.resonance, *case.feed())
    own, amplitudes[case.mode], amplitudes[0, 0] = amplitudes[case.mode], 0, 0
    m, n = np.unravel_index(np.argmax(amplitudes), amplitudes.shape)
    if amplitudes[m, n] > STRAY_MODE * own:
        yield (
            f"this feed also drives mode ({m}, {n}), but the {model.name} pattern holds mode {case.mode} "
            f"alone, so its shape and polarisation are wrong; use {option('model', 'fullwave')}"
        )


def of_feed(model: Model) -> Iterator[str]:
    """Warn if the feed is on a null of the mode."""
    case = model.case
    fractions = np.divide(case.feed(), (case.width, case.length))
    if abs(np.cos(np.pi * fractions * case.mode).prod()) < NULL:
        yield f"the feed is on a null of mode {case.mode} and hardly excites it; move the feed"
