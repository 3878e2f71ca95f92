"""The installed command, as a shell meets it."""

import csv
import errno
import os
import pty
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.references import GOLDEN
from benchmarks.timing import peak_megabytes
from helixcli.cli import terminal
from helixcli.sweeps import workers
from tests.support import APPENDIX, COMMAND

pytestmark = pytest.mark.usefixtures("cli")
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


def start(*arguments, program=COMMAND):
    """In its own process group, with Ctrl-C and hang-ups live as they are at a terminal."""
    return subprocess.Popen(
        [program, *arguments],
        start_new_session=True,
        preexec_fn=lambda: [
            signal.signal(number, signal.SIG_DFL) for number in (signal.SIGINT, signal.SIGHUP)
        ],
        **PIPES,
    )


def wait_until(condition, process):
    while not condition():
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.02)


def test_the_module_reads_standard_input():
    done = subprocess.run(
        [sys.executable, "-m", "helixcli", "imppos", "-"], input=APPENDIX.read_bytes(), capture_output=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (
        0,
        (GOLDEN / "fortran/imppos/appendix/FT23F001").read_bytes(),
        b"",
    )


def test_the_impedance_commands_load_neither_scipy_nor_matplotlib():
    done = subprocess.run([sys.executable, "-X", "importtime", "-m", "helixcli", "impfrq", APPENDIX], **PIPES)
    assert "numpy" in done.stderr
    assert "scipy" not in done.stderr
    assert "matplotlib" not in done.stderr


def test_a_closed_pipe_is_silent():
    with start("pattern", "case.toml", "-q") as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 1)


@pytest.mark.parametrize("command", [["pattern"], ["sweep", "--vary=patch.angle=0:90:20"]])
def test_a_full_disk_leaves_no_partial_file_or_row(command):
    Path("out.csv").write_text("old\n")
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))  # noqa: E731
    done = subprocess.run([COMMAND, *command, "case.toml", "-q", "-o", "out.csv"], preexec_fn=limit, **PIPES)
    assert done.returncode == 1
    assert done.stderr.startswith("Error: cannot write out.csv")
    assert sorted(os.listdir()) == ["case.toml", "out.csv"]
    text = Path("out.csv").read_text()
    assert (text == "old\n") == (command == ["pattern"])
    assert text.endswith("\n")
    assert len({len(row) for row in csv.reader(text.splitlines())}) == 1


def test_ctrl_c_leaves_no_partial_file():
    with start("pattern", "case.toml", "-q", "--step=0.25", "-o", "out.csv") as process:
        wait_until(lambda: len(os.listdir()) > 1, process)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == ("Interrupted.\n", 130)
    assert os.listdir() == ["case.toml"]


@pytest.mark.parametrize("jobs", "12")
def test_ctrl_c_leaves_a_sweeps_finished_rows(jobs):
    path = Path("out.csv")
    with start("sweep", "case.toml", "--vary=patch.angle=0:90:9000", "--jobs", jobs, "-o", path) as process:
        wait_until(lambda: path.exists() and path.read_text().count("\n") > 4, process)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == ("Interrupted.\n", 130)
    rows = list(csv.DictReader(path.read_text().splitlines()))
    assert len(rows) >= 4
    assert all(row["error"] == "" and float(row["q_total"]) > 0 for row in rows)


def group_is_gone(process):
    """Whether all that a command started has ended: they share its standard error."""
    return process.communicate(timeout=30)[1] == ""


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGTERM, signal.SIGKILL])
def test_workers_end_with_their_parent(number):
    path = Path("out.csv")
    with start("sweep", "case.toml", "--vary=patch.angle=0:90:9000", "--jobs=2", "-o", path) as process:
        wait_until(lambda: path.exists() and path.read_text().count("\n") > 2, process)
        process.send_signal(number)
        assert group_is_gone(process)


def test_a_hang_up_leaves_no_temporary_file():
    with start("pattern", "case.toml", "-q", "--step=0.25", "-o", "out.csv") as process:
        wait_until(lambda: len(os.listdir()) > 1, process)
        process.send_signal(signal.SIGHUP)
        assert process.wait() == 129
    assert os.listdir() == ["case.toml"]


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_ctrl_c_is_quiet_while_fresh_workers_start(method):
    Path("run.py").write_text(
        "import multiprocessing, pathlib, time\n"
        "from helixcli.__main__ import main\n"
        "if __name__ == '__main__':\n"
        f"    multiprocessing.set_start_method('{method}')\n"
        "    main()\n"
        "pathlib.Path('starting').touch()\n"
        "time.sleep(1)\n"
    )
    sweep = "sweep", "case.toml", "--vary=patch.angle=0:90:9000", "--jobs=2"
    with start("run.py", *sweep, program=sys.executable) as process:
        wait_until(Path("starting").exists, process)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == ("Interrupted.\n", 130)


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1"])
def test_a_summary_stays_out_of_data_on_standard_output(name):
    study = "sweep", "case.toml", "--tolerance=patch.length=1%", "--samples=2"
    done = subprocess.run([COMMAND, *study, "-o", name], **PIPES)
    assert len(done.stdout.splitlines()) == 3
    assert "Tolerance study" in done.stderr


def test_what_windows_documents_is_allowed_for(monkeypatch):
    invalid = OSError(errno.EINVAL, "Invalid argument", "standard output")
    assert (workers.usable(200, 1000), terminal.is_closed_pipe(invalid)) == (200, False)
    monkeypatch.setattr(sys, "platform", "win32")
    assert (workers.usable(200, 1000), terminal.is_closed_pipe(invalid)) == (61, True)


@pytest.mark.parametrize("quiet", [False, True])
def test_progress_shows_on_a_terminal(quiet):
    reader, writer = pty.openpty()
    subprocess.run(
        [COMMAND, "sweep", "case.toml", "--vary=patch.angle=0,1", "-o", "out.csv", *["-q"] * quiet],
        stderr=writer,
        check=True,
    )
    os.write(writer, b"end")
    shown = b""
    while not shown.endswith(b"end"):
        shown += os.read(reader, 4096)
    assert (b"] working: point 1" in shown) != quiet
    assert b"\x1b" not in shown


def test_shell_completion_offers_commands():
    variables = {"_HELIXCLI_COMPLETE": "bash_complete", "COMP_WORDS": "helixcli dia", "COMP_CWORD": "1"}
    assert subprocess.run([COMMAND], env=os.environ | variables, **PIPES).stdout.split() == [
        "plain,diarad",
        "plain,diarads",
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "name"), [("thesis", "out.txt"), ("cavity", "out.json"), ("fullwave", "out.csv")]
)
def test_a_million_points_run_in_under_500_mb(model, name):
    peak = peak_megabytes(
        COMMAND, "impfrq", "case.toml", "--model", model, "--points=1000000", "-o", name, "--plot=out.png"
    )
    print(f"{model}: {peak:.0f} MB")
    assert peak < 500
