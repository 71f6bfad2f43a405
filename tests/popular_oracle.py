"""Popularity straight from the paper's definitions, sharing no code with pairwell.

A matching is a list with one share per edge. A lead is the paper's Δ: positive if M wins.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import permutations, product

from hypothesis import settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import pairwell as pw

# For tests that solve many linear programs in each example.
fewer = settings(max_examples=settings.default.max_examples // 3)


@dataclass
class Case:
    n: int
    edges: list  # (a, b, a's score, b's score)
    weights: list | None = None
    capacities: dict = field(default_factory=dict)
    two_sided: bool = False

    def market(self):
        a, b, score_a, score_b = zip(*self.edges, strict=True)
        weights = self.weights and [float(weight) for weight in self.weights]
        shape = {} if self.two_sided else {"two_sided": False, "agents": range(self.n)}
        return pw.Market.from_edges(a, b, score_a, score_b, weights, self.capacities, **shape)

    def at(self, v):
        return [e for e, edge in enumerate(self.edges) if v in edge[:2]]

    def load(self, m, v):
        return sum(m[e] for e in self.at(v))

    def score(self, v, e):
        return -1e9 if e is None else self.edges[e][2 if self.edges[e][0] == v else 3]

    def vote(self, v, e, f):
        return (self.score(v, e) > self.score(v, f)) - (self.score(v, e) < self.score(v, f))

    def weight(self, m):
        return sum(Fraction(w) * Fraction(x) for w, x in zip(self.weights, m, strict=True))

    def shares(self, matches):
        m = [0] * len(self.edges)
        for match in matches:
            m[match.edge] = match.share
        return m

    def rows(self, m):
        return [(*self.edges[e][:2], share, e) for e, share in enumerate(m) if share]

    def matchings(self, shares=(0, 0.5, 1)):
        """Return every matching with these shares."""
        found = [[]]
        for a, b, _, _ in self.edges:
            rest = [0] * (len(self.edges) - len(found[0]))
            found = [
                [*m, x]
                for m in found
                for x in shares
                if all(self.load(m + rest, v) + x <= self.capacities.get(v, 1) for v in (a, b))
            ]
        return found


@st.composite
def cases(draw, agents=7, edges=9, *, ties=False, weights=None, two_sided=None, seats=None):
    """Multigraphs. `weights` and `seats` are the values to choose from."""
    rng = draw(st.randoms(use_true_random=True))
    n, m = rng.randint(3, agents), rng.randint(2, edges)
    two_sided = rng.random() < 0.25 if two_sided is None else two_sided
    cut = rng.randint(1, n - 1)
    scores = [rng.randint(0, 2) for _ in range(2 * m)] if ties else rng.sample(range(2 * m), 2 * m)
    ends = [
        (rng.randrange(cut), rng.randrange(cut, n)) if two_sided else rng.sample(range(n), 2)
        for _ in range(m)
    ]
    case = Case(n, [(a, b, scores.pop(), scores.pop()) for a, b in ends], two_sided=two_sided)
    if weights:
        case.weights = rng.choices(weights, k=m)
    if seats:
        end = rng.randrange(2)
        case.capacities = {v: rng.choice(seats) for v in sorted({pair[end] for pair in ends})}
    return case


def minimum(cost, equal, at_most=()):
    """Solve a program in non-negative variables. Rows are ({variable: factor}, right side)."""
    names = list({name for row, _ in [*equal, *at_most] for name in row} | {"unused"})

    def dense(rows):
        rows = [*rows, ({}, 0)]
        return [[row.get(name, 0) for name in names] for row, _ in rows], [b for _, b in rows]

    solved = linprog([cost.get(name, 0) for name in names], *dense(at_most), *dense(equal))
    assert solved.status in (0, 2)
    return solved.fun if solved.status == 0 else float("inf")


def greatest_weight(case):
    loads = [(dict.fromkeys(case.at(v), 1), 1) for v in range(case.n)]
    return -minimum({e: -float(w) for e, w in enumerate(case.weights)}, [], loads)


def _sensible_program(case, m, may_lose):
    """Return the votes and the axioms, with the rival's shares as the variables ("N", e)."""
    cost, equal = {}, []
    for v in range(case.n):
        first = case.at(v) + [None] * (case.load(m, v) < 1 - 1e-9)
        second = case.at(v) + [None] * may_lose(v)
        cost |= {(v, e, f): case.vote(v, e, f) for e in first for f in second}
        for e in case.at(v):
            equal.append(({(v, e, f): 1 for f in second}, m[e]))
            equal.append(({(v, f, e): 1 for f in first} | {("N", e): -1}, 0))
    equal += [({(a, e, e): 1, (b, e, e): -1}, 0) for e, (a, b, _, _) in enumerate(case.edges)]
    return cost, equal


def _rival_rows(case, critical, least_weight):
    at_most = []
    for v in range(case.n):
        at_most.append(({("N", e): 1 for e in case.at(v)}, 1))
        if v in critical:
            at_most.append(({("N", e): -1 for e in case.at(v)}, -1))
    if least_weight is not None:
        weights = {("N", e): -float(w) for e, w in enumerate(case.weights)}
        at_most.append((weights, -float(least_weight)))
    return at_most


def sensible_lead(case, m, n, sign=1, *, axiom_4=True):
    """Return M's worst lead over N under a sensible pairing, or its best for a sign of -1."""
    cost, equal = _sensible_program(case, m, lambda v: not axiom_4 or case.load(n, v) < 1 - 1e-9)
    equal += [({("N", e): 1}, share) for e, share in enumerate(n)]
    return sign * minimum({name: sign * vote for name, vote in cost.items()}, equal)


def least_sensible_lead(case, m, critical=(), least_weight=None):
    """Return the infimum over all rivals. Axiom 4 binds only those whom every rival fills."""
    rows = _rival_rows(case, critical, least_weight)
    if least_weight is not None:
        heaviest = [n for n in case.matchings() if case.weight(n) == least_weight]
        critical = [v for v in range(case.n) if all(case.load(n, v) == 1 for n in heaviest)]
    return minimum(*_sensible_program(case, m, lambda v: v not in critical), rows)


def least_feasible_lead(case, m, critical=(), least_weight=None):
    """Try each way to choose which shares and loads the rival raises, and which it lowers."""
    cost, axioms = _sensible_program(case, m, lambda v: True)
    choices = [
        [[({(a, e, e): 1}, m[e])], [({(a, e, e): 1, ("N", e): -1}, 0)]]
        for e, (a, _, _, _) in enumerate(case.edges)
        if 0 < m[e] < 1
    ] + [
        [[({(v, None, e): 1}, 0) for e in case.at(v)], [({(v, e, None): 1}, 0) for e in case.at(v)]]
        for v in range(case.n)
        if 0 < case.load(m, v) < 1 - 1e-9
    ]
    rivals = _rival_rows(case, critical, least_weight)
    return min(
        minimum(cost, axioms + [row for rows in chosen for row in rows], rivals)
        for chosen in product(*choices)
    )


def feasible_vote(case, v, m, n, parts=2):
    """Cut the differences into equal parts, and try every way to pair them."""
    lost, won = (
        [e for e in case.at(v) for _ in range(round(parts * (one[e] - other[e])))]
        for one, other in ((m, n), (n, m))
    )
    lost, won = lost + [None] * (len(won) - len(lost)), won + [None] * (len(lost) - len(won))
    return (
        min(sum(map(case.vote, [v] * len(lost), lost, order)) for order in permutations(won))
        / parts
    )


def feasible_lead(case, m, n, parts=2):
    return sum(feasible_vote(case, v, m, n, parts) for v in range(case.n))


def mixed_vote(case, v, m, n):
    first, second = ({e: x[e] for e in case.at(v)} | {None: 1 - case.load(x, v)} for x in (m, n))
    return sum(first[e] * second[f] * case.vote(v, e, f) for e in first for f in second)


def mixed_lead(case, m, n):
    return sum(mixed_vote(case, v, m, n) for v in range(case.n))
