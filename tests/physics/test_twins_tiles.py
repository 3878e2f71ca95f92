"""The parts of the tiled basis, each against its definition: intervals, tiles, and a line-fed outline."""

import cmath
import math

import numpy as np
import pytest
from numpy.polynomial import chebyshev, legendre

from helixcli.physics.moment import etched, tiles
from helixcli.physics.moment.intervals import Interval, Intervals
from helixcli.physics.moment.strip import LineMode

ACROSS, ALONG, VERTICAL = range(3)
ROUNDING = 1e-12  # for sums of a few hundred terms of order 1, where the method itself is exact

COLUMNS = [
    Interval(-0.015, -0.004, 3, (-20.0, -3.0)),
    Interval(-0.004, 0.002, 1),
    Interval(0.002, 0.015, 2, (-2.0, 9.0)),
]
ROWS = [Interval(-0.02, -0.008, 1, (-4.0,)), Interval(-0.008, 0.02, 3, (6.0,))]
K = np.array([-2500.0, -130.0, 0.0, 1e-3, 47.0, 900.0, 6000.0])  # rad/m


def fourier_integrals(interval, k):
    """Of each profile times exp(-j k x), shape (k, profiles).

    Chebyshev's rule holds the edges' 1 / sqrt(1 - t^2) in its weights. Both rules are exact to degree 199,
    which is over three times what the phases and rates here need.
    """

    def waves(t):
        return np.exp(-1j * np.outer(k, interval.start + interval.length * (t + 1) / 2))

    t, weights = legendre.leggauss(100)
    smooth = waves(t) * weights / 2 @ legendre.legvander(t, interval.degree)
    t, weights = chebyshev.chebgauss(100)
    crowded = weights[:, None] * np.exp(np.outer(t, interval.rates))
    return np.hstack([smooth, waves(t) @ (crowded / crowded.sum(axis=0)) - smooth[:, :1]])


def paired(side, rows):
    """From a side's rows of products, conj(profile i) times profile j, shape (i, j, k)."""
    return sum(factor[..., None] * rows[index] for index, factor in side.parts())


def test_the_transforms_are_the_profiles_fourier_integrals():
    plain = np.hstack([fourier_integrals(interval, K) for interval in COLUMNS])
    assert Intervals(COLUMNS).transforms(K) == pytest.approx(plain, abs=ROUNDING)


def test_the_products_hold_every_pair_of_transforms_and_know_their_parity():
    side, plain = Intervals(COLUMNS), np.hstack([fourier_integrals(interval, K) for interval in COLUMNS])
    rows = side.products(K)
    assert paired(side, rows) == pytest.approx(np.einsum("ki,kj->ijk", plain.conj(), plain), abs=ROUNDING)
    assert side.products(-K) == pytest.approx(np.where(side.odd[:, None], -rows, rows), abs=ROUNDING)


def test_the_mean_products_are_the_products_averaged_over_their_oscillation():
    side, k, shortest = Intervals(COLUMNS), 2e6, min(interval.length for interval in COLUMNS)
    offsets = np.linspace(-6, 6, 201)  # of a Gaussian that leaves exp(-18) of the slowest oscillation
    weights = np.exp(-(offsets**2) / 2)
    average = paired(side, side.products(k + 6 / shortest * offsets)) @ weights / weights.sum()
    own = np.sqrt(np.diag(average).real)
    error = np.abs(paired(side, side.mean_products(np.array([k])))[..., 0] - average) / np.outer(own, own)
    # Each end's wave is told from the other's a quarter period away. Its amplitude, which falls no faster
    # than 1 / k, has changed there by pi / (2 k length), and a product holds two such waves.
    assert error.max() < math.pi / (k * shortest)


def test_a_cosines_expansion_is_that_cosine():
    interval, wavenumber, origin = Interval(0.002, 0.015, 5), 150.0, -0.015
    t = np.linspace(-1, 1, 41)
    density = legendre.legval(t, interval.expansion(wavenumber, origin)) / interval.length
    exact = np.cos(wavenumber * (interval.start + interval.length * (t + 1) / 2 - origin))
    # The coefficient of Legendre's polynomial of degree n is at most phase^n / (2 n - 1)!!.
    phase = wavenumber * interval.length / 2
    omitted = sum(phase**n / math.prod(range(1, 2 * n, 2)) for n in range(interval.degree + 1, 20))
    assert density == pytest.approx(exact, abs=omitted)


SIDES = Intervals(COLUMNS), Intervals(ROWS)
WHOLE = [(column, row) for row in range(2) for column in range(3)]
NOTCHED = [tile for tile in WHOLE if tile != (1, 0)]


def charges(sides, copper, closed=False):
    """Each current's coefficients, shape (currents, direction, profile across, profile along)."""
    functions = [function for _, function in tiles.currents(sides, copper, closed)]
    table = np.zeros((len(functions), 2, sides[0].total, sides[1].total))
    for row, function in zip(table, functions, strict=True):
        for term, value in function.items():
            row[term] = value
    return table


@pytest.mark.parametrize("copper", [WHOLE, NOTCHED], ids=["whole", "notched"])
def test_each_current_conserves_charge_and_stays_on_the_copper(copper):
    table = charges(SIDES, copper)
    # A current is the running integral of its charge, so it ends only if each line of flow holds none.
    net = [np.hstack([fourier_integrals(i, np.zeros(1))[0] for i in side.intervals]) for side in SIDES]
    assert np.abs(net[0] @ table[:, ACROSS]).max() < ROUNDING
    assert np.abs(table[:, ALONG] @ net[1]).max() < ROUNDING
    columns, rows = (np.repeat(range(len(side)), [i.total for i in side]) for side in (COLUMNS, ROWS))
    touched = [{(columns[i], rows[j]) for _, i, j in np.argwhere(current)} for current in table]
    assert set().union(*touched) == set(copper)
    assert max(np.ptp(list(own), axis=0).sum() for own in touched) == 1  # none leaps over a tile


@pytest.mark.parametrize(
    ("copper", "joints"),
    [(WHOLE, 2 * 3 + 2 * 5 + 6 + 2 + 5), (NOTCHED, 2 * 5 + 6 + 5)],
    ids=["whole", "notched"],
)
def test_the_currents_are_independent_and_as_many_as_can_move_any_charge(copper, joints):
    """The columns have 6, 2 and 5 profiles, and the rows 3 and 5. A shared edge has a joint for each."""
    table, sizes = charges(SIDES, copper), [(COLUMNS[c].total, ROWS[r].total) for c, r in copper]
    within = sum((p - 1) * q + p * (q - 1) for p, q in sizes)
    assert len(table) == np.linalg.matrix_rank(table.reshape(len(table), -1)) == within + joints
    # They can leave any charge whose total is zero.
    left = table.sum(axis=1).reshape(len(table), -1)
    assert np.linalg.matrix_rank(left) == sum(p * q for p, q in sizes) - 1


@pytest.mark.parametrize("closed", [True, False])
def test_only_a_closed_ring_carries_a_current_right_round(closed):
    """Such a current leaves no charge, and there is one for each profile along."""
    next_copy = Interval(COLUMNS[0].start + 0.03, COLUMNS[0].stop + 0.03, 0)
    table = charges((Intervals([*COLUMNS, next_copy]), SIDES[1]), WHOLE, closed)
    round_ = table[table[:, ACROSS].any(axis=(1, 2)), ACROSS]
    round_[:, 0] += round_[:, -1]  # what a copy hands to the next, it receives from the one before
    free = len(round_) - np.linalg.matrix_rank(round_[:, :-1].reshape(len(round_), -1))
    assert free == (SIDES[1].total if closed else 0)


@pytest.mark.parametrize("symmetric", [True, False])
def test_the_matrix_of_one_wave_is_the_kernel_between_the_functions_transforms(symmetric):
    """A symmetric ring holds the opposite wave too, so its matrix is the mean of the two."""
    kernel = np.array([[2 + 1j, 3j, -1], [3j, 5, 1 - 2j], [-1, 1 - 2j, 4j]]) / 5  # between unit charges
    k, solved = np.array([[130.0], [-47.0]]), [function for _, function in tiles.currents(SIDES, NOTCHED)]
    probe = {(VERTICAL, 6, 3): 1.0}
    across, along = (
        np.hstack([fourier_integrals(interval, own)[0] for interval in side.intervals])
        for side, own in zip(SIDES, k, strict=True)
    )
    spectra = np.zeros((len(solved) + 1, 3), complex)
    for row, function in zip(spectra, [*solved, probe], strict=True):
        for (direction, i, j), value in function.items():
            row[direction] += value * across[i] * along[j]
    plain = spectra.conj() @ kernel @ spectra.T
    if symmetric:
        plain = (plain + spectra @ kernel @ spectra.conj().T) / 2

    products = (side.products(own)[:, 0] for side, own in zip(SIDES, k, strict=True))
    reactions = np.einsum("c,p,q->cpq", kernel[np.triu_indices(3)], *products)
    (ours,) = tiles.TileFunctions(SIDES, (solved, [probe]), 1, symmetric).matrices(reactions)
    assert np.abs(ours - plain).max() < ROUNDING


INSET = etched.NotchedOutline(
    length=0.04, width=0.03, closed=False, across=0.012, along=0.01, feed_width=0.004, slot=0.001, stub=0.02
)


def line_fed(outline, wave=None):
    return etched.basis(outline, (0, 1), (1.6e-3, 80.0, 0), True, lambda k0: wave)


def tiles_under(basis, functions):
    """Each tile on which these functions have charge, as (left, right, bottom, top) in millimetres from the
    patch's corner.
    """
    coefficients = np.zeros(basis.sectors[0].direction.size)
    coefficients[functions] = np.random.default_rng(0).uniform(1, 2, coefficients[functions].shape)
    across, along = (
        [
            (round(1e3 * (interval.start + size / 2), 6), round(1e3 * (interval.stop + size / 2), 6))
            for interval in side.intervals
            for _ in range(interval.total)
        ]
        for side, size in zip(basis.sides, (INSET.width, INSET.length), strict=True)
    )
    return {across[i] + along[j] for _, i, j in np.argwhere(basis.charges([coefficients])[0])}


def test_an_insets_tiles_are_the_patch_less_its_slots_and_the_stub():
    basis = line_fed(INSET)
    unknowns = basis.sectors[0].unknowns
    stub = {(10, 14, -20, -10), (10, 14, -10, 0)}
    beside_the_slots = {(0, 9, 0, 10), (10, 14, 0, 10), (15, 30, 0, 10)}
    beyond = {(left, right, 10, 40) for left, right in ((0, 9), (9, 10), (10, 14), (14, 15), (15, 30))}
    assert tiles_under(basis, slice(unknowns)) == stub | beside_the_slots | beyond
    assert tiles_under(basis, [unknowns]) == beside_the_slots | beyond  # the mode
    assert tiles_under(basis, [unknowns - 1]) == {(10, 14, -20, -10)}  # the port


def test_an_inset_of_a_slivers_depth_is_an_edge_feed():
    basis = line_fed(INSET._replace(along=1e-5))
    stub = {(10, 14, -20, -10), (10, 14, -10, 0)}
    assert tiles_under(basis, slice(None)) == stub | {(0, 10, 0, 40), (10, 14, 0, 40), (14, 30, 0, 40)}


@pytest.mark.parametrize("degrees", [20, 90, 130])
@pytest.mark.parametrize("loss", [0.0, 0.02])
def test_de_embedding_an_ideal_line_and_its_port_leaves_the_load(degrees, loss):
    """The matrix is made up so that its port sees a known inductance, capacitance, line and load."""
    wave = LineMode(math.radians(degrees) / INSET.stub * (1 - 1j * loss), 0.13 * (1 + 0.5j * loss))
    series, shunt, load = 0.03j, 0.4j, 0.3 - 0.11j  # relative to free space's, as the line's impedance is

    def through(length, beyond):
        """The impedance at a port with this much line, which ends in the admittance `beyond`."""
        tangent, own = cmath.tanh(1j * wave.wavenumber * length), 1 / wave.impedance
        return series + 1 / (shunt + own * (beyond + own * tangent) / (own + beyond * tangent))

    # The stub's far half, with a port at each end. The other port is first open, and then shorted.
    own, shorted = (through(INSET.stub / 2, shunt + end) for end in (0, 1 / series))
    mutual = cmath.sqrt(own * (own - shorted))
    mutual *= math.copysign(1, -mutual.imag)  # as on any line under half a wave

    basis = line_fed(INSET, wave)
    port, _, feed, twin = basis.sectors[0].unknowns - 1 + np.arange(4)
    far = np.array([tiles_under(basis, [index]) == {(10, 14, -20, -10)} for index in range(port)])
    # Every current has a unit impedance and couples to the port alone, from which it takes its coupling
    # squared. Those on the far half take 1 in all, and the rest turn `own` into the whole stub's impedance.
    rest = own - through(INSET.stub, 1 / load)
    matrix = np.diag(np.arange(twin + 1) < port).astype(complex)
    matrix[port, :port] = matrix[:port, port] = np.sqrt(np.where(far, 1 / far.sum(), rest / (~far).sum()))
    matrix[port, port], matrix[twin, twin] = own + 1, own
    matrix[port, twin] = matrix[twin, port] = mutual

    (z,), solved = basis.completed(50.0, [matrix]), slice(port + 1)
    seen = z[feed, feed] - z[feed, solved] @ np.linalg.solve(z[solved, solved], z[solved, feed])
    # The circuit is exact, but the port's admittances are small differences, which magnify the rounding.
    assert seen == pytest.approx(load, abs=100 * ROUNDING)


@pytest.mark.parametrize("mirrored", [False, True])
def test_a_centred_insets_halved_profiles_give_the_whole_ones_impedance(mirrored, monkeypatch):
    from helixcli.models.fullwave.model import FullWave
    from tests.support import antenna

    line = {"feed_kind": "line", "line_width": 4.7e-3, "slot": 1.5e-3}
    case = antenna(model="fullwave", helix_angle=90, **line, count=3, order=0 if mirrored else 1)
    halved = FullWave(case)
    kind = type(halved.copper.mode.solution.sources._interpolant.basis.sides[0]).__name__
    assert kind == ("EvenIntervals" if mirrored else "PairedIntervals")
    monkeypatch.setattr(etched, "_own_image", lambda intervals: False)
    whole, frequencies = FullWave(case), np.array([2.35e9, 2.45e9])
    assert halved.impedance(frequencies) == pytest.approx(whole.impedance(frequencies), rel=1e-5)
    assert halved.losses == pytest.approx(whole.losses, rel=1e-5)
