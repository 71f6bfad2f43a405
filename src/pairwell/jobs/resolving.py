"""A job's rules and options as the library takes them: files read, and "A+B" split."""

from collections.abc import Mapping
from typing import Any

from pairwell.jobs.files import File, HeldFile, is_bundle, opened
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.messages import Mention, Message
from pairwell.model.words import quoted
from pairwell.reading.earlier import read_earlier, read_owners
from pairwell.reading.files.documents import Source


def resolved_rules(market: MarketData, rules: Mapping[str, Any]) -> dict[str, Any]:
    resolved = dict(rules)
    for name in {"together", "apart"} & rules.keys():
        resolved[name] = [_names(market, name, item) for item in rules[name]]
    if "not_again" in rules:
        resolved["not_again"] = [_earlier(market, item) for item in rules["not_again"]]
    return resolved


def resolved_options(market: MarketData, options: Mapping[str, Any]) -> dict[str, Any]:
    resolved = dict(options)
    if "keep" in options:
        resolved["keep"] = _earlier(market, options["keep"])
    if isinstance(owners := options.get("owners"), str | HeldFile):
        resolved["owners"] = read_owners(opened(owners), market)
    return resolved


def result_source(file: File) -> Source:
    """Return a saved result for a reader. A .pairwell file stands for the result inside it."""
    if is_bundle(file):
        from pairwell.jobs.archive import result_inside

        file = result_inside(file)
    return opened(file)


def _earlier(market: MarketData, given: Any) -> Any:
    return read_earlier(result_source(given), market) if isinstance(given, File) else given


def _names(market: MarketData, rule: str, given: Any) -> Any:
    """Split "A+B". A name may have a plus of its own, as "C++" has."""
    if not isinstance(given, str):
        return given
    cuts = [at for at, sign in enumerate(given) if sign == "+"]
    ways = [[given[:at].strip(), given[at + 1 :].strip()] for at in cuts]
    known = [way for way in ways if all(map(market.names.find, way))]
    if len(known) == 1:
        return known[0]
    if known or not cuts:
        way_out = "In a job file, write them as a list." if known else 'Write it as "Ann+Bo".'
        cause = f" is {quoted(given)}, which does not name just two. {way_out}"
        raise InputError(Message(Mention(rule), cause))
    return [name.strip() for name in given.split("+")]
