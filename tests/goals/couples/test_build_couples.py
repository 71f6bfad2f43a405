from itertools import combinations

import pytest
from couples_oracle import IN_CLASS, instances
from hypothesis import given, settings

import pairwell as pw
from pairwell.api import unwrap

HOSPITALS = {"A": ["u", "v", "s"], "B": ["s", "v", "u"]}


def market_with(couples, residents=None, **options):
    return pw.Market.from_rankings(
        {"s": ["A"]} | (residents or {}), HOSPITALS, couples=couples, **options
    )


def in_the_class(joint):
    """Whether a list is sub-complete and sub-responsive, from the definitions."""
    firsts, seconds = ({pair[i] for pair in joint} for i in (0, 1))
    if set(joint) != {(h, k) for h in firsts for k in seconds} - {(None, None)}:
        return False
    for ranks in joint, {pair[::-1]: rank for pair, rank in joint.items()}:
        orders = {}
        for one, other in combinations(sorted(ranks, key=lambda pair: pair[0] or "~"), 2):
            if one[1] == other[1]:
                order = (ranks[one] < ranks[other]) - (ranks[one] > ranks[other])
                expected = 1 if other[0] is None else orders.setdefault((one[0], other[0]), order)
                if order != expected:
                    return False
    return True


@given(instances(("arbitrary", "together", "either", "both")))
def test_the_class_is_recognised(instance):
    parties = instance.parties()
    lists = [{o: joint[o] for o in parties[pair]} for pair, joint in instance.couples.items()]
    expected = tuple(i for i, joint in enumerate(lists) if not in_the_class(joint))
    assert unwrap(instance.market()).couples.outside == expected


@given(instances(IN_CLASS))
@settings(max_examples=settings().max_examples // 3)
def test_lists_made_from_own_rankings_are_in_the_class(instance):
    assert not unwrap(instance.market()).couples.outside


@pytest.mark.parametrize(
    ("joint", "why"),
    [
        (
            [("A", "A"), ("B", "B")],
            "lists (A, A) and (B, B) but not (A, B), so its list is not sub-c",
        ),
        ([("A", None), (None, "B")], "(A, no place) and (no place, B) but not (A, B)"),
        (
            [("A", "A"), ("B", "B"), ("A", "B"), ("B", "A")],
            "ranks (A, B) below (B, B) but (A, A) above (B, A), so its list is not sub-responsive",
        ),
        ([("A", None), ("A", "B")], "ranks (A, B) below (A, no place), so its list is not sub-r"),
        ([[("A", None), ("A", "B")]], "ranks (A, B) level with (A, no place)"),
    ],
)
def test_a_note_names_the_couple_outside_the_class_and_why(joint, why):
    notes = market_with({("u", "v"): joint}).notes
    assert any(note.startswith('The couple "u" and "v"') and why in note for note in notes)


@pytest.mark.parametrize("couples", [[("u", "v")], {("u", "v"): None}, {("u", "v"): "both"}])
def test_own_lists_mean_both_or_neither(couples):
    market = market_with(couples, {"u": ["A"], "v": ["B"]})
    assert sorted(pw.stable(market).pairs) == [("u", "A"), ("v", "B")]
    assert "both or neither" in pw.check(market, {"u": "A"}).problems[0]


def test_own_lists_are_never_multiplied_out():
    places = list(range(300))
    market = pw.Market.from_rankings({"u": places, "v": places}, places, couples=[("u", "v")])
    assert not len(unwrap(market).couples.couple)
    assert pw.stable(market, rounds=0).size == 2


def test_pairs_may_be_lists_and_places_tuples():
    first, second = ("A", 1), ("B", 2)
    couples = {("u", "v"): [[first, second], [[first, first], (second, None)]]}
    market = pw.Market.from_rankings({}, [first, second], couples=couples)
    assert unwrap(market).couples.score.tolist() == [0, -1, -1]
    assert pw.stable(market).pairs == [("u", first), ("v", second)]


def test_both_sides_numbered_alike():
    market = pw.Market.from_rankings({1: [1]}, {1: [2, 1], 2: [3], 3: []}, None, {(2, 3): [(1, 2)]})
    assert pw.stable(market).pairs == [(2, 1), (3, 2)]


def test_what_is_set_aside_is_noted():
    couples = {("u", "v"): [("A", "B"), ("C", "B"), ("A", "B"), (None, None)], ("p", "q"): []}
    market = pw.Market.from_rankings({"s": [], "u": ["B"]}, HOSPITALS | {"C": []}, None, couples)
    notes = "\n".join(market.notes)
    for part in "own list of u", "twice by u with v", "1 pair of places", "open to p with q":
        assert part in notes


@pytest.mark.parametrize(
    ("couples", "message"),
    [
        ("uv", "Give joint lists"),
        ([("u", "v", "s")], "not two names"),
        (["uv"], "not two names"),
        ({("u", None): []}, "not two names"),
        ({("u", "v"): "A"}, "has the list 'A'"),
        ({("u", "v"): ["A", "B"]}, "Give a place for each"),
        ({("u", "v"): [("A", "B", "A")]}, "Give a place for each"),
        ({("u", "v"): [("A", {})]}, "Give a place for each"),
        ({("u", "v"): [("A", "BB")]}, 'nobody on the second side is called "BB". Did you mean "B"'),
        ({("u", "v"): [(None, None), ("A", "B")]}, "no place for either"),
        ([("u", "w")], 'called "w"'),
        ([("u", "u")], "one person twice"),
        ([("u", "v"), ("v", "s")], '"v" is in two couples'),
    ],
)
def test_bad_couples_are_refused(couples, message):
    with pytest.raises(pw.InputError, match=message):
        market_with(couples, {"u": ["A"], "v": ["B"]})


@pytest.mark.parametrize("capacities", [{"u": 0}, {"s": 2}])
def test_residents_take_one_place(capacities):
    with pytest.raises(pw.InputError, match="takes one place"):
        market_with({("u", "v"): [("A", "B")]}, capacities=capacities)


def test_one_pool_is_refused():
    with pytest.raises(pw.InputError, match="two sides"):
        pw.Market.from_rankings({"u": ["v"], "v": ["u"]}, couples=[("u", "v")])


def test_hospitals_first():
    residents = {"s": ["A"], "u": ["A"], "v": ["B"]}
    market = pw.Market.from_rankings(HOSPITALS, residents, couples=[("u", "v")])
    assert sorted(pw.stable(market).pairs) == [("A", "u"), ("B", "v")]
    with pytest.raises(pw.InputError, match="give their side first"):
        pw.Market.from_rankings(HOSPITALS, residents, couples={("u", "v"): [("A", "B")]})


@pytest.mark.parametrize("header", ["a,b,score_a,score_b", "b,a,score_b,score_a"])
def test_an_edge_table_keeps_its_rows_whichever_side_the_couples_are_on(tmp_path, header):
    file = tmp_path / "edges.csv"
    file.write_text(f"{header}\nu,B,9,9\ns,A,2,1\ns,B,1,2\nu,A,1,2\nv,B,1,1\n")
    market = pw.read(file, couples={("u", "v"): [("A", "B")]})
    result = pw.stable(market, exact=True)
    assert [match.edge for match in result.matches] == [3, 4]
    order = 1 if header[0] == "a" else -1
    assert (("u", "v"), ("A", "B"))[::order] in pw.check(market, []).blocking
    assert pw.check(market, pw.stable(market).to_dict()).ok


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b,score_a,score_b\nu,A,1,1\nu,A,2,2\nv,B,1,1\n", "several contracts"),
        ("a,b,score_a,score_b,gamma_a\nu,A,1,1,1\nv,B,1,1,1\n", "Thresholds"),
    ],
)
def test_contracts_and_thresholds_are_refused(tmp_path, text, message):
    (tmp_path / "edges.csv").write_text(text)
    with pytest.raises(pw.InputError, match=message):
        pw.read(tmp_path / "edges.csv", couples=[("u", "v")])
