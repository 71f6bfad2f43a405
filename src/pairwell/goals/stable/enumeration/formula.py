"""Listing and counting the matchings that a CP-SAT model allows."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from pairwell.goals.engine.cpsat import some_solutions
from pairwell.kernels.components import components
from pairwell.model.graph import Bools

# The most that one call of the solver finds: solutions, and values in all.
_BATCH, _BATCH_VALUES = 500, 2_000_000


@dataclass(frozen=True, eq=False)
class Formula:
    """A model without an objective. Solutions that agree on `variables` count as one."""

    cp: Any
    variables: list[int]  # the indices of some Booleans

    def solutions(self) -> Iterator[Bools]:
        """Yield the values of `variables`, once for each solution, in a repeatable order.

        Each batch rules out the solutions known so far. Once those are many, the search is split
        in two on a variable, so neither the model nor the memory grows with their number.
        """
        batch = max(2, min(_BATCH, _BATCH_VALUES // (len(self.variables) + 1)))
        none = np.zeros((0, len(self.variables)), bool)
        branches: list[tuple[dict[int, bool], Bools]] = [({}, none)]
        while branches:
            fixed, known = branches.pop()
            if len(known) >= batch:
                at = int(np.abs(known.mean(axis=0) - 0.5).argmin())
                branches += [(fixed | {at: x}, known[known[:, at] == x]) for x in (False, True)]
                continue
            model = self._narrowed(fixed, known)
            rows, finished = some_solutions(model, self.variables, batch)
            found = [np.frombuffer(row, bool) for row in rows]
            yield from found
            if not finished:
                branches.append((fixed, np.vstack([known, *found])))

    def count(self, report: Callable[[int], object]) -> int:
        """Return the number of solutions. `report` is told, often, how many there are at least."""
        if not some_solutions(self.cp, [], 1)[0]:
            return 0
        total = 1
        for part in self._parts():
            count = 0
            for count, _ in enumerate(part.solutions(), 1):
                report(total * count)
            total *= count
        return total

    def _narrowed(self, fixed: dict[int, bool], known: Bools) -> Any:
        model, variables = self.cp.clone(), np.array(self.variables, int)
        clauses = [[self.variables[at] if x else ~self.variables[at]] for at, x in fixed.items()]
        for literals in clauses + np.where(known, ~variables, variables).tolist():
            model.proto.constraints.add().bool_or.literals.extend(literals)
        return model

    def _parts(self) -> Iterator["Formula"]:
        """Split the model where no constraint joins it. It must have a solution."""
        proto, wanted = self.cp.proto, set(self.variables)
        uses = [_variables_in(constraint) for constraint in proto.constraints]
        if None in uses:
            yield self
            return
        first = np.array([used[0] for used in uses if used for _ in used], np.int32)
        second = np.array([v for used in uses if used for v in used], np.int32)
        label = components(len(proto.variables), first, second).tolist()
        parts: dict[int, tuple[list[int], list[int]]] = {label[v]: ([], []) for v in self.variables}
        for v, name in enumerate(label):
            if name in parts:
                parts[name][0].append(v)
        for index, used in enumerate(uses):
            if used and label[used[0]] in parts:
                parts[label[used[0]]][1].append(index)
        for members, constraints in parts.values():
            kept = [new for new, old in enumerate(members) if old in wanted]
            yield Formula(_submodel(self.cp, members, constraints), kept)


def _references(constraint: Any) -> list[Any] | None:
    """Return the fields that name variables, or None for a kind of constraint not known here."""
    if constraint.has_linear():
        return [constraint.enforcement_literal, constraint.linear.vars]
    for kind in ("bool_or", "bool_and", "at_most_one", "exactly_one"):
        if getattr(constraint, f"has_{kind}")():
            return [constraint.enforcement_literal, getattr(constraint, kind).literals]
    return None


def _variables_in(constraint: Any) -> list[int] | None:
    fields = _references(constraint)
    # The negation of variable v is written ~v.
    return None if fields is None else [max(v, ~v) for field in fields for v in field]


def _submodel(cp: Any, variables: list[int], constraints: list[int]) -> Any:
    model = type(cp)()
    renamed = {}
    for new, old in enumerate(variables):
        model.proto.variables.add().copy_from(cp.proto.variables[old])
        renamed[old], renamed[~old] = new, ~new
    for index in constraints:
        constraint = model.proto.constraints.add()
        constraint.copy_from(cp.proto.constraints[index])
        for field in _references(constraint) or []:
            references = [renamed[v] for v in field]
            field.clear()
            field.extend(references)
    return model
