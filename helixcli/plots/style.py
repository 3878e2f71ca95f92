"""What all figures share: their look, their legends, and saving."""

import io
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from helixcli.analysis.result import Result
from helixcli.case.drawn import REPLACED, PointsKey
from helixcli.case.key import Key
from helixcli.case.keys import BY_FIELD, KEYS
from helixcli.units import printable

# Okabe and Ito's colours, which stay distinct with colour blindness.
COLOURS = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"
DASHES = "-", "--", "-.", ":"
LEGEND_ENTRIES = 14
_SETTINGS: dict[Any, Any] = {
    "font.size": 10,
    "axes.titlesize": 10,
    "figure.titlesize": 10.5,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "0.85",
    "lines.linewidth": 1.6,
    "legend.frameon": False,
    "text.parse_math": False,  # a $ in a file's name is a $
    "text.usetex": False,
    "svg.hashsalt": "helixcli",
    "agg.path.chunksize": 10_000,
}
_SYMBOLS = {
    "length": "L",
    "width": "W",
    "helix_angle": "α",
    "radius": "a",
    "thickness": "h",
    "permittivity": "εr",
}
_WORDS = {"helix_angle": "helix angle", "cut_phi": "φ", "cut_theta": "θ", "quality_factor": "Q"}

Named = Sequence[tuple[str, Result]]


def render(draw: Callable[[], Figure], kind: str) -> bytes:
    """A figure as png, svg or pdf."""
    undated: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        stream = io.BytesIO()
        draw().savefig(stream, format=kind, dpi=150, metadata=undated.get(kind))
    return stream.getvalue()


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def pen(index: int) -> dict[str, Any]:
    """The line style of curve `index`. Colour and dashes both change, to stay distinct in black and white."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def short(name: str) -> str:
    text = printable(name)
    return text if len(text) <= 48 else "..." + text[-45:]


def _shown(key: Key, value: object) -> str:
    return "default" if value is None else key.show(value).replace(" deg", "°")


def labels(results: Named, ignored: tuple[str, ...] = ()) -> list[str]:
    """What differs between the cases, or their names if that is nothing or too much."""
    values = [
        dict.fromkeys(BY_FIELD)
        | result.case.values()
        | {"model": result.model, "feed_across": result.case.across}
        for _, result in results
    ]
    differing = [key for key in KEYS if key.field not in ignored and len({v[key.field] for v in values}) > 1]
    if any(key.field == "width" for key in differing) and all(r.case.feed_across is None for _, r in results):
        differing = [key for key in differing if key.field != "feed_across"]
    texts = [
        ", ".join(
            f"{_WORDS.get(key.field, key.field.replace('_', ' '))} " + _shown(key, v[key.field])
            for key in differing
        )
        for v in values
    ]
    drawings = any(isinstance(key, PointsKey) for key in differing)  # which no short text tells apart
    if 0 < len(differing) <= 4 and not drawings and len(set(texts)) == len(texts):
        return texts
    return [short(name) for name, _ in results]


def title(figure: Figure, what: str, results: Named, ignored: tuple[str, ...] = ()) -> None:
    """What is drawn and by which model, over the dimensions that all the cases share."""
    names = dict.fromkeys(result.model for _, result in results)
    shared = []
    for field, symbol in _SYMBOLS.items():
        values = {getattr(result.case, field) for _, result in results}
        absent = field in REPLACED and any(result.case.drawn for _, result in results)
        if len(values) == 1 and field not in ignored and not absent:
            shared.append(f"{symbol} = {_shown(BY_FIELD[field], values.pop())}")
    counts = {result.case.count for _, result in results}
    if len(counts) == 1 and counts != {1}:
        shared.append(f"ring of {counts.pop()}")
        orders = {result.case.order for _, result in results}
        shared += [f"order {order}" for order in orders if order and len(orders) == 1]
    figure.suptitle(f"{what} ({', '.join(names)} model{'s' * (len(names) > 1)})\n{', '.join(shared)}")


def legend(figure: Figure, texts: Sequence[str]) -> None:
    """Add a legend below the axes, in which entry i has `pen(i)`. A single curve gets none."""
    if len(texts) == 1:
        return
    shown = texts[:LEGEND_ENTRIES]
    columns = max(1, min(len(shown), int(figure.get_figwidth() * 12 / (max(map(len, shown)) + 8))))
    handles = [Line2D([], [], **pen(index)) for index in range(len(shown))]
    more = f"first {len(shown)} of {len(texts)}" if len(texts) > len(shown) else None
    # matplotlib hides a label that starts with an underscore.
    figure.legend(
        handles, [" " + text for text in shown], loc="outside lower center", ncols=columns, title=more
    )
