"""The page that maps the paper to the code names only files and tests that exist."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[3]
PAGE = (ROOT / "docs/reference/paper.md").read_text(encoding="utf-8")


def test_every_test_that_the_page_names_exists():
    named = re.findall(r"`([\w/]+/test_\w+\.py)`:\s+`(test_\w+)`", PAGE)
    assert named
    for file, test in named:
        assert f"def {test}(" in (ROOT / "tests" / file).read_text(encoding="utf-8")


def test_every_source_file_that_the_page_names_exists():
    named = re.findall(r"`((?:checks|kernels|goals)/(?:\w+/)*(?!test_)\w+\.py)`", PAGE)
    assert named
    assert [file for file in named if not (ROOT / "src" / "pairwell" / file).exists()] == []
