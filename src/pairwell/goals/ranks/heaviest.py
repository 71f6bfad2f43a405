"""A heaviest matching by rustworkx, which sees neither a time limit nor Ctrl-C.

So a long run gets a process of its own, which runs this file and can be ended.
"""

import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

Link = tuple[int, int, int]  # two nodes and a weight
Pairs = set[tuple[int, int]]

# Nodes times links: about a second's work.
_APART_FROM = 3 * 10**7


def heaviest(n: int, links: list[Link], is_over: Callable[[], bool]) -> Pairs | None:
    """Return the pairs of nodes, or None if the time ran out."""
    if is_over():
        return None
    if n * len(links) < _APART_FROM or not sys.executable:
        return _matching(n, links)
    command, pipe = [sys.executable, "-P", __file__], subprocess.PIPE
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as child,
        ThreadPoolExecutor(1) as pool,
    ):
        try:
            running = pool.submit(child.communicate, pickle.dumps((n, links)))
            while not wait([running], 0.1).done:
                if is_over():
                    return None
        finally:
            child.kill()
    if child.returncode:  # the same fault will now be raised here, unless it was the process's own
        return _matching(n, links)
    pairs: Pairs = pickle.loads(running.result()[0])
    return pairs


def _matching(n: int, links: list[Link]) -> Pairs:
    import rustworkx

    graph: rustworkx.PyGraph[int, int] = rustworkx.PyGraph()
    graph.add_nodes_from(range(n))
    graph.add_edges_from(links)
    # Verifying holds the result against the dual solution, which proves it the heaviest.
    return rustworkx.max_weight_matching(graph, weight_fn=int, verify_optimum=True)


if __name__ == "__main__":
    pickle.dump(_matching(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
