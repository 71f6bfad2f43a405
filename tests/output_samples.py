"""Small markets with known results, for the tests of text, files and the command."""

from dataclasses import replace

import numpy as np

import pairwell as pw
from pairwell.api import unwrap
from pairwell.model.graph import Shares
from pairwell.model.result import Result

# A ring of three, one pair, and someone whom nobody lists.
ROOMMATES = {
    "Ann": ["Bo", "Cy"],
    "Bo": ["Cy", "Ann"],
    "Cy": ["Ann", "Bo"],
    "Di": ["Ann", "Émile"],
    "Émile": ["Di"],
    "Flo": ["Di"],
}
STUDENTS = {"Ann": ["Lab", "Zoo"], "Bo": ["Lab"], "Cy": ["Lab", "Zoo"], "Di": ["Lab"]}
PROJECTS = {"Lab": ["Bo", "Ann", "Cy", "Di"], "Zoo": ["Cy", "Ann"], "Sea": []}
PLACES = {"Lab": 2, "Zoo": 3}

AWKWARD_NAMES = [
    "=1+1",
    "+44 20",
    "-x",
    "@home",
    "\tTab",
    "\rReturn",
    "'=quoted",
    "'t Hooft",
    'Smith, "Jo"; Jr',
    "two\nlines",
    "007",
    "NA",
    "王小明",
    "<r>x</r>",
    "\x1b[31mred",
    "_x0041_",
]


def roommates():
    return pw.stable(pw.Market.from_rankings(ROOMMATES))


def projects():
    return pw.stable(pw.Market.from_rankings(STUDENTS, PROJECTS, PLACES))


def paired_in_turn(names):
    """Return a market in which only the 1st and 2nd name can be paired, the 3rd and 4th, ..."""
    scores = [1] * (len(names) // 2)
    return pw.Market.from_edges(names[0::2], names[1::2], scores, scores, two_sided=False)


def needs_another_seat():
    """Return a market with a couple that has no stable matching until hospital A grows."""
    return pw.Market.from_rankings(
        {"s": ["A"]}, {"A": ["u", "s", "v"]}, {"A": 2}, {("u", "v"): [("A", "A")]}
    )


def made_up(market, edges, bound, **fields):
    """Return a result with these whole pairs, to see how its other fields are worded."""
    shares = Shares(np.array(edges, np.int32), np.ones(len(edges)))
    return replace(Result(unwrap(market), shares, "stable", 0, bound), **fields)
