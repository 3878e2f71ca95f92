"""Finds a board's own ground among its layers, and tells its shorting pins from its probes. Lengths are in
mm.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import shapely

from helixcli.drawing.drawing import Pin
from helixcli.importers.artwork import Artwork, StatedLaminate
from helixcli.importers.shapes import Shape
from helixcli.units import printable

PLANE = 0.25  # of the area of the front's largest piece; a layer with no piece as large holds only tracks


def _largest(copper: Shape) -> Shape:
    return max(shapely.get_parts(copper), key=lambda part: part.area, default=shapely.Polygon())


def layers_below(face: str, stack: Sequence[str]) -> list[str]:
    """The copper layers behind a face, nearest first. `stack` runs from the board's front to its back."""
    if face not in stack:
        return []
    return list(stack[-2::-1] if face == stack[-1] else stack[stack.index(face) + 1 :])


def with_ground(art: Artwork, below: Iterable[tuple[str, Shape]]) -> tuple[Artwork, int]:
    """The artwork with its ground, and how many layers down that is, or 0 if the board has none.

    The ground is the nearest layer that lies under most of the antenna. If none does, it is the nearest
    plane, so that a later check can say where that is cut away.
    """
    antenna, layers = _largest(art.copper), list(below)
    shares = [(copper & antenna).area / antenna.area if antenna.area else 0.0 for _, copper in layers]
    under = [depth for depth, share in enumerate(shares, 1) if share > 0.5]
    planes = [
        depth for depth, (_, copper) in enumerate(layers, 1) if _largest(copper).area > PLANE * antenna.area
    ]
    if not (depth := next(iter(under + planes), 0)):
        if layers and art.origin is None:  # our own boards, which state their origin, may lie on bare metal
            art = art.noting(
                "no layer of the board is a ground plane; it is solved over a whole ground, so the results "
                "hold only if it is laid on metal"
            )
        return art, 0
    for (name, _), share in zip(layers[: depth - 1], shares, strict=False):
        if share > 0.05:
            art = art.noting(f"ignored {printable(name)}, which has copper under {share:.0%} of the antenna")
    if len(layers) > 1:
        art = art.noting(
            f"took {printable(layers[depth - 1][0])} for the ground; substrate.thickness must be the depth "
            "down to it"
        )
    return art._replace(ground=layers[depth - 1][1]), depth


def reaches_ground(hole: Pin, ground: Shape) -> bool:
    """Whether a plated hole meets the ground itself, and not a pad of its own in a clearance."""
    touched = shapely.dwithin(
        pieces := shapely.get_parts(ground), shapely.Point(hole.centre), 0.51 * hole.diameter
    )
    return bool((shapely.area(pieces[touched]) > 0.1 * ground.area).any())


def with_holes(art: Artwork, holes: Sequence[Pin]) -> Artwork:
    """The artwork with each plated hole as a pin, if it meets the ground, and otherwise as a probe."""
    if art.ground is None:
        if holes:
            art = art.noting(
                "the board has no ground of its own, so its plated holes were taken for probes; list any "
                "shorts as drawing.pins"
            )
        return art._replace(probes=tuple(holes))
    pins = tuple(hole for hole in holes if reaches_ground(hole, art.ground))
    return art._replace(pins=pins, probes=tuple(hole for hole in holes if hole not in pins))


def laminate(stack: Sequence[tuple[bool, Any, Any, Any]], depth: int) -> StatedLaminate | None:
    """The dielectric between the front and the copper `depth` below it, or the back if that is 0.

    Each layer of `stack` is whether it is copper, and then its thickness, permittivity and loss tangent, or
    None where the file gives none. Several dielectrics are combined as capacitors in series.
    """
    coppers = [number for number, (is_copper, *_) in enumerate(stack) if is_copper]
    if len(coppers) <= max(depth, 1):
        return None
    between = [one[1:] for one in stack[coppers[0] : coppers[depth or -1]] if not one[0]]
    if not between or not all(thickness for thickness, *_ in between):
        return None
    total = sum(float(thickness) for thickness, *_ in between)
    if not all(permittivity for _, permittivity, _ in between):
        return StatedLaminate(total)
    shares = [float(thickness) / float(permittivity) for thickness, permittivity, _ in between]
    if any(loss is None for *_, loss in between):
        return StatedLaminate(total, total / sum(shares))
    loss = sum(share * float(one[2]) for share, one in zip(shares, between, strict=True)) / sum(shares)
    return StatedLaminate(total, total / sum(shares), loss)
