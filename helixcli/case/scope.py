"""What each model can honour. A key that is set, and that its model does not list here, is refused."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from helixcli.case import drawn
from helixcli.case.key import Around, Flat, Implied
from helixcli.case.keys import BY_FIELD
from helixcli.case.parts import NETWORK_FIELDS, OUTLINE_FIELDS
from helixcli.errors import Problem
from helixcli.spelling import either, option


class Scope(NamedTuple):
    """The keys that one model honours, and what it says of the others."""

    honours: frozenset[str]  # fields; band, and spacer or cover for all of theirs
    passes_over: Mapping[str, str] = {}  # fields that only earn this warning, a template for `_worded`
    reasons: Mapping[str, Problem] = {}  # templates for the fields whose refusal has its own words


_PATCH = frozenset(
    {"model", "radius", "material", "permittivity", "thickness", "loss_tangent"}
    | {"length", "width", "helix_angle", "mode", "conductivity"}
    | {"feed_along", "feed_across", "strip_width", "probe_diameter", "cut_phi", "cut_theta"}
    | {"target_impedance", "target_polarization", "extent", "margin", "connector", "screws"}
    | {"board_ground", "board_outline"}
)
_OF_A_LINE = "line_width", "slot", "transformer"  # refusing feed.kind says all that there is to say of these
SCOPES = {
    "thesis": Scope(
        _PATCH | {"quality_factor"},
        {
            "target_frequency": "the thesis's tables keep their own frequencies; "
            "{cavity} uses target.frequency"
        },
        {"count": Problem("the thesis model has one patch only", "use {cavity} or fullwave for a ring")},
    ),
    "cavity": Scope(_PATCH | {"quality_factor", "target_frequency", "count", "order"}),
    "fullwave": Scope(
        _PATCH
        | {"target_frequency", "count", "order", "rear", "front", "nose", "ends"}
        | {
            "band",
            "flat board",
            "finite board",
            "drawing",
            "feed_kind",
            "line_width",
            "slot",
            "transformer",
            "network",
        }
        | {"whole", *OUTLINE_FIELDS}
        | {"spacer", "cover", "in_plane_permittivity", "foil", "cylinder_conductivity"},
        {"quality_factor": "the fullwave model solves for Q, so the given {value:g} is not used"},
    ),
}


def beyond(model: str, values: Mapping[str, Any]) -> dict[str, str]:
    """The features that are set but that the model does not honour, each with its first field."""
    found: dict[str, str] = {}
    honours = SCOPES[model].honours
    for name, value in values.items():
        if name in honours and not isinstance(value, Around | Flat) and value != "finite":
            continue
        feature = "band" if isinstance(value, Around) else name.partition(".")[0]
        feature = "flat board" if isinstance(value, Flat) else feature
        feature = "finite board" if name == "board_ground" else feature
        feature = "network" if name in NETWORK_FIELDS else feature
        feature = "drawing" if name in drawn.FIELDS else feature
        if feature not in honours and value != BY_FIELD[name].default and not isinstance(value, Implied):
            found.setdefault(feature, name)
    return found


def refusals(values: Mapping[str, Any]) -> Iterator[tuple[str, Problem]]:
    """A (field, complaint) for each thing that the case's model cannot take."""
    model = values.get("model", BY_FIELD["model"].default)
    scope = SCOPES[model]
    for feature, name in beyond(model, values).items():
        if feature == "drawing" and not drawn.is_drawn(values):
            continue  # which has its own complaint
        if feature == "flat board" and "length" not in values:
            continue  # a line's formulas are those of a flat one, and a design is checked as its request
        if feature not in scope.passes_over and not (
            feature in _OF_A_LINE and values.get("feed_kind") == "line"
        ):
            able = next((other for other in reversed(SCOPES) if feature in SCOPES[other].honours), None)
            what = "this key" if feature == name else f"a {feature}"
            if able is None:
                yield name, Problem("no model honours this key", "leave it out")
            elif name in scope.reasons:
                yield name, Problem(*(_worded(part, values[name]) for part in scope.reasons[name]))
            else:
                remedy = either(f'--model {able}, or model = "{able}" in the case', f'model="{able}"')
                yield name, Problem(f"the {model} model cannot honour {what}", f"use {remedy}")


def _worded(template: str, value: object) -> str:
    return template.format(value=value, cavity=option("model", "cavity"))


def warnings(model: str, values: Mapping[str, Any]) -> Iterator[str]:
    """One line for each value that a model passes over."""
    for name, text in SCOPES[model].passes_over.items():
        if values.get(name) is not None:
            yield _worded(text, values[name])
