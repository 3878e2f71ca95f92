"""A case as flat values by field, which is how files, options and sweeps change it."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from functools import cache
from typing import Any

from helixcli.case.key import Around, Implied
from helixcli.case.keys import BY_FIELD, LEAVES, unknown
from helixcli.case.parts import MOST_LAYERS, STACKS, Layer
from helixcli.errors import InputError, Problem
from helixcli.physics.constants import C0

TOO_MANY = Problem(f"a case may have {MOST_LAYERS} layers besides its substrate", "join some that are alike")


def _layer_values(table: str, layers: object) -> Iterator[tuple[str, object]]:
    if isinstance(layers, tuple) and not layers:
        return
    wrong = InputError(f"{STACKS[table]} must be a list of helixcli.Layer, or of dicts with the same keys")
    if not isinstance(layers, list | tuple):
        raise wrong
    if len(layers) > MOST_LAYERS:
        raise InputError(*TOO_MANY.at(STACKS[table]))
    for number, layer in enumerate(layers, 1):
        if not isinstance(layer, Layer | Mapping):
            raise wrong
        for leaf, value in (
            {"thickness": None} | dict(vars(layer) if isinstance(layer, Layer) else layer)
        ).items():
            if leaf not in LEAVES:
                raise InputError(*unknown(f"{table}.{leaf}")[0].at(f"{table}.{number}.{leaf}"))
            yield f"{table}.{number}.{leaf}", value


@cache
def _optional(kind: Any) -> frozenset[str]:
    return frozenset(field.name for field in fields(kind) if field.default is None)


def flattened(parts: object) -> dict[str, Any]:
    """The values of a case or a request. An optional field that holds None is left out."""
    values = {name: value for name, value in vars(parts).items() if name in BY_FIELD}
    for table, field in STACKS.items():
        values.update(_layer_values(table, getattr(parts, field)))
    kind: Any = type(parts)
    optional = _optional(kind)
    return {
        name: value
        for name, value in values.items()
        if value is not None or name.rpartition(".")[2] not in optional
    }


def _layered(values: Iterable[str]) -> bool:
    return "." in "".join(values)


def layer_names(values: Iterable[str], table: str) -> list[str]:
    """The names in a stack, such as cover.1 and cover.2, up to the last layer that has any value."""
    if not _layered(values):
        return []
    numbers = [int(name.split(".")[1]) for name in values if "." in name and name.startswith(table)]
    return [f"{table}.{number}" for number in range(1, max(numbers, default=0) + 1)]


def assembled(values: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of a case or a request from flat values, with spacers and covers gathered into layers."""
    if not _layered(values):
        return {**values, **dict.fromkeys(STACKS.values(), ())}
    parts = {name: value for name, value in values.items() if "." not in name}
    for table, field in STACKS.items():
        layers: list[dict[str, Any]] = [
            {"thickness": None}
            | {leaf: values[f"{layer}.{leaf}"] for leaf in LEAVES if f"{layer}.{leaf}" in values}
            for layer in layer_names(values, table)
        ]
        parts[field] = tuple(Layer(**layer) for layer in layers)
    return parts


def prefixes(values: Iterable[str]) -> list[str]:
    """The prefix of each layer's fields, such as "cover.1.". The substrate's is empty, and comes first."""
    return ["", *(f"{layer}." for table in STACKS for layer in layer_names(values, table))]


def without_orphans(values: Mapping[str, Any]) -> dict[str, Any]:
    """The values, with any implied by a material that their layer no longer names now counted as given."""
    owned = dict(values)
    for prefix in prefixes(values):
        for name in (f"{prefix}permittivity", f"{prefix}loss_tangent"):
            value = values.get(name)
            if isinstance(value, Implied) and value > 0 and not values.get(f"{prefix}material"):
                owned[name] = float(value)
    return owned


def _frequency(values: Mapping[str, Any]) -> float | None:
    """The target frequency, or else about that at which the patch is half a wave long in its substrate."""
    from helixcli.case import materials

    if "target_frequency" in values or not values.get("length"):
        return values.get("target_frequency")
    named = materials.named(values["material"]).permittivity if values.get("material") else 1.0
    half_waves = 0.5 if values.get("patch_shape") == "shorted" else 1.0
    return float(half_waves * C0 / (2 * values["length"] * math.sqrt(values.get("permittivity", named))))


def filled(values: Mapping[str, Any]) -> dict[str, Any]:
    """Checked values, with what each layer's material, a line, a disc or a band implies."""
    implied = {}
    for prefix in prefixes(values):
        implied[f"{prefix}loss_tangent"] = Implied(0)
        if name := values.get(f"{prefix}material"):
            from helixcli.case import materials

            material = materials.named(name)
            implied[f"{prefix}permittivity"] = Implied(material.permittivity)
            implied[f"{prefix}loss_tangent"] = Implied(material.loss_tangent_at(_frequency(values)))
    if values.get("feed_kind") == "line":
        implied["feed_along"] = Implied(0)
    if values.get("patch_shape") == "disc" and "length" in values:
        implied["width"] = Implied(values["length"])
    if isinstance(values.get("width"), Around):
        implied["helix_angle"] = Implied(90)
        if "radius" in values:
            girth = 2 * math.pi * (values["radius"] + height(values))
            values = {**values, "width": Around(girth / values.get("count", 1))}
    return {**implied, **values}


def height(values: Mapping[str, Any]) -> float:
    """The patch's height over the metal, in metres: the spacers and the substrate together."""
    spacers = (values.get(f"{layer}.thickness", 0.0) for layer in layer_names(values, "spacer"))
    return math.fsum([*spacers, values.get("thickness", 0.0)])


def overridden(values: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The values with changes applied, less any that a changed key replaces."""
    replaced = {other for name in changes for other in BY_FIELD[name].replaces}
    return {name: value for name, value in values.items() if name not in replaced} | dict(changes)
