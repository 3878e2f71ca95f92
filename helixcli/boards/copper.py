"""The copper as polygons, in metres from the first patch's corner: across, then along."""

from typing import TYPE_CHECKING

from helixcli.case import Case

if TYPE_CHECKING:
    from helixcli.models.fullwave.network import Level, Piece

Point = tuple[float, float]
LEAD = 0.01  # m of plain line that a drawing shows beyond the feed's plane


def lead(case: Case) -> float:
    """How far the line is drawn before the patch."""
    if not case.line_width:
        return 0.0
    if case.network != "none":
        return case.transformer or 0.0
    across, along = case.patch.room(case.circumference / case.count)
    wanted = case.transformer or LEAD
    return wanted if case.band or across > case.width else min(wanted, along - case.length - case.height)


def polygon(case: Case) -> list[Point]:
    """Anticlockwise, with its notch and its line. A band's is the part that belongs to one feed."""
    width, length = float(case.width), case.length
    if not case.line_width:
        return [(0, 0), (width, 0), (width, length), (0, length)]
    across, depth = case.feed()
    half, slot, tip = case.line_width / 2, (case.slot or 0) * (depth > 0), -lead(case)

    def side(sign: int, end: float) -> list[Point]:
        """From the line's tip out to the patch's far corner."""
        edge, wall = across + sign * half, across + sign * (half + slot)
        wing = [(wall, depth), (wall, 0), (end, 0)] if sign * (end - wall) > 0 else [(end, depth)]
        return [(edge, tip), (edge, depth), *wing, (end, length)]

    return list(dict.fromkeys([*side(1, width), *side(-1, 0.0)[::-1]]))


def _branch(
    level: "Level", pieces: "tuple[Piece, ...]", sign: int, foot: float
) -> tuple[list[Point], list[Point]]:
    """A branch's outer and inner sides, from a fork at the origin up to its drop's top. It lies to the
    `sign` side.
    """
    outer: list[Point] = []
    inner: list[Point] = []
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


def with_network(case: Case, leaf: list[Point]) -> list[Point]:
    """The network as one polygon from the first patch's corner, with `leaf` at each feed.

    Like `polygon`, a leaf starts at the right of its line's tip and ends at the left.
    """
    from helixcli.models.fullwave.network import laid_out

    tree, tip = laid_out(case), (case.across, -lead(case))
    contour = [(x - tip[0], y - tip[1]) for x, y in leaf]
    feet = [*(level.drop.width / 2 for level in tree.levels[1:]), tree.stem.width / 2]
    for level, foot in zip(tree.levels, feet, strict=True):
        right, left = (sum(piece.length for piece in pieces) for pieces in (level.later, level.earlier))
        (out_right, in_right), (out_left, in_left) = (
            _branch(level, level.later, 1, foot),
            _branch(level, level.earlier, -1, foot),
        )
        # A fork's own stem starts from its lower side, not from the middle, where the next drop is measured.
        if level is not tree.levels[0]:
            out_right, in_right, out_left, in_left = (
                [*side[:-1], (side[-1][0], side[-1][1] + contour[0][1])]
                for side in (out_right, in_right, out_left, in_left)
            )
        later, earlier = (
            [(x + shift, y + level.drop.length) for x, y in contour] for shift in (right, -left)
        )
        contour = [*out_right, *later, *in_right[::-1], *in_left, *earlier, *out_left[::-1]]
        tip = tip[0] + left, tip[1] - level.drop.length
    contour = [(feet[-1], -tree.stem.length), *contour, (-feet[-1], -tree.stem.length)]
    points = [(round(x + tip[0], 9), round(y + tip[1], 9)) for x, y in contour]
    return [point for point, before in zip(points, [None, *points], strict=False) if point != before]
