"""Reports for people to read."""

import shlex
import textwrap
from typing import TYPE_CHECKING, Any

from helixcli.case import Case, keys
from helixcli.units import printable, show_frequency, show_length
from helixcli.write import report_rows
from helixcli.write.report_rows import Rows

if TYPE_CHECKING:
    from helixcli.analysis.catalogue import Catalogue
    from helixcli.analysis.line import LineReport
    from helixcli.analysis.report import Report
    from helixcli.designs.coexistence import DrivenMatch, Standing
    from helixcli.designs.design import Design
    from helixcli.fitting.fit import Fit


def _table(title: str, rows: Rows) -> str:
    lines = (
        textwrap.fill(
            text, 88, initial_indent=f"  {label:<16}", subsequent_indent=" " * 18, break_on_hyphens=False
        )
        for label, text in rows
    )
    return "\n".join([title, *lines]) + "\n"


def analysis(name: str, report: "Report") -> str:
    modes = ", ".join(
        (f"{tuple(m['mode'])} " if m["mode"] else "") + show_frequency(m["frequency_hz"], 5)
        for m in report.nearby_modes
    )
    named = any(other["mode"] for other in report.nearby_modes)
    modes = f"{modes}, by the cavity formula" if named else modes or "none that the port sees"
    rows = (
        report_rows.geometry(report.case)
        + report_rows.resonance(report)
        + report_rows.feed(report)
        + report_rows.beam(report)
        + report_rows.bend(report)
    )
    rows += [("Nearby modes", modes), ("Accuracy", report.accuracy)]
    return _table(f"{printable(name)}: {report.model} model", rows)


def design(result: "Design") -> str:
    case, report = result.case, result.report
    feed = f"{show_length(case.feed()[1])} along, on the centre line, diameter {show_length(case.diameter)}"
    feed = report_rows.feed_words(case) if case.line_width or case.feed_across else feed
    rows = [
        *report_rows.geometry(case),
        ("Feed", feed),
        *report_rows.target(report),
        *report_rows.resonance(report),
        *report_rows.beam(report),
    ]
    if case.feed_kind == "line" and case.network == "none" and not case.whole:  # a network has a warning
        rows.append(
            (
                "Connector",
                "not solved; `--set whole=true` checks the board with it, and `design --whole` allows for it",
            )
        )
    return _table(
        f"Design for {show_frequency(report.frequency_hz)}: {result.model} model",
        [*rows, *report_rows.bend(report), ("Accuracy", report.accuracy)],
    )


def ports(indices: list[int]) -> str:
    return f"port{'s' * (len(indices) > 1)} {', '.join(str(index + 1) for index in indices)}"


def _standing(match: "DrivenMatch") -> str:
    best = f"best at {show_frequency(match.best_hz, 5)}" if match.best_hz else "no dip near it"
    return f"S11 {match.target_s11_db:.1f} dB at the target; {best}"


def combination(standings: list["Standing"]) -> str:
    tables = []
    for one in standings:
        together = _standing(one.together)
        if one.alone.best_hz and one.together.best_hz:
            change = one.together.best_hz / one.alone.best_hz - 1
            together += f", a change of {change:+z.2%}" + ", within the numerical error" * (
                abs(change) < one.error
            )
        isolation = ", ".join(f"{level:.1f} dB to {name}" for name, level in one.isolation_db.items())
        rows = [("Alone", _standing(one.alone)), ("Together", together), ("Isolation", isolation)]
        tables.append(
            _table(f"{one.member.name}: {ports(one.member.ports)}, at {show_frequency(one.frequency)}", rows)
        )
    return "".join(tables)


def line(result: "LineReport") -> str:
    overlap = (
        f"beyond a length of {show_length(result.longest_m or 0)}"
        if result.overlaps
        else "none, at any length"
    )
    rows = [
        ("Width", show_length(result.width_m)),
        ("Impedance", f"{result.impedance_ohm:.2f} ohm"),
        ("Permittivity", f"{result.effective_permittivity:.4f} effective"),
        ("Wavelength", f"{show_length(result.guided_wavelength_m)} guided"),
        ("Loss", f"{result.loss_db_per_m:.3g} dB/m"),
        ("Higher mode", f"cuts on at {show_frequency(result.cutoff_hz, 4)}"),
        (
            "Pitch",
            ("none: the board is flat" if result.course.flat else "none: it runs along the axis")
            if result.pitch_m is None
            else show_length(result.pitch_m),
        ),
        ("Overlap", overlap),
        ("Method", result.formulas),
    ]
    return _table(f"Helical line: {result.model} model", rows)


def spread(model: str, statistics: dict[str, Any]) -> str:
    rows = [("Samples", "{samples}, of which {failed} failed".format(**statistics))]
    column, what = (
        ("best_match", "best match") if "best_match_mean_hz" in statistics else ("resonance", "resonance")
    )
    if statistics[f"{column}_mean_hz"] and "circular_share" not in statistics:  # which has two resonances
        mean, low, high = (
            show_frequency(statistics[f"{column}_{name}_hz"]) for name in ("mean", "min", "max")
        )
        deviation = show_frequency(statistics[f"{column}_std_hz"], 3)
        rows += [
            (what.capitalize(), f"mean {mean}, standard deviation {deviation}"),
            ("Spread", f"{low} to {high}"),
        ]
    if statistics["nominal_frequency_hz"]:
        nominal = show_frequency(statistics["nominal_frequency_hz"])
        rows.append(("Matched", f"{statistics['matched_share']:.1%} have VSWR 2 or better at {nominal}"))
    if statistics.get("axial_ratio_max_db") is not None:
        worst = "the median is {axial_ratio_median_db:.1f} dB and the worst {axial_ratio_max_db:.1f} dB"
        kept = f"{statistics['circular_share']:.1%} keep their hand within an axial ratio of 3 dB"
        rows.append(("Circular", f"{kept}; {worst.format(**statistics)}"))
    if "pattern_share" in statistics:
        rows.append(("Pattern", f"{statistics['pattern_share']:.1%} hold their order round the ring"))
    for place, item in enumerate(statistics["ranking"] if len(statistics["ranking"]) > 1 else []):
        amount = keys.BY_NAME[item["key"]].show(item["tolerance"])
        effect = f"moves the {what} by {show_frequency(abs(item[f'{column}_shift_hz']), 3)}"
        if item.get("axial_ratio_db") is not None:
            effect = f"takes the axial ratio to {item['axial_ratio_db']:.1f} dB"
        rows.append(("" if place else "Matters most", f"{item['key']}: {amount} {effect}"))
    return _table(f"Tolerance study: {model} model", rows)


def materials(table: "Catalogue") -> str:
    """The table alone fits a screen, so only materials that are asked for by name have their sources."""
    lines = [f"{'Material':<21}{'Kind':<10}{'Permittivity':<20}{'Loss tangent':<14}At"]
    for material in table.materials:
        unsure = f" +-{material.tolerance:g}" if material.tolerance else ""
        unsure = " ({:g} to {:g})".format(*material.range) if material.range else unsure
        at = show_frequency(material.frequency) if material.frequency else "any"
        lines.append(
            f"{material.name:<21}{material.kind:<10}{f'{material.permittivity:g}{unsure}':<20}"
            f"{material.loss_tangent:<14g}{at}"
        )
    if not table.by_name:
        return "\n".join([*lines, "`helixcli materials NAME` gives a material's source."]) + "\n"
    wrapping = textwrap.TextWrapper(
        79, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    sources = []
    for material in table.materials:
        sources.append(wrapping.fill(f"{material.name}: {material.source}"))
        for frequency, loss in material.other_losses:
            sources.append(
                f"  Its loss tangent at {show_frequency(frequency)} is {loss:g}, and a case takes the nearer."
            )
        if material.thicknesses:
            sizes = ", ".join(f"{1e3 * size:g}" for size in material.thicknesses)
            copper = "with" if material.sold_finished else "without"
            sources.append(wrapping.fill(f"  It is sold {sizes} mm thick, {copper} its copper."))
    return "\n".join([*lines, "", *sources]) + "\n"


def _next_board(case: Case, saved: str | None) -> str:
    """What to do with a fitted case, which has been `saved` under this name or else is only printed."""
    from helixcli.designs.request import obstacle_to_designing

    name = shlex.quote(printable(saved)) if saved else None
    command = "analyze" if (obstacle := obstacle_to_designing(case)) else "design"
    typed = f"`helixcli {command} {name}`" if name else f"`helixcli {command}` on the fitted case"
    if obstacle:
        return (
            f"Change the fitted case's sizes by hand, and check them with {typed}. It cannot be designed "
            f"again, because {obstacle}."
        )
    return f"{typed} makes it for the board as it really is, but without the fixture."


def fit(result: "Fit", saved: str | None) -> str:
    rows: Rows = []
    for name, value in result.fitted.items():
        key = keys.BY_NAME[name]
        rows.append(
            (
                "" if rows else "Fitted",
                f"{name} = {key.show(float(f'{value:.4g}'))} +- "
                f"{key.show(float(f'{result.uncertainty[name]:.2g}'))}",
            )
        )
    fixture = result.fixture
    match, own = (show_frequency(hertz, 5) for hertz in (result.measured_match_hz, result.model_match_hz))
    delay = "an unknown delay" if result.delay_s is None else f"{result.delay_s * 1e9:z.3f} ns"
    connector = f"a connector that reflects {fixture['connector_reflection']:.2f}"
    rows += [
        (
            "Fixture",
            f"{delay} and {result.cable_loss_db:z.2f} dB of cable and line, there and back; {connector}",
        ),
        (
            "Best match",
            f"measured {match}; the case through its fixture {own}",
        ),
        ("Residual", f"{result.residual:.2g} rms in S11: a {'good' if result.good else 'poor'} fit"),
        ("Trimming" if result.good else "To do better", result.advice),
        *([("The next", _next_board(result.case, saved))] if result.good else []),
    ]
    return _table(f"Fit: {result.model} model; each +- is one standard deviation", rows)
