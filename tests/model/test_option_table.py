"""The table of options agrees with the public signatures, the rules and the goals."""

import dataclasses
import inspect
import subprocess
import sys

import pairwell as pw
from pairwell.goals.table import EVERY_GOAL, GOALS
from pairwell.model.option_table import OPTIONS, options_in
from pairwell.output.view import View
from pairwell.reading.options import Options
from pairwell.rules.table import RULES

FUNCTIONS = {
    "stable": pw.stable,
    "ranks": pw.best_ranks,
    "popular": pw.popular,
    "trade": pw.trade,
    "groups": pw.groups,
    "slots": pw.schedule,
}


def keywords(function, *others):
    return inspect.signature(function).parameters.keys() - {"self", "market", "progress", *others}


def test_read_takes_the_files_and_the_reading_options():
    reading = options_in("reading")
    assert reading.keys() == {field.name for field in dataclasses.fields(Options)}
    flagged = {keyword for keyword, option in reading.items() if option.flag}
    assert keywords(pw.read) == {*options_in("files"), *flagged}


def test_with_rules_takes_the_rules():
    assert keywords(pw.Market.with_rules) == options_in("rules").keys() == RULES.keys()


def test_each_goal_takes_its_options():
    assert FUNCTIONS.keys() == EVERY_GOAL.keys()
    for name, goal in EVERY_GOAL.items():
        assert keywords(FUNCTIONS[name]) == {"seed", *goal.options} - {"trio"}, name
    used = {option for goal in EVERY_GOAL.values() for option in goal.options}
    assert options_in("options").keys() == {"seed", *used}
    checked = {option for goal in GOALS.values() for option in goal.check_options}
    assert keywords(pw.check, "matching", "goal") == checked <= used


def test_the_writers_take_the_output_options():
    assert keywords(View, "outcome", "handout", "wording") == options_in("output").keys()


def test_no_flag_or_key_is_declared_twice():
    flags = [option.flag for option in OPTIONS if option.flag]
    flagged = [option.keyword for option in OPTIONS if option.flag]
    keys = [(option.section, option.keyword) for option in OPTIONS]
    for names in flags, flagged, keys:
        assert len(set(names)) == len(names)


def test_the_table_loads_no_library():
    code = "import sys, pairwell.model.messages; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
