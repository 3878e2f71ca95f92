"""Measures the errata of the thesis's patterns, each on a case that the others leave alone."""

from dataclasses import replace
from unittest import mock

from helixcli import Case
from helixcli.analysis import cuts
from helixcli.models.base import Task
from helixcli.models.choice import model_for
from helixcli.physics.cavity import walls

ANTENNA = Case(radius=0.05, thickness=0.795e-3, permittivity=2.32, length=0.04, width=0.03, helix_angle=0)
BARE, COATED = Task.BARE_CUTS, Task.COATED_CUTS


def _cuts(case, model, task):
    return cuts.compute(model_for(replace(case, model=model), task), task)


def two_slots(case, task):
    """The correct cuts of the thesis's own source: the two end walls alone."""
    four_walls = walls.wall_current

    def end_walls(patch, *arguments):
        across, along = patch.to_patch(*four_walls(patch, *arguments))
        return patch.to_cylinder(across, 0 * along)

    with mock.patch.object(walls, "wall_current", end_walls):
        return _cuts(case, "cavity", task)


def main():
    def show(what, first, second):
        errors = cuts.departure(first, second)
        print(f"{what:<58} elevation {errors['elevation']:5.1f} dB, azimuth {errors['azimuth']:5.1f} dB")

    for what, task, changes in (
        (
            "1: bare, angle 45, cuts at phi 60 and theta 45",
            BARE,
            {"helix_angle": 45, "cut_phi": 60, "cut_theta": 45},
        ),
        ("2: bare, angle 0, k0 a = 15", BARE, {"radius": 0.291}),
        ("3 and 4: coated, angle 0", COATED, {}),
        ("3 and 4: coated, angle 90", COATED, {"helix_angle": 90}),
    ):
        case = replace(ANTENNA, **changes)
        show(what, _cuts(case, "thesis", task), two_slots(case, task))
    for angle in (0, 45):
        case = replace(ANTENNA, helix_angle=angle)
        show(f"5: bare, angle {angle}", two_slots(case, BARE), _cuts(case, "cavity", BARE))


if __name__ == "__main__":
    main()
