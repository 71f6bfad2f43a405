import subprocess

from pairwell.kernels.ahead import compiling_aside
from pairwell.web import warming


def test_the_jobs_that_warm_the_cache_can_be_solved():
    assert [outcome.goal for outcome in warming.solve_examples()][:2] == ["groups", "ranks"]


def test_compiling_starts_at_once_and_ends_with_the_server(monkeypatch):
    started, popen = [], subprocess.Popen

    def recording(*args, **options):
        started.append(popen(*args, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", recording)
    with compiling_aside(warming.__name__):
        assert [process.poll() for process in started] == [None]
    assert started[0].poll() is not None
