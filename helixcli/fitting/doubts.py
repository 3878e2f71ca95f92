"""Whether a fit is good, and what to warn of in it."""

import itertools
from collections.abc import Iterator

from helixcli.case import Case, materials
from helixcli.case.key import Implied, Key
from helixcli.fitting import estimation
from helixcli.fitting.estimation import Estimate
from helixcli.units import show_frequency

ALIKE = 0.95  # a correlation above which two keys cannot be told apart
POOR = 0.05  # an rms misfit, beyond the noise, that neither the model nor a fair calibration explains
APART = 0.25  # half-power widths between the two dips, beyond which the fit has not found the measured one
SURE = 3.0  # standard deviations
FAR = 0.2  # a permittivity or a size of the patch that moves by this share was not simply a little off
GAINFUL = 0.03  # nepers of gain in the cable that a calibration could still explain

Start = dict[Key, float]  # each freed key, and its value before the fit


def faults(start: Start, found: Estimate) -> Iterator[str]:
    """Why the fit is poor. It is good if there is no such reason."""
    noise, fixture = found.measured.noise, found.fixture
    if (misfit := max(found.residual, found.near_residual)) > POOR + 2 * noise:
        yield f"S11 is off by {misfit:.2g} rms" + f", where the noise is {noise:.1g}" * (noise > 1e-3)
    elif abs(found.model_match / found.measured_match - 1) * found.model.quality_factor > APART:
        yield f"its best match is at {show_frequency(found.model_match, 5)}, and not at the measured one"
    if fixture.mismatch > SURE * estimation.connector_prior(fixture.frequency):
        yield f"it needs a connector that reflects {fixture.mismatch:.2f}, more than a sound one does"
    for key, value, pull in zip(start, found.values.tolist(), found.pulled, strict=True):
        if pull > SURE:
            yield f"{key.name} stops at {key.show(value)} but the curve asks for more, which is not physical"


def listed_range(case: Case, key: Key, frequency: float) -> tuple[str, float, float] | None:
    """For a permittivity that comes from a material's name: that name, and the least and most that it has."""
    layer, _, leaf = key.name.rpartition(".")
    part = case.stack().get(layer if layer == "substrate" else key.field.rpartition(".")[0])
    if leaf != "permittivity" or not part or not part.material or not isinstance(part.permittivity, Implied):
        return None
    material = materials.named(part.material)
    figures, unsure = (material.permittivity, material.permittivity_at(frequency)), material.tolerance or 0.0
    low, high = material.range or (min(figures) - unsure, max(figures) + unsure)
    return material.name, low, high


def warnings(start: Start, found: Estimate) -> Iterator[str]:
    """Warn of keys that are ill determined or implausible, and of a cable that is not physical."""
    free = list(start)
    for i, j in itertools.combinations(range(len(free)), 2):
        if abs(found.correlations[i, j]) > ALIKE:
            yield (
                f"{free[i].name} and {free[j].name} cannot be told apart by this curve, so neither value "
                "is to be trusted alone; measure one, and free only the other"
            )
    for key, value, sigma in zip(free, found.values.tolist(), found.sigmas, strict=True):
        sized = key.field.endswith("permittivity") or key.field in ("length", "width")
        if sized and abs(value / start[key] - 1) > FAR + SURE * sigma / start[key]:
            yield (
                f"{key.name} moved from {key.show(start[key])} to {key.show(value)}, too far to be "
                "physical if the start was known; it may stand in for a gap, a cover or a wrong size"
            )
        if sigma > 0.7 * estimation.large_error(key, start[key], found.model.case):
            yield f"this curve says almost nothing of {key.name}"
    if found.fixture.loss < -GAINFUL:
        yield "the cable would have gain, which is not physical; check the calibration"
    if found.measured.phased and found.fixture.delay * found.measured_match < -0.1:
        yield "the cable's delay is negative, which is not physical unless a port extension was set too long"
