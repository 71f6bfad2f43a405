import numpy as np

import pairwell as pw
from pairwell.api import unwrap


def test_complete_lists_are_solved_shown_and_saved_without_a_list_of_edges(tmp_path):
    others = (np.arange(12)[:, None] + np.arange(1, 12)) % 12
    market = pw.Market.from_lists(np.random.default_rng(0).permuted(others, axis=1))
    result = pw.stable(market)
    assert "12" in str(result)
    result.save(tmp_path / "out.csv")
    graph = unwrap(market).graph
    assert graph.degrees.tolist() == [11] * 12
    assert "a" not in vars(graph)
