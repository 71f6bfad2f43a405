"""Linear programs put together from blocks of variables and rows, and solved by HiGHS."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pairwell.errors import SelfCheckError
from pairwell.graph import Floats, Ints

# With more binaries than this, proving a gain the greatest can take ages, and two thirds of it will
# do. A relative gap below 1 never mistakes the sign of the optimum.
_MOST_FOR_OPTIMUM = 40
_LOOSE_GAP = 0.5


class Program:
    """Variables are never negative, and each block of them or of rows comes back as indices."""

    def __init__(self) -> None:
        self._gain, self._most, self._whole = np.empty(0), np.empty(0), np.empty(0, bool)
        self._low, self._high = np.empty(0), np.empty(0)
        self._terms: list[Any] = []

    def variables(
        self, gain: ArrayLike, most: ArrayLike = np.inf, whole: ArrayLike = False
    ) -> Ints:
        first = len(self._gain)
        self._gain = np.append(self._gain, gain)
        count = len(self._gain) - first
        self._most = np.append(self._most, np.broadcast_to(most, count))
        self._whole = np.append(self._whole, np.broadcast_to(whole, count))
        return np.arange(first, first + count)

    def rows(self, count: int, low: ArrayLike, high: ArrayLike) -> Ints:
        first = len(self._low)
        self._low = np.append(self._low, np.broadcast_to(low, count))
        self._high = np.append(self._high, np.broadcast_to(high, count))
        return np.arange(first, first + count)

    def add(self, rows: Ints, variables: Ints, factor: ArrayLike = 1.0) -> None:
        """Add `factor[i] * variables[i]` to `rows[i]`, for each i."""
        self._terms.append(np.broadcast_arrays(rows, variables, factor))

    def maximise(self, sign: int = 1) -> Floats:
        """Return the values that make `sign` times the gain greatest. Some must be feasible."""
        least, most = np.zeros(len(self._gain)), self._most.copy()
        if not len(least):
            return least
        if self._whole.any():
            # Branching is less precise than the simplex method: keep only what it decided.
            decided = np.rint(self._solve(sign, least, most, self._whole))[self._whole]
            least[self._whole] = most[self._whole] = decided
        return self._solve(sign, least, most, None)

    def _solve(self, sign: int, least: Floats, most: Floats, whole: Any) -> Floats:
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import coo_array

        rows, variables, factors = (np.concatenate(part) for part in zip(*self._terms, strict=True))
        index = rows.astype(np.int32), variables.astype(np.int32)
        matrix = coo_array((factors, index), shape=(len(self._low), len(least)))
        hard = whole is not None and whole.sum() > _MOST_FOR_OPTIMUM
        # Presolve can take shares near its tolerance for a contradiction.
        for presolve in True, False:
            solved = milp(
                -sign * self._gain,
                integrality=whole,
                bounds=Bounds(least, most),
                constraints=LinearConstraint(matrix, self._low, self._high),
                options={"mip_rel_gap": _LOOSE_GAP if hard else 0, "presolve": presolve},
            )
            if solved.success:
                values: Floats = solved.x
                return values
        raise SelfCheckError(f"A linear program was not solved: {solved.message}")
