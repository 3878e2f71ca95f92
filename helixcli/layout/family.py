"""Draws a patch or a closed band that a case gives by its sizes, with its feed and its network."""

from dataclasses import replace

from helixcli.case import Case
from helixcli.drawing.drawing import Drawing, Island, Pin, Port, lead_of
from helixcli.drawing.network import Lines, Network
from helixcli.drawing.patch import ClosedBand, FeedLine, Patch, Probe
from helixcli.drawing.shaped import ShapedPatch
from helixcli.layout.stackup import on_board


def _patch(case: Case) -> Patch:
    feed: Probe | FeedLine = Probe(case.across, case.feed_along, case.diameter)
    if case.line_width:
        feed = FeedLine(*case.feed(), case.line_width, case.slot or 0.0, case.transformer or 0.0)
    sizes = case.length, float(case.width), case.helix_angle, case.circumference / case.count, feed, case.mode
    if case.shaped:
        disc = case.patch_shape == "disc"
        return ShapedPatch(*sizes, disc, case.cut or 0.0, case.pin_count or 0, case.pin_size)
    return ClosedBand(*sizes) if case.band else Patch(*sizes)


def port_of(patch: Patch, lead: float) -> list[Port]:
    """The port at a patch's probe, or at the end of `lead` metres of its line. A patch may have no feed."""
    if line := patch.line:
        return [Port(patch.on_tube([(line.across, -lead)])[0], line.width, patch.degrees)]
    probe = patch.feed
    if not isinstance(probe, Probe) or probe.along is None:
        return []
    return [Port(patch.on_tube([(probe.across, probe.along)])[0], probe.diameter, None)]


def drawn(case: Case, lines: Lines | None = None) -> Drawing:
    """Draw the case's patch, and join its ring by a network of these `lines` if they are given."""
    patch = _patch(case)
    network = Network.of(lines, patch.period) if lines else None
    lead = lead_of(patch, network, case.height)
    if network:
        leaf = [] if patch.closed else patch.outline(lead)
        tree = patch.on_tube(network.outline(leaf, (patch.feed.across, -lead)))
        polygons = [*patch.ring(case.count, lead), tree] if patch.closed else [tree]
        (right, level), (left, _) = tree[0], tree[-1]
        ports = [Port(((right + left) / 2, level), network.stem.width, patch.degrees)]
    else:
        polygons, ports = [patch.on_tube(patch.outline(lead))], port_of(patch, lead)
    pins = [
        Pin(patch.on_tube([centre], copy)[0], diameter)
        for centre, diameter in patch.shorts
        for copy in range(case.count if network else 1)
    ]
    drawing = on_board(case, (Island(tuple(polygon)) for polygon in polygons), pins, ports)
    return replace(drawing, closed=patch.closed, patch=patch, network=network)
