"""The agents' names, and finding an agent by name."""

import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from pairwell.model.errors import InputError
from pairwell.model.graph import Bools, Ints
from pairwell.model.words import did_you_mean, quoted


def loose(name: object) -> str:
    """Return what is left of a name without letter case, stray spaces and Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())


class Names:
    """One name per agent. Each side of a two-sided market is a name space of its own."""

    def __init__(self, labels: Sequence[Hashable] | Ints, side: Bools | None) -> None:
        self._labels = labels
        self._side = side

    @cached_property
    def all(self) -> Sequence[Hashable]:
        return self._labels.tolist() if isinstance(self._labels, np.ndarray) else self._labels

    def __getitem__(self, agent: int | np.integer[Any]) -> Hashable:
        return self.all[int(agent)]

    def take(self, agents: Ints) -> list[Hashable]:
        labels = self.all
        return [labels[agent] for agent in agents.tolist()]

    @cached_property
    def shared_by_sides(self) -> bool:
        """Whether some name, as written in a file, stands on both sides."""
        return self._side is not None and any(
            len({bool(self._side[agent]) for agent in agents}) > 1
            for agents in self._loose.values()
            if len(agents) > 1
        )

    def find(self, name: object, side: int | None = None) -> list[int]:
        """Return the agents of this name on side 0, side 1 or either. An exact match wins."""
        # JSON has no tuples, so a name that was one comes back as a list.
        name = tuple(name) if isinstance(name, list) else name
        try:
            exact = self._on_side(self._exact.get(name, []), side)
        except TypeError:
            return []
        if exact:
            return exact
        alike = self._on_side(self._loose.get(loose(name), []), side)
        return [v for v in alike if str(self.all[v]) == str(name)] or alike

    def index(self, name: object, side: int | None = None, place: str = "") -> int:
        """Return the one agent of this name. "a:NAME" and "b:NAME" choose the side."""
        found = self.find(name, side)
        if not found and self._side is not None and str(name)[:2] in ("a:", "b:"):
            found = self.find(str(name)[2:], "ab".index(str(name)[0]))
        if len(found) == 1:
            return found[0]
        prefix = f"{place}: " if place else ""
        if not found:
            where = (
                ""
                if side is None or self._side is None
                else f" on the {('first', 'second')[side]} side"
            )
            hint = did_you_mean(name, self.all) or " Check the spelling."
            raise InputError(f"{prefix}nobody{where} is called {quoted(name)}.{hint}")
        if self._side is not None and self._side[found[0]] != self._side[found[-1]]:
            way_out = f"Write {quoted(f'a:{name}')} or {quoted(f'b:{name}')} to choose the side."
        else:
            way_out = "Write the name exactly as the market has it."
        raise InputError(f"{prefix}{quoted(name)} could mean {len(found)} agents. {way_out}")

    def exactly(self, names: Sequence[Any], side: int | None) -> list[int] | None:
        """Return the agents in one quick step, or None unless each name is just as they have it."""
        try:
            return list(map(self._unique[side].__getitem__, names))
        except (KeyError, TypeError):
            return None

    def key(self, agent: int) -> str:
        """Return text that `index` resolves to this agent, even if the sides share the name."""
        text = str(self[agent])
        if self._side is None or self.find(text) == [agent]:
            return text
        return f"{'b' if self._side[agent] else 'a'}:{text}"

    def _on_side(self, agents: Sequence[int], side: int | None) -> list[int]:
        if side is None or self._side is None:
            return list(agents)
        return [v for v in agents if self._side.item(v) == side]

    @cached_property
    def _unique(self) -> dict[int | None, dict[Any, int]]:
        return {
            side: {
                name: agents[0]
                for name, namesakes in self._exact.items()
                if len(agents := self._on_side(namesakes, side)) == 1
            }
            for side in (None, 0, 1)
        }

    @cached_property
    def _exact(self) -> Mapping[Any, Sequence[int]]:
        return _positions(self.all)

    @cached_property
    def _loose(self) -> Mapping[Any, Sequence[int]]:
        return _positions([loose(name) for name in self.all])


def _positions(keys: Sequence[Hashable]) -> Mapping[Any, Sequence[int]]:
    alone = dict(zip(keys, zip(range(len(keys))), strict=True))
    if len(alone) == len(keys):  # the usual case, and several times as fast
        return alone
    found = defaultdict(list)
    for position, key in enumerate(keys):
        found[key].append(position)
    return dict(found)
