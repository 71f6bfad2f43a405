"""People at places, by the search for groups."""

import numpy as np
import pytest
from all_rules_oracle import random_job

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.engine.progress import Watch
from pairwell.goals.groups.places import improve_places
from pairwell.kernels.runtime import forced
from pairwell.rules.in_force import limits_of


@pytest.mark.parametrize("batch", range(2))
def test_the_worst_assignment_is_improved_to_the_best(batch):
    tried = missed = 0
    for seed in range(60 * batch, 60 * batch + 60):
        job = random_job(seed, "places", places_rank=False)
        allowed = list(filter(job.allows, job.arrangements()))
        market = unwrap(job.market)
        graph, limits, names = market.graph, limits_of(market), market.names
        if not allowed or "each" in job.rules:
            continue
        pairs = [(names[a], names[b]) for a, b in zip(graph.a, graph.b, strict=True)]
        ranks = np.array([job.rank(*pair) for pair in pairs])

        def value(arrangement, job=job):
            return job.objective(arrangement, "ranks")

        (worst,) = max(allowed, key=value)
        begun = np.array(sorted(map(pairs.index, worst)), int)
        with forced(compiled=True):
            edges = improve_places(graph, limits, begun, [-(ranks**0)], [ranks], seed, Watch())
        found = (frozenset(pairs[edge] for edge in edges),)
        assert found in allowed
        assert value(found) <= value((worst,))
        tried += 1
        missed += value(found) != min(map(value, allowed))
    assert tried > 30
    assert missed <= tried // 20


def test_people_who_take_several_places_stay_where_they_are():
    market = pw.Market.from_rankings({"Ann": ["Art", "Judo"]}, ["Art", "Judo"])
    market = unwrap(market.with_rules(each=2, capacity=2))
    graph, limits, begun = market.graph, limits_of(market), np.array([1])
    assert improve_places(graph, limits, begun, [-np.ones(2, int)], [], 0, Watch()) is begun
