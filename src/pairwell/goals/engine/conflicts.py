"""When the rules cannot all be met: a few that conflict, and the least change that would do.

This serves every goal and every rule. The goal only says whether a market's rules can be met.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from pairwell.model.errors import InfeasibleError
from pairwell.model.grouping import GroupSizes
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message, joined
from pairwell.model.rules import Rules
from pairwell.model.words import counted, listing, printable
from pairwell.rules.apart import avoidances
from pairwell.rules.in_force import rules_in_force
from pairwell.rules.limits import Count, Fix, Opening
from pairwell.rules.rule import Remedy, Rule, Works, changing

# Whether the rules can be met. False needs a proof, and None means that neither is known.
IsFeasible = Callable[[MarketData], bool | None]

_MOST_TRIALS = 300
_MOST_DROPPED = 6  # rules that are tried as the one to drop
_MOST_SAID = 8


def refuse_by_counting(market: MarketData, groups: GroupSizes | None = None) -> None:
    """Raise for a rule that arithmetic alone rules out, as that is the plainest reason."""
    for rule in rules_in_force(market):
        if not rule.is_wish(market) and (reason := rule.shortage(market, groups)):
            raise InfeasibleError(printable(reason))


def conflict(
    market: MarketData, is_feasible: IsFeasible, groups: GroupSizes | None = None, slots: int = 1
) -> InfeasibleError:
    """Explain rules that are proved impossible. `is_feasible` is given markets with no wishes."""
    rules = [*market.rules, *avoidances(market)]
    firm = [rule for rule in rules if not rule.is_wish(market)]
    market = replace(market, rules=Rules(tuple(firm)), avoided=None)
    suspects = [rule for rule in firm if _is_suspect(market, rule, groups)]
    trials_left = _MOST_TRIALS

    def only(some: Sequence[Rule]) -> MarketData:
        return changing(market, dict.fromkeys(set(suspects) - set(some)))

    def fails(some: list[Rule]) -> bool:
        nonlocal trials_left
        trials_left -= 1
        return trials_left > 0 and is_feasible(only(some)) is False

    def works(changed: MarketData) -> bool:
        return is_feasible(changed) is True

    core = quick_explain(fails, [], suspects)
    said = [text for kind, own in _by_kind(core) for text in kind.all_worded(market, own)]
    supply, agents, partners = _supply(only(core), core, groups, slots)
    remedy = _remedy(market, core, works, len(said) == 1)
    if not remedy and len(core) < len(suspects):
        remedy = _remedy(only(core), core, works, len(said) == 1)
        remedy += " Other rules conflict too." if remedy else ""
    remedy = remedy or "Drop or loosen some of them."
    message = Message(_statement(said, supply, groups, slots), " ", remedy)
    named = (market.names.take(np.array(sorted(some), int)) for some in (agents, partners))
    return InfeasibleError(printable(message), *named)


def quick_explain(
    fails: Callable[[list[Rule]], bool], held: list[Rule], suspects: list[Rule]
) -> list[Rule]:
    """Return as few of the suspects as fail together with `held` (Junker's QuickXplain)."""
    if len(suspects) < 2:
        return suspects
    first, second = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
    of_second = [] if fails(held + first) else quick_explain(fails, held + first, second)
    if of_second and fails(held + of_second):
        return of_second
    return quick_explain(fails, held + of_second, first) + of_second


def _is_suspect(market: MarketData, rule: Rule, groups: GroupSizes | None) -> bool:
    """Dropping a suspect must never make things harder, as reopening a place or a seat could."""
    limits = list(rule.limits(market)) if rule.binds else []
    if groups is not None and rule.absent:
        return False
    return bool(limits) and not any(isinstance(limit, Opening) for limit in limits)


def _by_kind(rules: Sequence[Rule]) -> list[tuple[type[Rule], list[Rule]]]:
    grouped = Rules(tuple(rules))
    return [(kind, grouped.of(kind)) for kind in grouped.kinds]


def _statement(said: list[str], supply: str, groups: GroupSizes | None, slots: int) -> str:
    when = f" in each of {slots:,} slots" if slots > 1 else ""
    if len(said) == 1:
        within = f" in {groups}" if groups else ""
        return Message(f"{said[0]}{when}, but ", supply or f"that cannot be met{within}", ".")
    rules = "; ".join(said[:_MOST_SAID])
    if len(said) > _MOST_SAID:
        rules += f"; and {len(said) - _MOST_SAID:,} more"
    setting = f" in {groups}" if groups else f" over {slots:,} slots" if slots > 1 else ""
    reason = f" {supply[0].upper()}{supply[1:]}." if supply else ""
    return f"These rules conflict{setting}: {rules}.{reason}"


def _remedy(market: MarketData, core: list[Rule], works: Works, is_one_rule: bool) -> str:
    """Word the least change to the core that was seen to let all the market's rules be met."""
    found: list[Remedy] = []
    for kind, own in _by_kind(core):
        found += kind.remedies(market, own, works)
    for rule in sorted(core, key=lambda rule: rule.dropping(market))[:_MOST_DROPPED]:
        if works(changing(market, {rule: None})):
            remedy = rule.dropping(market)
            if is_one_rule and remedy.change == f"drop the rule that {rule.worded(market)}":
                remedy = remedy._replace(change="drop that rule")
            found.append(remedy)
    least = min((r for r in found if not r.is_always_named), key=lambda r: r.size, default=None)
    named = sorted({remedy for remedy in found if remedy.is_always_named or remedy is least})
    changes = joined(", or to ", (remedy.change for remedy in named))
    return Message("It would do to ", changes, ".") if named else ""


def _supply(
    market: MarketData, core: list[Rule], groups: GroupSizes | None, slots: int
) -> tuple[str, set[int], set[int]]:
    """Say what in the market itself the core runs into. Return whom that is about, and who could
    be their partners.
    """
    limits = [limit for rule in core for limit in rule.limits(market)]
    fixed = [limit.pair for limit in limits if isinstance(limit, Fix)]
    needs = [x for x in limits if isinstance(x, Count) and x.low > 0 and x.members is None]
    needy = sorted({holder for count in needs for holder in count.holders or ()})
    agents = {*needy, *(agent for rule in core for agent in rule.agents if not rule.absent)}
    if groups is not None:
        is_crowd = len(fixed) == len(core) and len(agents) > groups.high
        return f"a group holds at most {groups.high:,}" if is_crowd else "", agents, set()
    if len(fixed) == len(core):
        return _of_fixed_pairs(market, fixed, slots), agents, set()
    partners = {partner for _, partner in market.graph.neighbours(needy)}
    return _of_needs(market, needs, needy, partners, len(core) == 1, slots), agents, partners


def _of_fixed_pairs(market: MarketData, fixed: list[tuple[int, int]], slots: int) -> str:
    graph, ends = market.graph, np.array(fixed, int).reshape(-1, 2)
    if len(fixed) == 1 and not len(graph.edges_between(*ends.T)):
        if market.unlisted_score is not None:
            return "one of them asked to avoid the other"
        return Message(
            "they are not a possible pairing",
            Aside(Mention("unlisted", "last"), " allows any pair"),
        )
    crowded = np.bincount(ends.ravel(), minlength=graph.n) > slots * graph.capacity.astype(int)
    takes = [
        f"{market.names[agent]} takes {counted(graph.capacity[agent], 'partner')}"
        for agent in np.flatnonzero(crowded)
    ]
    return listing(takes)


def _of_needs(
    market: MarketData,
    needs: list[Count],
    needy: list[int],
    partners: set[int],
    is_one_rule: bool,
    slots: int,
) -> str:
    graph = market.graph
    needed = sum(x.low * (1 if x.is_joint else len(x.holders or ())) for x in needs)
    is_supervisor = is_one_rule and any(count.is_joint for count in needs)
    if is_one_rule and (seats := int(graph.capacity[needy].sum())) < needed:
        return f"{'their places take' if is_supervisor else 'its capacity is'} {seats:,}"
    # Nobody has one place twice in a day.
    needed *= slots if len(needy) == 1 else 1
    if len(partners) >= needed or (
        len(needy) > 1 and graph.capacity[list(partners)].sum() >= needed
    ):
        return ""
    them = "their places" if is_supervisor else "it" if len(needy) == 1 else "them"
    verb = f"listed {them}" if market.unlisted_score is None else f"could have {them}"
    if np.isin(market.one_way.whom, needy).any():
        verb = f"who {verb} {'is' if len(partners) < 2 else 'are'} wanted in turn"
    if not is_one_rule:
        verb += f", and they need {needed:,} in all"
    return f"only {len(partners):,} {verb}" if partners else f"nobody {verb}"
