"""A corporate network's copper: a binary tree of lines behind the patches.

Each branch drops along the tube from the feed or the fork before it, turns by a mitred bend, and runs round
the tube to meet its twin. Sizes are in metres.
"""

from typing import NamedTuple

from helixcli.drawing.patch import Point, Polygon


class Piece(NamedTuple):
    """A straight length of line."""

    width: float
    length: float


class Fork(NamedTuple):
    """The sizes that are chosen for one level. Its run round the tube is whatever length is left."""

    drop: Piece
    run_width: float
    transformer: Piece  # of no length where the drop is the transformer
    offset: float  # of the fork from the middle, towards smaller phi


class Level(NamedTuple):
    """The two branches of every fork at one depth, each listed from the patches' side."""

    drop: Piece  # along the tube, to the middle of the bend
    earlier: tuple[Piece, ...]  # round it, for the branch that lies earlier in phi
    later: tuple[Piece, ...]


class Network(NamedTuple):
    """A corporate network: its levels of forks, and the stem that leads to the connector."""

    levels: tuple[Level, ...]  # from the patches to the connector
    stem: Piece  # from the last fork to the connector

    @classmethod
    def of(cls, forks: list[Fork], stem: Piece, spacing: float) -> "Network":
        """Lay out a network from its forks' sizes, for feeds that are `spacing` apart round the tube."""
        levels = []
        for depth, (drop, width, transformer, offset) in enumerate(forks):
            rest, last = spacing * 2**depth / 2 - transformer.length, [transformer] * bool(transformer.length)
            levels.append(
                Level(drop, (Piece(width, rest - offset), *last), (Piece(width, rest + offset), *last))
            )
        return cls(tuple(levels), stem)

    @property
    def depth(self) -> float:
        """The distance along the tube from the feeds to the connector."""
        return sum(level.drop.length for level in self.levels) + self.stem.length

    @property
    def symmetric(self) -> bool:
        """Whether every feed is equally far from the connector."""
        return all(level.earlier == level.later for level in self.levels)

    def outline(self, leaf: Polygon, tip: Point) -> Polygon:
        """The whole tree as one polygon, with a copy of `leaf` on each feed. `tip` is the first feed's place.

        The leaf and the result both start at the right of their line's tip, and end at its left.
        """
        contour = [(x - tip[0], y - tip[1]) for x, y in leaf]
        feet = [*(level.drop.width / 2 for level in self.levels[1:]), self.stem.width / 2]
        for depth, (level, foot) in enumerate(zip(self.levels, feet, strict=True)):
            right, left = (sum(piece.length for piece in pieces) for pieces in (level.later, level.earlier))
            sides = [*_branch(level, level.later, 1, foot), *_branch(level, level.earlier, -1, foot)]
            if depth:  # a drop is measured to the middle of the fork above it, but ends at its lower side
                sides = [[*side[:-1], (side[-1][0], side[-1][1] + contour[0][1])] for side in sides]
            out_right, in_right, out_left, in_left = sides
            later, earlier = (
                [(x + shift, y + level.drop.length) for x, y in contour] for shift in (right, -left)
            )
            contour = [*out_right, *later, *in_right[::-1], *in_left, *earlier, *out_left[::-1]]
            tip = tip[0] + left, tip[1] - level.drop.length
        contour = [(feet[-1], -self.stem.length), *contour, (-feet[-1], -self.stem.length)]
        points = [(round(x + tip[0], 9), round(y + tip[1], 9)) for x, y in contour]
        return [point for point, before in zip(points, [None, *points], strict=False) if point != before]


def _branch(level: Level, pieces: tuple[Piece, ...], sign: int, foot: float) -> tuple[Polygon, Polygon]:
    """A branch's outer and inner sides, from a fork at the origin to the top of its drop.

    It lies to the `sign` side, and the line below the fork is twice `foot` wide.
    """
    outer: Polygon = []
    inner: Polygon = []
    x = 0.0
    for width, length in reversed(pieces):
        outer += [(sign * max(x, foot), -width / 2), (sign * (x + length), -width / 2)]
        inner += [(sign * x, width / 2), (sign * (x + length), width / 2)]
        x += length
    half, run, top = level.drop.width / 2, pieces[0].width, level.drop.length
    inner[-1] = sign * (x - half), run / 2
    # The mitre runs from under the inner corner to beside it, and so takes half of the bend.
    outer[-1:] = [(sign * (x - half), -run / 2), (sign * (x + half), run / 2)]
    return [*outer, (sign * (x + half), top)], [*inner, (sign * (x - half), top)]
