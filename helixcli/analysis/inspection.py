"""What was read from a board file or a drawing, in its own coordinates, and a case to start from."""

import math
from typing import Any, NamedTuple

import numpy as np
import shapely

from helixcli.case import Case
from helixcli.drawing.patch import Point
from helixcli.importers import line_ends
from helixcli.importers.artwork import Artwork
from helixcli.importers.line_ends import LineEnd
from helixcli.layout import own_copper, own_ports
from helixcli.layout.board_shape import OVERHANG
from helixcli.physics.constants import C0
from helixcli.units import show_frequency

USUAL_LAMINATE = {"thickness": 1.6e-3, "permittivity": 4.4, "loss_tangent": 0.02}  # FR-4


class Inspection(NamedTuple):
    art: Artwork  # with the pins and the probes that a solve would use
    ends: list[LineEnd]  # the case's own, and then the other candidates
    likely: int  # how many of the first ends are the case's own, or else lie at the board's edge

    def document(self, name: str) -> dict[str, Any]:
        art = self.art
        return {
            "file": name,
            "bounds_m": list(art.copper.bounds),
            "copper_area_m2": art.copper.area,
            "pieces": len(shapely.get_parts(art.copper)),
            "pins_m": [list(pin.centre) for pin in art.pins],
            "probes_m": [list(probe.centre) for probe in art.probes],
            "line_ends_m": [list(end.middle) for end in self.ends],
            "outline_m": None
            if art.outline is None
            else [list(xy) for xy in art.outline.exterior.coords[:-1]],
            "layers": list(art.layers),
            "warnings": list(art.notes),
        }


def of(case: Case) -> Inspection:
    """A drawn case's copper as a solve would take it, but with or without a port."""
    art, own, _ = own_copper.prepared(case)
    art = art._replace(
        pins=tuple(own_ports.pins(case, art, "pins")), probes=tuple(own_ports.pins(case, art, "probes"))
    )
    candidates, at_the_edge = line_ends.candidates(art)
    others = [end for end in candidates if all(math.dist(end.middle, one.middle) > 1e-5 for one in own)]
    return Inspection(art, own + others, len(own) or at_the_edge)


def _half_wave(found: Inspection, permittivity: float) -> float:
    """The frequency at which the copper's largest solid area is half a wavelength along its shorter side."""
    copper = found.art.copper
    radius = 0.6 * max(shapely.maximum_inscribed_circle(part).length for part in shapely.get_parts(copper))
    slotless = copper.buffer(radius / 4, join_style="mitre").buffer(-radius / 4, join_style="mitre")
    solid = slotless.buffer(-radius, join_style="mitre").buffer(radius, join_style="mitre")
    patch = max(shapely.get_parts(solid if solid.area else copper), key=lambda part: part.area)
    corners = shapely.get_coordinates(shapely.oriented_envelope(patch))
    sides = np.hypot(*np.diff(corners[:3], axis=0).T)
    side = (
        sides.min() if sides.max() < 4 * sides.min() or sides.min() > 0.01 else sides.max()
    )  # a strip is long
    return float(f"{C0 / (2 * side * math.sqrt(permittivity)):.3g}")


def starting_values(found: Inspection, case: Case, given: set[str]) -> tuple[dict[str, Any], list[str]]:
    """The values that make a bare board file a case that runs, and a remark on each one that is a guess.

    `given` are the fields that the user has set, which are left alone.
    """
    values: dict[str, Any] = {}
    stated = found.art.laminate._asdict() if found.art.laminate else {}
    if "material" in given:
        given = given | {"permittivity", "loss_tangent"}
    wanted = [name for name in USUAL_LAMINATE if name not in given]
    values |= {name: float(f"{stated.get(name) or USUAL_LAMINATE[name]:.5g}") for name in wanted}
    remarks = []
    if guessed := [f"substrate.{name}" for name in wanted if not stated.get(name)]:
        remarks.append(
            f"the file does not give {', '.join(guessed)}, so those of 1.6 mm FR-4 stand in; give your own"
        )
    if "target_frequency" not in given:
        values["target_frequency"] = _half_wave(found, values.get("permittivity", case.permittivity))
        remarks.append(
            f"target.frequency, {show_frequency(values['target_frequency'])}, is only a guess from the "
            "copper's size; give your own"
        )
    outline = found.art.outline
    if (
        case.flat
        and "board_ground" not in given
        and outline
        and outline.buffer(OVERHANG).covers(found.art.copper)
    ):
        values["board_ground"] = "finite"
    if not (found.art.probes or found.art.lines or case.lines or case.gaps):
        holes = own_ports.drill_holes(found.art.copper)
        if len(holes) == 1 and not found.likely:
            values["probes"] = (_rounded(holes[0].centroid.coords[0]),)
            remarks.append(
                "drawing.probes has the one small round hole in the copper; check that it is the port"
            )
        elif ends := found.ends[: found.likely or 1]:
            values["lines"] = tuple(_rounded(end.middle) for end in ends[: own_copper.MOST_PORTS])
            remarks.append(
                "drawing.lines has the ends at the board's edge; check that they are the ports"
                if found.likely
                else "no line ends at the board's edge, so drawing.lines has the first candidate; check it"
            )
        else:
            remarks.append("no port was found; give drawing.probes, drawing.lines or drawing.gaps")
    return values, remarks


def _rounded(point: Point) -> Point:
    return round(point[0], 6), round(point[1], 6)
