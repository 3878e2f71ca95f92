"""How antennas on one tube detune each other, and how well they are isolated."""

from typing import NamedTuple

import numpy as np

from helixcli.analysis import scattering
from helixcli.case import changed
from helixcli.designs.combining import Combined, Member
from helixcli.models.base import Task
from helixcli.models.choice import model_for
from helixcli.models.fullwave.model import FullWave
from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.measures import decibels, reflection
from helixcli.progress import Progress

REACH = 0.06  # of the target, on each side, within which the best match is sought
POINTS = 1201


class DrivenMatch(NamedTuple):
    """An antenna's match as it is driven."""

    best_hz: float | None  # None if there is no dip within reach
    target_s11_db: float


class Standing(NamedTuple):
    """One antenna, at its own target."""

    member: Member
    frequency: float
    alone: DrivenMatch
    together: DrivenMatch
    isolation_db: dict[str, float]  # the power that it is sent, over all that reaches each other one's ports
    error: float  # the mesh's, in frequency and relative; a smaller detuning may be only that
    warnings: list[str]


def _match(frequencies: Reals, reflected: Complexes) -> DrivenMatch:
    levels = decibels(np.abs(reflected) ** 2)
    best = int(np.argmin(levels))
    return DrivenMatch(
        float(frequencies[best]) if 0 < best < POINTS - 1 else None, float(levels[POINTS // 2])
    )


def standing(combined: Combined, member: Member, progress: Progress | None = None) -> Standing:
    """Both solves use triangles, so that most of their error cancels in the difference."""
    target = member.alone.target_frequency or 0.0
    frequencies = target * np.linspace(1 - REACH, 1 + REACH, POINTS)
    impedance = model_for(member.alone, Task.IMPEDANCE, progress).impedance(frequencies)
    driven = member.ports[member.alone.port - 1] + 1  # the mesh is refined for what this port sees
    model = FullWave(changed(combined.case, {"target_frequency": target, "port": driven}), progress)
    leaving = (
        scattering.compute(model, frequencies, columns=member.ports).s[:, :, member.ports] @ member.waves
    )
    isolation = {
        other.name: -float(decibels(np.sum(np.abs(leaving[POINTS // 2, other.ports]) ** 2)))
        for other in combined.members
        if other is not member
    }
    return Standing(
        member,
        target,
        _match(frequencies, reflection(impedance, member.alone.reference())),
        _match(frequencies, leaving[:, member.ports] @ member.waves.conj()),
        isolation,
        model.error_at(target),
        list(model.warnings(Task.IMPEDANCE, frequencies)),
    )
