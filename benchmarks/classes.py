"""A year in classes, with friends and balance: against the best known, and other solvers."""

import time
from collections import Counter
from importlib.util import find_spec

import numpy as np
from measure import public_data, report
from ortools.sat.python import cp_model

import pairwell as pw

PUPILS, CLASSES = 600, 20
SHARES = {
    "Gender": {"F": 0.5, "M": 0.5},
    "Level": {"low": 0.25, "middle": 0.5, "high": 0.25},
    "Support": {"yes": 0.12, "no": 0.88},
}
MORE_TIME = 10


def timed(work):
    began = time.process_time()
    return work(), time.process_time() - began


def real_year():
    if not (data := public_data()):
        return
    year = pw.read(data / "lycee/friends.csv", choice_columns=["Friends"], in_cell="tied")
    pw.groups(year, count=5, time_limit=1)  # warms the kernel
    for title, balance, best_known in ("134 pupils", [], 608), ("Balanced by sex", ["Sex"], 594):
        market = year.with_rules(balance=balance)
        runs = [timed(lambda: pw.groups(market, count=5, seed=seed)) for seed in range(5)]  # noqa: B023
        figures = [found.to_dict()["figures"] for found, _ in runs]
        report(f"{title}: fewest with a friend", min(x["content"] for x in figures), at_least=133)
        met = [100 * x["met"] / best_known for x in figures]
        report(f"{title}: choices met, of the best known", met, unit="%")
        report(f"{title}: the same, on the worst of five seeds", min(met), at_least=98.5, unit="%")
        report(f"{title}: most seconds of CPU", max(seconds for _, seconds in runs), at_most=10)


def made_up_year():
    """Pupils name three others from near them in a ring, mostly of their own gender."""
    chance = np.random.default_rng(0)
    columns = {
        title: chance.choice(list(shares), PUPILS, p=list(shares.values()))
        for title, shares in SHARES.items()
    }
    friends = []
    for pupil in range(PUPILS):
        near = (pupil + np.r_[-20:0, 1:21]) % PUPILS
        liking = np.where(columns["Gender"][near] == columns["Gender"][pupil], 6, 1)
        friends.append(chance.choice(near, 3, replace=False, p=liking / liking.sum()).tolist())
    return columns, friends


def ours(columns, friends):
    market = pw.Market.from_rankings(dict(enumerate(friends)))
    cells = {title: dict(enumerate(values.tolist())) for title, values in columns.items()}
    found = pw.groups(market.with_rules(columns=cells, balance=list(columns)), count=CLASSES)
    room = np.empty(PUPILS, int)
    for number, group in enumerate(found.groups):
        room[group] = number
    return room


def fair_ranges(columns):
    """Yield who has each value, and a class's share of them, rounded down and up."""
    for values in columns.values():
        for value, count in Counter(values).items():
            yield values == value, count // CLASSES, -(-count // CLASSES)


def judged(room, columns, friends):
    """Return those with no friend, the people beyond a class's share, and the choices met."""
    assert (np.bincount(room) == PUPILS // CLASSES).all()
    met = [sum(room[friend] == room[pupil] for friend in own) for pupil, own in enumerate(friends)]
    beyond = 0
    for has, low, high in fair_ranges(columns):
        counts = np.bincount(room[has], minlength=CLASSES)
        beyond += np.maximum(np.maximum(low - counts, counts - high), 0).sum()
    return met.count(0), int(beyond), int(sum(met))


def plain_model(columns, friends, seconds):
    """A Boolean for each pupil and class, and one weighted sum in the same order as ours."""
    model = cp_model.CpModel()
    is_in = np.array([[model.new_bool_var("") for _ in range(CLASSES)] for _ in range(PUPILS)])
    beyond, met, content = [], [], []
    for members in is_in.T:
        model.add(sum(members) == PUPILS // CLASSES)
        for has, low, high in fair_ranges(columns):
            beyond.append(model.new_int_var(0, PUPILS, ""))
            model.add(sum(members[has]) + beyond[-1] >= low)
            model.add(sum(members[has]) - beyond[-1] <= high)
    for pupil, own in enumerate(friends):
        model.add_exactly_one(is_in[pupil])
        together = [model.new_bool_var("") for _ in own]
        for friend, is_met in zip(own, together, strict=True):
            for one, other in zip(is_in[pupil], is_in[friend], strict=True):
                model.add_bool_or(~is_met, ~one, other)
        content.append(model.new_bool_var(""))
        model.add(content[-1] <= sum(together))
        met += together
    model.maximize(1_000 * sum(content) - 30 * sum(beyond) + sum(met))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return np.array([[solver.value(flag) for flag in own] for own in is_in]).argmax(axis=1)


def against_a_plain_model(columns, friends):
    began = time.perf_counter()
    room = ours(columns, friends)
    seconds = time.perf_counter() - began
    report("600 pupils in 20 classes: seconds", seconds)
    plain = plain_model(columns, friends, MORE_TIME * seconds)
    lonely, beyond, met = judged(room, columns, friends)
    if plain is None:
        print(f"Ours: {lonely} have no friend, {beyond} are beyond a share, {met} choices are met.")
        print(f"CP-SAT found no classes in {MORE_TIME} times the time.")
        return
    print(f"The targets are what CP-SAT has after {MORE_TIME} times the time.")
    their_lonely, their_beyond, their_met = judged(plain, columns, friends)
    report("With no friend", lonely, at_most=their_lonely)
    report("People beyond a class's share", beyond, at_most=their_beyond)
    report("Choices met", met, at_least=their_met)


def against_team_formation(columns):
    if not find_spec("team_formation"):
        print("Skipped: team-formation is not installed (the bench extra).")
        return
    import pandas as pd
    from team_formation import TeamAssignment

    def theirs():
        aims = [(title, "diversify", 1) for title in columns]
        aims = pd.DataFrame(aims, columns=["attribute", "type", "weight"])
        teams = TeamAssignment(pd.DataFrame(columns), aims, PUPILS // CLASSES)
        teams.solve(max_time_in_seconds=60)
        return teams.participants["team_num"].to_numpy()

    nobody = [[] for _ in range(PUPILS)]
    room, seconds = timed(lambda: ours(columns, nobody))
    their_room, their_seconds = timed(theirs)
    beyond, their_beyond = (judged(own, columns, nobody)[1] for own in (room, their_room))
    report("Balance alone: beyond a share, against team-formation's", beyond, at_most=their_beyond)
    report("Balance alone: our CPU time / team-formation's", seconds / their_seconds, at_most=1)


def main():
    real_year()
    columns, friends = made_up_year()
    pw.groups(pw.Market.from_rankings(dict(enumerate(friends))), time_limit=1)  # warms the kernel
    against_a_plain_model(columns, friends)
    against_team_formation(columns)


if __name__ == "__main__":
    main()
