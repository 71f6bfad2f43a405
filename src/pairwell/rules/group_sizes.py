"""The sizes of groups under the rules. In pairs, each kind that may not mix has its own odd one."""

from collections import Counter

from pairwell.model.grouping import GroupSizes, Size, present
from pairwell.model.market import MarketData
from pairwell.rules.in_force import limits_of


def group_sizes(market: MarketData, size: Size | None) -> GroupSizes:
    people = present(market)
    if size not in (None, 2):
        return GroupSizes.of(size, len(people))
    _, _, clashes = limits_of(market).bar
    clashes = [clash for clash in clashes if clash.must_share]
    kinds = Counter(tuple(clash.values[clash.cell[v]] for clash in clashes) for v in people)
    plain = [count for kind, count in kinds.items() if all(len(cell) == 1 for cell in kind)]
    odd = [count for count in plain if count % 2]
    # Whoever has no value, or several, may make an odd number even.
    left_over = len(odd) - (len(people) - sum(plain))
    can_join = size is None or left_over <= sum(count >= 3 for count in odd)
    return GroupSizes.of(size, len(people), left_over if can_join else 0)
