"""From a file's name to a case."""

import copy
import os
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from helixcli.case import REQUIRED, Case
from helixcli.case.checks import absent
from helixcli.case.key import Key
from helixcli.case.keys import BY_FIELD
from helixcli.case.parts import NETWORK_FIELDS
from helixcli.errors import InputError
from helixcli.read import deck
from helixcli.read.decoding import LARGEST, contents, decode
from helixcli.read.draft import Draft

_TOML = re.compile(
    r"""^[ \t]*(?:\[+[ \t]*["']?)?(?:cylinder|substrate|patch|target|cover|spacer|drawing)"""
    r"""["']?[ \t]*(?:\]|\.\w+[ \t]*=|=[ \t]*\{)""",
    re.MULTILINE,
)


class Needs(NamedTuple):
    """The fields that a command cannot do without, in a TOML case and in a deck.

    A deck has no defaults: it must hold the lines that the original program read.
    """

    toml: tuple[str, ...]
    deck: tuple[str, ...]
    unread: tuple[str, ...] = ()  # the lines that it skipped, which may hold a placeholder


_BARE = tuple(field for field in REQUIRED if field != "thickness")
_OF_THE_TREE = "model", "network", "count", "order"  # these say which network is meant, and do not detune one
_CUTS = "cut_phi", "cut_theta"
_FEED = "feed_across", "feed_along", "strip_width", "quality_factor", "mode"
GEOMETRY = Needs(REQUIRED, REQUIRED)
ANYTHING = Needs(_BARE, _BARE)
IMPEDANCE = Needs((*REQUIRED, "feed_along"), REQUIRED + _FEED, _CUTS)
BARE_CUTS = Needs(_BARE, _BARE + _CUTS, ("thickness", *_FEED))
COATED_CUTS = Needs(REQUIRED, REQUIRED + _CUTS, _FEED)


class Override(NamedTuple):
    key: Key
    raw: object
    place: str


def _draft(data: bytes, unread: tuple[str, ...], toml: bool, folder: str) -> tuple[Draft, bool]:
    """What some bytes hold, and whether they are TOML. A file that they name is sought from `folder`."""
    text = decode(data)
    toml = bool(_TOML.search(text)) or (toml and not re.search(r"(?mi)^[ \t]*ER[ \t]*=", text))
    if not toml:
        return deck.read(text, unread), False
    from helixcli.read import toml_case

    draft = toml_case.read(text)
    if isinstance(name := draft.values.get("drawing_file"), str) and name:
        draft.values["drawing_file"] = os.path.join(folder, name)
        draft.files.append(draft.values["drawing_file"])
    return draft, True


def _size_network(draft: Draft) -> None:
    """Give a network its lines from the values so far, so that later ones detune it."""
    if draft.values.get("network") == "corporate":
        try:
            case = copy.deepcopy(draft).case(REQUIRED)
        except InputError:  # an override may yet mend it
            return
        if case.network == "none" or case.run_widths is not None:
            return
        from helixcli.layout import network_sizing  # it loads scipy

        if (sized := network_sizing.as_etched(case)).run_widths:
            for field in (field for field in NETWORK_FIELDS if getattr(sized, field) is not None):
                draft.put(field, getattr(sized, field), f"{BY_FIELD[field].name}, as sized for this file")


def parse(
    data: bytes,
    needs: Needs = GEOMETRY,
    overrides: Iterable[Override] = (),
    toml: bool = False,
    folder: str = "",
) -> tuple[Case, list[str]]:
    """The case in some bytes, and its warnings. A file that it names is sought from `folder`."""
    (draft, toml), overrides = _draft(data, needs.unread, toml, folder), list(overrides)
    for override in (override for override in overrides if override.key.field in _OF_THE_TREE):
        draft.override(*override)
    _size_network(draft)
    for override in (override for override in overrides if override.key.field not in _OF_THE_TREE):
        draft.override(*override)
    spare = {"strip_width"} if "probe_diameter" in draft.values else set()
    if draft.values.get("model") != "thesis":
        spare.add("quality_factor")
    needed = [field for field in (needs.toml if toml else needs.deck) if field not in spare]
    return draft.case(needed), draft.warnings


def _bytes(path: str) -> bytes:
    return contents(path, LARGEST, "a deck or a TOML case")


def partial(path: str | None, overrides: Iterable[Override], dropped: Iterable[str]) -> Draft:
    """A file that need not be a whole case, without some of its fields, and then with its overrides."""
    draft = (
        _draft(_bytes(path), (), path.lower().endswith(".toml"), os.path.dirname(path))[0]
        if path
        else Draft()
    )
    for field in dropped:
        draft.drop(field)
    for override in overrides:
        draft.override(*override)
    return draft


def load(path: str, needs: Needs = GEOMETRY, overrides: Iterable[Override] = ()) -> tuple[Case, list[str]]:
    """The case in a file, or in standard input for `-`. Messages do not name the file."""
    return parse(_bytes(path), needs, overrides, path.lower().endswith(".toml"), os.path.dirname(path))


def case_or_requirement(path: str, overrides: Sequence[Override]) -> tuple[Case | dict[str, Any], list[str]]:
    """The case in a file; or, if that leaves the patch to be designed, the values that it does give."""
    data, toml, folder = _bytes(path), path.lower().endswith(".toml"), os.path.dirname(path)
    draft = _draft(data, (), toml, folder)[0]
    for override in overrides:
        draft.override(*override)
    if not absent(draft.values, REQUIRED):
        return parse(data, GEOMETRY, overrides, toml, folder)
    if "model" not in draft.values:
        draft.put("model", "fullwave", "the default model of a design")
    return draft.checked(), draft.warnings
