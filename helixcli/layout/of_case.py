"""From a case's keys to its drawing."""

from helixcli.case import Case
from helixcli.drawing.drawing import Drawing, Ground
from helixcli.drawing.network import Lines, Network
from helixcli.drawing.patch import ClosedBand, FeedLine, Patch, Probe


def of(case: Case, lines: Lines | None) -> Drawing:
    """Draw a case, given its network's `lines`. Most callers want `models.drawn`, which also sizes those."""
    feed: Probe | FeedLine = Probe(case.across, case.feed_along, case.diameter)
    if case.line_width:
        feed = FeedLine(*case.feed(), case.line_width, case.slot or 0.0, case.transformer or 0.0)
    period = case.circumference / case.count
    sizes = case.length, float(case.width), case.helix_angle, period, feed
    patch = (ClosedBand if case.band else Patch)(*sizes)
    if case.shaped:
        from helixcli.drawing.shaped import ShapedPatch

        patch = ShapedPatch(
            *sizes, case.patch_shape == "disc", case.cut or 0.0, case.pin_count or 0, case.pin_size
        )
    network = Network.of(lines, period) if lines else None
    return Drawing(Ground(case.radius, case.shape), case.height, case.ring, patch, network)
