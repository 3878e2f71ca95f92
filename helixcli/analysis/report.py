"""Everything that `analyze` says about an antenna."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from helixcli.analysis import bands, beam, matching, phasing, polarization, scattering
from helixcli.analysis.result import Result
from helixcli.case import Case
from helixcli.case.parts import HANDS
from helixcli.layout import bend
from helixcli.models import caveats
from helixcli.models.base import Model, Task
from helixcli.physics import measures
from helixcli.solver.outputs import Radiator
from helixcli.spelling import option, setting
from helixcli.units import show_frequency

NEIGHBOURS = 4
# In a sweep's CSV these keys follow even the columns that only some sweeps have.
NEWEST = (
    "nose_hand",
    "tail_hand",
    "nose_copolar_dbi",
    "tail_copolar_dbi",
    *phasing.Purity._fields,
    "bend_strain",
    "isolation_db",
    "broadside_phi_deg",
    "peak_gain_dbi",
    "peak_theta_deg",
    "peak_phi_deg",
    "stronger_hand",
    "hand_ratio_db",
    "tuned_match_hz",
    "searched_low_hz",
    "searched_high_hz",
)


@dataclass(frozen=True, eq=False)
class Report(Result):
    """The fields are the JSON keys. None means that there is no such loss, feed or beam."""

    resonance_hz: float
    peak_resistance_ohm: float | None
    q_total: float
    q_radiation: float | None
    q_surface_wave: float | None
    q_conductor: float | None
    q_dielectric: float | None
    efficiency: float
    bandwidth_hz: float
    broadside_directivity_dbi: float
    front_to_back_db: float | None
    azimuth_ripple_db: float | None
    broadside_gain_dbi: float
    elevation_beamwidth_deg: float | None
    azimuth_beamwidth_deg: float | None
    reference_ohm: float
    reactance_ohm: float | None
    s11_db: float | None
    vswr: float | None
    best_match_hz: float | None
    best_match_s11_db: float | None
    best_feed_along_m: float | None  # these five are given only for a probe on a plain patch
    best_feed_across_m: float | None
    best_feed_resistance_ohm: float | None
    best_feed_reactance_ohm: float | None
    numerical_error: float | None
    nearby_modes: tuple[dict[str, Any], ...]
    accuracy: str
    warnings: tuple[str, ...]
    frequency_hz: float  # of the beam and the efficiency
    band_low_hz: float | None
    band_high_hz: float | None
    best_feed_hz: float | None
    target_resistance_ohm: float | None
    target_reactance_ohm: float | None
    target_s11_db: float | None
    broadside_axial_ratio_db: float | None
    polarization: str | None  # at broadside: a hand if the axial ratio is within 3 dB, elliptical, or linear
    nose_gain_dbi: float | None
    tail_gain_dbi: float | None
    coverage_gain_dbi: float | None
    axial_ratio_low_hz: float | None  # the band of 3 dB at broadside, if it is circular
    axial_ratio_high_hz: float | None
    layer_losses: tuple[dict[str, Any], ...]  # each layer's name, Q and share of the power at resonance
    nose_hand: str | None  # as `polarization`; None at a null
    tail_hand: str | None
    nose_copolar_dbi: float | None  # the part of that gain which is in a circular target's hand
    tail_copolar_dbi: float | None
    stray_orders: float | None  # these five are given only where a network mixes the ring's orders
    reverse_order: float | None
    patch_s11_db: float | None
    pattern_low_hz: float | None
    pattern_high_hz: float | None
    bend_strain: float  # in the faces of a substrate that is bent from flat
    isolation_db: float | None  # the least, from a drawing's driven port to any other
    power_shares: dict[str, float]  # where the accepted power goes, at `frequency_hz`
    broadside_phi_deg: float  # where the broadside figures are taken
    peak_gain_dbi: float
    peak_theta_deg: float
    peak_phi_deg: float
    stronger_hand: str | None  # at broadside; None if the two are equal
    hand_ratio_db: float | None  # the stronger hand's power over the weaker's
    tuned_match_hz: float | None  # the dip that is nearest to the target, which need not be the best
    searched_low_hz: float | None  # the range that was searched for the best match and the bands
    searched_high_hz: float | None
    bands: tuple[dict[str, Any], ...]  # of VSWR 2, with the one at the target first

    APPENDED_COLUMNS = (
        "frequency_hz",
        "band_low_hz",
        "band_high_hz",
        "best_feed_hz",
        "target_resistance_ohm",
        "target_reactance_ohm",
        "target_s11_db",
        "broadside_axial_ratio_db",
        "polarization",
        "nose_gain_dbi",
        "tail_gain_dbi",
        "coverage_gain_dbi",
        "axial_ratio_low_hz",
        "axial_ratio_high_hz",
        *NEWEST,
    )

    def summary(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in KEYS}


KEYS = tuple(field.name for field in fields(Report) if field.name != "case")


def _match(model: Model, reference: float, match: bands.Match | None) -> dict[str, Any]:
    """The figures of the feed at the resonance, and those of its dips and bands."""
    names = (
        *("peak_resistance_ohm", "reactance_ohm", "s11_db", "vswr", "best_match_hz", "best_match_s11_db"),
        *("tuned_match_hz", "searched_low_hz", "searched_high_hz"),
    )
    unmatched = {"band_low_hz": None, "band_high_hz": None, "bands": ()}
    if match is None:
        return dict.fromkeys(names) | unmatched
    impedance = model.impedance(np.array([model.resonance]))
    at_resonance = (
        impedance.real,
        impedance.imag,
        measures.s11_db(impedance, reference),
        measures.vswr(impedance, reference),
    )
    dips = match.best.frequency, match.best.s11_db, match.tuned.frequency, *match.searched
    figures: dict[str, Any] = dict(
        zip(names, [*(float(value[0]) for value in at_resonance), *dips], strict=True)
    )
    if not match.bands:
        return figures | unmatched
    listed = tuple(
        {"low_hz": low, "high_hz": high, "best_hz": best.frequency, "s11_db": best.s11_db}
        for low, high, best in match.bands
    )
    return figures | {"band_low_hz": match.bands[0].low, "band_high_hz": match.bands[0].high, "bands": listed}


def _best_feed(model: Model, reference: float, match: bands.Match | None) -> dict[str, Any]:
    names = [f"best_feed_{name}" for name in ("hz", "along_m", "across_m", "resistance_ohm", "reactance_ohm")]
    # On a circular patch, a feed chosen for its match would spoil the polarisation.
    if not model.moves_probe or model.case.circular:
        return dict.fromkeys(names)
    frequency, feed = matching.best_feed(model, reference, match.tuned.reflection if match else 1.0)
    return dict(
        zip(
            names, (frequency, feed.along, feed.across, feed.impedance.real, feed.impedance.imag), strict=True
        )
    )


def _at_target(model: Model, reference: float) -> dict[str, Any]:
    names = "target_resistance_ohm", "target_reactance_ohm", "target_s11_db"
    if not model.case.fed or model.case.target_frequency is None:
        return dict.fromkeys(names)
    impedance = model.impedance(np.array([model.case.target_frequency]))
    values = impedance.real, impedance.imag, measures.s11_db(impedance, reference)
    return {name: float(value[0]) for name, value in zip(names, values, strict=True)}


def _nearby_modes(model: Model) -> tuple[dict[str, Any], ...]:
    """The nearest other modes by eq. 3.13, which under any model is only the cavity's estimate.

    A model that does not name its modes has the solved resonances instead, which have no indices.
    """
    if not model.names_modes:
        return tuple(
            {"mode": None, "frequency_hz": other} for other in sorted(model.other_resonances()[:NEIGHBOURS])
        )
    mode = model.case.mode
    m, n = (np.ravel(i) for i in np.mgrid[: mode[0] + 6, : mode[1] + 6])
    other = ((m != mode[0]) | (n != mode[1])) & (m + n > 0)
    m, n = m[other], n[other]
    m, frequencies = model.mode_frequencies(m, n)
    nearest = np.argsort(np.abs(frequencies - model.cavity.resonance(mode)), kind="stable")[:NEIGHBOURS]
    return tuple(
        {"mode": [int(m[i]), int(n[i])], "frequency_hz": float(frequencies[i])}
        for i in sorted(nearest, key=lambda i: float(frequencies[i]))
    )


def _power_shares(model: Model, radiator: Radiator) -> dict[str, float]:
    lost = radiator.lost
    if not lost:
        losses = model.losses
        parts = {"surface wave": losses.surface_wave, "conductor": losses.conductor, **model.layer_losses}
        lost = {name: part / math.fsum(losses) for name, part in parts.items()} | {"feed lines": 0.0}
    return {"radiation": radiator.efficiency, **lost}


def _hand_warnings(case: Case, figures: beam.Beam) -> Iterator[str]:
    wanted = case.target_polarization
    if wanted and figures.polarization and wanted != figures.polarization:
        text = (
            f"target.polarization is {wanted}, but broadside it is {figures.polarization} "
            f"(axial ratio {figures.broadside_axial_ratio_db:.1f} dB)"
        )
        stronger, ratio = figures.stronger_hand, f"{figures.hand_ratio_db:.1f} dB"
        if stronger and case.circular and stronger != wanted:
            text += f"; the stronger hand is {stronger}, and the wanted {wanted} is {ratio} below it"
        elif stronger:
            text += f"; the stronger hand is {stronger}, by {ratio}"
        yield text
    # Of a field that is not linear, the wanted hand is the weaker if it has under half of the power.
    lost = (figures.nose_gain_dbi or 0.0) - (figures.nose_copolar_dbi or 0.0)
    if case.circular and figures.nose_hand in (*HANDS, "elliptical") and lost > 3:
        other = HANDS[1 - HANDS.index(wanted or "")]
        text = f"the gain towards the nose is {other}, and target.polarization is {wanted}"
        order = 1 if wanted == "rhcp" else -1
        if case.count > 2 and case.order != order:  # a ring of fewer turns neither way
            remedy = (
                f"use {setting('array.order', 'order', str(order))}"
                if case.drawn
                else f"design with {option('order', order)}"
            )
            text += f"; {remedy} to have that hand at the nose, and the other at the tail"
        yield text


def compute(model: Model, reference: float | None = None) -> Report:
    """The report on a model, with S11 against `reference` in ohms, or else the case's own."""
    reference, target = model.case.reference(reference), model.case.target_frequency
    resonance, quality, losses = model.resonance, model.quality_factor, model.losses
    parts: dict[str, Any] = {
        f"q_{name}": 1 / loss if loss > 1e-300 else None for name, loss in losses._asdict().items()
    }
    radiator = model.radiator(target) if target else model.mode_radiator()
    figures = beam.compute(radiator, model.case, model.broadside_phi)
    found = bands.search(model, reference) if model.case.fed else None
    match = (
        _match(model, reference, found) | _at_target(model, reference) | _best_feed(model, reference, found)
    )
    nearby, warnings = _nearby_modes(model), list(model.warnings(Task.REPORT))
    own = model.cavity.resonance(model.case.mode) if model.names_modes else resonance
    warnings += [
        f"mode {tuple(other['mode'])} lies within two bandwidths, and can change the match and "
        "the polarisation"
        for other in nearby
        if abs(other["frequency_hz"] - own) < 2 * own / quality
        and not model.solves_neighbours
        and not model.case.circular  # whose two are meant to lie together
    ]
    if target and not 1 / bands.FARTHEST < target / resonance < bands.FARTHEST:
        warnings.append(
            f"target.frequency, {show_frequency(target)}, is far from the resonance at "
            f"{show_frequency(resonance)}; the beam and the efficiency are given at the target"
        )
    warnings += _hand_warnings(model.case, figures)
    warnings += [*bend.warnings(model.case, building=False), *caveats.of_large_radius(model.case)]
    low = high = None
    if figures.polarization in HANDS and (target or model.case.fed):
        low, high = polarization.circular_band(model, radiator.frequency, figures.polarization)
    return Report(
        model=model.name,
        case=model.case,
        resonance_hz=resonance,
        q_total=quality,
        efficiency=radiator.efficiency,
        bend_strain=bend.strain(model.case),
        isolation_db=scattering.isolation_db(model, radiator.frequency, reference),
        power_shares=_power_shares(model, radiator),
        frequency_hz=radiator.frequency,
        bandwidth_hz=resonance / (quality * math.sqrt(2)),  # (S - 1) / (Q sqrt S) at a VSWR S of 2
        reference_ohm=reference,
        numerical_error=model.numerical_error,
        axial_ratio_low_hz=low,
        axial_ratio_high_hz=high,
        nearby_modes=nearby,
        layer_losses=tuple(
            {"layer": name, "q": 1 / loss if loss > 1e-300 else None, "share": loss / math.fsum(losses)}
            for name, loss in model.layer_losses.items()
        ),
        accuracy=model.accuracy,
        warnings=tuple(warnings),
        **parts,
        **figures._asdict(),
        **match,
        **phasing.compute(model, radiator.frequency, match["tuned_match_hz"] or resonance)._asdict(),
    ).sharing(model)
