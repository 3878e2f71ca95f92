"""Our worst difference from each outside reference in golden/, beside its own error and the tests' limit."""

from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks import references
from benchmarks.references import ETCHED, built_case, columns, lossless_case, measured_case, rows
from helixcli import analyze, as_drawing, impedance, line, load_case, pattern
from helixcli.solver import accuracy

HEADING = "| Reference | Cases | Our worst difference | Its own error | The tests assert |"


def _worst(pairs):
    return max((ours / theirs - 1 for ours, theirs in pairs if np.isfinite(theirs)), key=abs)


def _per_cent(**quantities):
    return ", ".join(f"{name} {100 * _worst(pairs):+.2g} %" for name, pairs in quantities.items())


def _resonances(table, cases):
    """For rows that hold a resonance, a peak resistance and a Q."""
    pairs = [(analyze(case), row) for case, row in zip(cases, table, strict=True)]
    return len(pairs), _per_cent(
        f=[(r.resonance_hz, row.get("resonance_hz") or row["resonance_mhz"] * 1e6) for r, row in pairs],
        R=[(r.peak_resistance_ohm, row["peak_resistance_ohm"]) for r, row in pairs],
        Q=[(r.q_total, row["q_total"]) for r, row in pairs],
    )


def _bare(name):
    return _resonances(rows(name), [lossless_case(row, "fullwave") for row in rows(name)])


def _layered(name):
    stacks = {row["case"]: built_case(row) for row in rows("independent/layers.csv")}
    return _resonances(rows(name), [stacks[row["case"]] for row in rows(name)])


def _etched(*names):
    table = [row for row in rows("openems/built/summary.csv") if row["case"] in names]
    cases = [ETCHED[row["case"]] for row in table]
    for case, row in zip(cases, table, strict=True):
        own = case.line_width and line(case, frequency=2.39e9, width=case.line_width, model="fullwave")
        row["peak_resistance_ohm"] = row["peak_resistance"] * (own.impedance_ohm if own else 1)
    return _resonances(table, cases)


def _inset():
    frequencies, real, imaginary = columns("openems/built/inset.csv")
    own = line(ETCHED["inset"], frequency=2.48e9, width=4.7e-3, model="fullwave").impedance_ohm
    curves = impedance(ETCHED["inset"], frequencies).impedance_ohm / own, real + 1j * imaginary
    ours, theirs = (np.abs((z - 1) / (z + 1)) for z in curves)
    dip = _per_cent(f=[(frequencies[ours.argmin()], frequencies[theirs.argmin()])])
    return 1, f"at the best match, {dip}, reflection {ours.min() - theirs.min():+.2f}"


def _body(name):
    (row,) = (row for row in rows("openems/bodies/cases.csv") if row["case"] == name)
    (theirs,) = (row["q_total"] for row in rows("openems/bodies/quality.csv") if row["case"] == name)
    quality = _per_cent(Q=[(analyze(references.body_case(row)).q_total, theirs)])
    return 1, f"field {100 * np.abs(references.body_field_errors(row)).max():.1f} % of its peak, {quality}"


def _designed(name):
    frequencies, theirs = references.designed_board(name)
    case = load_case(references.GOLDEN / f"openems/designed/{name}.toml")
    ours, level = impedance(case, frequencies).s11_db, np.interp(case.target_frequency, frequencies, theirs)
    dip = _per_cent(f=[(frequencies[ours.argmin()], frequencies[theirs.argmin()])])
    return 1, f"it has S11 {20 * np.log10(level):.0f} dB at the target; at the best match, {dip}"


def _cuts():
    worst = 0.0
    for row in rows("openems/summary.csv"):
        phi, *parts = columns(f"openems/{row['case']}-theta90.csv")
        theirs = 10 * np.log10(np.sum(np.square(parts), axis=0))
        sphere = pattern(lossless_case(row, "fullwave"))
        ours = np.interp(phi, sphere.phi_deg, sphere.directivity_dbi[sphere.theta_deg == 90][0], period=360)
        worst = max(worst, np.abs(ours - theirs)[theirs > theirs.max() - 20].max())
    return len(rows("openems/summary.csv")), f"{worst:.2f} dB, down to -20 dB"


def _lines():
    table, found = rows("independent/helical-lines.csv"), []
    for row in table:
        case = built_case(row | {"length_mm": 9, "feed_along_mm": 1, "count": 1})
        found.append(line(case, frequency=row["frequency_mhz"] * 1e6, width=case.width, model="fullwave"))
    keys = {"permittivity": "effective_permittivity", "impedance": "impedance_ohm"}
    pairs = list(zip(found, table, strict=True))
    return len(table), _per_cent(
        **{n: [(getattr(x, k), row[k]) for x, row in pairs] for n, k in keys.items()}
    )


def _surface_waves():
    cases = {row["case"]: lossless_case(row, "fullwave") for row in rows("openems/summary.csv")}
    table = rows("independent/surface-waves.csv")
    apart = [
        100 * (1 - analyze(cases[row["case"]]).efficiency) - row["surface_wave_percent"] for row in table
    ]
    return len(table), f"{max(apart, key=abs):+.2f} points of the power"


def _measured(name):
    pairs = [
        (analyze(measured_case(row, "fullwave")).resonance_hz, row["resonance_hz"]) for row in rows(name)
    ]
    return len(pairs), _per_cent(f=pairs)


def _bent():
    pairs = [(references.bent_patch_dip(row), row["dip_hz"]) for row in rows("literature/bent-patch.csv")]
    return len(pairs), _per_cent(f=pairs)


def _cavity_q():
    table = rows("independent/cavity-q.csv")
    pairs = [(analyze(lossless_case(row, "cavity")).q_radiation, row["q_radiation"]) for row in table]
    return len(pairs), _per_cent(Q=pairs)


def _published_q():
    base = lossless_case(rows("openems/summary.csv")[0], "cavity")
    pairs = []
    for row in rows("literature/quality-factors.csv"):
        board = {name: row[name] for name in ("permittivity", "loss_tangent")}
        case = replace(base, **board, thickness=row["thickness_m"], helix_angle=0, conductivity=5.8e7)
        pairs.append((analyze(case).q_total, row["q_total"]))
    return len(pairs), _per_cent(Q=pairs)


def _conductor():
    pairs = [
        (analyze(case).q_conductor, row["q_conductor"])
        for row in rows("independent/conductor-q.csv")
        for case in (references.foil_case(row), as_drawing(references.foil_case(row)))
    ]
    return len(pairs), _per_cent(Q=pairs)


def _limits(resonance, resistance, quality):
    return f"f {100 * resonance:g} %, R {100 * resistance:g} %, Q {100 * quality:g} %"


def _body_limits(field):
    return f"field {100 * field:g} %, Q {100 * accuracy.BODY_QUALITY:g} %"


FINE = "f 0.15 %, R and Q 3 %"
COARSE = "that of the bare patches, and about 0.1 % low in f from a coarser mesh"
MOMENT = "f 0.05 %, R 3 %, Q 0.5 %"
ETCHED_LIMITS = _limits(*accuracy.ETCHED_TOLERANCE)
# Each reference: its name, the comparison, its own error, and the limits that the tests assert.
REFERENCES = (
    ("openEMS, bare patches", lambda: _bare("openems/summary.csv"), FINE, _limits(*accuracy.BARE_TOLERANCE)),
    ("openEMS, their azimuth cuts", _cuts, "0.1 dB", "0.5 dB"),
    ("openEMS, layers", lambda: _layered("openems/layers.csv"), COARSE, _limits(*accuracy.LAYERED_TOLERANCE)),
    ("openEMS, edge feed", lambda: _etched("edge"), "likewise", ETCHED_LIMITS),
    ("openEMS, inset feed", lambda: _etched("inset"), "likewise", ETCHED_LIMITS),
    ("openEMS, the same inset", _inset, "likewise", "f 0.5 %, reflection 0.06"),
    ("openEMS, closed bands", lambda: _etched("band-8", "band-4"), "likewise", _limits(0.003, 0.05, 0.05)),
    (
        "openEMS, closed tube",
        lambda: _body("tube"),
        "field 5.3 %, from a second solver; Q not known",
        _body_limits(0.08),
    ),
    ("openEMS, open sleeve", lambda: _body("sleeve"), "field 3.3 %, likewise", _body_limits(0.08)),
    ("openEMS, rocket", lambda: _body("rocket"), "field 11.1 %, likewise", _body_limits(accuracy.BODY_FIELD)),
    (
        "The same rocket by that second solver, with a finer cone",
        lambda: (1, f"field {100 * references.refined_rocket_error():.1f} % of its peak"),
        "field 3.1 % at its last refinement, and about 5 % from its drive",
        "field 10 %",
    ),
    *(
        (
            f"openEMS, {what} that `design` made, from its Gerbers",
            partial(_designed, name),
            own,
            "S11 -12 dB, f 1 %",
        )
        for name, what, own in (
            ("corners", "cut corners", "f about 0.5 % low on a staircase"),
            ("shorted", "a shorted patch", "f 1 %"),
            ("three", "a network of three", "not known; cells of 0.7 mm"),
        )
    ),
    ("Finite differences, conductor Q", _conductor, "about 3 %, from its box and its grid", "Q 10 %"),
    (
        "Moment method, bare patches and a ring",
        lambda: _bare("independent/moment-method.csv"),
        MOMENT,
        _limits(0.001, 0.03, 0.02),
    ),
    (
        "Moment method, layers",
        lambda: _layered("independent/layers.csv"),
        MOMENT,
        _limits(0.0015, 0.05, 0.03),
    ),
    (
        "Moment method, helical lines",
        _lines,
        "permittivity 0.1 %, impedance 0.5 %",
        "permittivity 0.3 %, impedance 1 %",
    ),
    ("A second moment method, surface waves", _surface_waves, "given to 0.1 points", "0.5 points"),
    ("Measured, line-fed, bent and flat (Oonishi, 1993)", _bent, "not stated; read from curves", "f 1.5 %"),
    (
        "Measured, flat (Chang, 1986)",
        lambda: _measured("literature/measured-patches.csv"),
        "not stated",
        "f +1 to +2 %",
    ),
    (
        "The same, very thick",
        lambda: _measured("literature/measured-thick-patches.csv"),
        "not stated",
        "f +2 to +11 %, by thickness",
    ),
    ("`cavity`: a reciprocity solution", _cavity_q, "5 digits", "Q 0.1 %"),
    ("`cavity`: Luk, Lee and Dahele (1989)", _published_q, "3 digits, with inferred losses", "Q 0.5 %"),
)


def table():
    lines = [
        "| {} | {} | {} | {} | {} |".format(name, *compare(), own, asserted)
        for name, compare, own, asserted in REFERENCES
    ]
    return "\n".join([HEADING, "| --- " * 5 + "|", *lines])


def flat_table():
    """How a patch on a large radius differs from a flat one."""
    base = replace(lossless_case(rows("openems/summary.csv")[0], "fullwave"), loss_tangent=0.001)
    wavelength, lines = (
        0.125,
        ["| Radius, wavelengths | Worst difference from a flat board |", "| --- | --- |"],
    )
    reports = {
        size: [analyze(replace(base, radius=size * wavelength, helix_angle=angle)) for angle in (0, 90)]
        for size in (1, 3, 10, 48)
    }
    flat = [analyze(replace(base, radius="flat", helix_angle=angle)) for angle in (0, 90)]
    keys = {"f": "resonance_hz", "R": "peak_resistance_ohm", "Q": "q_total"}
    for size, own in reports.items():
        pairs = list(zip(own, flat, strict=True))
        apart = _per_cent(**{n: [(getattr(a, k), getattr(b, k)) for a, b in pairs] for n, k in keys.items()})
        lines.append(f"| {size} | {apart} |")
    return "\n".join(lines)
