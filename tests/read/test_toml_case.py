import contextlib
import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.references import GOLDEN
from helixcli import Case, InputError, load_case
from helixcli.read import load
from helixcli.write import toml_case
from tests.support import APPENDIX, ROOT, antenna

STARTER = (ROOT / "helixcli/write/starter.toml").read_text()


def read(text, encoding="utf-8"):
    return load.parse(text.encode(encoding))[0]


def test_format_1_opens_whole():
    assert load_case(GOLDEN / "released/format-1.toml") == Case(
        model="fullwave",
        radius=0.0635,
        permittivity=2.2,
        thickness=0.000508,
        loss_tangent=0.0009,
        length=0.063,
        width=0.075,
        helix_angle=80,
        conductivity=math.inf,
        quality_factor=90,
        feed_along=0.015,
        feed_across=0.037,
        probe_diameter=0.00127,
        cut_phi=10,
        cut_theta=70,
        count=4,
    )


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp437", "mac-roman"]
)
def test_units_and_encodings(encoding):
    text = STARTER.replace('"1.59 mm"', '"1590 µm"').replace("= 45", '= "45°"').replace('"40 mm"', '"4,0cm"')
    assert all(part in text for part in ("µm", "45°", "4,0cm"))
    assert read(text.replace("\n", "\r\n"), encoding) == read(STARTER)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"40 mm"', "0.04"),
        ('"40 mm"', "“40\u00a0MM”"),
        ("2.32", '"2,32"'),
        ("= 45", '= "0.7853981633974483096 rad"'),
    ],
)
def test_other_spellings(old, new):
    assert old in STARTER
    assert read(STARTER.replace(old, new)) == read(STARTER)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2.32", "nan", "line 10: substrate.permittivity = nan"),
        ("2.32", "inf", "from 1 to 1000"),
        ("2.32", "true", "must be a plain number"),
        ("2.32", "1" + "0" * 400, "from 1 to 1000"),
        ("2.32", "2,32", 'needs quotes: "2,32"'),
        ("2.32", "2.32\npermittivity = 3", "given twice"),
        ('"40 mm"', "40 mm", 'needs quotes: "40 mm"'),
        ('"40 mm"', '"40 GHz"', "unit of a frequency"),
        ('"40 mm"', "[40]", "must be a length"),
        ('"40 mm"', "1990-11-23", "must be a length"),
        ('"1.59 mm"', '"1,590 um"', "1.590 or 1590"),
        ('"1.59 mm"', '"1 590 um"', "one finite number"),
        ('"1.59 mm"', "0", "above 0"),
        ("[0, 1]", "[0, 1.5]", "two whole numbers"),
        ("count = 1", "count = 2.5", "whole number"),
        ("count = 1", "count = 40", "40 patches overlap"),
        ("[feed]", "[fed]", "did you mean feed.along"),
        ("[array]", "[[array]]", "one table"),
        ('"cavity"  ', '"moment"', "must be"),
        ("[feed]", '[feed]\nstrip_width = "3 mm"', "not both"),
        ('width = "30 mm"', "", "patch.width is missing"),
    ],
)
def test_a_wrong_value_is_refused_by_name(old, new, words):
    with pytest.raises(InputError, match=words):
        read(STARTER.replace(old, new, 1))


def test_all_the_problems_come_together():
    text = (
        STARTER.replace("2.32", "0.5")
        .replace('"15 mm"', '"45 mm"')
        .replace("angle", "angel")
        .replace('"50 mm"', '"50 deg"')
    )
    with pytest.raises(InputError) as error:
        read(text)
    assert len(str(error.value).splitlines()) == 4


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b"x" * 2_000_000, "too large"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (b"hello", "neither"),
    ],
    ids=range(4),
)
def test_what_is_no_case_is_named_for_what_it_is(data, words):
    with pytest.raises(InputError, match=words):
        load.parse(data)


@given(
    st.builds(
        antenna,
        radius=st.floats(0.02, 1000),
        thickness=st.floats(1e-9, 0.01),
        permittivity=st.floats(1, 100),
        length=st.floats(0.01, 0.05),
        helix_angle=st.floats(-360, 360),
        loss_tangent=st.floats(0, 0.1),
        conductivity=st.floats(1e3, 1e9) | st.just(math.inf),
        quality_factor=st.none() | st.floats(1, 1e4),
        feed_along=st.none() | st.floats(0, 0.01),
        feed_across=st.none() | st.floats(0, 0.03),
        strip_width=st.none() | st.floats(1e-5, 0.01),
        cut_phi=st.floats(0, 360),
        mode=st.tuples(st.integers(0, 50), st.integers(1, 50)),
        count=st.integers(1, 2),
    )
)
@settings(max_examples=200)
def test_a_round_trip_loses_nothing(case):
    assert read(toml_case.write(case, ('a "name"\nradius = 1',))) == case


@settings(max_examples=300)
@given(
    st.integers(0, len(STARTER)), st.integers(0, 12), st.text('0123456789.,e+-_ =\n"[]{}mnaif\\', max_size=10)
)
def test_any_edit_gives_a_case_or_an_input_error(at, gap, typed):
    with contextlib.suppress(InputError):
        assert read(STARTER[:at] + typed + STARTER[at + gap :]).length > 0


def test_a_file_gives_the_case_that_checking_it_again_gives():
    saved, designs = (
        list((ROOT / "golden/released").glob("*.toml")),
        list((ROOT / "inputs/designs").glob("*")),
    )
    assert saved
    assert designs
    for path in [*saved, *designs, APPENDIX]:
        case = load_case(path)
        assert [(*item, type(item[1])) for item in vars(case).items()] == [
            (*item, type(item[1])) for item in vars(replace(case)).items()
        ]
