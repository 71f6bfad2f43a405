"""Small surveys for `unlisted="last"`."""

from itertools import permutations

import numpy as np
from hypothesis import strategies as st

from pairwell.model.building.choices import Choices
from pairwell.model.graph import Wishes


@st.composite
def surveys(draw, most=6, sides=None):
    """Short lists with ties, and at times capacities, requests to avoid and a silent side."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n = int(rng.integers(3, most + 1))
    first = int(rng.integers(1, n)) if (draw(st.booleans()) if sides is None else sides) else None
    pairs = [
        (u, v) for u, v in permutations(range(n), 2) if first is None or (u < first) != (v < first)
    ]
    silent = first is not None and draw(st.booleans())
    chosen = [(u, v) for u, v in pairs if rng.random() < 0.45 and not (silent and u >= first)]
    who, whom = np.array(chosen, int).reshape(-1, 2).T
    wishes = Wishes(who, whom, rng.integers(1, 4, len(who)).astype(float))
    avoid = [pair for pair in pairs if rng.random() < 0.12] if draw(st.booleans()) else []
    seated = range(draw(st.sampled_from([n, n, first or n, 0])), n)
    capacities = {v: int(rng.choice([0, 1, 1, 2, 2, 3])) for v in seated}
    return Choices(range(n), wishes, first, capacities, avoid=avoid)
