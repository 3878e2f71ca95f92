"""An antenna and its report in words, as the labelled rows of a summary."""

import math
from typing import TYPE_CHECKING

from helixcli.case import Case, outline
from helixcli.layout import drawings
from helixcli.models.base import STRAY
from helixcli.physics.constants import AXIS_CONE
from helixcli.physics.measures import FLOOR_DB
from helixcli.units import figures, show_frequency, show_length

if TYPE_CHECKING:
    from helixcli.analysis.report import Report

WELL_MATCHED_DB = -15.0  # the suggested feed is sure to do no better than this
Rows = list[tuple[str, str]]


def _ohms(resistance: float, reactance: float) -> str:
    return f"{resistance:.1f} {'-' if reactance <= -0.05 else '+'} j{abs(reactance):.1f} ohm"


def _place(along: float, across: float) -> str:
    return f"{show_length(along, 4)} along, {show_length(across, 4)} across"


def geometry(case: Case) -> Rows:
    ring = (
        f"{case.count} in a ring{f' of order {case.order}' * bool(case.order)}, each "
        if case.count > 1
        else ""
    )
    size = f"{show_length(case.length)} long, {show_length(case.width)} wide"
    if case.band:
        order = f" of order {case.order}" if case.order else ""
        ring, size = (
            "",
            f"a closed band {show_length(case.length)} long, with {case.count} "
            f"feed{'s' * (case.count > 1)}{order}",
        )
    rows = [("Patch", f"{ring}{size}, at {case.helix_angle:g} deg, mode {case.mode}")]
    rows = (
        [("Patch", f"{ring}{size}, at {case.helix_angle:g} deg: {outline.in_words(case)}")]
        if case.shaped
        else rows
    )
    rows = [("Drawing", ring + drawings.etched(case).summary())] if case.drawn else rows
    for name, layer in case.stack().items():
        woven = f" ({layer.in_plane_permittivity:g} in its plane)" if layer.in_plane_permittivity else ""
        text = (
            f"{show_length(layer.thickness)}{f' of {layer.material}' * bool(layer.material)}, "
            f"permittivity {layer.permittivity:g}{woven}, loss tangent {layer.loss_tangent:g}"
        )
        rows.append(
            (
                name.capitalize().replace(".", " "),
                text
                + (", flat" if case.flat else f", on radius {show_length(case.radius)}") * (len(rows) == 1),
            )
        )
    rows += [("Solved", "as a whole board, with its lines and its connectors")] * case.whole
    if board := drawings.etched(case).ground.board if case.finite_board else None:
        left, bottom, right, top = board.bounds
        size = f"{show_length(right - left, 4)} by {show_length(top - bottom, 4)}"
        form = "" if board.rectangular else " overall"
        bent = ", bent right round" if board.closed else "" if case.flat else ", bent, with no metal tube"
        rows.append(("Board", f"{size}{form}{bent}, in free space"))
    if shape := case.shape:
        nose = f", then a {show_length(shape.nose)} nose" if shape.nose else ""
        rows.append(
            (
                "Body",
                f"{case.ends}, {show_length(shape.rear)} behind and {show_length(shape.front)} ahead{nose}",
            )
        )
    return rows


def resonance(report: "Report") -> Rows:
    error = (
        ""
        if report.numerical_error is None
        else f" (numerical error about {max(report.numerical_error, 1e-4):.2%})"
    )
    parts = {
        "radiation": report.q_radiation,
        "surface wave": report.q_surface_wave,
        "conductor": report.q_conductor,
        "dielectric": report.q_dielectric,
    }
    budget = ", ".join(
        f"{name} {q:.1f}" if q < 1e3 else f"{name} {q:.0f}" if q < 1e6 else f"{name} over 1e6"
        for name, q in parts.items()
        if q
    )
    layers = ", ".join(
        f"{part['layer'].replace('.', ' ')} {part['share']:.1%}" for part in report.layer_losses
    )
    case, lines = report.case, report.power_shares["feed lines"]
    return [
        _best_match(report, error)
        if case.line_width or case.drawn  # behind a line, the resonance can be far from the dip
        else ("Resonance", show_frequency(report.resonance_hz) + error),
        ("Bandwidth", _band(report)),
        *_every_band(report),
        *_pattern_band(report),
        ("Q", f"{report.q_total:.1f}: {budget}"),
        (
            "Efficiency",
            f"{report.efficiency:.1%}{_where(report)}"
            + (f"; the feed lines absorb {lines:.1%}" if lines >= 5e-4 else ""),
        ),
        *([("Lost in layers", layers)] if len(report.layer_losses) > 1 else []),
    ]


def _best_match(report: "Report", note: str = "") -> tuple[str, str]:
    best = f"S11 {report.best_match_s11_db:.1f} dB at {show_frequency(report.best_match_hz or 0)}"
    if report.best_match_hz in (report.searched_low_hz, report.searched_high_hz):
        note = f", at the end of the search, so there may be a better one beyond it{note}"
    return "Best match", f"{best}, against {report.reference_ohm:g} ohm{note}"


def _where(report: "Report") -> str:
    case = report.case
    return f" at {show_frequency(report.frequency_hz)}" if case.target_frequency or case.line_width else ""


def _span(low: float, high: float) -> str:
    return f"{show_frequency(high - low, 3)}, from {show_frequency(low, 5)} to {show_frequency(high, 5)}"


def _pattern_band(report: "Report") -> Rows:
    """The rows on the bandwidth of a ring's pattern, which can be far narrower than its network's match."""
    if report.stray_orders is None:
        return []
    low, high, band = (
        report.pattern_low_hz,
        report.pattern_high_hz,
        "over no band that was found near the best match",
    )
    if low and high:
        band = f"over {_span(low, high)}"
    elif edge := low or high:
        band = f"from {show_frequency(edge, 5)} {'up' if low else 'down'}, as far as was searched"
    elif report.stray_orders <= STRAY:
        band = "as far as was searched, on both sides of the best match"
    orders = f"{report.stray_orders:.2f} of its own{_where(report)}"
    if report.patch_s11_db is not None:
        orders += f"; the worst patch has S11 {report.patch_s11_db:.1f} dB"
    elif report.reverse_order is not None:
        orders += f"; the reverse order alone is {report.reverse_order:.2f}"
    return [("Pattern holds", band), ("Other orders", orders)]


def _edges(low: float | None, high: float | None) -> str:
    start, stop = (show_frequency(edge, 5) if edge else None for edge in (low, high))
    return f"from {start or 'below the search'} to {stop or 'beyond the search'}"


def _band(report: "Report") -> str:
    low, high = report.band_low_hz, report.band_high_hz
    if low and high:
        width = f"{show_frequency(high - low, 3)} ({2 * (high - low) / (high + low):.2%})"
        return f"{width} at VSWR 2, {_edges(low, high)}"
    if report.bands:
        return f"VSWR is under 2 {_edges(low, high)}"
    share = report.bandwidth_hz / report.resonance_hz
    return f"about {show_frequency(report.bandwidth_hz, 3)} ({share:.2%}) at VSWR 2 once matched, from Q"


def _every_band(report: "Report") -> Rows:
    """A row for each band, if there are several."""
    return [
        (
            f"Band {number}",
            f"{_edges(band['low_hz'], band['high_hz'])}, with S11 {band['s11_db']:.1f} dB at "
            f"{show_frequency(band['best_hz'], 5)}",
        )
        for number, band in enumerate(report.bands if len(report.bands) > 1 else (), 1)
    ]


def feed_words(case: Case) -> str:
    across, along = case.feed()
    if not case.line_width:
        return f"{show_length(along, 4)} along" if case.band else _place(along, across)
    words = [f"a line {show_length(case.line_width, 4)} wide"]
    words.append(
        f"inset {show_length(along, 4)} with {show_length(case.slot or 0, 4)} slots"
        if along
        else "at the edge"
    )
    if case.feed_across is not None:
        words.append(f"{show_length(across, 4)} across")
    if case.transformer:
        words.append(f"seen through {show_length(case.transformer, 4)} of it")
    network = "" if case.network == "none" else "; a corporate network joins them to one connector"
    return ", ".join(words) + network


def _port_words(report: "Report") -> str:
    case = report.case
    words = f"port {case.port} of every copy" if case.count > 1 else f"port {case.port}"
    if report.isolation_db is None:
        return words
    loads = report.power_shares.get("other ports")
    words += f"; the others end in {case.reference():g} ohm and take {loads:.1%}" if loads is not None else ""
    return f"{words}; isolation {report.isolation_db:.1f} dB{_where(report)}"


def feed(report: "Report") -> Rows:
    case, rows = report.case, []
    if case.fed:
        impedance = _ohms(report.peak_resistance_ohm or 0, report.reactance_ohm or 0)
        peak = f"{impedance}, S11 {report.s11_db:.1f} dB, VSWR {figures(report.vswr or 0, 3)}"
        rows.append(("Feed", _port_words(report) if case.drawn else feed_words(case)))
        if case.line_width and case.whole:  # whose resonances are those of the patches and lines together
            return [*rows, *target(report)]
        if case.drawn:  # whose best match has been given already
            return [
                *rows,
                *target(report),
                ("Resonance", f"{show_frequency(report.resonance_hz)}, where the port has {peak}"),
            ]
        if case.line_width:  # whose best match has been given already
            return [
                *rows,
                *target(report),
                (
                    "Patch's mode",
                    f"resonates at {show_frequency(report.resonance_hz)}, where the feed has {peak}",
                ),
            ]
        rows += [("At resonance", peak), *target(report), _best_match(report)]
    own = report.target_s11_db if report.best_feed_hz == case.target_frequency else report.best_match_s11_db
    if report.best_feed_hz != case.target_frequency and report.best_match_hz != report.tuned_match_hz:
        own = None  # the best match is another mode's
    if report.best_feed_hz is None or (own is not None and own < WELL_MATCHED_DB):
        return rows
    place = _place(report.best_feed_along_m or 0, report.best_feed_across_m or 0)
    impedance = _ohms(report.best_feed_resistance_ohm or 0, report.best_feed_reactance_ohm or 0)
    return [
        *rows,
        (
            f"Nearest {report.reference_ohm:g} ohm",
            f"{place}: {impedance} at {show_frequency(report.best_feed_hz)}",
        ),
    ]


def target(report: "Report") -> Rows:
    if report.target_s11_db is None:
        return []
    impedance = _ohms(report.target_resistance_ohm or 0, report.target_reactance_ohm or 0)
    return [("At the target", f"{impedance}, S11 {report.target_s11_db:.1f} dB{_where(report)}")]


def _polarisation(report: "Report") -> Rows:
    case, stronger = report.case, report.stronger_hand
    if not case.target_polarization and report.polarization == "linear":
        return []
    text = f"{report.polarization} at broadside, axial ratio {report.broadside_axial_ratio_db:.1f} dB"
    if stronger and case.circular and stronger != case.target_polarization:
        text += f"; the wanted {case.target_polarization} is {report.hand_ratio_db:.1f} dB below {stronger}"
    elif stronger and stronger != report.polarization and (case.circular or report.polarization != "linear"):
        text += f"; {stronger} is the stronger hand, by {report.hand_ratio_db:.1f} dB"
    if report.axial_ratio_low_hz and report.axial_ratio_high_hz:
        text += f"; within 3 dB over {_span(report.axial_ratio_low_hz, report.axial_ratio_high_hz)}"
    return [("Polarisation", text)]


def _peak(report: "Report") -> tuple[str, str]:
    theta, phi = report.peak_theta_deg, report.peak_phi_deg
    where = f"at theta {theta:.0f} deg and phi {phi:z.0f} deg"
    if math.hypot(theta - 90, phi - report.broadside_phi_deg) < 0.5:
        where = "at broadside"
    elif report.case.endless_tube and abs(theta - 90) >= 90 - AXIS_CONE:
        where += ", the nearest to the axis that an endless tube can be trusted"
    return "Peak", f"gain {report.peak_gain_dbi:.2f} dBi, {where}"


def beam(report: "Report") -> Rows:
    where = f" at phi {report.broadside_phi_deg:.1f} deg" if abs(report.broadside_phi_deg) >= 0.05 else ""
    if report.polarization is None:
        return [("Broadside", f"a null{where}"), _peak(report), *_coverage(report)]
    widths = {"elevation": report.elevation_beamwidth_deg, "azimuth": report.azimuth_beamwidth_deg}
    level = f"directivity {report.broadside_directivity_dbi:.2f} dBi, "
    level += f"gain {report.broadside_gain_dbi:.2f} dBi{where}"
    return [
        (
            "Broadside",
            level
            if report.case.endless_plane
            else f"{level}, front to back {report.front_to_back_db:z.1f} dB",
        ),
        _peak(report),
        ("Beamwidth", ", ".join(f"{cut} {w:.0f} deg" if w else f"{cut} none" for cut, w in widths.items())),
        *([] if report.case.flat else [("Azimuth ripple", f"{report.azimuth_ripple_db:.1f} dB")]),
        *_polarisation(report),
        *_coverage(report),
    ]


def _on_axis(report: "Report", gain: float, hand: str | None, copolar: float | None) -> str:
    if gain == FLOOR_DB:
        return "a null"
    wanted, text = report.case.target_polarization, f"{gain:.1f} dBi {hand}"
    if copolar is None or hand == wanted:
        return text
    return f"{text}, of which {wanted} is {'none' if copolar < gain - 60 else f'{copolar:.1f} dBi'}"


def _coverage(report: "Report") -> Rows:
    if report.coverage_gain_dbi is None:
        return []
    nose, tail = (
        _on_axis(report, *(getattr(report, f"{end}_{name}") for name in ("gain_dbi", "hand", "copolar_dbi")))
        for end in ("nose", "tail")
    )
    hand = report.case.target_polarization
    where = f"over 90% of the sphere{f', in {hand}' * report.case.circular}"
    return [
        ("On the axis", f"nose {nose}; tail {tail}"),
        ("Coverage", f"{report.coverage_gain_dbi:.1f} dBi or more {where}"),
    ]


def bend(report: "Report") -> Rows:
    return [("Bend", f"strains the substrate by {report.bend_strain:.1%}")] * (not report.case.flat)
