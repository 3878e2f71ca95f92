"""Sizes a corporate network's lines, so that it has the target's impedance at every fork.

A quarter-wave transformer in each branch doubles the impedance, and the two in parallel restore it. For a
ring of order 1, each fork stands off the middle, towards the patches that lead. The lines are sized once and
kept in the case, so a change of the board detunes them as it would real ones.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

from helixcli import drawing
from helixcli.case import Case, changed
from helixcli.drawing import Drawing
from helixcli.drawing.network import Fork, Piece
from helixcli.drawing.of_case import FORK_FIELDS, Lines, stated_lines
from helixcli.errors import InputError
from helixcli.models.fullwave import lines
from helixcli.physics.constants import wavenumber
from helixcli.spelling import key
from helixcli.units import at_least, show_length

CLEARANCE = 5.0, 1.5  # heights and line widths between parallel copper, so that it hardly couples
PAD = 0.008  # m of line at the connector


def _sized(case: Case) -> Lines:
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
                f"{key('array.network')} needs {error}; a thicker board or a lower "
                f"{key('target.impedance')} widens it"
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
        remedy = "use fewer feeds, a larger radius or a thinner board"
        if stated_lines(case):
            remedy = "use a larger radius, or design the case again to size [network] afresh"
        raise InputError(
            f"{key('array.network')} has no room: it would leave a gap of {show_length(gap, 2)} beside a "
            f"line, and needs {at_least(least)}; {remedy}"
        )


@lru_cache(maxsize=16)
def drawn(case: Case) -> Drawing:
    """The case's drawing, with its network's stated lines or newly sized ones. Refused if they do not fit."""
    made = drawing.of(case, stated_lines(case) or _sized(case))
    assert made.network
    for level in made.network.levels:
        gap = min(level.earlier[0].length, level.later[0].length) - made.network.stem.width
        # A run that ends in a transformer needs only to fit, but a bare one must also part two drops.
        if gap < 0 or len(level.earlier) == 1:
            _check_gap(case, gap)
    reach = made.patch.length / 2 + made.lead + made.network.depth
    if (body := made.ground.body) and body.rear < reach:
        raise InputError(
            f"{key('array.network')} runs off the body's rear end; cylinder.rear must be "
            f"{at_least(reach)} or more"
        )
    return made


def with_lines(case: Case) -> Case:
    """The case with its network's lines in it, so that no later change sizes them again."""
    if case.network == "none" or stated_lines(case):
        return case
    forks, stem = _sized(case)
    rows = [(*fork.drop, fork.run_width, *fork.transformer, fork.offset) for fork in forks]
    lists = {
        name: [float(f"{size:.6g}") for size in sizes]
        for name, *sizes in zip(FORK_FIELDS, *rows, strict=True)
    }
    stated = {
        "network_order": case.order,
        "stem_width": stem.width,
        "stem_length": float(f"{stem.length:.6g}"),
    }
    return changed(case, lists | stated)


def warnings(case: Case) -> Iterator[str]:
    """Warn if the lines in the case's [network] table are not used."""
    if case.run_widths and case.network == "none":
        yield 'array.network is "none", so the lines in [network] are not used'
    elif case.run_widths and not stated_lines(case):
        yield (
            f"the lines in [network] are for {2 ** len(case.run_widths)} feeds of order "
            f"{case.network_order}, so others are sized for {case.count} of order {case.order}"
        )
