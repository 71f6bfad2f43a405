"""Real bids and a real course survey, from flags alone."""

import csv
import json
from collections import Counter


def rows(path):
    with open(path, newline="") as file:
        return list(csv.reader(file))[1:]


def solved(run, line):
    code, out, err = run(f"solve {line} --json")
    assert code == 0, err
    return [(match["a"], match["b"]) for match in json.loads(out)["matches"]]


def test_every_paper_gets_three_reviewers(run, public_data):
    file = public_data / "reviewers" / "aamas-2021.csv"
    flags = "--scale 'yes > maybe' --capacity 3 --each 3 --unlisted last --goal ranks"
    reviews = solved(run, f"'{file}' {flags}")
    bids = {(reviewer, paper): bid for reviewer, paper, bid in rows(file)}
    given = Counter(bids.get(review) for review in reviews)
    assert (len(reviews), given[None], given["conflict"]) == (1578, 17, 0)
    assert max(Counter(reviewer for reviewer, _ in reviews).values()) == 3
