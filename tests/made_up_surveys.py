"""Known markets, written in every layout, among distracting columns, in known or unknown words."""

from dataclasses import dataclass
from itertools import product

from survey_files import as_csv

from pairwell.model.words import ordinal

GIVEN = ["Oda", "Pim", "Quirin", "Runa", "Sefa", "Tove", "Ulf", "Vita", "Wim", "Xia", "Yuna", "Zeb"]
FAMILY = ["Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir", "Ginkgo", "Hazel", "Ivy", "Juniper"]
PLACES = ["Clay", "Kites", "Drums", "Tides", "Owls", "Looms", "Maps", "Bells"]
# Names of options that hold the words of headings.
MISLEADING = ["Donor partner map", "Rover V2", "First aid", "Year of the owl", "Top of the class"]
MISLEADING += ["Name that tune", "Group dance", "Choice cuts"]
TITLES = ["Moss lab", "Sea ice", "Old maps", "Night sky", "Bee keeping", "Wood work", "Slow food"]

# Several wordings for each heading. The second language is made up.
ENGLISH = {
    "name": ["Name", "Your name", "Student", "Full name", "What is your name?"],
    "nth": ["Choice {n}", "{th} choice", "Preference {n}", "Your {th} pick", "Option {n}"],
    "remark": ["(if the first is full)", "(optional)", "(not your 1st again)"],
    "order": ["Rank your choices", "Your choices, best first", "Put these in order"],
    "any": ["Select all that apply", "Tick all that suit you"],
    "rank": ["Rank these", "Ranking (1 = best)"],
    "score": ["Score each", "How much would you like this? (9 = best)"],
    "who": ["Rater", "From"],
    "whom": ["Rated", "To"],
    "place": ["Project", "Workshop"],
    "seats": ["Capacity", "Places", "Max students"],
    "time": ["Timestamp"],
    "id": ["Student ID"],
    "email": ["Email"],
    "class": ["Class", "Year group"],
    "age": ["Age"],
    "town": ["Home town"],
    "text": ["Comments", "Anything else?"],
    "yes": ["Do you need a bus?"],
    "diet": ["Dietary needs", "Food preference"],
    "mood": ["About you"],
    "before": ["Last year's", "Current"],
    "language": ["Language {n}"],
    "count": ["Number of siblings"],
}
_SYLLABLES = product(["Ne", "Zo", "Kwe", "Ja", "Pi", "Ku"], ["vu", "rda", "lu", "rro"])
UNKNOWN = {what: ["".join(parts)] for what, parts in zip(ENGLISH, _SYLLABLES, strict=False)} | {
    "nth": ["Hiraku {n}", "{n}. hiraku"],
    "remark": ["(wo 1 nuu)", "(sulo)"],
    "language": ["Kielo {n}"],
}


@dataclass
class Survey:
    chance: object
    words: dict
    lists: dict  # each chooser's ties, best first
    options: list
    is_pool: bool

    def say(self, what):
        return self.chance.choice(self.words[what])

    def series(self, what, count):
        pattern = self.say(what)
        return [pattern.format(n=n, th=ordinal(n)) for n in range(1, count + 1)]

    @property
    def orders(self):
        return [[name for (name,) in ties] for ties in self.lists.values()]

    def grid(self, headings, grade, blank=""):
        cells = [
            [grade(o.index(x)) if x in o else blank for x in self.options] for o in self.orders
        ]
        return headings, cells


def in_columns(s):
    width = max(map(len, s.orders))
    headings = s.series("nth", width)
    headings[-1] += f" {s.say('remark')}" * (s.chance.random() < 0.3)
    order = s.chance.sample(range(width), width) if s.chance.random() < 0.3 else range(width)
    rows = [[*own, *[""] * width] for own in s.orders]
    return [headings[at] for at in order], [[row[at] for at in order] for row in rows]


def in_one_cell(s):
    ways = [
        ";".join,
        " > ".join,
        ", ".join,
        lambda own: " ".join(f"{{{name}}}" for name in own),
        lambda own: "\n".join(f"{n}. {name}" for n, name in enumerate(own, 1)),
        *[" ".join] * (" " not in s.options[0]),
    ]
    write = s.chance.choice(ways)
    return [s.say("order")], [[write(own)] for own in s.orders]


def as_checkboxes(s):
    ticked = [[name for name in s.options if name in own] for own in s.orders]
    s.lists = {who: [own] for who, own in zip(s.lists, ticked, strict=True)}
    if s.chance.random() < 0.5:
        return [s.say("any")], [[", ".join(own)] for own in ticked]
    question, (yes, no) = s.say("any"), s.chance.choice([("1", "0"), ("x", "")])
    return [f"{question}: {x}" for x in s.options], [
        [yes if x in own else no for x in s.options] for own in ticked
    ]


def as_ranks(s):
    question, grade = s.say("rank"), s.chance.choice([str, ordinal])
    frame = s.chance.choice(["{} [{}]", "{} - {}"])
    return s.grid([frame.format(question, x) for x in s.options], lambda at: grade(at + 1))


def as_scores(s):
    question = s.say("score")
    return s.grid([f"{question} [{x}]" for x in s.options], lambda at: str(9 - at))


def as_blocks_of_ticks(s):
    places = s.series("nth", max(map(len, s.orders)))
    boxes = [*product(range(len(places)), s.options)]
    cells = [[str(int(own[at : at + 1] == [x])) for at, x in boxes] for own in s.orders]
    return [f"{places[at]} [{x}]" for at, x in boxes], cells


def distractions(s, taken):
    """Return some other questions, each as its headings and its cells by row."""
    chance, people = s.chance, [*s.lists]

    def each(what, cell):
        return [s.say(what)], [[cell(row)] for row in range(len(people))]

    def before(row):
        return chance.choice([x for x in s.options if x != people[row]])

    mood, tongues = s.say("mood"), ["Basque", "Czech", "Dutch", "Hindi"]
    kinds = [
        each("email", lambda row: f"u{row}@example.org"),
        each("id", lambda row: str(4100 + 7 * row)),
        each("class", lambda row: ["7a", "7b", "8a"][row % 3]),
        each("age", lambda _: str(chance.randint(11, 14))),
        each("count", lambda _: str(chance.randint(0, 3))),
        each("town", lambda row: ["Orsec", "Pontil", "Miremas"][row % 3]),
        each("text", lambda _: chance.choice(["", "", "thanks a lot", "see you, then"])),
        each("yes", lambda _: chance.choice(["Yes", "No"])),
        each("diet", lambda _: chance.choice(["", "vegan", "halal", "vegan, no nuts"])),
        each("before", before),
        (
            [f"{mood} [{x}]" for x in ("Tidy", "Loud")],
            [chance.choices("12345", k=2) for _ in people],
        ),
        (s.series("language", 2), [chance.sample(tongues, 2) for _ in people]),
    ]
    return chance.sample(kinds, taken)


def row_per_person(layout):
    def write(s):
        names = [s.say("name")], [[name] for name in s.lists]
        blocks = [layout(s), *distractions(s, s.chance.randint(0, 4))]
        s.chance.shuffle(blocks)
        stamps = [s.say("time")], [[f"2031-03-01 09:{row:02}"] for row in range(len(s.lists))]
        blocks = [*[stamps] * s.chance.randint(0, 1), names, *blocks]
        header = [heading for headings, _ in blocks for heading in headings]
        rows = zip(*(cells for _, cells in blocks), strict=True)
        return as_csv([header, *([cell for part in row for cell in part] for row in rows)])

    return write


def as_matrix(s):
    kind = s.chance.choice(["rank", "score"])
    _, cells = s.grid(
        None, lambda at: str(at + 1 if kind == "rank" else 9 - at), s.chance.choice(["", "0"])
    )
    return as_csv(
        [[s.say(kind), *s.options], *([n, *row] for n, row in zip(s.lists, cells, strict=True))]
    )


def as_ratings(s):
    others = distractions(s, s.chance.choice([0, 2, 10]))
    header = [s.say("who"), s.say("whom"), s.say("score"), *(h for each, _ in others for h in each)]
    rows = [
        [who, whom, 9 - at, *(cell for _, cells in others for cell in cells[row])]
        for row, (who, own) in enumerate(zip(s.lists, s.orders, strict=True))
        for at, whom in enumerate(own)
    ]
    return as_csv([header, *rows])


def facts(s, count):
    """Return columns of classes, ages and counts, as they stand between a name and the choices."""
    kinds = [
        ("class", lambda: s.chance.choice(["7a", "7b", "8a"])),
        ("age", lambda: str(s.chance.randint(31, 64))),
        ("town", lambda: s.chance.choice(["Orsec", "Pontil", "Miremas"])),
    ]
    picked = s.chance.sample(kinds, count)
    return [s.say(what) for what, _ in picked], [[cell() for _, cell in picked] for _ in s.lists]


def without_header(s):
    _, rows = facts(s, s.chance.randint(0, 2))
    lists = zip(s.lists, rows, s.orders, strict=True)
    return as_csv([[who, *row, *own] for who, row, own in lists])


def as_bare_grid(s):
    """Ranks under the options' own names, with no question to set them off from the facts."""
    headings, rows = facts(s, s.chance.randint(1, 3))
    _, cells = s.grid(None, lambda at: str(at + 1))
    body = ([who, *row, *own] for who, row, own in zip(s.lists, rows, cells, strict=True))
    return as_csv([[s.say("rank").split()[0], *headings, *s.options], *body])


def typed(s):
    def line(who, own):
        return f"{who}: {', '.join(own)}"

    def lines(who, own):
        return "\n".join([who, *(f"{n}. {name}" for n, name in enumerate(own, 1)), ""])

    return "\n".join(map(s.chance.choice([line, lines]), s.lists, s.orders)).encode()


PER_PERSON = in_columns, in_one_cell, as_checkboxes, as_ranks, as_scores, as_blocks_of_ticks
LAYOUTS = {layout.__name__: row_per_person(layout) for layout in PER_PERSON} | {
    layout.__name__: layout
    for layout in (as_matrix, as_bare_grid, as_ratings, without_header, typed)
}


def made_up(chance, layout, words):
    """Return the files, each chooser's ties, whether they are one pool, and the capacities."""
    count, is_pool = chance.randint(8, 12), chance.random() < 0.35
    people = chance.sample(GIVEN, count)
    if chance.random() < 0.7:
        people = [f"{name} {chance.choice(FAMILY)}" for name in people]
    kinds = [
        PLACES,
        TITLES,
        MISLEADING,
        [f"P{n}" for n in range(1, 9)],
        [f"P{n} - {x}" for n, x in enumerate(PLACES)],
    ]
    kinds += [[str(n) for n in range(11, 19)]] * (layout in ("in_columns", "without_header"))
    options = people if is_pool else chance.sample(chance.choice(kinds), chance.randint(4, 6))
    lists = {
        who: [[x] for x in chance.sample([x for x in options if x != who], chance.randint(2, 4))]
        for who in people
    }
    survey = Survey(chance, words, lists, options, is_pool)
    files, seats = [LAYOUTS[layout](survey)], {}
    if not is_pool and chance.random() < 0.5:
        seats = {place: chance.randint(2, 5) for place in options}
        rows = [[survey.say("place"), survey.say("seats"), survey.say("town")]]
        rows += [[place, n, chance.choice(["Orsec", "Pontil"])] for place, n in seats.items()]
        width = chance.randint(2, 3)
        files.append(as_csv([row[:width] for row in rows]))
    return files, survey.lists, is_pool, seats
