"""Pair people by their preferences.

The names in ``__all__`` are the public interface. Every submodule is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from pairwell.building.generate import generate
    from pairwell.checks.check import check
    from pairwell.checks.compare import Comparison, compare
    from pairwell.checks.verdict import Verdict
    from pairwell.errors import InfeasibleError, InputError, Problem
    from pairwell.io.read import read
    from pairwell.market import Market
    from pairwell.matching import Match, Matching, Pair
    from pairwell.report.explain import Explanation, explain
    from pairwell.solvers.many import solve_many
    from pairwell.solvers.popular import popular
    from pairwell.solvers.progress import Progress
    from pairwell.solvers.stable import stable

__all__ = [
    "Comparison",
    "Explanation",
    "InfeasibleError",
    "InputError",
    "Market",
    "Match",
    "Matching",
    "Pair",
    "Problem",
    "Progress",
    "Verdict",
    "check",
    "compare",
    "explain",
    "generate",
    "popular",
    "read",
    "solve_many",
    "stable",
]

# Each name is imported on first use, so that a command pays only for what it runs.
_MODULES = {
    "building.generate": ["generate"],
    "checks.check": ["check"],
    "checks.compare": ["Comparison", "compare"],
    "checks.verdict": ["Verdict"],
    "errors": ["InfeasibleError", "InputError", "Problem"],
    "io.read": ["read"],
    "market": ["Market"],
    "matching": ["Match", "Matching", "Pair"],
    "report.explain": ["Explanation", "explain"],
    "solvers.many": ["solve_many"],
    "solvers.popular": ["popular"],
    "solvers.progress": ["Progress"],
    "solvers.stable": ["stable"],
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
