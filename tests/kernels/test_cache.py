"""The cache of compiled kernels is never stale, and never in the way."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pairwell

HELPER = "from pairwell.kernels.runtime import inner\n@inner\ndef step():\n    return {}\n"
KERNEL = """
from pairwell.kernels.runtime import kernel
from pairwell.kernels.trial_helper import step
@kernel
def run():
    return step()
"""
RUN = "from pairwell.kernels.trial import run; print(run(work=10**6))"


@pytest.fixture
def kernels(tmp_path):
    """A copy of the runtime, with one small kernel whose inner function is in another file."""
    folder = tmp_path / "pairwell/kernels"
    folder.mkdir(parents=True)
    for name in "runtime.py", "cache.py", "compiling.py", "waiting.py":
        shutil.copy(Path(pairwell.__file__).parent / "kernels" / name, folder)
    (folder.parent / "__init__.py").touch()
    (folder / "trial.py").write_text(KERNEL)
    (folder / "trial_helper.py").write_text(HELPER.format(1))
    return folder


def run(kernels, before="", **settings):
    environment = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA")} | settings
    ran = subprocess.run(
        [sys.executable, "-B", "-c", before + RUN],
        cwd=kernels.parents[1],
        env=environment,
        capture_output=True,
        text=True,
    )
    assert (ran.returncode, ran.stderr) == (0, "")
    return int(ran.stdout)


def test_a_changed_inner_function_is_compiled_again_and_an_emptied_index_is_mended(kernels):
    assert run(kernels) == 1
    (kernels / "trial_helper.py").write_text(HELPER.format(2))
    assert run(kernels) == 2
    [index] = kernels.glob("__pycache__/*.nbi")
    index.write_bytes(b"")
    assert run(kernels) == 2
    assert index.stat().st_size > 100


def test_damaged_code_is_compiled_again(kernels):
    assert run(kernels) == 1
    [code] = kernels.glob("__pycache__/*.nbc")
    whole = code.read_bytes()
    # Most of the file is machine code, in which a wrong byte would go unnoticed until it ran.
    start = whole.index(b"\x7fELF") + 64 if b"\x7fELF" in whole else len(whole) // 4
    code.write_bytes(whole[:start] + bytes(300) + whole[start + 300 :])
    assert run(kernels) == 1
    mended = code.stat()
    assert run(kernels) == 1
    assert code.stat().st_mtime_ns == mended.st_mtime_ns


def test_a_cache_that_cannot_be_made_only_costs_time(kernels):
    blocker = kernels / "__pycache__"
    blocker.touch()  # a file in each folder's way stops even an administrator
    nowhere = dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"), str(blocker / "cache"))
    assert run(kernels, **nowhere) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_full_disk_only_costs_the_cache(kernels):
    full = "import resource as r, numba; r.setrlimit(r.RLIMIT_FSIZE, (50, 50)); "
    assert run(kernels, full) == 1
    assert not list(kernels.glob("__pycache__/*.nb?"))


def test_with_the_compiler_switched_off_kernels_run_as_python(kernels):
    assert run(kernels, NUMBA_DISABLE_JIT="1") == 1
    large = "import pairwell as pw; print(int(pw.stable(pw.generate(400, 399)).size))"
    ran = subprocess.run(
        [sys.executable, "-c", large],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
    )
    assert int(ran.stdout) >= 199, ran.stderr
