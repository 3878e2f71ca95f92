"""The figures of a pattern that a report gives."""

import math
from typing import Any, NamedTuple

import numpy as np

from helixcli.analysis.polarization import Polarization
from helixcli.case import Case
from helixcli.physics import measures
from helixcli.physics.arrays import Complexes, Grid, Reals
from helixcli.physics.constants import AXIS_CONE
from helixcli.solver.outputs import Radiator, finite

BEAM = 0.1  # broadside must have this share of the strongest power to count as a beam
COVERED = 0.9  # of the sphere
EQUAL_LOBES_DB = 0.05  # of two lobes whose heights differ by less, the one nearer broadside is the peak


class Beam(NamedTuple):
    """The figures of one pattern, named by the report's keys."""

    broadside_phi_deg: float
    peak_gain_dbi: float
    peak_theta_deg: float
    peak_phi_deg: float
    broadside_directivity_dbi: float
    front_to_back_db: float | None
    azimuth_ripple_db: float | None
    broadside_gain_dbi: float
    elevation_beamwidth_deg: float | None
    azimuth_beamwidth_deg: float | None
    broadside_axial_ratio_db: float | None = None
    polarization: str | None = None
    stronger_hand: str | None = None
    hand_ratio_db: float | None = None
    nose_gain_dbi: float | None = None
    tail_gain_dbi: float | None = None
    coverage_gain_dbi: float | None = None
    nose_hand: str | None = None
    tail_hand: str | None = None
    nose_copolar_dbi: float | None = None
    tail_copolar_dbi: float | None = None


class Directions(NamedTuple):
    """The angles in degrees at which a report reads a pattern. Each phi counts from broadside."""

    elevation: Reals  # theta, in the cut through broadside
    azimuth: Reals  # phi, in the cut at theta = 90 degrees
    map_theta: Reals  # these two make the grid on which the peak is sought
    map_phi: Reals
    coverage: Reals  # theta over the sphere, in steps of equal area; empty except on a finite body

    @classmethod
    def of(cls, case: Case, highest_order: int) -> "Directions":
        cone = AXIS_CONE if case.endless_tube else 0
        elevation = np.arange(cone, 180.1 - cone, 0.5 if case.shape else 1)
        # Enough points for the ripple of a ring, or of the waves that meet behind a large cylinder.
        azimuth = np.linspace(-180, 180, 2 * max(360, min(4 * highest_order, 2048)) + 1)
        if (
            case.endless_plane
        ):  # the field is taken as zero in the ground's own plane, so the grid stops short of it
            front = np.linspace(-89.9, 89.9, 2 * max(22, 5 * highest_order) + 1)
            return cls(elevation, azimuth, 90 + front, front, np.empty(0))
        round_ = np.linspace(-180, 180, 2 * max(45, min(2 * highest_order, 1024)) + 1)
        coverage = np.degrees(np.arccos((np.arange(500) + 0.5) / 250 - 1)) if case.shape else np.empty(0)
        return cls(elevation, azimuth, elevation, round_, coverage)

    def grids(self) -> list[Grid]:
        """The two cuts, the peak's grid and the coverage's, in radians."""
        cuts = (self.elevation, np.zeros(1)), (np.array([90.0]), self.azimuth)
        maps = (self.map_theta, self.map_phi), (self.coverage, self.map_phi)
        return [(np.radians(theta), np.radians(phi)) for theta, phi in (*cuts, *maps) if theta.size]


def _gain(radiator: Radiator, *parts: Complexes) -> Reals:
    return measures.decibels(
        4 * math.pi * radiator.efficiency * measures.field_intensity(*parts) / radiator.power
    )


def _coverage(radiator: Radiator, theta: Reals, hand: str | None, broadside_phi: float) -> float:
    """The gain exceeded over most of the sphere."""
    fields = radiator.far_field(theta, broadside_phi + (np.arange(180) + 0.5) * math.pi / 90)
    circular = measures.circular_components(*fields)
    gain = _gain(radiator, circular[hand]) if hand in circular else _gain(radiator, *fields)
    return float(np.quantile(gain, 1 - COVERED))


def _summit(levels: Reals, angles: Reals, index: int) -> tuple[float, float]:
    """How far the parabola through a sample and its two neighbours rises above it, and at what angle."""
    if 0 < index < levels.size - 1:
        before, at, after = levels[index - 1 : index + 2]
        if (bend := 2 * at - before - after) > 1e-9:
            shift = (after - before) / (2 * bend)
            return float(bend * shift**2 / 2), float(angles[index] + shift * (angles[1] - angles[0]))
    return 0.0, float(angles[index])


def _peak(gain: Reals, theta: Reals, phi: Reals) -> tuple[float, float, float]:
    """The top of the beam, from the gain in dBi on a grid: its gain, its theta and its phi."""
    padded = np.pad(gain + 1e-6, 1, constant_values=-np.inf)
    highest = np.max(np.lib.stride_tricks.sliding_window_view(padded, (3, 3)), axis=(2, 3))
    rows, columns = np.nonzero((gain + 2e-6 >= highest) & (gain > gain.max() - 0.5))
    # The small offsets decide between lobes that are each other's mirror images.
    apart = np.hypot(theta[rows] - 90, phi[columns]) + 0.2 * (theta[rows] - 90) - 0.1 * phi[columns]
    lobes = []
    for index in np.argsort(apart)[:200]:
        row, column = rows[index], columns[index]
        (down, at_theta), (round_, at_phi) = (
            _summit(gain[:, column], theta, row),
            _summit(gain[row], phi, column),
        )
        lobes.append((float(gain[row, column]) + down + round_, at_theta, at_phi))
    top = max(float(gain.max()), *(lobe[0] for lobe in lobes))
    _, at_theta, at_phi = next((lobe for lobe in lobes if lobe[0] > top - EQUAL_LOBES_DB), max(lobes))
    return top, at_theta, at_phi


def _on_axis(radiator: Radiator, case: Case, elevation_cut: list[Complexes]) -> dict[str, Any]:
    """The figures towards a finite body's nose and its tail, which are the two ends of the cut."""
    figures: dict[str, Any] = {}
    for end, row in (("nose", 0), ("tail", -1)):
        field = [part[row] for part in elevation_cut]
        figures[f"{end}_gain_dbi"] = gain = float(_gain(radiator, *field))
        figures[f"{end}_hand"] = Polarization.of(*field).kind if gain > measures.FLOOR_DB else None
        if case.target_polarization in (circular := measures.circular_components(*field)):
            figures[f"{end}_copolar_dbi"] = float(_gain(radiator, circular[case.target_polarization]))
    return figures


def compute(radiator: Radiator, case: Case, broadside_phi: float) -> Beam:
    """The figures of a pattern whose broadside is at theta = 90 degrees and this phi, in radians."""
    angles = Directions.of(case, radiator.highest_order)

    def field(theta: Reals, phi: Reals) -> list[Complexes]:
        return list(map(finite, radiator.far_field(np.radians(theta), broadside_phi + np.radians(phi))))

    everywhere = field(angles.map_theta, angles.map_phi)
    if case.endless_plane:
        down = [part[:, 0] for part in field(angles.elevation, np.zeros(1))]
    else:
        down = [part[:, angles.map_phi.size // 2] for part in everywhere]
    round_, half = [part[0] for part in field(np.array([90.0]), angles.azimuth)], angles.azimuth.size // 2
    elevation, azimuth = measures.field_intensity(*down), measures.field_intensity(*round_)
    level = measures.decibels(4 * math.pi * azimuth / radiator.power)
    has_beam = azimuth[half] > BEAM * max(azimuth.max(), np.median(elevation))
    lit = level[half] > measures.FLOOR_DB
    peak, peak_theta, peak_phi = _peak(_gain(radiator, *everywhere), angles.map_theta, angles.map_phi)
    broadside_gain = float(level[half]) + 10 * math.log10(radiator.efficiency)
    beam = Beam(
        broadside_phi_deg=math.degrees(broadside_phi),
        peak_gain_dbi=max(peak, broadside_gain),  # which can exceed it by rounding
        peak_theta_deg=round(peak_theta, 2),
        peak_phi_deg=round(math.remainder(math.degrees(broadside_phi) + peak_phi, 360), 2) + 0.0,
        broadside_directivity_dbi=float(level[half]),
        front_to_back_db=float(level[half] - level[0]) if lit and not case.endless_plane else None,
        azimuth_ripple_db=None if case.flat else float(np.ptp(level)),
        broadside_gain_dbi=broadside_gain,
        elevation_beamwidth_deg=measures.beamwidth(angles.elevation, elevation) if has_beam else None,
        azimuth_beamwidth_deg=measures.beamwidth(angles.azimuth, azimuth) if has_beam else None,
    )
    if lit:
        kind, axial_ratio, stronger_hand, hand_ratio = Polarization.of(*(part[half] for part in round_))
        beam = beam._replace(
            polarization=kind,
            broadside_axial_ratio_db=axial_ratio,
            stronger_hand=stronger_hand,
            hand_ratio_db=hand_ratio,
        )
    if not case.shape:
        return beam
    coverage = _coverage(radiator, np.radians(angles.coverage), case.target_polarization, broadside_phi)
    return beam._replace(**_on_axis(radiator, case, down), coverage_gain_dbi=coverage)
