import ast
import copy
import json
import pickle
import re
import traceback
from pathlib import Path

import pytest

import pairwell as pw
from pairwell.model.errors import message_of, placed
from pairwell.model.messages import Aside, Mention, Message, joined, kind_of, mentions, worded
from pairwell.model.option_table import FLAGGED

LOW = Mention("best", "low")
MESSAGE = Message("Use ", LOW, Aside("see ", Mention("scale")), ".", kind="doubt")


def on_a_page(message):
    return worded(message, lambda mention: f"<{mention.keyword}>", asides=False)


def test_only_the_command_writes_a_flag_as_text():
    flags, source = {option.flag for option in FLAGGED.values()}, Path(pw.__file__).parent
    found = []
    for path in source.rglob("*.py"):
        if (
            path.parent.name == "cli"
            or path.name == "option_table.py"
            or "--" not in path.read_text("utf-8")
        ):
            continue
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            if isinstance(node, ast.Constant) and node not in docstrings:
                named = flags.intersection(re.findall("--[a-z-]+", str(node.value)))
                found += [f"{path.name}: {flag}" for flag in named]
    assert found == []


def test_programs_see_plain_text_with_flags():
    assert MESSAGE == "Use --best low (see --scale)."
    assert json.dumps([MESSAGE]) == '["Use --best low (see --scale)."]'


def test_a_front_words_only_what_is_an_option():
    message = 'Nobody is called "--best low". ' + MESSAGE + " Thanks."
    assert on_a_page(message) == 'Nobody is called "--best low". Use <best>. Thanks.'
    assert mentions(message) == [LOW, Mention("scale")]
    assert (kind_of(message), kind_of("plain")) == ("doubt", "")
    assert on_a_page(joined(" ", [MESSAGE, "plain"])) == "Use <best>. plain"


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copy_keeps_its_parts(copied):
    assert (on_a_page(copied(MESSAGE)), kind_of(copied(MESSAGE))) == ("Use <best>.", "doubt")
    assert mentions(message_of(copied(pw.InputError(MESSAGE)))) == mentions(MESSAGE)


def test_an_error_keeps_its_parts_and_tells_python_the_keywords():
    problem = pw.Problem(MESSAGE, "a.csv", 3)
    error = pw.InputError(problem, "Another.")
    assert str(error) == "a.csv, row 3: Use --best low (see --scale).\nAnother."
    assert on_a_page(placed(problem)) == "a.csv, row 3: Use <best>."
    assert on_a_page(message_of(error)) == "a.csv, row 3: Use <best>.\nAnother."
    assert '--best low is best="low"' in "".join(traceback.format_exception(error))
    assert on_a_page(message_of(pw.InfeasibleError(MESSAGE))) == "Use <best>."


@pytest.mark.parametrize(
    ("keyword", "value", "flag", "in_python"),
    [
        ("size", [3, 5], "--group-size 3-5", "size=[3, 5]"),
        ("may_close", True, "--may-close", "may_close=True"),
        ("two_sided", False, "--one-pool", "two_sided=False"),
        ("transposed", "second", "--second-transposed", 'transposed="second"'),
        ("corrections", {"Jo B": ""}, '--correct "Jo B="', 'corrections={"Jo B": ""}'),
        ("apart", [["A", "B"]], "--apart A+B", 'apart=[["A", "B"]]'),
        ("id_columns", ["A", "B"], "--id-column A --id-column B", 'id_columns=["A", "B"]'),
        (
            "per_table",
            {"2": {"transposed": False}},
            "--for 2:transposed=no",
            'per_table={"2": {"transposed": False}}',
        ),
    ],
)
def test_a_value_is_written_as_it_would_be_typed(keyword, value, flag, in_python):
    mention = Mention(keyword, value)
    assert (mention.as_flag(), mention.as_keyword()) == (flag, in_python)
