"""All the rules in force as one list, and adding to it, bending a rule or dropping one."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from starlette.datastructures import QueryParams

from pairwell.jobs.job import Job
from pairwell.jobs.resolving import resolved_rules
from pairwell.model.errors import InputError, message_of
from pairwell.model.market import MarketData
from pairwell.model.names import loose
from pairwell.model.sides import people_agents, place_agents
from pairwell.model.words import listing, quoted
from pairwell.rules.apart import avoidances
from pairwell.rules.offered import Offered
from pairwell.rules.rule import Rule
from pairwell.rules.table import RULES, with_rules
from pairwell.web.forms import at_least, name_in
from pairwell.web.wording import nouns

# The keywords whose value is a list of items, and those with an item for each name.
_LISTED = ("same", "different", "quota", "balance", "priority", "together", "apart", "without")
_BY_NAME = ("offered", "friends")
# What the other rules may build on.
_GROUNDWORK = ("columns", "each", "capacity", "may_close", "if_possible")
_BOUNDS = {"least": "{}+", "most": "0-{}", "exactly": "{}", "none or least": "0,{}+"}


class Entry(NamedTuple):
    """One line of the list."""

    words: str
    rules: tuple[Rule, ...] = ()
    key: str = ""  # to drop it by; none if it comes from a file or from a question above
    bend: str = ""  # its name in `if_possible`, if it may bend
    is_wish: bool = False
    is_faulty: bool = False
    is_from_file: bool = False
    more: tuple[str, ...] = ()  # other rules of its kind, from the same column of a file


def entries(job: Job, read: MarketData) -> list[Entry]:
    """`read` is the market as the files give it. An item that no longer fits says why."""
    found = []
    ground = under(job, read, _GROUNDWORK)
    for keyword, item in _items(job):
        key = key_of(keyword, item)
        if keyword == "latecomers":
            found.append(Entry(f"{item} was added later", key=key))
            continue
        value = {item: job.rules[keyword][item]} if keyword in _BY_NAME else [item]
        try:
            market = RULES[keyword].add(ground, resolved_rules(ground, {keyword: value})[keyword])
        except InputError as error:
            found.append(Entry(message_of(error), key=key, is_faulty=True))
            continue
        if new := [rule for rule in market.rules if rule not in ground.rules.items]:
            found.append(_entry(market, new)._replace(key=key))

    rest = under(job, read, job.rules.keys() - {*_LISTED, *_BY_NAME})
    kinds: dict[type, list[Rule]] = {}
    for rule in (*rest.rules, *avoidances(rest)):
        if rule.binds:
            kinds.setdefault(type(rule), []).append(rule)
    others = [
        _entry(rest, rules)._replace(is_from_file=rules[0].keyword not in job.rules)
        for rules in kinds.values()
    ]
    return [*map(Entry, _sizes(job, rest)), *others, *found]


def _sizes(job: Job, market: MarketData) -> Iterator[str]:
    """Word the limits that the market and the goal hold, and that are no rule's to check."""
    guests, hosts = nouns(market)
    for agents, noun in (place_agents(market), hosts), (people_agents(market), guests):
        seats = sorted({market.capacity_of(agent) for agent in agents})
        if len(seats) > 1:
            yield f"Each {noun.one} takes at most {seats[0]:,} to {seats[-1]:,}, as given for each"
        elif seats and (seats[0] > 1 or noun is hosts):
            yield f"Each {noun.one} takes at most {seats[0]:,}"
    if count := job.options.get("count"):
        yield f"There are {count:,} groups, equal in size"
    elif size := job.options.get("size"):
        sizes = size if isinstance(size, list | tuple) else [size]
        yield f"Groups are of {' to '.join(map(str, sizes))}"


def key_of(keyword: str, item: Any) -> str:
    return ascii((keyword, item))


def under(job: Job, read: MarketData, keywords: Iterable[str]) -> MarketData:
    """Return the market under some of the job's rules."""
    rules = {keyword: job.rules[keyword] for keyword in keywords if keyword in job.rules}
    try:
        return with_rules(read, **resolved_rules(read, rules))
    except InputError:  # solving says what is wrong
        return read


def _entry(market: MarketData, rules: list[Rule]) -> Entry:
    first = rules[0]
    # Of the places' periods, the news is which of them run in few.
    in_order = sorted(rules, key=lambda rule: len(rule.seats) if isinstance(rule, Offered) else 0)
    clauses = type(first).all_worded(market, in_order)
    words, *more = clauses
    is_name = any(words.startswith(str(market.names[agent])) for agent in in_order[0].agents)
    words = words if is_name else words[:1].upper() + words[1:]
    entry = Entry(words, tuple(rules), bend=_bend(first), is_wish=first.is_wish(market))
    return entry._replace(more=tuple(more))


def _bend(rule: Rule) -> str:
    if not rule.may_be_wish:
        return ""
    return ":".join([rule.keyword, *(column.title for column in rule.columns[:1])])


def _items(job: Job) -> Iterator[tuple[str, Any]]:
    for keyword in (*_LISTED, *_BY_NAME):
        yield from ((keyword, item) for item in job.rules.get(keyword, ()))
    yield from (("latecomers", name) for name in job.reading.get("latecomers", ()))


def changed(job: Job, read: MarketData, form: QueryParams) -> Job:
    """Return the job with the rule that the form adds, bends or drops."""
    if "drop" in form:
        return _tidied(dropped(job, form["drop"]), read)
    if "bend" in form:
        return _bent(job, read, form["bend"], form.get("strength") == "wish")
    keyword, item = form.get("kind", ""), _item(read, form)
    if keyword == "offered":
        slots = [at_least(1, slot, "A period") for slot in form.getlist("slot")]
        new = with_rule(job, keyword, {**job.rules.get(keyword, {}), item: slots})
    else:
        # The newer word on two people, or on a column, overrules the older.
        opposites = {"together": "apart", "same": "different"}
        opposite = (opposites | {b: a for a, b in opposites.items()}).get(keyword, keyword)
        new = job
        for each in keyword, opposite:
            kept = [old for old in job.rules.get(each, ()) if not _is_alike(old, item)]
            new = with_rule(new, each, [*kept, item] if each == keyword else kept)
    key = key_of(keyword, item)
    entry = next((entry for entry in entries(new, read) if entry.key == key), None)
    if entry and entry.is_faulty:
        raise InputError(entry.words)
    if entry and entry.bend and "strength" in form:
        return _bent(new, read, entry.bend, form["strength"] == "wish")
    return new


def _item(market: MarketData, form: QueryParams) -> Any:
    keyword, names = form.get("kind", ""), market.names
    if keyword == "without":
        return names.key(names.index(name_in(form, "who")))
    if keyword in ("together", "apart"):
        one, other = (names.index(name_in(form, field)) for field in ("who", "other"))
        if one == other:
            raise InputError(f"{quoted(names[one])} is named twice. Name someone else.")
        return [names.key(one), names.key(other)]
    if keyword == "quota" and form.get("bound") in _BOUNDS:
        number = at_least(0, form.get("number", ""), "The number")
        return f"{form.get('item', '')}:{_BOUNDS[form['bound']].format(number)}"
    if keyword not in (*_LISTED, "offered"):
        raise InputError("There is no such change. Reload the page.")
    return form.get("item", "")


def _is_alike(old: Any, new: Any) -> bool:
    return bool(old == new or (isinstance(old, list) and old[::-1] == new))


def with_rule(job: Job, keyword: str, value: Any) -> Job:
    """Return the job with this value for a keyword, or without the keyword if it is empty."""
    rules = {**job.rules, keyword: value}
    return replace(job, rules={k: v for k, v in rules.items() if k != keyword or value})


def dropped(job: Job, key: str) -> Job:
    for keyword, item in _items(job):
        if key_of(keyword, item) != key:
            continue
        if keyword == "latecomers":
            return _without_latecomer(job, item)
        old = job.rules[keyword]
        if isinstance(old, Mapping):
            return with_rule(job, keyword, _but(old, item))
        return with_rule(job, keyword, [other for other in old if other != item])
    return job


def _without_latecomer(job: Job, name: str) -> Job:
    """Take away all that names them too."""
    for keyword, item in list(_items(job)):
        is_pair = keyword in ("together", "apart") and isinstance(item, list)
        if (is_pair and name in item) or (keyword in ("without", "friends") and item == name):
            job = dropped(job, key_of(keyword, item))
    columns = {title: _but(cells, name) for title, cells in job.rules.get("columns", {}).items()}
    job = with_rule(job, "columns", {title: cells for title, cells in columns.items() if cells})
    late = _but(job.reading["latecomers"], name)
    if choosers := [other for other, chosen in late.items() if name in chosen]:
        raise InputError(f"{listing(choosers)} chose {quoted(name)}. Remove them first.")
    reading = _but(job.reading, "latecomers")
    return replace(job, reading=reading | ({"latecomers": late} if late else {}))


def _but(mapping: Mapping[str, Any], key: str) -> dict[str, Any]:
    return {name: value for name, value in mapping.items() if name != key}


def _bent(job: Job, read: MarketData, name: str, is_wish: bool) -> Job:
    """Make the rules of one name wishes, or firm. All others stay as they are."""
    listed = entries(job, read)
    if name not in (entry.bend for entry in listed if entry.bend):
        raise InputError("That rule cannot bend. Reload the page.")
    wishes = [e.bend for e in listed if e.bend and (is_wish if e.bend == name else e.is_wish)]
    return with_rule(job, "if_possible", list(dict.fromkeys(wishes)))


def _tidied(job: Job, read: MarketData) -> Job:
    """Forget that a rule bent once it is gone, so that a new one of its kind is firm."""
    in_use = {loose(entry.bend) for entry in entries(job, read)}
    in_use |= {name.partition(":")[0] for name in in_use}
    kept = [name for name in job.rules.get("if_possible", ()) if loose(name) in in_use]
    return with_rule(job, "if_possible", kept)
