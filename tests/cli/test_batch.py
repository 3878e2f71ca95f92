import os
import re
import shlex
import shutil
from pathlib import Path

import pytest

from benchmarks.decks import write_decks
from helixcli.cli.group import COMMANDS
from tests.support import APPENDIX


def files():
    return sorted(str(path) for path in Path().rglob("*") if path.is_file() and path.name != "case.toml")


@pytest.mark.parametrize("command", COMMANDS)
def test_the_example_in_each_help_runs(cli, command):
    shutil.copy("case.toml", "patch.toml")
    if command == "fit":
        cli("impfrq", "case.toml", "--model=fullwave", "-o", "bench.s1p")
    if command == "inspect":
        cli("template", "case.toml", "-o", "board.zip")
    examples = cli(command, "--help").out.split("Example:\n")[1].split("\n\n")[0].replace("\\\n", "")
    assert examples
    for line in examples.splitlines():
        assert shlex.split(line)[:2] == ["helixcli", command]
        assert cli(*shlex.split(line)[1:]).status == 0


def test_with_no_case_the_deck_in_this_folder_is_read(cli):
    assert "no FT19F001 here" in cli("impfrq").err
    shutil.copy(APPENDIX, "FT19F001")
    assert cli("impfrq") == cli("impfrq", APPENDIX)


def test_good_cases_are_written_and_each_bad_one_is_named(cli):
    Path("old").mkdir()
    shutil.copy(APPENDIX, "old/FT19F001")
    outcome = cli("diarad", "old/FT19F001", "gone.deck", "case.toml", "old", "--output-dir=out")
    assert outcome.status == 2
    assert "old/FT19F001 and old would both" in outcome.err
    outcome = cli("diarad", "old/FT19F001", "gone.deck", "case.toml", "--output-dir=out")
    assert outcome.status == 2
    assert "gone.deck: cannot be read" in outcome.err
    assert files() == [
        "old/FT19F001",
        *(f"out/{name}/FT2{i}F001" for name in ("case", "old") for i in (0, 1)),
    ]


def test_several_cases_in_json_are_an_array_of_the_good_ones(cli):
    outcome = cli("analyze", "gone.toml", "case.toml", APPENDIX, "--format=json")
    assert [report["model"] for report in outcome.json()] == ["cavity", "thesis"]
    assert outcome.status == 2


@pytest.mark.parametrize(
    "command",
    [
        ["imppos", "case.toml", "-o", "case.toml", "--format=csv"],
        ["imppos", "case.toml", "-o", "link.csv"],
        ["convert", "case.toml", "-o", "./case.toml"],
        ["sweep", "case.toml", "--vary=patch.angle=0,1", "-o", "link.csv"],
        ["example", "-o", "case.toml"],
        ["imppos", "FT23F001", "--output-dir=."],
    ],
)
def test_an_input_is_never_overwritten(cli, command):
    os.symlink("case.toml", "link.csv")
    shutil.copy("case.toml", "FT23F001")
    before = Path("case.toml").read_bytes()
    outcome = cli(*command)
    assert outcome.status == 2
    assert ("will not be overwritten" if command[0] == "example" else "is also an input") in outcome.err
    assert Path("case.toml").read_bytes() == Path("FT23F001").read_bytes() == before


@pytest.mark.parametrize(
    ("status", "command", "words"),
    [
        (1, ["imppos", "-o", "nowhere/out.csv"], "out.csv: its folder does not exist"),
        (1, ["imppos", "-o", "out.csv", "--plot=nowhere/out.png"], "out.png: its folder does not exist"),
        (2, ["imppos", "-o", "out.s1p"], "not .s1p"),
        (2, ["imppos", "-o", "out.png"], "a picture comes from --plot"),
        (2, ["imppos", "--plot=out.bmp"], "must end in .png"),
        (2, ["imppos", "-o", "out.csv", "--output-dir=out"], "not both"),
        (2, ["imppos", "--set=patch.length"], "must be KEY=VALUE"),
        (2, ["imppos", "--set=patch.length=40", "-o", "out.csv"], "bare numbers are metres"),
        (2, ["imppos", "--model=thesis", "--set=array.count=2"], "one patch only"),
        (2, ["impfrq", "--start=3GHz", "--stop=2GHz"], "--stop must be above --start"),
        (2, ["impfrq", "--points=1000000000"], "not in the range"),
        (2, ["impfrq", "--reference=nan"], "must be a resistance"),
        (2, ["impfrq", "case.toml", "-o", "out.s1p"], "holds one case"),
        (2, ["impfrq", "--model=fullwave", "--start=1MHz", "--stop=1GHz"], "too low for the fullwave model"),
        (2, ["diarad", "--set=cuts.theta=0"], "on the cylinder's axis"),
        (2, ["pattern", "--step=7"], "a step of 7 deg"),
        (2, ["pattern", "--step=0.001"], "a step of 0.001 deg"),
        (2, ["template", "-o", "out.txt"], "must end in .svg"),
    ],
)
def test_a_bad_request_gets_a_message_and_leaves_nothing(cli, status, command, words):
    outcome = cli(*command, "case.toml")
    assert outcome[:2] == (status, "")
    assert words in outcome.err.partition("Error: ")[2]
    assert files() == []


@pytest.mark.parametrize(("command", "model"), [("diarad", "fullwave"), ("pattern", "thesis")])
def test_a_model_with_no_meaning_falls_back_to_cavity_and_says_so(cli, command, model):
    outcome = cli(command, "case.toml", "--model", model, "--format=csv")
    assert outcome[:2] == (0, cli(command, "case.toml", "--format=csv").out)
    assert "cavity is used" in outcome.err


@pytest.mark.parametrize("command", ["imppos", "impfrq", "diarads"])
def test_the_thesis_commands_run_under_fullwave(cli, command):
    ours, cavity = (
        cli(command, "case.toml", "--model", model, "--format=csv") for model in ("fullwave", "cavity")
    )
    assert (ours.status, ours.err) == (0, "")
    assert len(ours.rows()) == len(cavity.rows())
    assert ours.rows()[0]["model"] == "fullwave"


@pytest.mark.parametrize(
    "command",
    [
        ["impfrq", "-o", "z.mat"],
        ["analyze", "-o", "z.xlsx"],
        ["pattern", "-o", "z.msi"],
        ["convert", "-o", "z.json"],
    ],
)
def test_a_name_that_promises_another_format_is_warned_of(cli, command):
    assert f"writes no {command[-1][1:]} file" in cli(*command, "case.toml").err
    plain = cli(*command[:-1], "z.txt", "case.toml")
    assert plain.status == 0
    assert "writes no" not in plain.err


@pytest.mark.parametrize("command", [["impfrq"], ["sweep", "--vary=patch.angle=0,1"]])
def test_a_read_only_output_is_left_alone(cli, command):
    Path("out.csv").write_text("old")
    os.chmod("out.csv", 0o444)
    outcome = cli(*command, "case.toml", "-o", "out.csv")
    assert (outcome.status, Path("out.csv").read_text()) == (1, "old")
    assert "read-only" in outcome.err


def test_new_columns_follow_all_the_released_ones(cli):
    target = "--set=target.frequency=2.43GHz"
    several = cli("analyze", "case.toml", APPENDIX, target, "--format=csv").out
    assert ",numerical_error,warnings,case,frequency_hz,band_low_hz,band_high_hz," in several
    swept = cli("sweep", "case.toml", "--vary=patch.angle=0,1", target).out
    assert ",numerical_error,patch.angle,warnings,error,frequency_hz," in swept


@pytest.mark.parametrize("command", ["diarad", "diarads"])
def test_a_long_batch_gives_what_single_runs_give_and_names_each_failure_in_turn(cli, command):
    decks = write_decks("decks", 40)
    decks[3].write_text("nonsense")
    decks[20].write_text(re.sub("TETA=...", "TETA=  0", decks[20].read_text()))
    singles, batch = [cli(command, deck, "-q") for deck in decks], cli(command, *decks, "-q")
    assert [index for index, single in enumerate(singles) if single.status] == [3, 20]
    assert batch == (2, "".join(one.out for one in singles), "".join(one.err for one in singles))
