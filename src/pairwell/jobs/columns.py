"""A job's columns: those that its rules name, and those that have changed since it was saved."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from pairwell.model.words import listing, quoted

if TYPE_CHECKING:
    from pairwell.reading.preview import Preview

_RULES_ON_COLUMNS = ("same", "different", "quota", "balance", "priority")


def rule_columns(rules: Mapping[str, Any]) -> list[str]:
    """Return each heading that a rule may name. Only the files tell if "A=B" is one or two."""
    headings = []
    for keyword in _RULES_ON_COLUMNS:
        given = rules.get(keyword) or []
        for item in given if isinstance(given, list | tuple) else [given]:
            if isinstance(item, str):
                headings += _possible_headings(keyword, item)
            elif keyword == "balance" and isinstance(item, Mapping):
                headings += map(str, item)
            elif keyword == "quota" and isinstance(item, Mapping) and "column" in item:
                headings.append(str(item["column"]))
    return list(dict.fromkeys(headings))


def _possible_headings(keyword: str, text: str) -> list[str]:
    """A heading ends at a sign or with the text. In a comparison, another may follow "="."""
    signs = [at for at, sign in enumerate(text) if sign in ":=" and text[:at] not in ("a", "b")]
    headings = [text, *(text[:at] for at in signs)]
    if keyword in ("same", "different"):
        headings += [text[at + 1 :] for at in signs if text[at] == "="]
    return [heading.strip() for heading in headings]


def changed_columns(saved: Mapping[str, Sequence[str]], found: Preview) -> list[str]:
    said = []
    for role, before in saved.items():
        if (now := found.headings.get(role)) is None or list(now) == list(before):
            continue
        changes = {"new": _only_in(now, before), "gone": _only_in(before, now)}
        parts = [f"{kind}: {listing(names)}" for kind, names in changes.items() if names]
        said.append(
            "The columns have changed since the job was saved "
            f"({'; '.join(parts) or 'they are in another order'}). Check how the file is read."
        )
    return said


def _only_in(headings: Sequence[str], others: Sequence[str]) -> list[str]:
    return [quoted(heading) for heading in headings if heading not in others]
