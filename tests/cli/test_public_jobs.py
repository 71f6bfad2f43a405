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


def test_no_student_gets_two_sections_that_clash(run, public_data):
    ratings, sections = public_data / "umass/ratings.csv", public_data / "umass/capacities.csv"
    flags = "--quota Times:0-1 --quota Course:0-1 --goal ranks --ranks score"
    seats = solved(run, f"'{ratings}' --capacities '{sections}' {flags}")
    score = {(student, section): int(score) for student, section, score in rows(ratings)}
    assert (len(seats), sum(score[seat] for seat in seats)) == (2498, 16908)
    uses = {name: [course, *times.split("; ")] for name, _, course, times in rows(sections)}
    taken = Counter((who, use) for who, section in seats for use in uses[section] if use)
    assert max(taken.values()) == 1
