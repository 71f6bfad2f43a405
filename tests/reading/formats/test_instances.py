"""The text formats of other solvers."""

from contextlib import suppress
from pathlib import Path

import pytest
from formats_support import as_sets, contents, damaged, file_of, mutual_sides, read, refusal
from hypothesis import given
from hypothesis import strategies as st

import pairwell as pw
from pairwell.api import unwrap
from pairwell.reading.formats import INSTANCE_LAYOUTS
from pairwell.reading.formats.instances.recognise import FORMATS
from pairwell.rules.minimum import minimums

SAMPLES = Path(__file__).parent / "samples"
RESIDENTS = {"1": ["1", "2"], "2": ["1"], "3": ["2", "1"]}
TIED_HOSPITALS = {"1": [["1", "2"], "3"], "2": ["1", "3"]}
HRTC = (
    {"1": [["1", "2"]]},
    {"1": [["1", "2"], "3"], "2": ["3", "1"]},
    {"1": 2},
    {("2", "3"): [("1", "1"), ("1", "2")]},
)
NAMED_HOSPITALS = {"h1": ["r3", "r1", "r2"], "h2": ["r1", "r3"]}
EXPECTED = {
    "algmatch_hr": (RESIDENTS, {"1": ["3", "1", "2"], "2": ["1", "3"]}, {"1": 2}),
    "algmatch_hrt": (RESIDENTS, TIED_HOSPITALS, {"1": 2}),
    "algmatch_sm": ({"1": ["1", "2"], "2": ["1"]}, {"1": ["2", "1"], "2": ["1"]}),
    "algmatch_smt": ({"1": [["1", "2"]], "2": ["1"]}, {"1": ["2", "1"], "2": ["1"]}),
    "glasgow_hrt": (RESIDENTS | {"1": [["1", "2"]]}, TIED_HOSPITALS, {"1": 2}),
    "glasgow_hrtc": HRTC,
    "glasgow_hrtc_colon": HRTC,
    "graphmatching": (
        {"r1": ["h1", "h2"], "r2": ["h1"], "r3": ["h2", "h1"]},
        NAMED_HOSPITALS,
        {"h1": 2},
    ),
    "graphmatching_ties": (
        {"r1": [["h1", "h2"]], "r2": ["h1"], "r3": ["h2", "h1"]},
        NAMED_HOSPITALS,
    ),
    "iain": (
        {"3": ["2", "1"]},
        {"1": ["1", "2", "3"], "2": ["2", "3"]},
        {"1": 2},
        {("1", "2"): [("1", "1"), ("1", "2")]},
    ),
}
GRAPHMATCHING = (SAMPLES / "graphmatching.txt").read_text()


def written(ranking, brackets="()", joint=" "):
    entries = (
        f"{brackets[0]}{joint.join(x)}{brackets[1]}" if isinstance(x, list) else x for x in ranking
    )
    return joint.join(entries)


def ids(count, start=1):
    return [str(start + at) for at in range(count)]


@pytest.mark.parametrize("name", EXPECTED)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text,
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace(" ", "\t").encode("utf-16"),
        lambda text: "\n# made up\n" + text.replace("\n", " \xa0\n\n"),
    ],
    ids=["as is", "Windows", "UTF-16 with tabs", "spaced out"],
)
def test_samples(name, save):
    market = read(save((SAMPLES / f"{name}.txt").read_text()))
    assert contents(market) == contents(pw.Market.from_rankings(*EXPECTED[name]))
    assert len(market.notes) == 1


def test_every_format_can_be_asked_for():
    assert set(INSTANCE_LAYOUTS) == set(FORMATS)


@given(st.data(), st.sampled_from(["0\n{}\n{}", "{} {}"]), st.booleans(), st.integers(0, 1))
def test_two_sides_round_trip(data, header, with_capacities, start):
    first, second = (ids(data.draw(st.integers(1, 4)), start) for _ in "ab")
    a, b = data.draw(mutual_sides(first, second))
    seats = {h: data.draw(st.integers(0, 3)) for h in b} if with_capacities else {}
    lines = [header.format(len(a), len(b)), *(f"{r} {written(x)}" for r, x in a.items())]
    lines += [f"{h} {seats.get(h, '')} {written(x)}" for h, x in b.items()]
    assert contents(read("\n".join(lines))) == contents(pw.Market.from_rankings(a, b, seats))


@given(st.data(), st.integers(2, 6), st.integers(0, 1), st.booleans())
def test_roommates_round_trip(data, count, start, with_ids):
    names = ids(count, start)
    lists, _ = data.draw(mutual_sides(names, names))
    lines = [f"{name if with_ids else ''} {written(x, '{}')}\n" for name, x in lists.items()]
    market = read(f"{count}\n" + "".join(lines))
    assert as_sets(market.rankings()) == as_sets(lists)


@given(st.data())
def test_graphmatching_round_trip(data):
    a, b = data.draw(mutual_sides(["x", "y", "007"], ["x", "Zoë"]))
    seats = {
        f"{s}:{name}": data.draw(st.integers(0, 3))
        for s, x in zip("ab", (a, b), strict=True)
        for name in x
    }
    text = ""
    for side, lists in ("A", a), ("B", b):
        members = ",\n".join(f"{name} ({seats[f'{side.lower()}:{name}']})" for name in lists)
        body = " ".join(f"{name} : {written(x, joint=', ')};" for name, x in lists.items() if x)
        text += f"@Partition{side} {members} ; @End\n@PreferenceLists{side}\n{body}\n@End\n"
    assert contents(read(text)) == contents(pw.Market.from_rankings(a, b, seats))


@given(st.data(), st.sampled_from(["commas", "spaces", "iain"]), st.integers(0, 2))
def test_couples_round_trip(data, style, singles):
    options = st.tuples(st.sampled_from("12"), st.sampled_from("12"))
    joint = data.draw(st.lists(options, min_size=1, unique=True))
    a = {r: ["1", "2"] for r in ids(singles, 3)}
    b = {h: [*a, *(r for at, r in enumerate("12") if any(x[at] == h for x in joint))] for h in "12"}
    single_lines = [f"{r} 1 2" for r in a]
    if style == "iain":
        lines = [*map(str, (singles + 2, 2, 1, 4, 1, 2, "false", 1, 1)), ""]
        lines += [f"{r} {' '.join(x[at] for x in joint)}" for at, r in enumerate("12")]
        lines += single_lines
    else:
        pairs = " ".join(("," if style == "commas" else " ").join(x) for x in joint)
        lines = [str(singles), "1", "2", *single_lines, f"1 2 {pairs}"]
    lines += [f"{h} 2 {written(x)}" for h, x in b.items()]
    expected = pw.Market.from_rankings(a, b, {"1": 2, "2": 2}, {("1", "2"): joint})
    assert contents(read("\n".join(lines))) == contents(expected)


def test_ties_in_a_couples_list():
    market = read("0\n1\n2\n1 2 (1,1 1,2) (2,1) 2,2\n1 2 1 2\n2 2 1 2\n")
    ranks = {("1", "1"): 0, ("1", "2"): 0, ("2", "1"): 1, ("2", "2"): 2}
    assert contents(market)[2] == {("1", "2"): ranks}


def test_asks_when_the_lists_do_not_tell_a_capacity_from_a_resident():
    text = "0\n3\n1\n1 1\n2\n3\n1 2 1 3\n"
    assert "--layout glasgow-hrt) or" in refusal(text)
    assert unwrap(read(text, layout="glasgow-hrt")).graph.capacity.tolist() == [1, 1, 1, 2]
    assert unwrap(read(text, layout="glasgow-smti")).graph.capacity.tolist() == [1, 1, 1, 1]


def test_an_empty_line_is_an_empty_list():
    assert read("3\n3\n\n1\n").rankings() == {"1": ["3"], "2": [], "3": ["1"]}


def test_lower_quotas_are_minimums_or_ignored():
    text = GRAPHMATCHING.replace("(0, 1)", "(1, 3)")
    assert minimums(unwrap(read(text))) == {4: 1}
    market = read(text, ignore_lower_quotas=True)
    assert unwrap(market).graph.capacity.tolist() == [1, 1, 1, 2, 3]
    assert "The minimums were ignored." in market.notes
    assert not unwrap(market).rules


@pytest.mark.parametrize(
    "text", ["0\n{0}\n{0}\n1 1\n1 1 1\n", "{0} {0}\n1 1\n1 1\n", "{0}\n2 3\n1\n", "{0}\n{0}\n{0}\n"]
)
def test_a_header_that_claims_too_much(text):
    assert "the limit is 100,000,000" in refusal(text.format(10**12))
    assert "the header announces" in refusal(text.format(10**7))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 2\n1 1 2\n2 7\n1 2 1\n2 1\n", 'market.txt: line 3: "2" lists "7"'),
        ("2 2\n1 1 2\n1 1\n1 2 1\n2 1\n", 'line 3: "1" is on line 2 as well'),
        ("2 2\n1 (1 2\n2 1\n1 2 1\n2 1\n", "line 2: a tie is never closed"),
        ("2 2\n1 ((1 2))\n2 1\n1 2 1\n2 1\n", 'line 2: "(" is out of place'),
        ("2 2\n1 1 2\n2 1\n1 2 1\n", "takes 4 lines of lists, but the file has 3"),
        ("0\n1\n1\n1 1\n1: two: 1\n", 'line 5: the capacity is "two"'),
        ("1\n1\n1\n1 1\n2 3 1,1 1\n1 3 1 2 3\n", "line 5: a couple must list hospitals in pairs"),
        ((SAMPLES / "iain.txt").read_text().replace("\n2 1 2\n", "\n2 1\n"), "equally long"),
        (GRAPHMATCHING.replace("r2 : h1 ;", "r2 : h11 ;"), 'line 10: "r2" lists "h11"'),
        (GRAPHMATCHING.replace("r2 : h1 ;", "r4 : h1 ;"), '"r4" is not in @PartitionA'),
        (GRAPHMATCHING.replace("r2 : h1 ;", "r1 : h1 ;"), '"r1" has a list already'),
        (GRAPHMATCHING.replace("r2 : h1 ;", "r2 : h1"), "line 10: there is a colon"),
        (GRAPHMATCHING.replace("(2)", "(two)"), 'line 6: a quota of "h1" is "two"'),
        (GRAPHMATCHING.replace("# three", "three"), "line 1: expected @PartitionA"),
        (GRAPHMATCHING.removesuffix("@End\n"), "no @End"),
        (GRAPHMATCHING.partition("@PreferenceListsB")[0], "ends without @PreferenceListsB"),
    ],
)
def test_faults_are_named(text, message):
    assert message in refusal(text)


def test_faults_are_reported_together():
    assert len(refusal("3\n2 9\n1 8\n7 1\n").splitlines()) == 3


def test_options_that_contradict_the_file():
    assert "this file has two sides" in refusal(GRAPHMATCHING, two_sided=False)
    assert "without a second file" in refusal(GRAPHMATCHING, second=file_of(GRAPHMATCHING))


def test_a_table_under_a_year_is_no_instance():
    assert read("2024\na,b,score_a,score_b\n1,2,1,1\n").n_edges == 1


@given(damaged([*(x.read_bytes() for x in sorted(SAMPLES.iterdir())), b"3\n{2,3}\n1 3\n2 1\n"]))
def test_damage_gives_only_input_errors(data):
    with suppress(pw.InputError):
        assert read(data).n_agents > 0
