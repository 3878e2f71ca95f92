"""Writes a deck that the original programs' fixed columns read correctly."""

from collections.abc import Iterator
from typing import Any

from helixcli.case import Case, keys, scope
from helixcli.case.cards import CARDS, Card
from helixcli.errors import InputError, Problem
from helixcli.models.base import HeldModel, Task
from helixcli.models.choice import model_for
from helixcli.spelling import option, setting


def _spellings(value: float, card: Card) -> list[str]:
    """Every rounding of a value that fits the card's columns, the usual format first."""
    if card.decimals is None:
        texts = [f"{value:.0f}"]
    else:
        texts = [f"{value:#.{places}f}" for places in (card.decimals, *range(card.width - 1, -1, -1))]
        texts += [text[1:] for text in texts if text.startswith("0.") and len(text) > 2]
        texts += [f"{value:#.{places}E}".replace("E-0", "E-").replace("E+0", "E") for places in range(4)]
    return [text for text in texts if len(text) <= card.width]


def _field(value: float | tuple[int, int], card: Card) -> tuple[str | None, bool]:
    """The nearest text that fits, if any does, and whether it is exact."""
    if isinstance(value, tuple):
        return (f"{value[0]}{value[1]}", True) if max(value) < 10 else (None, False)
    text = min(_spellings(value, card), key=lambda text: abs(float(text) - value), default=None)
    return text, text is not None and float(text) == value


def _losses(case: Case, has_feed: bool) -> Iterator[str]:
    if case.model != "thesis":
        yield f"a deck means the thesis model; give {option('model', case.model)} to run it as this case ran"
    if case.loss_tangent or case.conductivity != Case.conductivity:
        yield "a deck has no loss tangent or conductivity; they count only through QT"
    if case.target_frequency or case.target_impedance or case.target_polarization:
        yield "a deck has no [target], so that is left out"
    if (
        case.board_ground
        or case.board_outline
        or case.extent
        or case.connector
        or case.screws
        or case.margin is not None
    ):
        yield "a deck has no [board], so that is left out"
    if not has_feed:
        yield "with no feed.along the deck stops after H, so it serves only DIARAD and DIARADS"


def write(case: Case, computed_q: float | None) -> tuple[str, list[str]]:
    """The deck and its warnings.

    A given value that does not fit is refused. One that the case only implies is rounded, with a
    warning.
    """
    if lost := list(scope.beyond("cavity", case.values()).values()):
        raise InputError(f"a deck cannot hold {keys.BY_FIELD[lost[0]].name}", "keep this case in TOML")
    if case.count != 1:
        remedy = setting("array.count", "count", "1")
        raise InputError(f"array.count = {case.count}: a deck holds one patch", f"use {remedy}")
    has_feed = case.feed_along is not None
    if not has_feed and case.mode != Case.mode:
        remedy = setting("feed.along", "feed_along", "VALUE")
        raise InputError(f"a deck holds mode {case.mode} only after its feed lines", f"use {remedy}")
    implied: dict[str, Any] = {**case.resolved(), "quality_factor": computed_q}
    lines, problems, warnings = [], [], list(_losses(case, has_feed))
    for card in CARDS if has_feed else CARDS[:8]:
        name, given = keys.BY_FIELD[card.field].name, getattr(case, card.field)
        value = implied[card.field] if given is None else given
        text, exact = _field(value, card)
        if text is None or (not exact and given is not None):
            remedy = "keep this case in TOML"
            if text:
                remedy = f"the nearest that does is {setting(name, card.field, text)}"
            problems.append(
                Problem(f"{name} = {value} does not fit {card.label}'s columns ({card.descriptor})", remedy)
            )
            continue
        if given is None and not exact:
            warnings.append(f"{name} is not given; it comes to {value:.6g}, rounded to {card.label}={text}")
        entry = f"{card.label:<{card.skip - 1}}={text:>{card.width}} {card.unit}"
        lines.append(f"{entry:<16}, {card.comment}\n")
    if problems:
        raise InputError.listing(problems)
    return "".join(lines) + "END\n", warnings


def convert(case: Case, held: HeldModel | None = None) -> tuple[str, list[str]]:
    """The deck and its warnings, with Q computed by the case's model if the deck needs one."""
    if case.drawn:
        raise InputError("a deck holds only a rectangle", "save a drawing under a name that ends in .toml")
    needs_q = (
        case.quality_factor is None
        and case.feed_along is not None
        and case.count == 1
        and not (case.shaped or case.whole)
    )
    if not needs_q:
        return write(case, None)
    return write(case, (held() if held else model_for(case, Task.IMPEDANCE)).quality_factor)
