"""Why there is no grouping, in the user's words."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations
from typing import Any

from pairwell.checks.groups import bar
from pairwell.model.errors import InfeasibleError
from pairwell.model.grouping import GroupSizes, present
from pairwell.model.market import MarketData
from pairwell.model.rules import Trait
from pairwell.model.words import counted, listing, quoted

_RULES = ("together", "apart", "same", "different")
_MOST_TRIED = 40  # rules that are dropped in turn, to see which of them matter


def refuse_sizes(people: int, sizes: GroupSizes) -> None:
    if not _fewest(people, sizes) <= people // sizes.low:
        who = counted(people, "person", "people")
        raise InfeasibleError(f"{who} cannot be split into {sizes}. {_wider(sizes, [people])}")


def refuse_rules(market: MarketData, sizes: GroupSizes, blocks: list[int]) -> None:
    """Raise if counting alone shows that the rules cannot be met."""
    members = defaultdict(list)
    for v, block in zip(present(market), blocks, strict=True):
        members[block].append(v)
    reasons = [_of_block(market, sizes, block) for block in members.values() if len(block) > 1]
    reasons += [_of_same(market, sizes, trait) for trait in market.rules.same]
    reasons += [_of_different(market, sizes, trait) for trait in market.rules.different]
    for reason in (reason for some in reasons for reason in some):
        raise InfeasibleError(reason)


def conflict(
    market: MarketData, sizes: GroupSizes, is_impossible: Callable[[MarketData], bool]
) -> InfeasibleError:
    """Name a few rules that cannot all be met, by dropping each that makes no difference."""
    avoided = [] if market.avoided is None else map(tuple, market.avoided.tolist())
    rules = replace(market.rules, apart=(*market.rules.apart, *avoided))
    given = [(kind, item) for kind in _RULES for item in getattr(rules, kind)]
    for kind, item in given if len(given) <= _MOST_TRIED else ():
        others: dict[str, Any] = {kind: tuple(i for i in getattr(rules, kind) if i != item)}
        fewer = replace(rules, **others)
        if is_impossible(replace(market, rules=fewer, avoided=None)):
            rules = fewer
    names = market.names
    said = [f"{names[v]} with {names[w]}" for v, w in rules.together]
    said += [f"{names[v]} apart from {names[w]}" for v, w in rules.apart]
    said += [f"the same {quoted(title)}" for title, _ in rules.same]
    said += [f"a different {quoted(title)}" for title, _ in rules.different]
    return InfeasibleError(
        f"There is no way to make {sizes} with {listing(said, 12)}. "
        "Drop one of these rules, or allow other sizes."
    )


def _of_block(market: MarketData, sizes: GroupSizes, block: list[int]) -> Iterator[str]:
    names = market.names
    if len(block) > sizes.high:
        yield (
            f"{listing([names[v] for v in block])} must be together, but a group holds at most "
            f"{sizes.high:,}. Allow groups of {len(block):,}, or part some of them."
        )
    for v, w in combinations(block, 2):
        if reason := bar(market, v, w):
            yield f"{names[v]} and {names[w]} must be together, but {reason}. Drop a rule."


def _of_same(market: MarketData, sizes: GroupSizes, trait: Trait) -> Iterator[str]:
    kinds = Counter(trait.values[v] for v in present(market))
    if "" in kinds:  # they can fill any gap
        return
    ranges = [(_fewest(count, sizes), count // sizes.low) for count in kinds.values()]
    least, most = map(sum, zip(*ranges, strict=True))
    if any(low > high for low, high in ranges) or not least <= (sizes.groups or least) <= most:
        counts = listing([f"{count:,} with {quoted(value)}" for value, count in kinds.items()])
        yield (
            f"{quoted(trait.title)} must be the same within a group, but {counts} cannot make "
            f"{sizes}. {_wider(sizes, list(kinds.values()))}"
        )


def _of_different(market: MarketData, sizes: GroupSizes, trait: Trait) -> Iterator[str]:
    people = present(market)
    kinds = Counter(filter(None, (trait.values[v] for v in people)))
    most = sizes.groups or len(people) // sizes.low
    for value, count in kinds.most_common(1):
        if count > most:
            yield (
                f"{quoted(trait.title)} must differ within a group, but {count:,} people have "
                f"{quoted(value)}, and there is room for only {counted(most, 'group')}. "
                "Make the groups smaller, or drop the rule."
            )


def _fewest(people: int, sizes: GroupSizes) -> int:
    return -(-people // sizes.high)


def _wider(sizes: GroupSizes, kinds: list[int]) -> str:
    """Suggest the nearest sizes into which each of these numbers can be split."""
    low = min(count // _fewest(count, sizes) for count in kinds)
    low = min(low, sizes.low)
    return f"Sizes from {low:,} to {sizes.high:,} would do (--group-size {low}-{sizes.high})."
