"""How often do random roommates have a whole stable matching? Compare with Mertens' simulation.

Run `python examples/mertens.py curve.png`; it needs Matplotlib. The markets are generated.
"""

import sys
from functools import partial

import matplotlib.pyplot as plt
import numpy as np

import pairwell as pw

# S. Mertens, J. Stat. Mech. (2015).
PUBLISHED = {4: 26 / 27, 8: 0.91005, 20: 0.82924, 128: 0.60986, 1024: 0.38270}
SIZES = [4, 8, 20, 50, 128, 360, 1024]


def random_market(n: int, trial: int) -> pw.Market:
    others = (np.arange(n)[:, None] + np.arange(1, n)) % n
    return pw.Market.from_lists(np.random.default_rng([n, trial]).permuted(others, axis=1))


def solvable_share(n: int, trials: int) -> float:
    markets = (partial(random_market, n, trial) for trial in range(trials))
    # With strict lists, a whole stable matching exists exactly when there is no odd cycle.
    return sum(not result.cycles for result in pw.solve_many(markets)) / trials


def main(output: str, trials: int) -> None:
    shares = np.array([solvable_share(n, trials) for n in SIZES])
    for n, share in zip(SIZES, shares, strict=True):
        print(f"{n:>5} people: {share:.3f}")
    errors = 2 * np.sqrt(shares * (1 - shares) / trials)
    plt.errorbar(SIZES, shares, errors, marker="o", label=f"pairwell, {trials:,} markets a point")
    plt.plot(list(PUBLISHED), list(PUBLISHED.values()), "kx", markersize=10, label="Mertens (2015)")
    plt.xscale("log")
    plt.xlabel("people")
    plt.ylabel("share with a whole stable matching")
    plt.legend()
    plt.savefig(output)


if __name__ == "__main__":
    main(*sys.argv[1:2] or ["mertens.png"], trials=int(sys.argv[2]) if sys.argv[2:] else 1000)
