"""A corporate network's copper: a tree of lines behind the patches.

Each branch drops along the tube from the feed or the fork before it, turns by a mitred bend, and runs round
the tube to meet its twin. A fork of an odd number of feeds has one more on its earlier side, that of smaller
phi. Sizes are in metres.
"""

from collections.abc import Iterator
from typing import NamedTuple

from helixcli.drawing.patch import Point, Polygon


class Piece(NamedTuple):
    """A straight length of line."""

    width: float
    length: float


class BranchSizes(NamedTuple):
    """The sizes that are chosen for one branch. Its run round the tube is whatever length is left."""

    drop_width: float
    run_width: float
    transformer: Piece  # of no length where the drop is the transformer


class ForkSizes(NamedTuple):
    """The sizes that are chosen for one fork."""

    earlier: BranchSizes
    later: BranchSizes
    drop_length: float
    offset: float  # of the fork from midway between its two drops, towards smaller phi


class Lines(NamedTuple):
    """The sizes of a whole network."""

    forks: list[ForkSizes]  # in the order of `fork_feeds`
    stem: Piece
    by_level: bool  # whether they were stated or sized for each level, and not for each branch


def halves(feeds: int) -> tuple[int, int]:
    """How many of a fork's feeds lie on its earlier side, and how many on its later."""
    return feeds - feeds // 2, feeds // 2


def fork_feeds(count: int) -> list[int]:
    """How many feeds each fork joins: the earlier side's forks, the later side's, and then their own."""
    return [*(feeds for half in halves(count) for feeds in fork_feeds(half)), count] if count > 1 else []


class Branch(NamedTuple):
    """The lines from a feed, or from another fork, to a fork. They are listed from the patches' side."""

    source: "Fork | None"  # None for a feed
    down: tuple[Piece, ...]  # along the tube, to the middle of the bend
    round_: tuple[Piece, ...]

    @property
    def feeds(self) -> int:
        return self.source.feeds if self.source else 1

    @property
    def reach(self) -> float:
        """How far it goes round the tube."""
        return sum(piece.length for piece in self.round_)


class Fork(NamedTuple):
    """A tee, with all that lies between it and its feeds."""

    earlier: Branch
    later: Branch

    @classmethod
    def of(cls, sizes: ForkSizes, sources: "list[Fork | None]", plain_width: float, spacing: float) -> "Fork":
        """Join two forks or feeds. The one that lies nearer the patches comes down by a plain line first."""
        depths = [source.depth if source else 0.0 for source in sources]
        first, second = (source.position if source else 0.0 for source in sources)
        half = ((sources[0].feeds if sources[0] else 1) * spacing + second - first) / 2
        branches = []
        for own, source, depth, sign in zip(sizes[:2], sources, depths, (-1, 1), strict=True):
            lead, transformer = max(depths) - depth, own.transformer
            down: tuple[Piece, ...] = (Piece(own.drop_width, sizes.drop_length + lead),)
            if lead > plain_width and own.drop_width != plain_width:
                down = Piece(plain_width, lead), Piece(own.drop_width, sizes.drop_length)
            run = Piece(own.run_width, half - transformer.length + sign * sizes.offset)
            branches.append(Branch(source, down, (run, transformer) if transformer.length else (run,)))
        return cls(*branches)

    @property
    def feeds(self) -> int:
        return self.earlier.feeds + self.later.feeds

    @property
    def depth(self) -> float:
        """The fork's distance along the tube from the feeds."""
        source = self.earlier.source
        return sum(piece.length for piece in self.earlier.down) + (source.depth if source else 0.0)

    @property
    def position(self) -> float:
        """The fork's distance round the tube from its first feed."""
        return self.earlier.reach + (self.earlier.source.position if self.earlier.source else 0.0)

    def forks(self) -> "Iterator[Fork]":
        """The forks that feed this one and then itself, in the order of `fork_feeds`."""
        for branch in self:
            yield from branch.source.forks() if branch.source else ()
        yield self


class Network(NamedTuple):
    """A corporate network: its last fork, and the stem that leads from there to the connector."""

    root: Fork
    stem: Piece
    by_level: bool  # as in `Lines`

    @classmethod
    def of(cls, lines: Lines, spacing: float) -> "Network":
        """Lay out a network from its sizes, for feeds that are `spacing` apart round the tube."""
        waiting = iter(lines.forks)

        def joined(feeds: int) -> Fork:
            sources = [joined(half) if half > 1 else None for half in halves(feeds)]
            return Fork.of(next(waiting), sources, lines.stem.width, spacing)

        return cls(joined(len(lines.forks) + 1), lines.stem, lines.by_level)

    @property
    def depth(self) -> float:
        """The distance along the tube from the feeds to the connector."""
        return self.root.depth + self.stem.length

    @property
    def symmetric(self) -> bool:
        """Whether every feed has the same lines to the connector."""
        return all(fork.earlier == fork.later for fork in self.root.forks())

    def outline(self, leaf: Polygon, tip: Point) -> Polygon:
        """The whole tree as one polygon, with a copy of `leaf` on each feed. `tip` is the first feed's place.

        The leaf and the result both start at the right of their line's tip, and end at its left.
        """
        foot, end = self.stem.width / 2, -self.stem.length
        contour = _contour(self.root, [(x - tip[0], y - tip[1]) for x, y in leaf], foot)
        across, along = tip[0] + self.root.position, tip[1] - self.root.depth
        points = [
            (round(x + across, 9), round(y + along, 9)) for x, y in [(foot, end), *contour, (-foot, end)]
        ]
        return [point for point, before in zip(points, [None, *points], strict=False) if point != before]


def _contour(fork: Fork, leaf: Polygon, foot: float) -> Polygon:
    """A fork at the origin and all beyond it, from the right of the line below it round to its left."""
    contour: Polygon = []
    for branch, sign in ((fork.later, 1), (fork.earlier, -1)):
        top = sum(piece.length for piece in branch.down)
        beyond = _contour(branch.source, leaf, branch.down[0].width / 2) if branch.source else leaf
        right, left = _sides(branch, sign, foot)[::sign]
        if branch.source:  # a drop is measured to the middle of the fork above it, but ends at its lower side
            right[-1], left[-1] = (right[-1][0], top + beyond[0][1]), (left[-1][0], top + beyond[-1][1])
        contour += [*right, *((x + sign * branch.reach, y + top) for x, y in beyond), *left[::-1]]
    return contour


def _sides(branch: Branch, sign: int, foot: float) -> tuple[Polygon, Polygon]:
    """A branch's outer and inner sides, from a fork at the origin to the top of its drop.

    It lies to the `sign` side, and the line below the fork is twice `foot` wide.
    """
    outer: Polygon = []
    inner: Polygon = []
    x = y = 0.0
    for width, length in reversed(branch.round_):
        outer += [(sign * max(x, foot), -width / 2), (sign * (x + length), -width / 2)]
        inner += [(sign * x, width / 2), (sign * (x + length), width / 2)]
        x += length
    half, run = branch.down[-1].width / 2, branch.round_[0].width
    inner[-1] = sign * (x - half), run / 2
    # The mitre runs from under the inner corner to beside it, and so takes half of the bend.
    outer[-1:] = [(sign * (x - half), -run / 2), (sign * (x + half), run / 2)]
    for width, length in reversed(branch.down):
        levels = [y + length] if not y else [y, y + length]
        outer += [(sign * (x + width / 2), level) for level in levels]
        inner += [(sign * (x - width / 2), level) for level in levels]
        y += length
    return outer, inner
