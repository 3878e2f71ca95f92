"""The antenna by its parts. Each field declares its key, so a new key is one more line here.

Lengths are in metres, frequencies in hertz and angles in degrees.
"""

import math
from typing import Annotated, Any

from helixcli.case.composed import part, whole
from helixcli.case.drawn import DrawingKeys, OutlineKey
from helixcli.case.key import (
    Around,
    ChoiceKey,
    Flat,
    Implied,
    Key,
    LengthsKey,
    MaterialKey,
    ModeKey,
    RadiusKey,
    ScrewKey,
    SwitchKey,
    WholeKey,
    WidthKey,
    declared,
)
from helixcli.errors import InputError
from helixcli.physics import helix
from helixcli.physics.cavity.modes import HIGHEST_MODE
from helixcli.physics.helix import BodyShape, Rectangle
from helixcli.units import ANGLE, CONDUCTIVITY, FREQUENCY, LENGTH, RESISTANCE

MODELS = ("thesis", "cavity", "fullwave")
SHAPES = ("rectangle", "corners", "disc", "shorted")
SCREWS = ("M2", "M2.5", "M3", "M4", "M5", "none")
HANDS = ("rhcp", "lhcp")
POLARIZATIONS = ("linear", *HANDS)
FREQUENCY_LIMITS = 1e4, 1e13
MOST_LAYERS = 12  # spacers and covers together
STACKS = {"spacer": "spacers", "cover": "covers"}  # each array of tables, and its field
REFERENCE = 50.0  # ohm, unless the case or the user gives another
DEFAULT_DIAMETER = 1.27e-3  # an SMA connector's pin
STRIP_PER_DIAMETER = 2.24  # a strip and a round probe with the same geometric mean distance


def check_frequency(frequency: float | None) -> None:
    low, high = FREQUENCY_LIMITS
    if frequency is not None and not low <= frequency <= high:
        raise InputError(f"the frequency must be from {low:g} to {high:g} Hz, not {frequency:g}")


@part
class Method:
    """How the antenna is solved."""

    model: Annotated[str, ChoiceKey("model", '"cavity"', choices=MODELS, always_saved=True)] = "cavity"
    whole: Annotated[bool, SwitchKey("whole", "true")] = False  # the whole board, with its connectors


@part
class Target:
    """What the antenna is for."""

    target_frequency: Annotated[
        float | None, Key("target.frequency", '"868 MHz"', FREQUENCY, *FREQUENCY_LIMITS)
    ] = None
    target_impedance: Annotated[float | None, Key("target.impedance", "50", RESISTANCE, 0.01, 1e5)] = None
    target_polarization: Annotated[
        str | None, ChoiceKey("target.polarization", '"rhcp"', choices=POLARIZATIONS)
    ] = None

    @property
    def circular(self) -> bool:
        return self.target_polarization in HANDS

    def reference(self, given: float | None = None) -> float:
        """The impedance that S11 is measured against."""
        return given or self.target_impedance or REFERENCE


# The fields that put an antenna on an endless tube or plane.
ENDLESS: dict[str, Any] = {"rear": None, "front": None, "nose": 0.0, "ends": "closed", "board_ground": None}


@part
class BodyKeys:
    """The metal tube. With `rear` and `front` it is finite, and the patches' centres are at z = 0."""

    radius: Annotated[float, RadiusKey("cylinder.radius", '"50 mm"', LENGTH, 1e-6, 1e4, bare_limit=3)]
    cylinder_conductivity: Annotated[
        float | None, Key("cylinder.conductivity", "3e4", CONDUCTIVITY, 1000)
    ] = None
    rear: Annotated[float | None, Key("cylinder.rear", '"500 mm"', LENGTH, 1e-6, 1e4, bare_limit=15)] = None
    front: Annotated[float | None, Key("cylinder.front", '"400 mm"', LENGTH, 1e-6, 1e4, bare_limit=15)] = None
    nose: Annotated[float, Key("cylinder.nose", '"300 mm"', LENGTH, 0, 1e4, bare_limit=15)] = 0.0
    ends: Annotated[str, ChoiceKey("cylinder.ends", '"open"', choices=("closed", "open"))] = "closed"

    @property
    def flat(self) -> bool:
        """Whether the metal is flat."""
        return isinstance(self.radius, Flat)

    @property
    def shape(self) -> BodyShape | None:
        """The finite body's shape, or None for an endless cylinder."""
        if self.rear is None or self.front is None:
            return None
        return BodyShape(self.radius, self.rear, self.front, self.nose, self.ends == "closed")


@part
class Dielectric:
    """One layer. Its keys are given here for the substrate, and serve each spacer and cover too."""

    material: Annotated[
        str | None,
        MaterialKey(
            "substrate.material",
            '"RO4003C"',
            replaces=("permittivity", "loss_tangent", "in_plane_permittivity"),
        ),
    ] = None
    permittivity: Annotated[float, Key("substrate.permittivity", "2.32", low=1, high=1000)] = Implied("nan")
    thickness: Annotated[float, Key("substrate.thickness", '"1.59 mm"', LENGTH, 0, 100, bare_limit=0.2)]
    loss_tangent: Annotated[float, Key("substrate.loss_tangent", "0.0012", high=0.5)] = Implied(0)
    in_plane_permittivity: Annotated[
        float | None, Key("substrate.in_plane_permittivity", "2.6", low=1, high=1000)
    ] = None


@whole
class Layer(Dielectric):
    """A spacer or a cover. It is checked when a case is built with it."""


@part
class Layers(Dielectric):
    """The substrate, which carries the patch, with the layers under and over it, both listed outwards.

    A substrate of thickness 0 is a bare cylinder, which only the bare pattern accepts.
    """

    spacers: tuple[Layer, ...] = ()
    covers: tuple[Layer, ...] = ()

    @property
    def height(self) -> float:
        """The patch's height over the metal: the spacers and the substrate together."""
        return math.fsum([*(layer.thickness for layer in self.spacers), self.thickness])

    def stack(self) -> dict[str, Dielectric]:
        """Every layer by its name in a key, outwards."""
        return {
            **{f"spacer.{number}": layer for number, layer in enumerate(self.spacers, 1)},
            "substrate": self,
            **{f"cover.{number}": layer for number, layer in enumerate(self.covers, 1)},
        }


@part
class MetalKeys:
    """What the patch is made of."""

    conductivity: Annotated[float, Key("patch.conductivity", "5.8e7", CONDUCTIVITY, 1000)] = 5.8e7
    foil: Annotated[float | None, Key("patch.foil", '"35 um"', LENGTH, 1e-7, 0.02, bare_limit=0.01)] = None


@part
class PatchKeys:
    """The patch."""

    length: Annotated[float, Key("patch.length", '"40 mm"', LENGTH, 1e-6, 1000)] = Implied("nan")
    width: Annotated[float, WidthKey("patch.width", '"30 mm"', LENGTH, 1e-6, 1000)] = Implied("nan")
    helix_angle: Annotated[float, Key("patch.angle", "45", ANGLE, -360, 360)] = Implied("nan")
    mode: Annotated[
        tuple[int, int], ModeKey("patch.mode", "[0, 1]", high=HIGHEST_MODE, always_saved=True)
    ] = (0, 1)
    quality_factor: Annotated[float | None, Key("patch.quality_factor", "73.8", low=0.1, high=1e9)] = None

    @property
    def band(self) -> bool:
        """Whether it closes on itself round the tube. Its `width` is then the spacing of its feeds."""
        return isinstance(self.width, Around)

    @property
    def patch(self) -> Rectangle:
        return Rectangle(self.length, self.width, math.radians(self.helix_angle))


@part
class Outline:
    """How the patch differs from a rectangle of its length and width."""

    patch_shape: Annotated[str, ChoiceKey("patch.shape", '"corners"', choices=SHAPES)] = "rectangle"
    cut: Annotated[float | None, Key("patch.cut", '"5 mm"', LENGTH, -10, 10, bare_limit=0.2)] = None
    pin_count: Annotated[int | None, WholeKey("patch.pins", "9", low=1, high=100)] = None
    short_diameter: Annotated[
        float | None, Key("patch.pin_diameter", '"1.27 mm"', LENGTH, 1e-6, 1, bare_limit=0.1)
    ] = None

    @property
    def shaped(self) -> bool:
        return self.patch_shape != "rectangle"

    @property
    def pin_size(self) -> float:
        """The diameter of a shorted patch's pins."""
        return self.short_diameter or DEFAULT_DIAMETER


@part
class Feed:
    """A probe, or a line that runs along the length into the patch's lower end."""

    feed_kind: Annotated[str, ChoiceKey("feed.kind", '"line"', choices=("probe", "line"))] = "probe"
    line_width: Annotated[
        float | None, Key("feed.line_width", '"4.7 mm"', LENGTH, 1e-6, 10, bare_limit=0.2)
    ] = None
    slot: Annotated[float | None, Key("feed.slot", '"1.5 mm"', LENGTH, 1e-6, 10, bare_limit=0.2)] = None
    transformer: Annotated[float | None, Key("feed.transformer", '"20 mm"', LENGTH, 0, 100)] = None
    feed_along: Annotated[float | None, Key("feed.along", '"10 mm"', LENGTH, 0, 1000)] = None
    feed_across: Annotated[float | None, Key("feed.across", '"15 mm"', LENGTH, 0, 1000)] = None
    strip_width: Annotated[
        float | None,
        Key("feed.strip_width", '"5 mm"', LENGTH, 1e-7, 100, bare_limit=0.2, replaces=("probe_diameter",)),
    ] = None
    probe_diameter: Annotated[
        float | None,
        Key("feed.diameter", '"1.27 mm"', LENGTH, 1e-7, 100, bare_limit=0.2, replaces=("strip_width",)),
    ] = None

    @property
    def strip(self) -> float:
        """The feed's width as a strip, however it was given."""
        return self.strip_width or STRIP_PER_DIAMETER * self.diameter

    @property
    def diameter(self) -> float:
        """The feed's diameter as a round probe, however it was given."""
        if self.strip_width:
            return self.strip_width / STRIP_PER_DIAMETER
        return self.probe_diameter or DEFAULT_DIAMETER


@part
class Planes:
    """Where the pattern is cut."""

    cut_phi: Annotated[float, Key("cuts.phi", "0", ANGLE, -360, 720)] = 0.0
    cut_theta: Annotated[float, Key("cuts.theta", "90", ANGLE, 0, 180)] = 90.0


@part
class RingKeys:
    """Equal patches, spaced evenly round the cylinder."""

    count: Annotated[int, WholeKey("array.count", "4", low=1, high=1000)] = 1
    order: Annotated[int, WholeKey("array.order", "1", low=-1000, high=1000)] = 0
    network: Annotated[str, ChoiceKey("array.network", '"corporate"', choices=("none", "corporate"))] = "none"

    @property
    def ring(self) -> helix.Ring:
        return helix.Ring(self.count, self.order)


Lengths = tuple[float, ...] | None
_TWO_WIDTHS, _TWO_LENGTHS = '["4.9 mm", "4.9 mm"]', '["12 mm", "15 mm"]'


@part
class NetworkLines:
    """A corporate network's lines as they are etched.

    A branch drops along the tube from its feed, and runs round it and through a transformer to its fork. The
    run takes up whatever distance is left. Each list has a value for each level of forks, from the patches'
    side. With a count, it has one for each fork (FORK_LISTS) or else for each branch.
    """

    network_count: Annotated[int | None, WholeKey("network.count", "3", low=2, high=16)] = None
    network_order: Annotated[int | None, WholeKey("network.order", "1", low=-1, high=1)] = None
    stem_width: Annotated[
        float | None, Key("network.stem_width", '"4.9 mm"', LENGTH, 1e-6, 0.5, bare_limit=0.2)
    ] = None
    stem_length: Annotated[float | None, Key("network.stem_length", '"10 mm"', LENGTH, 1e-6, 10)] = None
    drop_widths: Annotated[Lengths, LengthsKey("network.drop_widths", _TWO_WIDTHS, low=1e-6, high=0.5)] = None
    drop_lengths: Annotated[Lengths, LengthsKey("network.drop_lengths", _TWO_LENGTHS, low=1e-6, high=5)] = (
        None
    )
    run_widths: Annotated[Lengths, LengthsKey("network.run_widths", _TWO_WIDTHS, low=1e-6, high=0.5)] = None
    transformer_widths: Annotated[
        Lengths, LengthsKey("network.transformer_widths", _TWO_WIDTHS, low=1e-6, high=0.5)
    ] = None
    transformer_lengths: Annotated[
        Lengths, LengthsKey("network.transformer_lengths", _TWO_LENGTHS, high=5)
    ] = None
    fork_offsets: Annotated[Lengths, LengthsKey("network.fork_offsets", _TWO_LENGTHS, low=-5, high=5)] = None


@part
class Making:
    """How the board is made and connected. Its size is solved only if its ground is finite."""

    board_ground: Annotated[
        str | None, ChoiceKey("board.ground", '"finite"', choices=("endless", "finite"))
    ] = None
    board_outline: Annotated[
        tuple[Any, ...] | None, OutlineKey("board.outline", '["-30 mm", "-25 mm", "30 mm", "25 mm"]')
    ] = None
    extent: Annotated[str | None, ChoiceKey("board.extent", '"patch"', choices=("around", "patch"))] = None
    margin: Annotated[float | None, Key("board.margin", '"10 mm"', LENGTH, 0, 10, bare_limit=1)] = None
    connector: Annotated[
        str | None, ChoiceKey("board.connector", '"edge"', choices=("through", "edge", "cable"))
    ] = None
    screws: Annotated[str | None, ScrewKey("board.screws", '"M3"', choices=SCREWS)] = None

    @property
    def finite_board(self) -> bool:
        """Whether the ground and the layers end at the board's outline, in free space."""
        return self.board_ground == "finite"


FORK_LISTS = "drop_lengths", "fork_offsets"
OUTLINE_FIELDS = tuple(key.field for key in declared(Outline))
NETWORK_FIELDS = tuple(key.field for key in declared(NetworkLines))
# In a case file's order.
PARTS = (
    Method,
    Target,
    BodyKeys,
    Dielectric,
    PatchKeys,
    Outline,
    MetalKeys,
    Feed,
    DrawingKeys,
    Planes,
    RingKeys,
    NetworkLines,
    Making,
)


@part
class Stackup(MetalKeys, Layers, BodyKeys):
    """The tube, its layers and the patch's metal. A case, a design request and a line each have one."""
