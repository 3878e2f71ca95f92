"""Settles what a file leaves in doubt: which layer is the copper, and what a shape round all the others is.

Each choice is made on evidence and told in a note, which names the key that chooses otherwise. Where there is
no evidence, the file is refused. Lengths are in millimetres.
"""

import re
from collections.abc import Callable, Iterable, Sequence

import shapely

from helixcli.errors import InputError
from helixcli.importers.artwork import Hints
from helixcli.importers.shapes import Shape
from helixcli.units import printable

PROBE_NAMES, PIN_NAMES = ("feed", "probes"), ("pins", "vias")  # of a layer whose circles are plated holes
COPPER_NAMES = "patch", "copper", "antenna", "f.cu", "f_cu", "fcu", "top"
_COPPER_WORD = re.compile(r"copper|patch|antenna|cond|metal|\bpec\b")
_OUTLINE_WORD = re.compile(r"outline|edge|profile|board|substrate|dielectric|fr-?4|rogers")
_OTHER_WORD = re.compile(r"ground|gnd|bottom|back|b[._]?cu|silk|mask|paste|dimension|text|defpoints")


def listed(names: Iterable[str]) -> str:
    return printable(", ".join(f'"{name}"' for name in names)[:300])


def named_layer(wanted: str, names: Sequence[str]) -> str:
    """The one of a file's layers that `drawing.layer` names, in capitals or not."""
    for name in sorted(names, key=lambda name: name != wanted):
        if wanted.lower() in (name.lower(), name.lower().rpartition("/")[2]):
            return name
    raise InputError(
        f'has no layer "{printable(wanted)}"',
        f"drawing.layer must be one of {listed(names)}" if any(names) else "leave drawing.layer out",
    )


def is_outline(name: str) -> bool:
    """Whether a layer's name says that it holds the board's edge, or its dielectric."""
    return bool(_OUTLINE_WORD.search(name.lower())) and not _COPPER_WORD.search(name.lower())


def chosen_layers(names: Sequence[str], hints: Hints) -> tuple[list[str], tuple[str, ...]]:
    """A vector drawing's layers of copper, and a note of the choice if any layer is left out."""
    if hints.layer is not None:
        return [named_layer(hints.layer, names)], ()
    possible = [name for name in names if not (is_outline(name) or _OTHER_WORD.search(name.lower()))]
    chosen = (
        [name for name in names if name.lower() in COPPER_NAMES]
        or [name for name in possible if _COPPER_WORD.search(name.lower())]
        or possible
        or list(names)
    )
    chosen += [name for name in names if name.lower() == "feed" and name not in chosen]  # a feed line
    if others := [name for name in names if name not in chosen]:
        return chosen, (
            f"took the copper from the layer {listed(chosen)}, and not from {listed(others)}; "
            "drawing.layer chooses another",
        )
    if len(chosen) > 1 and all(chosen):
        return chosen, (f"took all the layers {listed(chosen)} for copper; drawing.layer chooses one",)
    return chosen, ()


def _evidence(outer: Shape, inner: Shape, hints: Hints) -> tuple[str, str] | None:
    """What the ports, or else the shapes themselves, say the outer shape is, and the reason."""
    on_outer = [point for point in hints.probes if outer.covers(shapely.Point(point))]
    if on_outer:
        if all(inner.covers(shapely.Point(point)) for point in on_outer):
            return "ground", "the probe is on the shapes inside it"
        return "copper", "a probe is on it, and on no shape inside it"
    if hints.lines:
        if all(inner.dwithin(shapely.Point(point), 1.0) for point in hints.lines):
            return "ground", "the line's end is on the shapes inside it"
        return "copper", "a line's end is on no shape inside it"
    if 0 < (inner.buffer(0.02) & outer.boundary).length < 0.1 * outer.length:
        return "ground", "a line runs out to its edge"
    return None


def surround(
    shapes: Sequence[Shape],
    hints: Hints,
    otherwise: tuple[str, str] | None = None,
    joined: Callable[[list[Shape]], Shape] = shapely.union_all,
) -> tuple[int | None, tuple[str, ...]]:
    """The index of a shape that is the ground or the board's edge and no copper, if any, and a note.

    `otherwise` is what the format suggests, with its reason, for where the ports say nothing. `joined` gives
    the copper that the other shapes would make alone.
    """
    if len(shapes) < 2:
        return None, ()
    index = max(range(len(shapes)), key=lambda number: shapes[number].area)
    outer, inner = shapes[index], shapely.union_all([*shapes[:index], *shapes[index + 1 :]])
    if not outer.buffer(0.01).covers(inner):
        return None, ()
    if hints.outermost:
        return (index if hints.outermost == "ground" else None), ()
    found = _evidence(outer, joined([*shapes[:index], *shapes[index + 1 :]]), hints)
    fed_by_line = bool(found and found[0] == "ground" and hints.lines)
    if inner.area > 0.9 * outer.area or (inner.area < 0.05 * outer.area and not fed_by_line):
        return None, ()  # the others are the same shape again, or only slots and pads
    left, bottom, right, top = outer.bounds
    fact = f"one shape, {right - left:.4g} by {top - bottom:.4g} mm, covers all the other copper"
    if not (found := found or otherwise):
        raise InputError(
            f"{fact}, and nothing shows whether it is the antenna, or the ground or the board's edge",
            'give drawing.outermost = "copper" if it is the antenna, and "ground" if it is not',
        )
    if found[0] == "copper":
        return None, (f'{fact}; it was kept, because {found[1]}; drawing.outermost = "ground" leaves it out',)
    return index, (
        f"{fact}; it was taken for the ground or the board's edge and left out, because {found[1]}; "
        'drawing.outermost = "copper" keeps it',
    )
