"""Sets of agents who are close in the choices, to be rearranged while the others stay."""

from collections import deque
from collections.abc import Iterable

import numpy as np

from pairwell.goals.stable.unlisted.search import Search
from pairwell.model.graph import Bools


class Neighbourhoods:
    def __init__(self, search: Search) -> None:
        self.search, graph = search, search.listed.graph
        who, whom = np.r_[graph.a, graph.b], np.r_[graph.b, graph.a]
        self._others = whom[np.lexsort((search.lottery[whom], who))]
        self._start = np.r_[0, np.cumsum(graph.degrees)].tolist()

    def around(self, centres: Iterable[int], most: int) -> Bools:
        """Spread from each centre in turn to `most` agents. Add the partners of those with one."""
        graph, start = self.search.graph, self._start
        reached: set[int] = set()
        for centre in centres:
            waiting = deque([centre])
            while waiting and len(reached) < most:
                if (agent := waiting.popleft()) not in reached:
                    reached.add(agent)
                    waiting.extend(self._others[start[agent] : start[agent + 1]][:most].tolist())
            if len(reached) >= most:
                break
        free = np.zeros(graph.n, bool)
        free[list(reached)] = True
        single, (a, b) = free & (graph.capacity == 1), graph.ends(self.search.best.edges)
        free[b[single[a]]] = free[a[single[b]]] = True
        return free
