"""A corporate network: a binary tree of lines behind the patches, with the target's impedance at every fork.

Each branch drops from the fork or the feed before it, turns by a mitred bend, and runs round the tube to meet
its twin. A quarter-wave transformer in each doubles the impedance, so that the two in parallel restore it.
For a ring of order 1, each fork stands off the middle, towards the patches that lead.
The lines are sized once and kept in the case, so a change of the board detunes them as it would real ones.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from helixcli.case import Case, changed
from helixcli.errors import InputError
from helixcli.models.fullwave import lines
from helixcli.physics.constants import wavenumber
from helixcli.units import at_least, show_length

CLEARANCE = 5.0, 1.5  # heights and line widths between parallel copper, so that it hardly couples
PAD = 0.008  # m of line at the connector
# The fields of a case that hold a Fork's sizes, in its order.
_LISTS = (
    "drop_widths",
    "drop_lengths",
    "run_widths",
    "transformer_widths",
    "transformer_lengths",
    "fork_offsets",
)


class Piece(NamedTuple):
    width: float
    length: float


class Level(NamedTuple):
    """The two branches of every fork at one depth, from the patches' side."""

    drop: Piece  # along the tube, to the middle of the bend
    earlier: tuple[Piece, ...]  # round it, for the branch that lies earlier in phi
    later: tuple[Piece, ...]


class Network(NamedTuple):
    levels: tuple[Level, ...]  # from the patches to the connector
    stem: Piece

    @property
    def depth(self) -> float:
        return sum(level.drop.length for level in self.levels) + self.stem.length


class Fork(NamedTuple):
    """What is chosen of one level. Its run round the tube is whatever length is left."""

    drop: Piece
    run_width: float
    transformer: Piece  # of no length where the drop is the transformer
    offset: float  # of the fork from the middle, towards smaller phi


def _sized(case: Case) -> tuple[list[Fork], Piece]:
    """The forks and the stem that suit the case's target."""
    k0, ohms, spacing = (
        wavenumber(case.target_frequency or 0),
        case.reference(),
        case.circumference / case.count,
    )

    def width(factor: float, degrees: float) -> float:
        try:
            return lines.etchable_width(case, k0, factor * ohms, degrees, spacing / 2)
        except InputError as error:
            raise InputError(
                f"array.network needs {error}; a thicker board or a lower target.impedance widens it"
            ) from None

    stem, plain, narrow = width(1, 90), width(1, 0), width(math.sqrt(2), 0)
    gap = max(CLEARANCE[0] * case.height, CLEARANCE[1] * plain)
    quarter, forks = lines.quarter_wave(case, k0, narrow, 0), []
    for depth in range(case.count.bit_length() - 1):
        half, turns = spacing * 2**depth / 2, case.order * 2**depth / case.count
        lead = 2 * turns * lines.quarter_wave(case, k0, plain, 0)
        if half - abs(lead) - quarter > 2 * stem:
            clear = gap + (plain if depth else plain / 2)
            forks.append(Fork(Piece(stem, clear), plain, Piece(narrow, quarter), lead))
        else:  # no room for the transformer round the tube, so it is the drop, and a finer line runs round
            upright, run = width(math.sqrt(2), 90), width(2, 0)
            drop = Piece(upright, lines.quarter_wave(case, k0, upright, 90))
            _check_gap(case, drop.length - plain)
            forks.append(Fork(drop, run, Piece(run, 0.0), 2 * turns * lines.quarter_wave(case, k0, run, 0)))
    return forks, Piece(stem, PAD + plain / 2)


def _check_gap(case: Case, gap: float) -> None:
    if gap < (least := max(case.height, lines.FINEST)):
        cure = "use fewer feeds, a larger radius or a thinner board"
        if _kept(case):
            cure = "use a larger radius, or design the case again to size [network] afresh"
        raise InputError(
            f"array.network has no room: it would leave a gap of {show_length(gap, 2)} beside a "
            f"line, and needs {at_least(least)}; {cure}"
        )


def _kept(case: Case) -> tuple[list[Fork], Piece] | None:
    """The case's own [network], if that is for its count and order."""
    if not case.run_widths or (2 ** len(case.run_widths), case.network_order) != (case.count, case.order):
        return None
    columns = [getattr(case, name) for name in _LISTS]
    forks = [Fork(Piece(*row[:2]), row[2], Piece(*row[3:5]), row[5]) for row in zip(*columns, strict=True)]
    return forks, Piece(case.stem_width or 0.0, case.stem_length or 0.0)


@lru_cache(maxsize=16)
def laid_out(case: Case) -> Network:
    forks, stem = _kept(case) or _sized(case)
    levels = []
    for depth, (drop, width, transformer, offset) in enumerate(forks):
        rest = case.circumference / case.count * 2**depth / 2 - transformer.length
        # A transformer needs only to fit, but a bare run must also keep its drop clear of the next one.
        _check_gap(
            case, rest - abs(offset) - stem.width + bool(transformer.length) * max(case.height, lines.FINEST)
        )
        last = [transformer] * bool(transformer.length)
        levels.append(Level(drop, (Piece(width, rest - offset), *last), (Piece(width, rest + offset), *last)))
    network = Network(tuple(levels), stem)
    reach = case.length / 2 + (case.transformer or 0) + network.depth
    if case.rear and case.rear < reach:
        raise InputError(
            f"array.network runs off the body's rear end; cylinder.rear must be {at_least(reach)} or more"
        )
    return network


def with_lines(case: Case) -> Case:
    """The case with its network's lines in it, so that no later change sizes them again."""
    if case.network == "none" or _kept(case):
        return case
    forks, stem = _sized(case)
    rows = [(*fork.drop, fork.run_width, *fork.transformer, fork.offset) for fork in forks]
    lists = {
        name: [float(f"{size:.6g}") for size in sizes] for name, *sizes in zip(_LISTS, *rows, strict=True)
    }
    stated = {
        "network_order": case.order,
        "stem_width": stem.width,
        "stem_length": float(f"{stem.length:.6g}"),
    }
    return changed(case, lists | stated)


def warnings(case: Case) -> Iterator[str]:
    """Of a [network] that is not used."""
    if case.run_widths and case.network == "none":
        yield 'array.network is "none", so the lines in [network] are not used'
    elif case.run_widths and not _kept(case):
        yield (
            f"the lines in [network] are for {2 ** len(case.run_widths)} feeds of order "
            f"{case.network_order}, so others are sized for {case.count} of order {case.order}"
        )
