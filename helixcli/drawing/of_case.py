"""From a case's keys to its drawing."""

from helixcli.case import Case
from helixcli.drawing.drawing import Drawing, Ground
from helixcli.drawing.network import Fork, Network, Piece
from helixcli.drawing.patch import ClosedBand, FeedLine, Patch, Probe

# The fields of a case that hold a Fork's sizes, in its order.
FORK_FIELDS = (
    "drop_widths",
    "drop_lengths",
    "run_widths",
    "transformer_widths",
    "transformer_lengths",
    "fork_offsets",
)

Lines = tuple[list[Fork], Piece]  # a network's forks, and its stem


def stated_lines(case: Case) -> Lines | None:
    """The case's own [network], if that is for its count and its order."""
    if not case.run_widths or (2 ** len(case.run_widths), case.network_order) != (case.count, case.order):
        return None
    rows = zip(*(getattr(case, name) for name in FORK_FIELDS), strict=True)
    forks = [Fork(Piece(*row[:2]), row[2], Piece(*row[3:5]), row[5]) for row in rows]
    return forks, Piece(case.stem_width or 0.0, case.stem_length or 0.0)


def of(case: Case, lines: Lines | None) -> Drawing:
    """Draw a case, given its network's `lines`. Most callers want `models.drawn`, which also sizes those."""
    feed: Probe | FeedLine = Probe(case.across, case.feed_along, case.diameter)
    if case.line_width:
        feed = FeedLine(*case.feed(), case.line_width, case.slot or 0.0, case.transformer or 0.0)
    period = case.circumference / case.count
    patch = (ClosedBand if case.band else Patch)(
        case.length, float(case.width), case.helix_angle, period, feed
    )
    network = Network.of(*lines, period) if lines else None
    return Drawing(Ground(case.radius, case.shape), case.height, case.ring, patch, network)
