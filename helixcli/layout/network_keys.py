"""A network's sizes from the keys of [network], and back."""

from typing import Any

from helixcli.case import Case
from helixcli.drawing.network import BranchSizes, ForkSizes, Lines, Piece, fork_feeds


def stated_count(case: Case) -> int:
    """The number of feeds that the case's [network] is for."""
    return case.network_count or int(2 ** len(case.run_widths or ()))


def stated_lines(case: Case) -> Lines | None:
    """The case's own [network], if that is for its count and its order."""
    if not case.run_widths or (stated_count(case), case.network_order) != (case.count, case.order):
        return None
    lists = case.drop_widths, case.run_widths, case.transformer_widths, case.transformer_lengths
    branches = [
        BranchSizes(row[0], row[1], Piece(*row[2:]))
        for row in zip(*(own or () for own in lists), strict=True)
    ]
    by_level = not case.network_count
    pairs = (
        zip(branches, branches, strict=True) if by_level else zip(branches[::2], branches[1::2], strict=True)
    )
    rows = zip(pairs, case.drop_lengths or (), case.fork_offsets or (), strict=True)
    forks = [ForkSizes(*pair, length, offset) for pair, length, offset in rows]
    if by_level:
        forks = [forks[feeds.bit_length() - 2] for feeds in fork_feeds(case.count)]
    return Lines(forks, Piece(case.stem_width or 0.0, case.stem_length or 0.0), by_level)


def fields(lines: Lines, order: int) -> dict[str, Any]:
    """The fields of a case that state these lines, to six figures."""
    forks, count = lines.forks, len(lines.forks) + 1
    branches = [branch for fork in forks for branch in fork[:2]]
    if lines.by_level:
        forks = [forks[fork_feeds(count).index(2**level)] for level in range(1, count.bit_length())]
        branches = [fork.earlier for fork in forks]
    lists = {
        "drop_widths": [branch.drop_width for branch in branches],
        "drop_lengths": [fork.drop_length for fork in forks],
        "run_widths": [branch.run_width for branch in branches],
        "transformer_widths": [branch.transformer.width for branch in branches],
        "transformer_lengths": [branch.transformer.length for branch in branches],
        "fork_offsets": [fork.offset for fork in forks],
    }
    return {name: [float(f"{size:.6g}") for size in sizes] for name, sizes in lists.items()} | {
        "network_count": None if lines.by_level else count,
        "network_order": order,
        "stem_width": lines.stem.width,
        "stem_length": float(f"{lines.stem.length:.6g}"),
    }
