"""The parts of a rankings file: its one or two sides, and its capacities, couples and rules."""

import re
from typing import Any, NamedTuple

from pairwell.model.names import loose
from pairwell.model.stored import RANKINGS_FORMAT, RANKINGS_WITH_RULES_FORMAT
from pairwell.model.words import listing, quoted
from pairwell.reading.files.documents import Document
from pairwell.reading.formats.nested import parse
from pairwell.reading.formats.rankings_rules import BARE_KEYWORDS, keyword

_EXTRAS = ("capacities", "couples", "avoid", "rules")
# Programs sort keys, so the order in the file must not make the hospitals the favoured side.
_SECOND_SIDE = re.compile(
    r"\b(b|second|hospitals?|projects?|schools?|colleges?|programs?|programmes?|courses?)\b"
)
_EXAMPLE = 'Map each name to a list, best first, like {"Ann": ["Bo", "Cy"]}.'


class Side(NamedTuple):
    document: Document
    title: str  # its key in the file, if it has one
    lists: dict[str, Any]


class Sections(NamedTuple):
    sides: list[Side]
    extras: dict[str, Any]


def sections_of(document: Document, *, is_second: bool = False) -> Sections:
    root = parse(document)
    if is_second and _is_names(root):
        return Sections([_side(document, "", root)], {})
    if not isinstance(root, dict) or not root:
        raise document.error(f"there are no rankings here. {_EXAMPLE}")
    if "matches" in root and isinstance(root.get("goal"), str):
        raise document.error("this is a result. Give the file of choices that it was made from.")
    has_format = _pop_format(document, root)
    rules = {key: root.pop(key) for key in [*root] if _is_rule(key, root)}
    extras = {}
    # Among plain lists, "avoid" and "a" are people.
    if has_format or _has_mapping(root):
        keys = [key for key in root if loose(key) in _EXTRAS]
        keys = [key for key in keys if loose(key) != "rules" or isinstance(root[key], dict)]
        extras = {loose(key): root.pop(key) for key in keys}
    for key in sorted(rules.keys() & extras.get("rules", {}).keys()):
        raise document.error(f"the rule {quoted(key)} is given twice. Keep one.")
    if rules:
        extras["rules"] = extras.get("rules", {}) | rules
    if not _has_mapping(root):
        return Sections([Side(document, "", root)], extras)
    if len(root) > 2:
        raise document.error(
            f"a market has one or two sides, but there are {listing([*map(quoted, root)])}. "
            'Beside the sides, give only "format", "capacities", "couples", "avoid" and "rules".'
        )
    titles = sorted(root, key=lambda key: bool(_SECOND_SIDE.search(loose(key).replace("_", " "))))
    return Sections([_side(document, title, root[title]) for title in titles], extras)


def _pop_format(document: Document, root: dict[str, Any]) -> bool:
    key = next((key for key in root if loose(key) == "format"), None)
    if key is None or not (isinstance(root[key], str) or _has_mapping(root)):
        return False
    version = str(root.pop(key)).strip()
    if version.removesuffix(".0") not in (f"{RANKINGS_FORMAT}", f"{RANKINGS_WITH_RULES_FORMAT}"):
        raise document.error(
            f"this is format {quoted(version)}, and pairwell reads formats {RANKINGS_FORMAT} and "
            f"{RANKINGS_WITH_RULES_FORMAT}. Correct it, or update pairwell."
        )
    return True


def _is_rule(key: str, root: dict[str, Any]) -> bool:
    """Whether this is a rule outside "rules", and neither a side nor someone who is chosen."""
    value = root[key]
    if len(key) > 20 or keyword(key) not in BARE_KEYWORDS:
        return False
    if keyword(key) == "supervisors":
        return isinstance(value, dict) and _has_mapping(value)
    return not any(_mentions(other, loose(key)) for other in root.values())


def _mentions(value: Any, name: str) -> bool:
    if isinstance(value, list):
        return any(_mentions(item, name) for item in value)
    return isinstance(value, str) and loose(value) == name


def _has_mapping(root: dict[str, Any]) -> bool:
    return any(isinstance(value, dict) for value in root.values())


def _is_names(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(name, str) for name in value)


def _side(document: Document, title: str, value: Any) -> Side:
    if _is_names(value):
        value = dict.fromkeys(value)
    if not isinstance(value, dict):
        raise document.error(f"{quoted(title)} holds no rankings. {_EXAMPLE}")
    return Side(document, title, value)
