import json
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest
from output_samples import ROOMMATES

from pairwell.cli import main


class Run(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Work in a folder that holds a few small markets."""
    monkeypatch.chdir(tmp_path)
    Path("ring.json").write_text(json.dumps(ROOMMATES))
    # B and C like each other best, and A and D have nobody else.
    Path("path.csv").write_text("a,b,score_a,score_b\nA,B,1,1\nB,C,2,2\nC,D,1,1\n")
    return tmp_path


@pytest.fixture
def run(capsys):
    """Run a command line in this process."""

    def run(line):
        code = main(shlex.split(line))
        return Run(code, *capsys.readouterr())

    return run
