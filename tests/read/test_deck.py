import contextlib
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.decks import random_case
from benchmarks.references import GOLDEN
from helixcli import InputError, load_case
from helixcli.case.cards import CARDS
from helixcli.read import load
from helixcli.write import deck as deck_writer
from tests.support import APPENDIX

DECK = APPENDIX.read_text()
CLEAN = load_case(APPENDIX)
SAVED = GOLDEN / "saved-cases"


def read(text, needs=load.IMPEDANCE):
    return load.parse(text if isinstance(text, bytes) else text.encode(), needs)


def edited(label, line):
    assert any(old.split("=")[0].strip() == label for old in DECK.splitlines())
    return "".join(
        line + "\n" if old.split("=")[0].strip() == label else old for old in DECK.splitlines(True)
    )


@pytest.mark.parametrize("name", ["as-printed", "windows", "portuguese", "mainframe", "retyped"])
def test_saved_decks_are_the_appendixs(name):
    assert read((SAVED / f"{name}.deck").read_bytes())[0] == CLEAN


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("ambiguous-q.deck", ["line 12", "11.8", "118"]),
        ("feed-off-patch.deck", ["line 10", "0.050", "0 to", "0.04 m"]),
        ("misspelt.toml", ["line 5", "did you mean substrate.permittivity"]),
        ("bare-millimetres.toml", ["bare numbers are metres", '"40 mm"']),
        ("overlaps-itself.toml", ["overlaps itself", "length under 35.1"]),
    ],
)
def test_wrong_files_are_refused_in_words_that_help(cli, name, words):
    outcome = cli("imppos", SAVED / name)
    assert outcome[:2] == (2, "")
    assert all(word in outcome.err for word in [name, *words])


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "cp037", "cp500"],
)
def test_encodings_and_line_ends(encoding, ending):
    text = "Antena número 2\n" + edited("H", "H = 6360 µm").replace("GRAUS", "°")
    assert read(text.replace("\n", ending).encode(encoding))[0] == CLEAN


@pytest.mark.parametrize(
    "text",
    [
        "C A COMMENT\n# L = 9\n! another\n\n" + DECK,
        "CASE = 2\n" + DECK,
        "2 ANTENNAS, 1990\n" + DECK + "and a remark\n",
        DECK.lower(),
        "".join(reversed(DECK.splitlines(True)[:-1])),
        "".join("   " + line for line in DECK.splitlines(True)),
        "".join(f"{line:<72}{number:08}\n" for number, line in enumerate(DECK.splitlines())),
        DECK.replace(" ", "\u00a0"),
        DECK.replace("END", "L =0.040"),
        DECK.replace("ALFA", "ANG ").replace("ER=", "EP="),
        DECK.replace("=", " "),
        "\n".join(line.partition("=")[2] for line in DECK.splitlines()),
        edited("L", "L =4,0cm, COMPRIMENTO"),
        edited("L", "L = 40 (mm)"),
        edited("A", "A = 8.0 [cm]"),
        edited("L", "L =+.4D-1 metros"),
        edited("ER", "ER=2,320"),
        edited("ER", "ER=2.32 RELATIVE PERMITTIVITY"),
        edited("MN", "MN=0,1"),
        edited("MN", "MN= 1"),
    ],
)
def test_ordinary_variations_give_the_clean_case(text):
    assert read(text)[0] == CLEAN


@pytest.mark.parametrize(
    ("label", "line", "field", "value", "words"),
    [
        ("L", "L =   40", "length", 0.04, "only plausible"),
        ("L", "L =00040 M", "length", 0.04, "F5.3"),
        ("ER", "ER=    2", "permittivity", 2, "only plausible"),
        ("ER", "ER= 2320", "permittivity", 2.32, "only plausible"),
        ("L", "L =0.0405 M", "length", 0.0405, "cut it to 0.040"),
        ("L", "L =0.040\nLENGTH=0.05", "length", 0.04, "remark"),
        ("ALFA", "ALFA= 22.5", "helix_angle", 22.5, "cut it to 22"),
    ],
)
def test_a_value_that_the_original_read_otherwise_gets_a_warning(label, line, field, value, words):
    case, (warning,) = read(edited(label, line))
    assert getattr(case, field) == value
    assert words in warning


@pytest.mark.parametrize(
    ("label", "line", "words"),
    [
        ("L", "L =0.04O", "not a known unit"),
        ("L", "L =0.13 ft", "not a known unit"),
        ("L", "L =0.0 40", "one number"),
        ("L", "L =4.0-2", "one number"),
        ("L", "L =40 deg", "unit of an angle"),
        ("L", "L =40.0", "bare numbers are metres"),
        ("L", "L =nan", "must be a number"),
        ("L", "L =", "missing or blank"),
        ("L", "L =0.040\nL =0.041", "given twice"),
        ("A", "A =    5", "0.005 to FORTRAN"),
        ("QT", "QT=1,200", "two readings"),
        ("QT", "", "QT="),
        ("MN", "MN=1", "two digits"),
        ("MN", "MN=00", "not both 0"),
        ("ER", "ER=0.500", "from 1 to"),
    ],
)
def test_a_doubtful_line_is_never_read_silently(label, line, words):
    with pytest.raises(InputError, match=words):
        read(edited(label, line))


def test_a_command_needs_only_the_lines_that_its_original_read():
    short = "".join(DECK.splitlines(True)[:7])
    assert read(short, load.BARE_CUTS)[0].radius == 0.08
    with pytest.raises(InputError, match="H="):
        read(short, load.COATED_CUTS)
    assert read(edited("PHI", "").replace("TETA= 90", ""))[0] == CLEAN


def test_a_line_that_the_original_skipped_may_hold_a_placeholder():
    text = edited("QT", "QT=  0.0").replace("W1=0.005", "W1=0.000").replace("MN=01", "MN=--")
    case, warnings = read(text, load.COATED_CUTS)
    assert (case.quality_factor, case.thickness, len(warnings)) == (None, CLEAN.thickness, 3)
    with pytest.raises(InputError, match="line 12"):
        read(text)


def test_set_mends_a_refused_line(cli):
    assert cli("imppos", SAVED / "ambiguous-q.deck", "--set=patch.quality_factor=73.8") == cli(
        "imppos", APPENDIX
    )


@given(st.randoms(use_true_random=False), st.integers(200, 9999))
def test_a_deck_round_trip_loses_nothing_and_fits_the_columns(rng, tenths):
    case = replace(random_case(rng), radius=tenths / 1e4)  # four decimals fit without the leading zero
    text, warnings = deck_writer.write(case, None)
    assert (read(text), warnings) == ((case, []), [])
    for card, line in zip(CARDS[:-1], text.splitlines()[: len(CARDS) - 1], strict=True):
        field = line[card.skip : card.skip + card.width]
        assert ("." in field) == bool(card.decimals)
        assert float(field) == getattr(case, card.field)


@pytest.mark.parametrize(
    "setting", ["patch.length=40.25mm", "patch.angle=22.5", "patch.angle=-120", "patch.mode=0,10"]
)
def test_a_value_that_does_not_fit_is_refused_and_not_rounded(cli, tmp_path, setting):
    outcome = cli("convert", APPENDIX, "--set", setting, "-o", "out.deck")
    assert outcome.status == 2
    assert f"{setting.split('=')[0]} = " in outcome.err
    assert not (tmp_path / "out.deck").exists()


def test_what_a_deck_cannot_hold_is_pointed_out(cli):
    outcome = cli("convert", "case.toml", "-o", "FT19F001")
    assert all(
        words in outcome.err for words in ("thesis model", "loss tangent", "rounded to W1", "rounded to QT")
    )
    assert cli("imppos").status == 0


@settings(max_examples=400)
@given(
    st.binary(max_size=200),
    st.integers(0, len(DECK)),
    st.integers(0, 12),
    st.text("0123456789.,eED+- =\n\tm()", max_size=8),
)
def test_any_bytes_give_a_case_or_an_input_error(noise, at, gap, typed):
    for data in (
        noise,
        *(DECK[:at].encode() + middle + DECK[at + gap :].encode() for middle in (noise, typed.encode())),
    ):
        with contextlib.suppress(InputError):
            assert read(data)[0].length > 0
