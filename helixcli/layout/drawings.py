"""The drawings of any case: the one that is etched, and the one that is solved."""

from dataclasses import replace

from helixcli.case import Case
from helixcli.drawing import Drawing
from helixcli.errors import require
from helixcli.layout import board_shape, family, launch, tracing
from helixcli.physics.arrays import stepped

NEAR = 1.15  # a target within this ratio of the estimated resonance is where the resonance is sought
STEPS = 16  # in an octave, to which that estimate is rounded, so that nearly equal cases share a mesh


def need_shapes(what: str) -> None:
    """Refuse copper that is no plain rectangle, if the library for its geometry is missing."""
    require("shapely", "drawing", what)


def etched(case: Case) -> Drawing:
    """All the case's copper but its connector's. A network that has no lines of its own has them sized."""
    return board_shape.grounded(case, _on_endless_ground(case))


def _on_endless_ground(case: Case) -> Drawing:
    if case.drawn:
        need_shapes("a drawing")
        from helixcli.layout import own_copper

        return own_copper.of(case)
    if case.network == "none":
        return family.drawn(case)
    from helixcli.layout import network_sizing

    return network_sizing.drawn(case)


def design_frequency(drawing: Drawing) -> float:
    """The frequency in Hz near which the resonance of a patch that is given by its sizes is sought."""
    assert drawing.patch
    estimate, target = drawing.cavity.resonance(drawing.patch.mode), drawing.target
    if target and 1 / NEAR < target / estimate < NEAR:
        return target
    return stepped(estimate, STEPS)


def outlines(case: Case, drawing: Drawing, frequency: float) -> Drawing:
    """The case's `etched` drawing as bare outlines, with its connector if it asks for its whole board.

    If the case has no target, the connector's line is sized for `frequency`.
    """
    if not case.whole:
        return tracing.traced(drawing)
    return tracing.traced(drawing, launch.of(case, drawing, drawing.target or frequency))


def solved(case: Case, drawing: Drawing) -> Drawing:
    """The copper that the moment method solves, out of the case's `etched` drawing.

    A transformer and a network are left to a circuit of lines, unless the case asks for its whole board.
    """
    if not drawing.patch:
        return drawing
    patches = replace(family.drawn(case), ground=drawing.ground) if drawing.network else drawing
    if patches.rectangle and not case.whole:
        return patches
    need_shapes("a whole board" if case.whole else "this patch.shape")
    from helixcli.layout import wrapping

    case.need_feed()
    frequency = design_frequency(drawing)
    bare = outlines(case, drawing, frequency) if case.whole else tracing.traced(patches, transformer=False)
    return wrapping.united(case, replace(bare, target=frequency))
