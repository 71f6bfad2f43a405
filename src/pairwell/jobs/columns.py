"""Noticing that an export has other columns than when its job was saved."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from pairwell.model.words import listing, quoted

if TYPE_CHECKING:
    from pairwell.reading.preview import Preview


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
