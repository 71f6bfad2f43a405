"""The rules in a rankings file: the keywords of `with_rules`, with numbers still as text."""

from typing import Any

from pairwell.model.names import loose
from pairwell.model.words import did_you_mean, listing, quoted
from pairwell.reading.files.cells import number_in
from pairwell.reading.files.documents import Document
from pairwell.reading.reader import Request

# These may stand outside a "rules" section. Later ones may not, as they could be someone's name.
BARE_KEYWORDS = (
    *("capacity", "minimum", "may_close", "supervisors"),
    *("together", "apart", "without", "same", "different", "not_again"),
)

_SWITCH = {"true": True, "yes": True, "false": False, "no": False}


def keyword(key: str) -> str:
    return loose(key).replace(" ", "_").replace("-", "_")


def rules_in(document: Document, given: dict[str, Any]) -> dict[str, Any]:
    """Whatever has the wrong shape stays as it is, for `with_rules` to refuse."""
    from pairwell.rules.table import RULES

    rules, keywords = {}, list(RULES)
    for key, value in given.items():
        rule = keyword(key)
        if rule not in keywords:
            hint = did_you_mean(key, keywords) or f" Use {listing(keywords, 99, 'or')}."
            raise document.error(f"there is no rule {quoted(key)}.{hint}")
        if rule in rules:
            raise document.error(f"the rule {quoted(rule)} is given twice. Keep one.")
        if rule in ("capacity", "minimum", "each", "offered", "balance"):
            value = numbers_of(value)
        elif rule == "quota" and isinstance(value, list):
            value = list(map(_quota, value))
        elif rule == "may_close" and isinstance(value, str):
            value = _SWITCH.get(loose(value), value)
        elif rule == "supervisors" and isinstance(value, dict):
            value = {name: _supervisor(entry) for name, entry in value.items()}
        rules[rule] = value
    return {rule: value for rule, value in rules.items() if value is not None}


def add_rules(request: Request, rules: dict[str, Any]) -> list[str]:
    """Pass on the rules that a file gives, and return notes that say so."""
    kept = _without_minimums(rules) if request.options.ignore_lower_quotas else rules
    notes = ["The minimums were ignored."] * (kept != rules)
    if kept:
        request.rules.append(kept)
        notes.append(f"The file gives rules, which will be kept: {listing([*kept], 99)}.")
    return notes


def _without_minimums(rules: dict[str, Any]) -> dict[str, Any]:
    kept = {rule: value for rule, value in rules.items() if rule != "minimum"}
    if isinstance(supervisors := kept.get("supervisors"), dict):
        kept["supervisors"] = {
            name: _without_minimums(entry) if isinstance(entry, dict) else entry
            for name, entry in supervisors.items()
        }
    return kept


def _supervisor(entry: Any) -> Any:
    if not isinstance(entry, dict):
        return entry
    entry = {loose(key): value for key, value in entry.items()}
    return entry | {key: numbers_of(entry[key]) for key in ("capacity", "minimum") if key in entry}


def _quota(entry: Any) -> Any:
    if not isinstance(entry, dict):
        return entry
    numbers = {key: numbers_of(entry[key]) for key in ("minimum", "maximum") if key in entry}
    or_none = entry.get("or_none", False)
    return entry | numbers | {"or_none": _SWITCH.get(loose(or_none), or_none)}


def numbers_of(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(numbers_of, value))
    if isinstance(value, dict):
        return {name: numbers_of(item) for name, item in value.items()}
    number = number_in(value.strip()) if isinstance(value, str) else None
    return int(number) if number is not None and number.is_integer() else value
