import random

import pytest
from matching.games import HospitalResident

import pairwell as pw


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("favour", "optimal"), [("a", "resident"), ("b", "hospital")])
def test_the_same_matchings_as_the_matching_package(favour, optimal):
    sides_differ = 0
    for seed in range(40):
        rng = random.Random(seed)
        places = [f"H{i}" for i in range(rng.randint(2, 8))]
        residents = {f"r{i}": rng.sample(places, rng.randint(2, len(places))) for i in range(20)}
        applicants = {h: [r for r in residents if h in residents[r]] for h in places}
        hospitals = {h: rng.sample(names, len(names)) for h, names in applicants.items()}
        capacities = {h: rng.randint(1, 2 * 20 // len(places)) for h in places}
        game = HospitalResident.create_from_dictionaries(residents, hospitals, capacities)
        expected = {(r.name, h.name) for h, held in game.solve(optimal).items() for r in held}

        market = pw.Market.from_rankings(residents, hospitals, capacities)
        assert set(pw.stable(market, favour=favour, seed=seed).pairs) == expected
        by_default = set(pw.stable(market).pairs)
        sides_differ += by_default != expected
    assert bool(sides_differ) == (favour == "b")
