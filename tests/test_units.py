import pytest

from helixcli import InputError, units


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        ("1/16in", 1 / 16),
        ("1 1/2 in", 1.5),
        ('1-1/2"', 1.5),
        ("1½ inch", 1.5),
        ("¾in", 0.75),
        ("5/4 in", 1.25),
    ],
)
def test_fractions_of_an_inch(text, inches):
    assert units.parse(text, units.LENGTH) == pytest.approx(0.0254 * inches, rel=1e-15)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        *((text, "needs whole numbers and a unit") for text in ("1/16", "1/0 in", "1/2/3 in", "1/2.5 in")),
        ("11/2 in", "not a proper fraction"),
        ("1 3/2 in", "not a proper fraction"),
        ("1.5/2 in", "not a known unit"),
    ],
)
def test_a_doubtful_fraction_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        units.parse(text, units.LENGTH)


def test_an_inch_mark_in_an_option_is_not_taken_for_a_quote(cli):
    report = cli("analyze", "case.toml", '--set=cylinder.radius=2"', "--format=json").json()
    assert report["case"]["cylinder"]["radius"] == 0.0508


def test_ordinary_sizes_are_shown_without_an_exponent():
    assert units.show_frequency(1.5312e9, 3) == "1530 MHz"
    assert units.show_length(1.234, 2) == "1200 mm"


def test_a_limit_is_rounded_to_its_safe_side():
    assert (units.at_most(0.0123459), units.at_least(0.0123411)) == ("12.34 mm", "12.35 mm")
