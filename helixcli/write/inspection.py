"""The screen report of `helixcli inspect`."""

from collections.abc import Iterator

import shapely

from helixcli.analysis.inspection import Inspection
from helixcli.drawing.phrases import counted, place
from helixcli.importers.doubts import listed
from helixcli.units import printable, show_length

MOST_ROWS = 40  # of candidate ports; the JSON has them all


def _extent(bounds: tuple[float, float, float, float]) -> str:
    left, bottom, right, top = bounds
    size = f"{1e3 * (right - left):.5g} by {1e3 * (top - bottom):.5g} mm"
    return f"{size}, from {place((left, bottom))} to {place((right, top))}"


def _rows(found: Inspection) -> Iterator[tuple[str, str]]:
    art = found.art
    pieces = counted(len(shapely.get_parts(art.copper)), "piece")
    yield "Copper", f"{1e6 * art.copper.area:.6g} square mm in {pieces}"
    yield "Extent", _extent(art.copper.bounds)
    yield "Outline", "none in the file" if art.outline is None else _extent(art.outline.bounds)
    yield "Ground", "none in the file" if art.ground is None else _extent(art.ground.bounds)
    if art.laminate:
        permittivity = f", permittivity {art.laminate.permittivity:.4g}" if art.laminate.permittivity else ""
        yield "Laminate", show_length(art.laminate.thickness) + permittivity
    if art.layers:
        yield "Layers", listed(art.layers)
    yield "Shorting pins", str(len(art.pins))
    for number, probe in enumerate(art.probes[:MOST_ROWS], 1):
        yield f"Probe {number}", f"{place(probe.centre)}, {show_length(probe.diameter, 3)} across"
    for number, end in enumerate(found.ends[:MOST_ROWS], 1):
        likely = ", a likely port" if number <= found.likely else ""
        yield f"Line end {number}", f"{place(end.middle)}, {show_length(end.width, 3)} wide{likely}"
    if len(found.ends) > MOST_ROWS:
        yield "", f"and {len(found.ends) - MOST_ROWS} more ends, which --format json lists"


def report(name: str, found: Inspection) -> str:
    return printable(name) + "\n" + "".join(f"  {label:<15}{text}\n" for label, text in _rows(found))
