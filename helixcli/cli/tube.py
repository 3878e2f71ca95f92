"""The tube's values for `design` and `line`, which come from options, from a case, or from both."""

import contextlib
from collections.abc import Collection, Mapping
from typing import Any

from helixcli.case import keys
from helixcli.case.key import Key
from helixcli.cli import destinations, options
from helixcli.designs.request import OPTIONS
from helixcli.errors import Problem, located
from helixcli.read import load
from helixcli.units import printable, quoted
from helixcli.write.guard import Guard

LINE_FIELDS = frozenset({"line_width", "slot", "transformer"})


def _missing(key: Key) -> Problem:
    if key.field not in OPTIONS:
        return Problem(f"{key.name} is missing", f"add it to the case, or use --set {key.name}=VALUE")
    option = f"--{OPTIONS[key.field]}" + (" or --material" if key.field == "permittivity" else "")
    return Problem(f"{option} is missing", f"give it, or a CASE with {key.name}")


def values(
    shared: options.Tube,
    own: Mapping[str, str | float | None],
    needs: Collection[str],
    dropped: Collection[str],
    guard: Guard,
    by_line: bool = False,
) -> tuple[dict[str, Any], list[str]]:
    """Checked values by field, and their warnings. `own` holds the command's further options.

    If the antenna is to be fed `by_line`, --set may give that line's keys though no feed.kind says so.
    """
    given = {
        "target_frequency": shared["frequency"],
        "radius": shared["radius"],
        "thickness": shared["thickness"],
        "material": shared["material"],
        "permittivity": shared["permittivity"],
        "loss_tangent": shared["loss_tangent"],
        "conductivity": shared["conductivity"],
        **own,
    }
    overrides = [
        load.Override(keys.BY_FIELD[field], raw, f"--{OPTIONS[field]} {quoted(str(raw))}")
        for field, raw in given.items()
        if raw is not None
    ]
    path, settings = shared["path"], options.overrides(shared["settings"], None)
    if options.is_default("model") and any(setting.key.field == "model" for setting in settings):
        overrides = [override for override in overrides if override.key.field != "model"]
    with located(printable(destinations.case_name(path))) if path else contextlib.nullcontext():
        draft = load.partial(path, [*overrides, *settings], dropped)
        guard.add_inputs(draft.files)
        draft.missing = _missing
        implied = by_line and "feed_kind" not in draft.values and not LINE_FIELDS.isdisjoint(draft.values)
        if implied:
            draft.put("feed_kind", "line", "--feed")
        checked = draft.checked(needs)
    if implied:  # the request chooses the kind of line
        del checked["feed_kind"], checked["feed_along"]
    return checked, draft.warnings
