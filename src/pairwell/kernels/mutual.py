"""Super stability in one pool: narrowing the proposals until they are mutual.

After the proposals, each full agent's worst partner lies between its front and its tail. Either it
does better than its tail or it does not, so try both (after Irving and Manlove). A trial that
leaves everyone full, with no front past its tail, is safe to keep: the median of its proposals,
their reverse and any super-stable matching is a super-stable matching within the new limits.
"""

from pairwell.kernels.indifference import TOUCHED, TRIAL, Table, advance, cut, settle
from pairwell.kernels.runtime import inner, kernel


@kernel
def make_mutual(table: Table) -> bool:
    """Return whether a super-stable matching exists. The proposals must be stable to begin with."""
    for v in range(len(table.capacity)):
        better = True
        while table.front[v] < table.tail[v]:
            table.counts[TRIAL] += 1
            table.counts[TOUCHED] = 0
            if better:
                cut(table, v)
            while not better and table.front[v] < table.tail[v]:
                advance(table, v)
            settle(table)
            if not _holds(table):
                if not better:
                    return False
                _undo(table)
                better = False
    return True


@inner
def _holds(table: Table) -> bool:
    for k in range(table.counts[TOUCHED]):
        v = table.touched[k]
        is_full = table.given[v] == table.held[v] == table.capacity[v]
        if not is_full or table.front[v] > table.tail[v]:
            return False
    return True


@inner
def _undo(table: Table) -> None:
    for k in range(table.counts[TOUCHED]):
        for at in range(table.touched[k], len(table.state), len(table.capacity)):
            table.state[at] = table.saved[at]
