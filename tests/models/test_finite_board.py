"""A board of finite size, against openEMS and against the grounds that it should come to resemble."""

import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import finite_boards
from helixcli.models.fullwave.model import FullWave
from helixcli.physics.moment import board_source
from helixcli.solver import accuracy
from helixcli.solver.board import FiniteBoard

long, slow = pytest.mark.long, pytest.mark.slow
PATCHES = "small", "wide", "bent", "air", "ceramic"


def peak_and_quality(case):
    model = FullWave(case)
    return finite_boards.peak(model, model.resonance)[1], model.quality_factor


@pytest.mark.parametrize(
    ("name", "form"),
    [
        *((name, finite_boards.as_rectangle) for name in PATCHES),
        ("small", finite_boards.case),
        *(pytest.param(name, finite_boards.case, marks=long) for name in PATCHES[1:]),
    ],
)
def test_a_patch_on_a_board_agrees_with_openems(name, form):
    *figures, field = finite_boards.differences(name, FullWave(form(name)))
    assert (np.abs(figures) < accuracy.BOARD_TOLERANCE).all()
    assert field < accuracy.BOARD_FIELD


@long
def test_an_inset_patch_changes_with_its_board_as_in_openems():
    """Its resistance is 13 to 16 % under openEMS's on both boards, as the validation page explains."""
    small, wide = (
        finite_boards.differences(name, FullWave(finite_boards.case(name)))
        for name in ("inset", "inset-wide")
    )
    for resonance, _, quality, field in (small, wide):
        assert abs(resonance) < accuracy.BOARD_TOLERANCE.resonance
        assert abs(quality) < accuracy.BOARD_TOLERANCE.quality
        assert field < accuracy.BOARD_FIELD
    assert 1 + small[1] == pytest.approx(1 + wide[1], rel=0.05)


@pytest.mark.parametrize("name", ["small", *(pytest.param(name, marks=long) for name in PATCHES[1:])])
def test_q_hardly_depends_on_the_cell_or_on_the_smoothing(name, monkeypatch):
    case, cell = finite_boards.as_rectangle(name), FiniteBoard._cell
    usual = FullWave(case).quality_factor
    with monkeypatch.context() as patched:
        patched.setattr(FiniteBoard, "_cell", lambda board, k0: 2 * cell(board, k0))
        assert FullWave(case).quality_factor == pytest.approx(usual, rel=0.03)
    # Twice the smoothing of the air patch is two thirds of its margin, and moves its Q by 7 %.
    monkeypatch.setattr(board_source, "SMOOTHING", (1.3 if name == "air" else 2) * board_source.SMOOTHING)
    assert FullWave(case).quality_factor == pytest.approx(usual, rel=0.03)


@pytest.mark.parametrize(
    "wavelengths", [pytest.param(1, marks=long), *(pytest.param(n, marks=slow) for n in (2, 3))]
)
def test_a_wide_margin_is_like_an_endless_ground(wavelengths):
    case = replace(finite_boards.as_rectangle("small"), board_outline=None, margin=0.123 * wavelengths)
    endless = peak_and_quality(replace(case, board_ground="endless"))
    assert peak_and_quality(case) == pytest.approx(endless, rel=0.05)


@pytest.mark.parametrize(("count", "order"), [(1, 0), pytest.param(3, 1, marks=long)])
def test_a_board_bent_right_round_is_an_open_sleeve(count, order):
    patch = replace(
        finite_boards.as_rectangle("bent"), radius=0.025, board_outline=None, count=count, order=order
    )
    board = FullWave(replace(patch, margin=0.03, extent="around"))
    sleeve = FullWave(replace(patch, board_ground=None, rear=0.05, front=0.05, ends="open"))
    assert board.resonance == pytest.approx(sleeve.resonance, rel=0.003)
    assert peak_and_quality(board.case) == pytest.approx(peak_and_quality(sleeve.case), rel=0.1)
    theta, phi = np.radians(np.arange(0, 181, 15.0)), np.radians(np.arange(0, 360, 15.0))
    ours, theirs = (
        np.array(one.far_field(theta, phi)) / math.sqrt(one.power)
        for one in (model.radiator(sleeve.resonance) for model in (board, sleeve))
    )
    assert np.abs(np.abs(ours) - np.abs(theirs)).max() < 0.1 * np.abs(theirs).max()


@long
def test_gentler_bends_tend_to_the_flat_board():
    """A bend changes R and Q in proportion to its curvature, as it does on an endless ground."""
    flat = finite_boards.as_rectangle("small")
    bent, gentler = (np.array(peak_and_quality(replace(flat, radius=radius))) for radius in (1.0, 2.0))
    assert 2 * gentler - bent == pytest.approx(peak_and_quality(flat), rel=0.005)


@long
def test_a_board_turned_with_its_patch_is_the_same_antenna():
    """Turned by 30 degrees, the board is a polygon with no mirror, and its lattice has stepped edges."""
    upright = finite_boards.as_rectangle("small")
    left, bottom, right, top = upright.board_outline
    corners = np.array(
        [complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top)]
    )
    outline = (corners * np.exp(1j * math.radians(30)))[:, None].view(float)
    turned = replace(upright, helix_angle=120, board_outline=outline)
    assert peak_and_quality(turned) == pytest.approx(peak_and_quality(upright), rel=0.07)


@pytest.mark.parametrize("seed", [pytest.param(seed, marks=long if seed < 6 else slow) for seed in range(50)])
def test_power_balances_on_a_seeded_board(seed):
    model = FullWave(finite_boards.seeded(seed))
    print(f"imbalance {model.budget.doubt:.1e}")
    assert model.budget.doubt < 0.02
    # The board takes the place of the endless ground's radiation, so their two Qs cannot be far apart.
    endless = FullWave(replace(model.case, board_ground="endless"))
    assert 0.4 < model.quality_factor / endless.quality_factor < 1.6
    assert model.resonance == pytest.approx(endless.resonance, rel=0.025)
