"""`generate`: random markets."""

from pairwell.api.market import Market
from pairwell.model.building.generate import generate as generate_market


def generate(
    agents: int,
    list_length: float = 10,
    *,
    grades: int | None = None,
    two_sided: bool = False,
    seed: int = 0,
) -> Market:
    """Return a random market of `agents`, named from 0, with lists of this mean length.

    Lists are complete if they cannot be that long. With `grades`, each score is drawn from 1 to
    `grades`, which makes ties; otherwise lists are strict. Two sides share the agents evenly.

    >>> generate(100, 4, grades=3)
    <Market: 100 agents in one pool, 200 possible pairings>
    """
    return Market(
        generate_market(agents, list_length, grades=grades, two_sided=two_sided, seed=seed)
    )
