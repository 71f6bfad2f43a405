"""What is said first of a result: the outcome, who needs a look, and what was proved."""

import numpy as np

from pairwell.goals.claims import coming_first
from pairwell.goals.table import GOALS
from pairwell.model.grouping import GroupSizes, Plan
from pairwell.model.messages import kind_of
from pairwell.model.result import Result
from pairwell.model.sides import choosers, has_applicants, place_side
from pairwell.model.words import counted, listing, number, quoted, verb_is
from pairwell.output.ranks import rank_lines
from pairwell.output.roster import Noun, closed_places, free_places, side_noun
from pairwell.output.view import View
from pairwell.rules.in_force import has_wishes

# On a market this large, a bound that the run did not need would take longer than the run did.
_COSTLY_BOUND_EDGES = 300_000
_NO_BOUND = "How many could be placed at most was not worked out; --json (upper_bound) gives it."
MOST_NAMED = 5
_PEOPLE = Noun("person", "people")


def headline(view: View) -> str:
    """Return the outcome in a sentence."""
    if isinstance(view.outcome, Plan):
        return _in_groups(view, view.outcome) if view.has_groups else _in_slots(view)
    return _at_places(view, view.outcome) if view.has_places else _in_pairs(view, view.outcome)


def first_lines(view: View) -> list[str]:
    """Say who got nothing that they asked for, how the wishes stand, and who was exempt."""
    return [*_faults(view), *_disappointed(view), *_wishes(view), *_exempt(view)]


def proofs(view: View, *, quickly: bool = False) -> list[str]:
    """Say what was proved, and which choices were met. `quickly` leaves out a costly bound."""
    outcome = view.outcome
    if isinstance(outcome, Plan) or not outcome.is_solved:
        return [*outcome.claims, *rank_lines(view)]
    is_costly = callable(outcome.bound) and view.market.n_edges > _COSTLY_BOUND_EDGES
    size = [_NO_BOUND] if quickly and is_costly else _size(outcome)
    return [*GOALS[outcome.goal].claims(outcome), *outcome.claims, *size, *rank_lines(view)]


def _faults(view: View) -> list[str]:
    if not view.outcome.is_edited:
        return []
    if not view.faults:
        return ["It was changed by hand, and checked again: every rule holds."]
    breaks = f"breaks the rules in {counted(len(view.faults), 'way')}"
    if any(kind_of(note) == "fails_check" for note in view.outcome.own_notes):
        return [f"It is as it was saved, and {breaks}."]
    return [f"It was changed by hand, and {breaks}."]


def _disappointed(view: View) -> list[str]:
    agents = view.disappointed
    if len(agents):
        names = f": {view.listed(agents.tolist())}" if len(agents) <= MOST_NAMED else ""
        return [f"{len(agents):,} got nothing that they asked for{names}."]
    claims_say_it = view.has_groups and view.n_slots == 1 and not view.outcome.is_edited
    if claims_say_it or not view.made_choices.any():
        return []
    if (view.is_person & choosers(view.market) & ~view.made_choices).any():
        return ["Everyone who made choices got one of them."]
    return ["Everyone got something that they asked for."]


def _wishes(view: View) -> list[str]:
    outcome, count = view.outcome, len(view.outcome.unmet)
    if not count:
        return ["Every wish is met."] if has_wishes(view.market) else []
    said = f"{counted(count, 'wish', 'wishes')} {verb_is(count)} not met"
    if outcome.is_edited:
        return [f"{said}."]
    if not outcome.wishes_proved:
        return [f"{said}. A longer search might come closer."]
    return [f"{said}, and no arrangement comes closer{coming_first(_before_wishes(view))}."]


def _before_wishes(view: View) -> list[str]:
    outcome = view.outcome
    is_kept = "keep" in outcome.options or any(table.key == "moved" for table in outcome.listings)
    aims = {
        "stability": outcome.goal == "stable",
        "placing people": not view.has_groups,
        "avoiding repeats": "not_again" in view.market.rules.given
        or (view.has_groups and view.is_schedule),
        "moving few": is_kept,
        "disturbing few groups": is_kept and view.has_groups,
        "a friend for everyone": view.has_groups and view.made_choices.any(),
        "keeping to their lists": not view.has_groups and view.market.unlisted_score is not None,
    }
    return [aim for aim, applies in aims.items() if applies]


def _exempt(view: View) -> list[str]:
    return [
        f"{quoted(title)} is blank for {view.listed(agents, MOST_NAMED)}, "
        "so the rule does not apply to them."
        for title, agents in view.exempt.items()
    ]


def _everyone(view: View) -> str:
    """Count the people, in the file's own word for them if they are all of one kind."""
    count, noun = int(view.is_person.sum()), _PEOPLE
    if not view.has_sides:
        noun = side_noun(view.market, False)
    elif view.has_places:
        second = not place_side(view.market)
        if view.market.nouns[second] or isinstance(view.outcome, Result):
            noun = side_noun(view.market, second)
    return counted(count, *noun)


def _at_places(view: View, result: Result) -> str:
    if has_applicants(view.market) and not result.is_edited:
        placed, between = result.size, ""
    else:
        placed = int(view.is_person.sum() - view.is_person[result.unmatched].sum())
        between = f", with {counted(result.size, 'place')} between them"
        between = between if result.size > placed else ""
    free = float(free_places(result)[view.is_place].clip(0).sum())
    left = f"{counted(free, 'place')} {verb_is(free)} free" if free else "every place is filled"
    if not free and closed_places(result).any():
        left = "every open place is filled"
    changes = len(result.capacity_changes)
    after = f", after {counted(changes, 'change')} of capacity" if changes else ""
    return (
        f"{number(placed)} of {_everyone(view)} {verb_is(placed)} placed{between}{after}; {left}."
    )


def _in_pairs(view: View, result: Result) -> str:
    graph, (edges, share) = view.market.graph, result.shares
    halves = edges[share < 1]
    in_halves = np.unique(np.concatenate(graph.ends(halves)))
    # With several seats, someone can be both in a whole pair and half paired.
    both = int(np.isin(in_halves, np.concatenate(graph.ends(edges[share == 1]))).sum())
    halved, alone, trios = len(in_halves), len(result.unmatched), len(result.trios)
    paired = int(view.is_person.sum()) - alone - halved + both
    parts = [f"{paired:,} of {_everyone(view)} {verb_is(paired)} paired"]
    if paired:
        and_trios = {0: "", 1: " and a trio"}.get(trios, f" and {trios:,} trios")
        parts[0] += f" ({counted(len(edges) - len(halves) - trios, 'pair')}{and_trios})"
    if halved:
        cycles = len(result.cycles)
        where = "in an odd cycle" if cycles == 1 else f"in {cycles:,} odd cycles"
        in_cycles = sum(map(len, result.cycles)) == halved
        overlap = f" ({both:,} of them paired too)" if both else ""
        parts.append(f"{halved:,} are {where if in_cycles else 'half paired'}{overlap}")
    if alone:
        parts.append(f"{alone:,} {verb_is(alone)} unmatched")
    return f"{listing(parts)}."


def _in_slots(view: View) -> str:
    full = sum(all(slot.is_placed(v) for slot in view.assignments) for v in view.people)
    has = f"{'has' if full == 1 else 'have'} a {'place' if view.has_places else 'partner'}"
    when = (
        f" in every {view.slot_word} ({counted(view.n_slots, view.slot_word)})"
        if view.is_schedule
        else ""
    )
    return f"{full:,} of {_everyone(view)} {has}{when}."


def _in_groups(view: View, plan: Plan) -> str:
    count, everyone = int(view.is_person.sum()), _everyone(view)
    if plan.is_edited and (unplaced := len(view.left_out())):
        count -= unplaced
        everyone = f"{count:,} of {everyone}"
    when = f" for {counted(view.n_slots, 'slot')}" if view.is_schedule else ""
    if plan.size is None:
        return f"{everyone} {verb_is(count)} paired{when}."
    sizes = [len(group) for slot in plan.slots for group in slot if group]
    if not sizes:
        return f"{everyone} are in groups."
    counts = {sum(map(bool, slot)) for slot in plan.slots}
    made = GroupSizes(min(sizes), max(sizes), counts.pop() if len(counts) == 1 else None)
    return f"{everyone} {verb_is(count)} in {made}{when}."


def _size(result: Result) -> list[str]:
    """Say how far the size may be from the best."""
    rivals = GOALS[result.goal].rivals(result)
    if rivals is None:
        return []
    per_pair, verb = 1, "places"
    if has_applicants(result.market):
        done = f"Placed {number(result.size)}"
    elif not result.market.graph.has_capacities:
        per_pair, done = 2, f"Placed {number(2 * result.size)}"
    elif choosers(result.market).all():
        done, verb = f"Made {counted(result.size, 'pair')}", "makes"
    else:
        done, verb = f"Filled {counted(result.size, 'place')}", "fills"
    if (result.shares.share < 1).any():
        done += ", counting half pairs"
    if result.trios:
        done += " in pairs"
    bound = result.upper_bound
    limit = "" if bound == result.size else f" than {number(per_pair * bound)}"
    return [f"{done}; no {rivals} {verb} more{limit}."]
