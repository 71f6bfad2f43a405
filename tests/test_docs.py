"""Every example in the manual and the docstrings runs, and prints what it shows."""

import doctest
import importlib
import json
import os
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

import pairwell as pw
from pairwell.model.option_table import OPTIONS, options_in

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*/*.md")), ROOT / "examples/README.md"]
MODULES = [
    module.name
    for module in pkgutil.walk_packages(pw.__path__, "pairwell.")
    if not module.name.endswith("__main__")
]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def run(command):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "PYTHONIOENCODING": "utf-8"}
    return subprocess.run(
        command, shell=True, capture_output=True, encoding="utf-8", env=environment
    )


@each_page
def test_examples_print_what_the_page_shows(page, scratch):
    for block in blocks(page, "console"):
        for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
            command, _, shown = example.replace("\\\n", "").partition("\n")
            ran = run(command)
            # A page may show standard output alone, or the notes and errors above it too.
            printed = [ran.stdout, ran.stderr + ran.stdout]
            assert any(doctest.OutputChecker().check_output(shown, p, FLAGS) for p in printed), (
                f"$ {command}\n{printed[1]}"
            )
            assert ran.returncode == 0 or shown
    session = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    assert doctest.DocTestRunner(optionflags=FLAGS).run(session).failed == 0


def links(page):
    return re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))


def linked_files(page):
    return {(page.parent / target).resolve() for target, _ in links(page) if target}


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", text))


@each_page
def test_links_and_images_lead_somewhere(page):
    for target, heading in links(page):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            assert heading in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]


def test_the_readme_leads_to_every_page():
    assert set(ROOT.resolve().glob("docs/**/*.md")) <= linked_files(ROOT / "README.md")


def test_every_image_is_shown_and_made_by_the_script():
    shown = {file for page in PAGES for file in linked_files(page) if file.suffix == ".png"}
    assert shown == set(ROOT.resolve().glob("docs/**/*.png"))
    script = (ROOT / "docs/screenshots.py").read_text("utf-8")
    assert [image.name for image in shown if f'"{image.stem}"' not in script] == []


@each_page
def test_no_example_escapes_being_run(page):
    """Only set-up commands, data and diagrams may stand in a block that is not run."""
    languages = re.findall(r"^ *```(\w+)", page.read_text("utf-8"), re.M)
    set_up = {"sh"} if page.name in ("README.md", "install.md") else set()
    assert set(languages) <= {"console", "pycon", "json", "text", *set_up}


def test_the_manual_names_every_flag_and_no_other():
    commands = "solve", "check", "explain", "enumerate", "convert", "generate", "serve"
    helps = [
        run(f"export COLUMNS=200; pairwell {c} --help-all || pairwell {c} --help").stdout
        for c in commands
    ]
    real = flags_in(" ".join(helps))
    named = flags_in(" ".join(page.read_text("utf-8") for page in PAGES))
    assert named - real <= {"--python", "--reinstall"}  # which are uv's
    rules = {option.flag for option in options_in("rules").values()}  # named by their keywords
    assert {option.flag for option in OPTIONS if option.flag} - named - rules == set()


def test_the_reference_defines_every_rule():
    reference = (ROOT / "docs/reference/rules.md").read_text("utf-8")
    assert [rule for rule in options_in("rules") if f"`{rule}=" not in reference] == []


def test_a_survey_worded_as_the_guide_says_reads_at_once(scratch):
    avoid = "Anyone you would rather not be with?"
    headings = ["Your name", "Year", "First choice", "Second choice", avoid]
    guide = (ROOT / "docs/guide/survey.md").read_text("utf-8")
    assert [heading for heading in headings if f'"{heading}"' not in guide] == []
    rows = ["Ann,7,Clay,Film,Bo", "Bo,7,Clay,Drama,", "Cy,8,Film,Clay,", "Di,8,Drama,Film,"]
    Path("survey.csv").write_text("\n".join([",".join(headings), *rows]))
    ran = run("pairwell solve survey.csv --capacity 4 -o places.json")
    assert ran.returncode == 0, ran.stderr
    matches = json.loads(Path("places.json").read_text("utf-8"))["matches"]
    place = {match["a"]: match["b"] for match in matches}
    assert (place["Cy"], place["Di"]) == ("Film", "Drama")
    assert place["Ann"] != place["Bo"]


def test_docstring_examples(scratch):
    outcomes = [doctest.testmod(importlib.import_module(m), optionflags=FLAGS) for m in MODULES]
    assert sum(outcome.attempted for outcome in outcomes) > 10
    assert sum(outcome.failed for outcome in outcomes) == 0


def test_the_reference_names_everything_public():
    reference = (ROOT / "docs/reference/python.md").read_text("utf-8")
    for name in pw.__all__:
        assert getattr(pw, name).__doc__
        assert f"pw.{name}" in reference
    members = [name for kind in (pw.Market, pw.Matching) for name in dir(kind) if name[0] != "_"]
    assert [name for name in members if not re.search(rf"[`.]{name}\b", reference)] == []


def test_the_mertens_example_draws_its_plot(scratch):
    ran = run("MPLBACKEND=agg python examples/mertens.py curve.png 3")
    assert "1024 people" in ran.stdout, ran.stderr
    assert Path("curve.png").read_bytes().startswith(b"\x89PNG")
