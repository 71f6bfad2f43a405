import io
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

import pairwell as pw
from pairwell.cli import terminal

COMMAND = [sys.executable, "-m", "pairwell"]


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [
        (KeyboardInterrupt(), 130, "Interrupted."),
        (MemoryError(), 2, "not enough memory"),
        (ZeroDivisionError("oops"), 70, "ZeroDivisionError: oops"),
    ],
)
def test_no_error_leaves_as_a_traceback(run, monkeypatch, error, code, message):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr("pairwell.goals.stable.solver.solve", fail)
    result = run("solve path.csv -o out.csv")
    assert (result.code, result.out) == (code, "")
    assert message in result.err
    assert "Traceback" not in result.err
    assert not Path("out.csv").exists()


def test_an_ascii_terminal_gets_names_spelt_out(run, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), "ascii")
    monkeypatch.setattr(sys, "stdout", stream)
    assert run("solve ring.json").code == 0
    assert rb"\xc9mile" in stream.buffer.getvalue()
    assert run("solve --help").code == 0


def test_without_any_stream_the_file_is_still_saved(run, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert run("solve ring.json -o out.csv").code == 0
    assert Path("out.csv").exists()


@pytest.mark.parametrize(
    ("line", "code"), [("generate --agents 3000", 0), ("check path.csv --result pairs.csv", 1)]
)
def test_a_closed_pipe_is_quiet_and_keeps_the_exit_code(line, code):
    Path("pairs.csv").write_text("A,B\n")
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, *line.split()], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert done.returncode == code
    assert all(line.startswith(b"Note: ") for line in done.stderr.splitlines())


def test_a_small_market_loads_no_heavy_library():
    example = Path(__file__).parents[2] / "examples" / "roommates.csv"
    line = [sys.executable, "-X", "importtime", "-m", "pairwell", "solve", example, "-o", "out.csv"]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    heavy = {"numba", "scipy", "ortools", "polars", "pandas", "rich", "jinja2", "xlsxwriter"}
    assert "numpy" in loaded
    assert not loaded & heavy


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize("expected", ["1,560.5 pairs so far, at most 1,600", "a one-time wait"])
def test_progress_shows_on_a_terminal(monkeypatch, expected):
    screen = Terminal()
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(terminal, "_QUIET_SECONDS", 0)
    monkeypatch.setattr("pairwell.kernels.runtime.is_compiling", lambda: "wait" in expected)
    monkeypatch.setenv("TERM", "xterm")
    with terminal.working("Solving") as update:
        update(pw.Progress(1560.5, 1600, 1.0))
        deadline = time.monotonic() + 30
        while expected not in screen.getvalue() and time.monotonic() < deadline:
            time.sleep(0.01)
    assert expected in screen.getvalue()
    assert ("Compiling" in screen.getvalue()) == ("wait" in expected)


@pytest.mark.parametrize(
    ("stream", "written"),
    [
        (Terminal, "Use all of\n  --one-pool\n  here\n"),
        (io.StringIO, "Use all of --one-pool here\n"),
    ],
)
def test_only_a_terminal_gets_lines_broken_between_words(monkeypatch, stream, written):
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setenv("COLUMNS", "16")
    terminal.tell("Use all of --one-pool here")
    assert sys.stderr.getvalue() == written


def test_a_quick_step_shows_no_progress(monkeypatch):
    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(terminal, "_QUIET_SECONDS", 60)
    with terminal.working("Solving"):
        pass
    assert sys.stderr.getvalue() == ""


def test_no_progress_goes_to_a_file(capsys):
    with terminal.working("Solving") as update:
        assert update is None
