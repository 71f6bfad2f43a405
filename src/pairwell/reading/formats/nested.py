"""JSON and YAML, read as mappings, lists, text and None. So 007, NA and no stay as typed."""

import json
from collections.abc import Iterable
from typing import Any

from pairwell.model.errors import InputError
from pairwell.model.escaping import tidy
from pairwell.model.names import loose
from pairwell.model.words import quoted
from pairwell.reading.files.documents import Document

MOST_DEPTH = 20

_TOO_DEEP = f"this is nested more than {MOST_DEPTH} deep. A list may hold only names and ties."


def parse(document: Document) -> Any:
    name, text = document.name.lower(), document.text
    could_be_json = text.lstrip().startswith(("{", "[")) or (name.endswith(".json") and "{" in text)
    if could_be_json and not name.endswith((".yaml", ".yml")):
        try:
            return _json(document)
        except json.JSONDecodeError as error:
            # YAML writes the same brackets without the quotation marks.
            if name.endswith(".json") or '"' in text:
                cause = f"this is not valid JSON ({error.msg.removesuffix(' at')}). Correct it."
                raise _at(document, error.lineno, f"column {error.colno}: {cause}", ",") from None
    return _yaml(document)


def _at(document: Document, line: int, cause: str, joint: str = ":") -> InputError:
    return document.error(f"line {line}{joint} {cause}")


def _repeated(key: str) -> str:
    return f"{quoted(key)} is given twice. Keep one or, if they are two people, rename one."


def _json(document: Document) -> Any:
    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        seen: set[str] = set()
        for key, _ in pairs:
            if (same := loose(tidy(key))) in seen:
                raise document.error(_repeated(key))
            seen.add(same)
        return dict(pairs)

    as_typed: dict[str, Any] = {"parse_int": str, "parse_float": str, "parse_constant": str}
    try:
        root = json.loads(document.text, object_pairs_hook=mapping, **as_typed)
    except RecursionError:
        raise document.error(_TOO_DEEP) from None
    level = [root] if isinstance(root, dict | list) else []
    for _ in range(MOST_DEPTH):
        level = [x for node in level for x in _children(node) if isinstance(x, (dict, list))]
    if level:
        raise document.error(_TOO_DEEP)
    return root


def _children(node: dict[str, Any] | list[Any]) -> Iterable[Any]:
    return node.values() if isinstance(node, dict) else node


def _yaml(document: Document) -> Any:
    """Build the value from the parser's events, so that no tag is run and no alias expanded."""
    import yaml

    # Each open list or mapping, as the items so far and their lines. The outermost holds the root.
    stack: list[list[tuple[Any, int]]] = [[]]
    try:
        for event in yaml.parse(document.text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
            line = event.start_mark.line + 1 if event.start_mark else 0
            if isinstance(event, yaml.ScalarEvent):
                is_null = not event.style and event.value in ("", "~", "null")
                stack[-1].append((None if is_null else event.value, line))
            elif isinstance(event, yaml.CollectionStartEvent):
                if len(stack) > MOST_DEPTH:
                    raise _at(document, line, _TOO_DEEP)
                stack.append([])
            elif isinstance(event, yaml.MappingEndEvent):
                stack[-2].append((_mapping(document, stack[-1]), line))
                stack.pop()
            elif isinstance(event, yaml.SequenceEndEvent):
                stack[-2].append(([item for item, _ in stack[-1]], line))
                stack.pop()
            elif isinstance(event, yaml.AliasEvent):
                raise _at(document, line, "aliases (*name) are not read. Write the list out.")
    except (yaml.YAMLError, UnicodeError) as error:
        cause = getattr(error, "problem", None) or getattr(error, "reason", "")
        message = f"this is not valid YAML ({cause}). Correct it."
        mark = getattr(error, "problem_mark", None)
        raise (_at(document, mark.line + 1, message) if mark else document.error(message)) from None
    roots = [(root, line) for root, line in stack[0] if root is not None]
    if len(roots) > 1:
        raise document.error("this holds several YAML documents. Keep one.")
    return roots[0][0] if roots else None


def _mapping(document: Document, items: list[tuple[Any, int]]) -> dict[str, Any]:
    mapping, seen = {}, set()
    for (key, line), (value, _) in zip(items[0::2], items[1::2], strict=True):
        if not isinstance(key, str):
            raise _at(document, line, "this is no name. If it is meant as one, put it in quotes.")
        if (same := loose(tidy(key))) in seen:
            raise _at(document, line, _repeated(key))
        seen.add(same)
        mapping[key] = value
    return mapping
