"""All the parts' keys, by name and by field, and what to say of a name that is none of them."""

from collections.abc import Iterable, Mapping
from typing import Any

from helixcli import units
from helixcli.case.key import Key, declared
from helixcli.case.parts import MOST_LAYERS, PARTS, STACKS, Dielectric
from helixcli.errors import InputError, Problem


def _layer_key(key: Key, layer: str) -> Key:
    """A layer's field is its full name, such as cover.2.thickness."""
    name = f"{layer}.{key.field}"
    return key._replace(name=name, field=name, replaces=tuple(f"{layer}.{other}" for other in key.replaces))


_OWN = [key for part in PARTS for key in declared(part)]
LEAVES = {key.field: key for key in declared(Dielectric)}
_LAYERS = [
    _layer_key(key, f"{table}.{number}")
    for table in STACKS
    for number in range(1, MOST_LAYERS + 1)
    for key in LEAVES.values()
]
KEYS = (*_OWN, *_LAYERS)
BY_FIELD = {key.field: key for key in KEYS}
_FIRST = [key._replace(name=key.name.replace(".1.", ".")) for key in _LAYERS if ".1." in key.name]
BY_NAME = {key.name: key for key in (*KEYS, *_FIRST)}
TABLES = [*dict.fromkeys(key.name.partition(".")[0] for key in _OWN if "." in key.name)]
TABLES[TABLES.index("substrate") : TABLES.index("substrate") + 1] = "spacer", "substrate", "cover"
# Any part could have these, so finding one in another table says nothing of what was meant.
_GENERIC = (
    "length",
    "width",
    "thickness",
    "diameter",
    "radius",
    "permittivity",
    "loss_tangent",
    "conductivity",
)
_HINTS = {
    "cylinder.diameter": "give cylinder.radius, which is half the diameter",
    "cylinder.length": "give cylinder.rear and cylinder.front, measured from the patch's centre",
    "patch.thickness": "the copper's thickness is patch.foil",
    "feed.radius": "give feed.diameter, which is twice the radius",
}


def _closest(word: str, known: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    return next(iter(get_close_matches(word.lower(), list(known), 1, 0.75)), None)


def unknown(name: str) -> tuple[Problem, Key | None]:
    """The complaint about an unknown dotted name, and the key that it most likely means."""
    if name.lower() in _HINTS:
        return Problem("unknown key", _HINTS[name.lower()]), None
    typed, _, leaf = name.rpartition(".")
    stack, _, number = typed.partition(".")
    if stack in STACKS and number and leaf in LEAVES:
        return Problem(f"layers are counted from 1 to {MOST_LAYERS}"), None
    table = stack if stack in STACKS else _closest(typed, TABLES)
    own = {key.name.rpartition(".")[2]: key for key in (*_OWN, *_FIRST) if key.name.startswith(f"{table}.")}
    anywhere = {key.name.rpartition(".")[2]: key for key in _OWN if key.field != "network_count"}
    if match := _closest(leaf, own):
        return Problem("unknown key", f"did you mean {own[match].name}?"), own[match]
    if (match := _closest(leaf, anywhere)) and not (typed and match in _GENERIC):
        return Problem("unknown key", f"did you mean {anywhere[match].name}?"), anywhere[match]
    if table:
        return Problem("unknown key", f"[{table}] takes {', '.join(own)}"), None
    what = f"there is no [{units.printable(typed[:40])}] table" if typed else "unknown key"
    return Problem(what, f"the tables are {', '.join(TABLES)}"), None


def named(name: str) -> Key:
    """The key with this dotted name. An unknown name is refused, with a suggestion."""
    if name not in BY_NAME:
        raise InputError(*unknown(name)[0])
    return BY_NAME[name]


def nested(values: Mapping[str, Any]) -> dict[str, Any]:
    """Values by field, arranged in the tables of a case file."""
    tables: dict[str, Any] = {}
    for key in (key for key in KEYS if key.field in values):
        *path, name = key.name.split(".")
        table = tables
        if len(path) == 2:
            layers = tables.setdefault(path[0], [])
            layers += [{} for _ in range(int(path[1]) - len(layers))]
            table = layers[int(path[1]) - 1]
        elif path:
            table = tables.setdefault(path[0], {})
        table[name] = values[key.field]
    return dict(sorted(tables.items(), key=lambda item: TABLES.index(item[0]) if item[0] in TABLES else -1))
