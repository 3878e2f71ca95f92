"""One bar follows a whole job, and says about how long is left."""

import pytest

import helixcli
from helixcli.designs import design
from helixcli.designs.request import Request
from helixcli.progress import Progress


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


def test_the_time_left_counts_the_rounds_of_every_loop():
    progress, seen = Progress(clock := Clock()), []
    for _ in progress.each("case", range(3)):
        for _ in progress.each("band", range(4)):
            progress.doing("solving", 10.0)
            clock.now += 4
            seen.append((clock.now, progress.activity, *progress.reading()))
            clock.now += 6
    assert seen[5][1] == "case 2, band 2, solving"
    for now, _, fraction, left in seen:
        assert left == pytest.approx(120 - now)
        assert 0.8 * now / 120 < fraction < now / 120


def test_the_bar_never_goes_back_or_stands_still_when_a_job_runs_over():
    progress, fractions = Progress(clock := Clock()), []
    with progress.rounds("trial", 2):
        for _ in range(6):
            progress.doing("solving", 1.0)
            for _ in range(5):
                clock.now += 1
                fraction, left = progress.reading()
                fractions.append(fraction)
                assert left > 0
            progress.advance("trial")
    assert fractions == sorted(set(fractions))
    assert fractions[-1] < 1


def test_a_loop_that_fails_is_no_longer_counted():
    progress = Progress(Clock())
    with pytest.raises(helixcli.ComputationError), progress.rounds("trial", 5):
        raise helixcli.ComputationError("no match")
    progress.doing("solving", 2.0)
    assert (progress.activity, progress.reading()[1]) == ("solving", 2.0)


def test_a_design_names_its_stage_and_its_trial():
    class Listing(Progress):
        def change(self):
            activities.append(self.activity)

    activities = []
    keys = {"target_frequency": 2.44e9, "radius": 0.04, "thickness": 1.575e-3, "permittivity": 2.2}
    design.solve(Request.of(keys, "inset", []), Listing())
    assert any(text.startswith("stage 2, trial 1, solving from") for text in activities)
