"""Writes the outlines of a drawing as the keys of a case's [drawing]."""

from typing import Any

from helixcli.case import Case
from helixcli.case.drawn import FIELDS, REPLACED
from helixcli.case.parts import NETWORK_FIELDS
from helixcli.case.values import assembled
from helixcli.drawing.drawing import Drawing
from helixcli.errors import InputError


def drawn_case(case: Case, outlines: Drawing, frequency: float, connector: str | None) -> Case:
    """The case with this target, and with `outlines` from `tracing` in place of its patch and its feed.

    `connector` is that of the case's line, which a drawing would not have by default.
    """
    if not outlines.ports:
        raise InputError("a drawing needs a port, and this case has no feed", "give feed.along")
    (port,) = outlines.ports
    keys: dict[str, Any] = {
        "model": "fullwave",
        "target_frequency": frequency,
        "connector": connector,
        "count": outlines.ring.patches,
        "order": outlines.ring.lag,
        "copper": [island.outline for island in outlines.front.islands],
        "pins": [(*pin.centre, pin.diameter) for pin in outlines.pins] or None,
        f"{port.kind}s": [port.centre],
        "pin_diameter": None if port.kind == "line" else port.width,
    }
    if board := outlines.ground.board:  # a drawing's margin would count from the end of its traced line
        keys |= {"board_outline": board.outline, "margin": None}
    gone = {*REPLACED, *NETWORK_FIELDS, *FIELDS, "quality_factor"}
    kept = {name: value for name, value in case.values().items() if name not in gone}
    return Case(**assembled(kept | keys))
