"""The options of the stable goal, validated once."""

from dataclasses import dataclass, fields, replace
from typing import Any

from pairwell.model.errors import InputError
from pairwell.model.options import checked_seed, stored_options, whole_number

STABILITIES = ("weak", "strong", "super")


@dataclass(frozen=True)
class Options:
    """`pairwell.stable` documents these."""

    rounds: int | None = None
    exact: bool = False
    whole: bool = False
    time_limit: float | None = None
    gamma: float | None = None
    delta: float | None = None
    unmatched_score: float | None = None
    favour: str | None = None
    adjust: str | None = None
    ranks: str | None = None
    stability: str = "weak"
    break_ties: bool = False
    seed: int = 0

    @classmethod
    def of(cls, **given: Any) -> "Options":
        options = cls(**given)
        seed, rounds = checked_seed(options.seed), options.rounds
        if rounds is not None:
            rounds = whole_number("The number of rounds", rounds, 0, 10**12)
        if options.stability not in STABILITIES:
            raise InputError(
                f'stability is {options.stability!r}. Use "weak", "strong" or "super".'
            )
        return replace(
            options,
            seed=seed,
            rounds=rounds,
            exact=bool(options.exact),
            whole=bool(options.whole),
            break_ties=bool(options.break_ties),
        )

    @property
    def stored(self) -> dict[str, Any]:
        """Those that were set, as a result holds them."""
        given = {
            option.name: getattr(self, option.name)
            for option in fields(self)
            if option.name != "seed"
        }
        return stored_options(**given | {"stability": self.stability != "weak" and self.stability})
