"""The built wheel, and how much of the stack a small run loads."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import grimp
import networkx as nx
import pytest

ROOT = Path(__file__).parents[1]
EXAMPLE = ROOT / "examples/roommates.csv"


def python(*arguments, cwd=None, **environment):
    ran = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | environment,
        capture_output=True,
        encoding="utf-8",
    )
    assert ran.returncode == 0, ran.stderr
    return ran.stdout


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    python("-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def test_the_wheel_holds_every_file_of_the_package(installed):
    def files(package):
        paths = (path for path in package.rglob("*") if "__pycache__" not in path.parts)
        return {path.relative_to(package) for path in paths if path.is_file()}

    assert Path("py.typed") in files(installed / "pairwell") == files(ROOT / "src/pairwell")


def test_the_wheel_solves_a_file_outside_the_checkout(installed, tmp_path):
    where = {"cwd": tmp_path, "PYTHONPATH": str(installed)}
    assert str(installed) in python("-c", "import pairwell; print(pairwell.__file__)", **where)
    assert "6 pairs" in python("-m", "pairwell", "solve", EXAMPLE, "-o", "report.html", **where)


def test_kernels_compile_where_no_cache_can_be_written(installed, tmp_path):
    # A file where each cache folder would go stops even the superuser from making it.
    (installed / "pairwell/kernels/__pycache__").write_text("")
    (tmp_path / "home").write_text("")
    nowhere = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(tmp_path / "home"))
    code = (
        "import sys, numpy as np; from pairwell.kernels.components import components; "
        "v = np.arange(200_000); print(components(len(v), v[1:], v[:-1]).max()); "
        "print('numba' in sys.modules)"
    )
    assert python("-B", "-c", code, PYTHONPATH=str(installed), **nowhere) == "0\nTrue\n"


@pytest.mark.parametrize("call", ["stable(market, whole=True)", "popular(market, break_ties=True)"])
def test_a_class_of_thirty_loads_no_heavy_library(call):
    code = (
        f"import sys, pairwell as pw; market = pw.generate(30, 4, grades=3); str(pw.{call}); "
        "print({'numba', 'scipy', 'ortools', 'polars', 'pandas'} & set(sys.modules))"
    )
    assert python("-c", code) == "set()\n"


def test_no_files_import_each_other_in_a_circle():
    imports = grimp.build_graph("pairwell", cache_dir=None)
    imported = {name: imports.find_modules_directly_imported_by(name) for name in imports.modules}
    circles = nx.strongly_connected_components(nx.DiGraph(imported))
    assert [sorted(circle) for circle in circles if len(circle) > 1] == []
