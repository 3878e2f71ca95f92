"""What a design is asked for."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from helixcli.case import Case, drawn, keys
from helixcli.case.checks import valid
from helixcli.case.composed import whole
from helixcli.case.feeds import BRANCHES, network_needs
from helixcli.case.key import Around, Flat, Implied, declared
from helixcli.case.parts import (
    DEFAULT_DIAMETER,
    HANDS,
    NETWORK_FIELDS,
    OUTLINE_FIELDS,
    REFERENCE,
    STRIP_PER_DIAMETER,
    Feed,
    Making,
    Outline,
    Planes,
    RingKeys,
    Stackup,
    Target,
)
from helixcli.case.values import assembled, flattened
from helixcli.errors import InputError
from helixcli.layout.drawings import need_shapes
from helixcli.layout.stackup import section_of
from helixcli.lines import ring_waves
from helixcli.physics.cavity.modes import Cavity
from helixcli.physics.constants import C0
from helixcli.spelling import assigned, either, option

NEEDED = "target_frequency", "radius", "thickness", "permittivity"
SOLVED = "length", "feed_along", "feed_across", "mode", "quality_factor", "cut", *NETWORK_FIELDS
RIPPLE_DB = 3.0  # for --count auto, unless another is asked for
FEEDS = "probe", "edge", "inset"
_OF_THE_FEED = tuple(key.field for key in declared(Feed) if key.field not in SOLVED)
# The option that gives each field, for advice that a user can type.
OPTIONS = {
    "model": "model",
    "radius": "radius",
    "thickness": "thickness",
    "material": "material",
    "permittivity": "permittivity",
    "loss_tangent": "loss-tangent",
    "conductivity": "conductivity",
    "helix_angle": "angle",
    "width": "width",
    "patch_shape": "shape",
    "whole": "whole",
    "probe_diameter": "diameter",
    "count": "count",
    "order": "order",
    "network": "network",
    "target_polarization": "polarization",
    "target_impedance": "impedance",
    "target_frequency": "frequency",
}


def ripple_for(count: object, ripple: float | None) -> float | None:
    """The ripple in dB that is to decide the count, if any is."""
    if ripple and count not in (None, "auto"):
        raise InputError(f"{option('ripple')} chooses the count", f"use it with {option('count', 'auto')}")
    return ripple or (RIPPLE_DB if count == "auto" else None)


def check_width(width: object, values: Mapping[str, Any]) -> None:
    if width not in (None, "auto", "around") and values.get("target_polarization", "linear") != "linear":
        raise InputError("a circular design solves for its width", f"leave out {option('width')}")
    if width not in (None, "auto") and values.get("patch_shape") == "disc":
        raise InputError("a disc's design solves for its diameter", f"leave out {option('width')}")


class NoMatchError(InputError):
    """No feed matches a patch of this width."""


def afresh(feed: str | None, width: object, count: object = None, shape: object = None) -> tuple[str, ...]:
    """The fields that are not taken from a case, given the options that are asked for."""
    solved = "length", "feed_along", "feed_across", "quality_factor", "cut", "model", *NETWORK_FIELDS
    fields = list(solved)
    if feed:
        fields += _OF_THE_FEED
    if shape:
        fields += OUTLINE_FIELDS
    if shape or width == "auto":
        fields += ["width", "pin_count"]
    if count == "auto":
        fields.append("count")
    return tuple(fields)


def _usual_line(values: Mapping[str, Any]) -> str:
    """An inset, unless the patch is circular: its slots would cut across the second mode's current."""
    return "edge" if values.get("target_polarization") in HANDS else "inset"


def _feed(values: dict[str, Any], asked: str | None) -> str:
    """The feed that is asked for, or that the values describe. Those that only describe it are taken out."""
    if asked not in (None, *FEEDS):
        raise InputError(f"feed = {asked!r}: must be one of {', '.join(FEEDS)}")
    line, transformer = values.pop("feed_kind", "probe") == "line", values.pop("transformer", None)
    at_edge = "slot" not in values and ("line_width" in values or transformer is not None)
    return asked or (
        ("edge" if at_edge else "inset" if "slot" in values else _usual_line(values)) if line else "probe"
    )


def _shape(values: Mapping[str, Any], feed: str) -> str:
    """The shape to design. A rectangle is circular only by a probe, so a line takes cut corners instead."""
    shape: str = values.get("patch_shape", "rectangle")
    if values.get("target_polarization", "linear") == "linear":
        if shape == "corners":
            raise InputError(
                "cut corners make circular polarisation",
                f"use {option('polarization', 'rhcp')}, or {option('polarization', 'lhcp')}, or "
                f"{option('shape', 'rectangle')}",
            )
        return shape
    needs = []
    if shape == "shorted":
        needs.append(option("shape", "corners"))
    if isinstance(values.get("width"), Around):
        needs.append(option("width", "auto"))
    if values["model"] != "fullwave":
        needs.append(option("model", "fullwave"))
    if needs:
        raise InputError(
            "a circular design is a nearly square or round patch",
            f"use {' and '.join(needs)}, or {option('polarization', 'linear')}",
        )
    return "corners" if shape == "rectangle" and feed != "probe" else shape


@whole
class Request(Making, RingKeys, Planes, Feed, Outline, Stackup, Target):
    """A case without what is to be solved for. It passes the keys of its parts on to the design.

    A width of None is chosen too. `line_width` is an inset's; an edge feed's is solved for.
    """

    target_frequency: float = math.nan  # `of` requires one
    target_impedance: float = REFERENCE
    model: str = "fullwave"
    whole: bool = False
    helix_angle: float = 90.0
    width: float | None = None
    probe_diameter: float = DEFAULT_DIAMETER
    feed: str = "probe"
    keeps_line: bool = False  # whether `line_width` stands even if it is not of the target's impedance

    @classmethod
    def of(
        cls, values: Mapping[str, Any], feed: str | None = None, stated: Collection[str] = ()
    ) -> "Request":
        """Build a request from values by field, which are checked as a case's are.

        The fields in `stated` were given for this design. The others may be left from an earlier one.
        """
        if drawn.is_drawn(values):
            raise InputError(
                "a drawing has no sizes to solve for", "leave out [drawing] to design a rectangle on its tube"
            )
        values = {name: value for name, value in values.items() if name not in drawn.FIELDS}
        if values.get("network") == "corporate" and values.get("feed_kind") != "line" and not feed:
            feed = _usual_line(values)
            values = {
                name: value for name, value in values.items() if name not in _OF_THE_FEED or name in stated
            }
        kind = {"feed_kind": "line"} if feed in ("edge", "inset") else {}
        values = valid({"model": cls.model, **values, **kind}, NEEDED)
        if "radius" in stated and isinstance(values["radius"], Flat) and values["model"] == "fullwave":
            values.setdefault("board_ground", "finite")  # a new design is for the board that will be drawn
        feed, given_count = _feed(values, feed), "count" in values
        if not values["thickness"]:
            raise InputError(f"{assigned('substrate.thickness', 0)}: must be above 0")
        if feed == "probe" and values.get("connector") == "edge":
            through = either("--set board.connector=through", 'connector="through" in the case')
            raise InputError(
                'board.connector is "edge", which a probe does not reach',
                f"use {option('feed', _usual_line(values))}, or {through}",
            )
        if "strip_width" in values:
            values["probe_diameter"] = values.pop("strip_width") / STRIP_PER_DIAMETER
        for name in values:
            if (
                name in SOLVED
                and values[name] != keys.BY_FIELD[name].default
                and not isinstance(values[name], Implied)
            ):
                raise InputError(
                    f"{keys.BY_FIELD[name].name} cannot be set for a design, which chooses it", "leave it out"
                )
        values["patch_shape"] = _shape(values, feed)
        if values["patch_shape"] != "rectangle" or values.get("whole"):
            need_shapes("a whole board" if values.get("whole") else f"the shape {values['patch_shape']}")
        if values.get("target_polarization", "linear") != "linear" or values["patch_shape"] == "disc":
            values.pop("width", None)
        if values.get("network") == "corporate":
            values.setdefault("count", BRANCHES[0])
            needs = network_needs({**values, "feed_kind": "probe" if feed == "probe" else "line"})
            if problems := list(needs):
                raise InputError.listing(problems)
        request = cls(
            **assembled({name: value for name, value in values.items() if name not in SOLVED}),
            feed=feed,
            keeps_line="line_width" in stated,
        )
        if request.flat and request.model != "fullwave":
            raise InputError("only the fullwave model has a flat board", f"use {option('model', 'fullwave')}")
        if request.band and not given_count:
            fewest = ring_waves.fewest_feeds(section_of(request), request.order, request.target_frequency)
            return replace(
                request, count=next((count for count in request.counts() if count >= fewest), BRANCHES[-1])
            )
        return request

    def counts(self) -> Sequence[int]:
        """The numbers of patches that the ring may have."""
        return BRANCHES if self.network == "corporate" else range(1, 1001)

    @property
    def band(self) -> bool:
        return isinstance(self.width, Around)

    @property
    def plain(self) -> bool:
        """Whether it is for a plain rectangle with a probe."""
        return self.feed == "probe" and not (self.band or self.shaped)

    @property
    def width_is_free(self) -> bool:
        """Whether the width is the user's to choose."""
        return not (self.band or self.circular or self.patch_shape == "disc")

    def across_current(self, width: float) -> float:
        """The width of the sheet of current on a patch so wide."""
        return self.period * self.count if self.band else width

    def lossless_layers(self) -> list[str]:
        """The layers, other than air, that are lossless only because nothing says otherwise."""
        return [
            name
            for name, layer in self.stack().items()
            if isinstance(layer.loss_tangent, Implied)
            and not layer.material
            and (layer is self or layer.permittivity > 1)
        ]

    def cavity(self, length: float, width: float) -> Cavity:
        return section_of(self).cavity(length, width)

    @cached_property
    def plain_permittivity(self) -> float:
        """The relative permittivity of the single bare substrate that the layers are most like."""
        side = C0 / (2 * self.target_frequency * math.sqrt(self.permittivity))
        return self.cavity(side, side).permittivity

    @property
    def wavelength(self) -> float:
        """The wavelength in metres at the target frequency, in a medium of `plain_permittivity`."""
        return C0 / (self.target_frequency * math.sqrt(self.plain_permittivity))

    @property
    def period(self) -> float:
        """The room that each patch has round the cylinder."""
        return 2 * math.pi * (self.radius + self.height) / self.count

    def case(self, length: float, width: float, feed_along: float, **line: float | None) -> Case:
        """The case for these sizes in metres, without its network. It has a probe unless `line` is given."""
        values = flattened(replace(self, line_width=None, slot=None, network="none"))
        if line:
            del values["probe_diameter"]
            values |= {"feed_kind": "line", **line}
        values |= {"length": length, "width": width, "feed_along": feed_along}
        values["whole"] = self.whole and not self.plain  # a probe's is solved already, with all its board
        if self.patch_shape == "disc" and width == length:
            del values["width"]
        return Case(**assembled(values))


def obstacle_to_designing(case: Case) -> str | None:
    """Why `design` would refuse this case as it stands, or None if it would take it."""
    if case.drawn:
        return "a drawing has no sizes to solve for"
    values = {name: value for name, value in case.values().items() if name not in afresh(None, None)}
    try:
        Request.of(values)
    except InputError as error:
        return error.fault
    return None
