"""How far a named material's spread, or its change with frequency, can move an antenna."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from helixcli.case import Case, materials
from helixcli.case.key import Implied
from helixcli.units import show_frequency

SMALL_SHIFT = 0.002  # a material that can move the resonance by less is not worth a warning
LOW_FREQUENCY = 1e8  # Hz; a value measured below this need not hold for an antenna
ROUGH = 0.1  # how far such a value is supposed to be off
MARGIN = 2.0  # a permittivity's change with frequency may be this many times its estimate


class ModeFigures(NamedTuple):
    """The antenna's mode. Where it is not distinct, only the frequency of interest is known."""

    frequency: float
    quality_factor: float | None
    layer_losses: Mapping[str, float]  # each layer's part of 1 / Q, by its name


def warnings(case: Case, mode: ModeFigures) -> Iterator[str]:
    """Warn, once for each layer, if its named material's permittivity is unsure enough to matter.

    The resonance goes as a layer's permittivity to the power -p / 2, for its share p of the electric energy.
    That share is the layer's part of 1 / Q over its loss tangent.
    """
    for name, layer in case.stack().items():
        if not layer.material or not isinstance(layer.permittivity, Implied):
            continue
        material, share = materials.named(layer.material), None
        if layer.loss_tangent and name in mode.layer_losses:
            share = mode.layer_losses[name] / layer.loss_tangent
        variation = _spread(material, share)
        drift = _drift(material, mode, _share_bound(case, name) if share is None else share, share is None)
        if not variation and not drift:
            continue
        advice = "if you know it"
        if drift:
            advice = f"= {material.permittivity_at(mode.frequency):.4g}, or your own figure"
        causes = ". It also ".join(filter(None, [variation, drift]))
        yield f"the permittivity of {material.name} {causes}; give {name}.permittivity {advice}"


def _shift(material: materials.Material, permittivity: float, share: float) -> float:
    """The relative change of the resonance if the layer has this permittivity instead."""
    return math.pow(max(permittivity, 1) / material.permittivity, -share / 2) - 1


def _share_bound(case: Case, name: str) -> float:
    """A generous share of the electric energy, for a layer whose loss does not give it.

    The layers under the patch are capacitors in series. A cover holds only some of the fringing field.
    """
    stack = case.stack()
    if name.startswith("cover"):
        return stack[name].thickness / (stack[name].thickness + case.height)
    under = sum(layer.thickness / layer.permittivity for layer in (*case.spacers, case))
    return stack[name].thickness / stack[name].permittivity / under


def _spread(material: materials.Material, share: float | None) -> str | None:
    """What to say of a class that varies widely, or of a figure from far below microwave frequencies."""
    if material.range:
        ends, cause = material.range, "varies from {:g} to {:g}".format(*material.range)
    elif material.frequency and material.frequency < LOW_FREQUENCY:
        ends = (1 - ROUGH) * material.permittivity, (1 + ROUGH) * material.permittivity
        cause = f"is known only at {show_frequency(material.frequency)}, and may be {ROUGH:.0%} off"
    else:
        return None
    if share is None:
        return cause
    up, down = (_shift(material, end, share) for end in ends)
    if up - down < SMALL_SHIFT:
        return None
    return f"{cause}, which moves the resonance by about {up:+.1%} to {down:+.1%}"


def _drift(material: materials.Material, mode: ModeFigures, share: float, bound: bool) -> str | None:
    """The warning, if the permittivity's change with frequency could detune the antenna by its bandwidth.

    A matched resonance keeps a VSWR of 2 over 1 / (2 sqrt(2) Q) on each side. If `bound` is set, the share is
    only an upper bound.
    """
    if not material.frequency:
        return None
    here = material.permittivity_at(mode.frequency)
    shift = _shift(material, here, share)
    half_band = 1 / (2 * math.sqrt(2) * mode.quality_factor) if mode.quality_factor else None
    if abs(shift) < (half_band / MARGIN if half_band else SMALL_SHIFT):
        return None
    band = f", against a band of +-{half_band:.2%} at VSWR 2" if half_band else ""
    return (
        f"changes with frequency, from the {material.permittivity:g} used here, at "
        f"{show_frequency(material.frequency)}, to about {here:.4g} at {show_frequency(mode.frequency, 3)}, "
        f"which moves the resonance by {'up to' if bound else 'about'} {shift:+.2%}{band}"
    )


def spread(case: Case, mode: ModeFigures) -> tuple[float, float]:
    """The most that the named materials' own spread can lower and raise the resonance, relative."""
    down = up = 0.0
    for name, layer in case.stack().items():
        if not layer.material or not isinstance(layer.permittivity, Implied):
            continue
        material = materials.named(layer.material)
        tolerance = material.tolerance or 0.0
        low, high = material.range or (material.permittivity - tolerance, material.permittivity + tolerance)
        known = layer.loss_tangent and name in mode.layer_losses
        share = mode.layer_losses[name] / layer.loss_tangent if known else _share_bound(case, name)
        down, up = down + _shift(material, high, share), up + _shift(material, low, share)
    return down, up
