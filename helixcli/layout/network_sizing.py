"""Sizes a corporate network's lines, so that it has the target's impedance at every fork.

A quarter-wave transformer in each branch raises the impedance, so that the branch takes its feeds' share of
the power, and the two in parallel restore it. Each fork stands where its feeds get the ring's phases. The
lines are sized once and kept in the case, so a change of the board detunes them as it would real ones.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

from helixcli.case import Case, changed
from helixcli.drawing import Drawing
from helixcli.drawing.network import Branch, BranchSizes, Fork, ForkSizes, Lines, Piece, halves
from helixcli.errors import Failure, InputError
from helixcli.layout import family, network_keys
from helixcli.layout.network_keys import stated_lines
from helixcli.layout.stackup import section_of
from helixcli.lines import waves
from helixcli.lines.junctions import Junctions, at_bend
from helixcli.physics.constants import wavenumber
from helixcli.spelling import key
from helixcli.units import at_least, show_length

CLEARANCE = 5.0, 1.5  # heights and line widths between parallel copper, so that it hardly couples
PAD = 0.008  # m of line at the connector


class _Sizer:
    """Sizes each fork of a case's network after those that feed it, and lists them in `forks`."""

    def __init__(self, case: Case) -> None:
        self._case, self._k0 = case, wavenumber(case.target_frequency or 0)
        self._board = section_of(case)
        self._junctions = Junctions(self._board, self._k0, case.reference())
        self._spacing = case.circumference / case.count
        self.by_level = case.count.bit_count() == 1 and not case.whole
        self.stem, self.plain = self._width(1, 90), self._width(1, 0)
        self.forks: list[ForkSizes] = []

    def _width(self, factor: float, degrees: float) -> float:
        """The width of a line with `factor` times the reference impedance."""
        case = self._case
        try:
            return waves.etchable_width(
                self._board, self._k0, factor * case.reference(), degrees, self._spacing / 2
            )
        except InputError as error:
            raise InputError(
                f"{key('array.network')} needs {error}",
                f"a thicker board or a lower {key('target.impedance')} widens it",
            ) from None

    def _quarter(self, width: float, degrees: float) -> float:
        return waves.quarter_wave(self._board, self._k0, width, degrees)

    def _phase(self, branch: Branch) -> float:
        """The radians from its fork to its first feed."""
        pieces = [*((piece, 90) for piece in branch.down), *((piece, 0) for piece in branch.round_)]
        own = sum(math.pi / 2 * length / self._quarter(width, degrees) for (width, length), degrees in pieces)
        return own + (self._phase(branch.source.earlier) if branch.source else 0.0)

    def _branch(self, factor: float, source: Fork | None, upright: bool) -> tuple[BranchSizes, float]:
        """A branch that raises the impedance by `factor`, and the length that its drop should have.

        If it is `upright`, the drop is the transformer, and a finer line runs round the tube.
        """
        case, joints = self._case, not self.by_level
        if upright:
            drop, run = self._width(math.sqrt(factor), 90), self._width(factor, 0)
            lost = self._junctions.below_tee(source) + at_bend(run) if joints else 0.0
            return BranchSizes(drop, run, Piece(run, 0.0)), self._quarter(drop, 90) + lost
        narrow = self._width(math.sqrt(factor), 0)
        length = self._quarter(narrow, 0) + (self._junctions.beside_tee(narrow) if joints else 0.0)
        gap = max(CLEARANCE[0] * case.height, CLEARANCE[1] * self.plain)
        return BranchSizes(self.stem, self.plain, Piece(narrow, length)), gap + self.plain / (
            1 if source else 2
        )

    def _placed(self, feeds: int, sources: list[Fork | None], upright: list[bool]) -> ForkSizes:
        """A fork's sizes, with the offset that makes its later feeds lag as the ring's order asks."""
        (earlier, first), (later, second) = map(
            self._branch, [feeds / half for half in halves(feeds)], sources, upright
        )
        quarters = [length for length, own in zip((first, second), upright, strict=True) if own]
        sizes = ForkSizes(
            earlier, later, sum(quarters) / len(quarters) if quarters else max(first, second), 0.0
        )
        fork = Fork.of(sizes, sources, self.stem, self._spacing)
        fork = fork if self.by_level else self._junctions.shortened(fork)
        lag = math.tau * self._case.order * fork.earlier.feeds / self._case.count
        if fork.earlier != fork.later:
            lag -= self._phase(fork.later) - self._phase(fork.earlier)
        return sizes._replace(
            offset=lag / sum(math.pi / 2 / self._quarter(own.run_width, 0) for own in (earlier, later))
        )

    def joined(self, feeds: int) -> Fork:
        sources = [self.joined(half) if half > 1 else None for half in halves(feeds)]
        upright = [False, False]
        while True:
            sizes = self._placed(feeds, sources, upright)
            fork = Fork.of(sizes, sources, self.stem, self._spacing)
            cramped = [len(branch.round_) > 1 and branch.round_[0].length <= 2 * self.stem for branch in fork]
            if not any(cramped):
                break
            upright = [own or tight or feeds % 2 == 0 for own, tight in zip(upright, cramped, strict=True)]
        if any(upright):
            _check_gap(self._case, sizes.drop_length - self.plain)
        self.forks.append(sizes)
        return fork


def _sized(case: Case) -> Lines:
    """The forks and the stem that suit the case's target."""
    sizer = _Sizer(case)
    sizer.joined(case.count)
    return Lines(sizer.forks, Piece(sizer.stem, PAD + sizer.plain / 2), sizer.by_level)


def _check_gap(case: Case, gap: float) -> None:
    if gap < (least := max(case.height, waves.FINEST)):
        remedy = "use fewer feeds, a larger radius or a thinner board"
        if stated_lines(case):
            remedy = "use a larger radius, or design the case again to size [network] afresh"
        raise InputError(
            f"{key('array.network')} has no room: it would leave a gap of {show_length(gap, 2)} beside a "
            f"line, and needs {at_least(least)}",
            f"{remedy}",
        )


@lru_cache(maxsize=16)
def drawn(case: Case) -> Drawing:
    """The case's drawing, with its network's stated lines or newly sized ones. Refused if they do not fit."""
    made = family.drawn(case, stated_lines(case) or _sized(case))
    assert made.network
    assert made.patch
    for branch in (branch for fork in made.network.root.forks() for branch in fork):
        gap = branch.round_[0].length - made.network.stem.width
        # A run that ends in a transformer needs only to fit, but a bare one must also part two drops.
        if gap < 0 or len(branch.round_) == 1:
            _check_gap(case, gap)
    reach = made.patch.length / 2 + made.lead + made.network.depth
    if (body := made.ground.body) and body.rear < reach:
        raise InputError(
            f"{key('array.network')} runs off the body's rear end",
            f"cylinder.rear must be {at_least(reach)} or more",
        )
    return made


def with_lines(case: Case) -> Case:
    """The case with its network's lines in it, so that no later change sizes them again."""
    if case.network == "none" or stated_lines(case):
        return case
    return changed(case, network_keys.fields(_sized(case), case.order))


def warnings(case: Case) -> Iterator[str]:
    """Warn if the lines in the case's [network] table are not used."""
    if case.run_widths and case.network == "none":
        yield 'array.network is "none", so the lines in [network] are not used'
    elif case.run_widths and not stated_lines(case):
        yield (
            f"the lines in [network] are for {network_keys.stated_count(case)} feeds of order "
            f"{case.network_order}, so others are sized for {case.count} of order {case.order}"
        )


def as_etched(case: Case) -> Case:
    """The case with all its copper stated, for a study that changes its values but not its board."""
    try:
        return with_lines(case)
    except Failure:  # a changed value may yet mend it; if not, the solver says why
        return case
