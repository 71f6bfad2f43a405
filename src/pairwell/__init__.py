"""Pair people by their preferences.

The names in ``__all__`` are the public interface. Every submodule is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pairwell.model.version import VERSION as _VERSION

__version__ = _VERSION

if TYPE_CHECKING:
    from pairwell.api.generating import generate
    from pairwell.api.groups import Grouping, Schedule, groups, schedule
    from pairwell.api.many import solve_many
    from pairwell.api.market import Market
    from pairwell.api.matching import Matching
    from pairwell.api.reading import read
    from pairwell.api.reviewing import check, compare, explain
    from pairwell.api.solving import all_stable, best_ranks, count_stable, popular, stable, trade
    from pairwell.checks.compare import Comparison
    from pairwell.checks.verdict import Verdict
    from pairwell.goals.engine.progress import Progress
    from pairwell.model.errors import InfeasibleError, InputError, Problem
    from pairwell.model.quota import Quota
    from pairwell.model.result import Match, Pair
    from pairwell.output.explaining.explain import Explanation

__all__ = [
    "Comparison",
    "Explanation",
    "Grouping",
    "InfeasibleError",
    "InputError",
    "Market",
    "Match",
    "Matching",
    "Pair",
    "Problem",
    "Progress",
    "Quota",
    "Schedule",
    "Verdict",
    "all_stable",
    "best_ranks",
    "check",
    "compare",
    "count_stable",
    "explain",
    "generate",
    "groups",
    "popular",
    "read",
    "schedule",
    "solve_many",
    "stable",
    "trade",
]

# Each name is imported on first use, so that a command pays only for what it runs.
_MODULES = {
    "api.generating": ["generate"],
    "api.groups": ["Grouping", "Schedule", "groups", "schedule"],
    "api.many": ["solve_many"],
    "api.market": ["Market"],
    "api.matching": ["Matching"],
    "api.reading": ["read"],
    "api.reviewing": ["check", "compare", "explain"],
    "api.solving": ["all_stable", "best_ranks", "count_stable", "popular", "stable", "trade"],
    "checks.compare": ["Comparison"],
    "checks.verdict": ["Verdict"],
    "goals.engine.progress": ["Progress"],
    "model.errors": ["InfeasibleError", "InputError", "Problem"],
    "model.quota": ["Quota"],
    "model.result": ["Match", "Pair"],
    "output.explaining.explain": ["Explanation"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _MODULES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"pairwell.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'pairwell' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
