"""What bending a flat board round the tube does: the strain in its faces, and the stretch of its copper."""

from collections.abc import Iterator
from typing import NamedTuple

from helixcli.case import Case
from helixcli.physics.microstrip import FOIL
from helixcli.spelling import assigned
from helixcli.units import rounded_down, rounded_up, show_length


class Laminate(NamedTuple):
    """A kind of laminate, by how it bends."""

    name: str
    modulus: float  # Pa
    most_strain: float
    reason: str  # for that limit


_COPPER_LIMIT = "the usual least radius for clad flexible laminate is ten thicknesses"
LAMINATES = {
    "glass-epoxy": Laminate("glass-epoxy", 22e9, 0.02, "its rated flexural strength over its modulus"),
    "ceramic": Laminate("ceramic-filled thermoset", 20e9, 0.014, "its flexural strength over its modulus"),
    "ptfe": Laminate("PTFE", 0.95e9, 0.05, _COPPER_LIMIT),
    "polyimide": Laminate("polyimide", 5e9, 0.05, _COPPER_LIMIT),
}
COPPER_MODULUS = 117e9  # Pa
COPPER_YIELD = 0.001, 0.002  # the least and the most strain at which foil yields
SAFE = 0.8  # of its limit: the strain of the board that is advised
STOCK = (
    1.6e-3,
    1.0e-3,
    0.8e-3,
    0.5e-3,
    0.4e-3,
    0.25e-3,
    0.2e-3,
    0.1e-3,
)  # usual thicknesses, for a laminate that lists none
SOLID = 1.9  # a permittivity below this is a foam's, which bends freely


class Stretch(NamedTuple):
    """The share by which a flat board is shorter round the tube than its outer face once bent."""

    bare: float  # where the outer face has no copper
    under_copper: float
    doubt: float  # plus or minus, of that


def laminate(case: Case) -> Laminate | None:
    """The substrate's kind, if it is a laminate by name."""
    if not case.material:
        return None
    from helixcli.case import materials

    return LAMINATES.get(materials.named(case.material).bends or "")


def has_ground(case: Case) -> bool:
    """Whether the board's back is copper. Over a spacer it is not, since the tube is the ground."""
    return not any(layer.thickness for layer in case.spacers)


def strain(case: Case, thickness: float | None = None) -> float:
    """In the substrate's faces, when its middle keeps its length. `thickness` stands for the case's own."""
    half = (case.thickness if thickness is None else thickness) / 2
    return 0.0 if case.flat else half / (case.radius + case.height - case.thickness + half)


def stretch(case: Case) -> Stretch:
    """By a composite beam. With copper on both faces, or on neither, the middle keeps its length.

    Copper on the outer face alone draws the neutral surface towards itself, until it yields. A laminate with
    no name may be any from the softest to the stiffest.
    """
    free = 0.0 if case.flat else case.thickness / 2 / (case.radius + case.height)
    if has_ground(case):
        return Stretch(free, free, 0.0)
    kind, stretches = laminate(case), []
    for modulus in [kind.modulus] if kind else [other.modulus for other in LAMINATES.values()]:
        stiffer = COPPER_MODULUS * (case.foil or FOIL) / (modulus * case.thickness)
        stretches += [max(free / (1 + stiffer), free - stiffer * limit) for limit in COPPER_YIELD]
    return Stretch(free, (max(stretches) + min(stretches)) / 2, (max(stretches) - min(stretches)) / 2)


def _sold(case: Case) -> tuple[float, ...]:
    """The thicknesses in which the substrate's laminate is sold, if they are known."""
    if not case.material:
        return ()
    from helixcli.case import materials

    return materials.named(case.material).thicknesses


def warnings(case: Case, building: bool) -> Iterator[str]:
    """Of a board that would crack. One with no material's name is warned of only if it is to be built."""
    kind, own = laminate(case), strain(case)
    unnamed = building and not case.material and case.permittivity > SOLID
    if not (kind := kind or (LAMINATES["glass-epoxy"] if unnamed else None)) or own <= kind.most_strain:
        return
    safe, inner = SAFE * kind.most_strain, case.radius + case.height - case.thickness
    sold = _sold(case)
    unlisted = None if sold else rounded_down(2 * safe * inner, 1)
    thinner = next((h for h in sorted(sold or STOCK, reverse=True) if strain(case, h) <= safe), unlisted)
    radius = rounded_up(case.thickness / (2 * safe) - (case.height - case.thickness), 2)
    what = f"{case.material} is good to about {kind.most_strain:.1%} ({kind.reason})"
    if unnamed:
        soft = LAMINATES["ptfe"].most_strain
        what = (
            f"FR-4 is good to about {kind.most_strain:.1%} and PTFE to {soft:.0%}, but this has no "
            f"material's name"
        )
    advice = f"it is sold in no thickness that would do, so use a radius of {show_length(radius)}"
    if thinner:
        typed = assigned("substrate.thickness", show_length(thinner))
        advice = f"{typed} would do, or a radius of {show_length(radius)}"
    yield f"bending the substrate strains it by {own:.1%}, and {what}; {advice}"
