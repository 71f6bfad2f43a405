"""Rankings in JSON and YAML."""

import json
from contextlib import suppress

import pytest
import yaml
from formats_support import contents, damaged, file_of, mutual_sides, read, refusal
from hypothesis import given
from hypothesis import strategies as st

import pairwell as pw
from pairwell.api import unwrap
from pairwell.output.files.rankings_json import rankings_json
from pairwell.reading.files.documents import load
from pairwell.reading.formats import _is_nested

POOL = {"Ann": ["Bo", "Cy"], "Bo": [["Ann", "Cy"]], "Cy": ["Bo", "Ann"], "Di": []}
RESIDENTS = {"r": ["A", "B"], "s": ["A"], "t": ["B", "A"]}
HOSPITALS = {"A": ["u", ["r", "s"], "t", "v"], "B": ["v", "t", "r"]}
FULL = {
    "format": 1,
    "a": RESIDENTS,
    "b": HOSPITALS,
    "capacities": {"A": 2},
    "couples": [
        {"members": ["u", "v"], "choices": [[["A", "B"], ["A", "A"]], ["A", None]]},
        {"members": ["s", "t"]},
    ],
    "avoid": [["B", "r"]],
}
FULL_MARKET = pw.Market.from_rankings(
    RESIDENTS,
    HOSPITALS,
    {"A": 2},
    {("u", "v"): [[("A", "B"), ("A", "A")], ("A", None)], ("s", "t"): None},
    avoid=[("B", "r")],
)
DUMPS = {
    "json": json.dumps,
    "sorted json": lambda value: json.dumps(value, indent=2, sort_keys=True, ensure_ascii=False),
    "yaml": yaml.safe_dump,
    "yaml with brackets": lambda value: yaml.safe_dump(value, default_flow_style=None),
}


@pytest.mark.parametrize("dump", DUMPS.values(), ids=DUMPS)
def test_recognised_from_the_content(dump):
    assert read(dump(POOL)).rankings() == POOL
    assert contents(read(dump(FULL))) == contents(FULL_MARKET)


def test_yaml_keeps_text_as_typed():
    market = read("# made up\nno: [007, NA]\n007: [no, 1.10]\nNA: no\n1.10:\n  - 007\nNull:\n")
    expected = {"no": ["007", "NA"], "007": ["no", "1.10"], "NA": ["no"], "1.10": ["007"]}
    assert market.rankings() == expected | {"Null": []}


@pytest.mark.parametrize(
    "text",
    [
        "Ann: Bo, Cy\nBo: Ann\nCy: Ann\n",
        "Ann: [Bo, Cy]\nBo: Ann, Cy\nCy: Ann\n",
        "Ann: {Bo, Cy}, Di\nBo: Ann\n",
        "Name,Rank: [Ann],Rank: [Bo]\nAnn,,1\nBo,1,\n",
        "[Ann],[Bo],Name\n,1,Ann\n1,,Bo\n",
    ],
)
def test_typed_lists_and_surveys_are_left_to_their_own_readers(text):
    assert not _is_nested(load(file_of(text)))


def test_json_numbers_are_names():
    assert read('{"1": [2], "2": [1]}').rankings() == {"1": ["2"], "2": ["1"]}


def test_case_and_spaces_in_lists_do_not_matter():
    market = read('{"Zoë ": [" BO"], "Bo": ["zoe\u0308"]}')
    assert market.rankings() == {"Zoë": ["Bo"], "Bo": ["Zoë"]}


def test_people_may_have_the_names_of_sections():
    lists = {"a": ["b"], "b": ["a", "avoid"], "avoid": ["b"], "format": []}
    assert read(json.dumps(lists)).rankings() == lists


@pytest.mark.parametrize(
    ("keys", "first"),
    [("b a", "y"), ("hospitals residents", "y"), ("students projects", "x"), ("zebras ants", "x")],
)
def test_which_side_is_first(keys, first):
    text = json.dumps(dict(zip(keys.split(), [{"x": ["y"]}, {"y": ["x"]}], strict=True)))
    assert read(text).sides[0] == (first,)


def test_one_file_for_each_side():
    market = read('{"1": [1, 2], "2": [1]}', second=file_of("1: [2, 1]\n2: [1]\n"))
    assert market.rankings("b") == {"1": ["2", "1"], "2": ["1"]}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ('{"students": %s, "projects": ["P", "Q"]}', {}),
        ('{"students": %s, "capacities": {"P": 1, "Q": 1}}', {}),
        ("%s", {"two_sided": True}),
        ("%s", {"capacities": {"P": 1, "Q": 1}}),
    ],
)
def test_a_side_that_ranks_nobody(text, options):
    market = read(text % '{"x": ["P", "Q"], "y": ["p"]}', **options)
    assert market.rankings("b") == {"P": [["x", "y"]], "Q": ["x"]}


def test_capacities_from_a_file():
    seats = "capacity,name\n2,P\n0,Q\n"
    for second in None, file_of('{"P": ["x"], "Q": ["x"]}', "b.json"):
        market = read('{"x": ["P", "Q"]}', second=second, capacities=file_of(seats, "seats.csv"))
        assert market.sides == (("x",), ("P", "Q"))
        assert unwrap(market).graph.capacity.tolist() == [1, 2, 0]


def test_members_of_couples_given_apart_need_no_list():
    text = '{"a": {}, "b": {"A": ["u", "v"]}}'
    market = read(text, capacities={"A": 2}, couples={("u", "v"): [("A", "A")]})
    assert contents(market)[2] == {("u", "v"): {("A", "A"): 0}}


def test_one_pool_with_capacities_and_avoid():
    market = read(json.dumps(POOL | {"capacities": {"ann": "2"}, "avoid": {"Cy": ["bo"]}}))
    assert market.rankings() == {"Ann": ["Bo", "Cy"], "Bo": ["Ann"], "Cy": ["Ann"], "Di": []}
    assert unwrap(market).graph.capacity.tolist() == [2, 1, 1, 1]


def test_corrections():
    market = read('{"Ann": ["Bob", "?"], "Bo": ["Ann"]}', corrections={"bob": "Bo", "?": ""})
    assert market.rankings() == {"Ann": ["Bo"], "Bo": ["Ann"]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"Ann": ["Jon"], "John": []}', 'r.txt: The list of "Ann": nobody is called "Jon". Did'),
        ('{"Ann": [], "Ann": []}', '"Ann" is given twice'),
        ("Ann: []\nBo: []\nann: []\n", 'line 3: "ann" is given twice'),
        ('{"Ann": [],\n "Bo": [}', "line 2, column 9: this is not valid JSON"),
        ("Ann: [Bo\nBo: [Ann]\n", "this is not valid YAML"),
        ("Ann: &x [Bo]\nBo: []\nCy: *x\n", "line 3: aliases"),
        ('{"Ann": ' + "[" * 20 + "]" * 20 + "}", "nested more than 20 deep"),
        ('{"Ann": ' + "[" * 10**5, "nested more than 20 deep"),
        ("Ann: " + "[" * 30 + "]" * 30, "nested more than 20 deep"),
        ('{"Ann": [[["Bo"]]], "Bo": []}', 'the list of "Ann" holds [["Bo"]]'),
        ('{"Ann": [null]}', 'the list of "Ann" holds null'),
        ('{"": []}', "no usable name"),
        ('{"\\ud800": []}', "no usable name"),
        ("{}", "there are no rankings here"),
        ('[["Ann", "Bo"]]', "there are no rankings here"),
        ("---\nAnn: []\n---\nBo: []\n", "several YAML documents"),
        ('{"format": 3, "a": {}}', "update pairwell"),
        ('{"format": 1, "goal": "stable", "matches": []}', "this is a result"),
        ('{"a": {}, "b": {}, "capacitys": {}}', 'there are "a", "b" and "capacitys"'),
        (json.dumps(FULL | {"capacities": {"A": "two"}}), 'The capacity of "A" is "two"'),
        (json.dumps(FULL | {"capacities": [2]}), '"capacities" must map names'),
        (json.dumps(FULL | {"couples": [{"members": ["u"]}]}), "Write each couple like"),
        (json.dumps(FULL | {"couples": [["s", "t"], ["s", "t"]]}), "is given twice"),
        (json.dumps(FULL | {"avoid": ["r"]}), "Give pairs"),
    ],
    ids=lambda value: value[:30],
)
def test_faults_are_named(text, message):
    assert message in refusal(text, "r.txt")


def test_a_comment_in_a_json_file():
    assert "line 1, column 1: this is not valid JSON" in refusal('// mine\n{"x": []}', "r.json")


def test_a_yaml_tag_runs_nothing():
    market = read("Ann: !!python/object/apply:print [Bo]\nBo: [Ann]\n", "r.yaml")
    assert market.rankings() == {"Ann": ["Bo"], "Bo": ["Ann"]}


NAMES = ["007", "NA", "Zoë", "a", "format", "no", "null", 'x: "y"']


@given(st.data(), st.booleans(), st.sampled_from(sorted(DUMPS)))
def test_round_trip(data, two_sided, dump):
    a, b = data.draw(mutual_sides(NAMES, NAMES[:3] if two_sided else NAMES))
    seats = {name: data.draw(st.integers(0, 2)) for name in b}
    market = pw.Market.from_rankings(a, b if two_sided else None, seats)
    written = rankings_json(unwrap(market))
    assert contents(read(written)) == contents(market)
    assert contents(read(DUMPS[dump](json.loads(written)))) == contents(market)


def test_couples_and_avoid_are_written():
    again = read(rankings_json(unwrap(FULL_MARKET)), unlisted="last")
    assert contents(again)[2]["u", "v"] == contents(FULL_MARKET)[2]["u", "v"]
    assert again.rankings("a")["r"] == ["A"]
    assert contents(read(rankings_json(unwrap(FULL_MARKET)))) == contents(FULL_MARKET)


def test_several_contracts_cannot_be_written():
    with pytest.raises(pw.InputError, match="several contracts"):
        rankings_json(unwrap(pw.Market.from_edges(["x", "y"], ["y", "x"], [1, 2], [2, 1])))


@given(damaged([dump(value).encode() for dump in DUMPS.values() for value in (POOL, FULL)]))
def test_damage_gives_only_input_errors(data):
    with suppress(pw.InputError):
        assert read(data).n_agents > 0


WORDS = st.sampled_from([*FULL, "members", "choices", "u", "v", "A", "r", "1", ""])
VALUES = st.recursive(
    WORDS | st.none() | st.booleans(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=8,
)


@given(st.sampled_from([*FULL, "choices"]), VALUES)
def test_any_value_in_any_section_gives_only_input_errors(key, value):
    if key == "choices":
        key, value = "couples", [{"members": ["u", "v"], "choices": value}]
    with suppress(pw.InputError):
        assert read(json.dumps(FULL | {key: value})).n_agents > 0
