"""Made-up survey exports, the same on every run."""

import csv
import io
import random

_words = str.split

GIVEN = _words("""
    Aiko Bruno Clara Dalia Elio Farah Gita Henrik Imani Jonas Kofi Leila Mateo Nina Omar Priya
    Quentin Rosa Sami Tomas Uma Viktor Wanda Xavier Yara Zoltan
""")
FAMILY = _words("""
    Abbott Costa Dunmore Eriksen Fontaine Gallo Haddad Ibarra Jansen Kowalski Lindqvist Mori
    Novak Okafor Petrov Quigley Rahman Serrano Tanaka Usman Varga Weiss Yilmaz
""")
WORKSHOPS = _words("""
    Animation Baking Chess Clay Coding Drama Drumming Fencing Gardening Juggling Photography
    Robotics Sailing Weaving
""")

# What was typed, and who was meant; "" is nobody.
SLIPS = {
    "Bruno Cotsa": "Bruno Costa",
    "Kate Birch": "Katherine Birch",
    "Ben": "Benjamin Alder",
    "Mickey Mouse": "",
}
SILENT = ["Wilhelmina Stone", "Ignatius Reed", "Philippa Marsh"]


def people(count, start=0):
    numbers = range(start, start + count)
    return [f"{GIVEN[i % len(GIVEN)]} {FAMILY[i % len(FAMILY)]}" for i in numbers]


STUDENTS = [*people(55), "Katherine Birch", "Benjamin Alder", "Benedict Shaw", *SILENT]


def file(name, *rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return {"name": name, "mimeType": "text/csv", "buffer": text.getvalue().encode()}


def roommates():
    """58 of 61 students name three, mostly from those near them on the class list."""
    chance, rows = random.Random(1), []
    for at, name in enumerate(STUDENTS[:58]):
        near = [STUDENTS[(at + step) % 61] for step in (-4, -3, -2, -1, 1, 2, 3, 4)]
        rows.append([f"2026-09-01 09:{at:02}", name, "AB"[at // 31], *chance.sample(near, 3)])
    for row, typed in zip(rows[10::9], SLIPS, strict=False):
        row[4] = typed
    choices = [f"{nth} choice of roommate" for nth in ("First", "Second", "Third")]
    return file("roommates.csv", ["Timestamp", "Your name", "Class", *choices], *rows)


def class_list():
    return file("class list.csv", ["Student"], *([name] for name in sorted(STUDENTS)))


def workshops():
    """120 pupils rank 4 of 14, of which some are far more wanted."""
    chance = random.Random(2)

    def ranking():
        return sorted(WORKSHOPS, key=lambda w: chance.expovariate(1 / (3 + WORKSHOPS.index(w))))[:4]

    headings = ["Pupil", *(f"Workshop choice {number}" for number in range(1, 5))]
    return file("workshops.csv", headings, *([name, *ranking()] for name in people(120)))


def mentoring():
    """8 mentors and 22 mentees rank each other. No file says how many a mentor takes."""
    chance, mentees = random.Random(3), people(22)
    mentors = [f"Dr {name}" for name in FAMILY[:8]]

    def side(noun, names, others, count):
        headings = [noun, *(f"Choice {number}" for number in range(1, count + 1))]
        rows = ([name, *chance.sample(others, count)] for name in names)
        return file(f"{noun.lower()}s.csv", headings, *rows)

    return side("Mentor", mentors, mentees, 10), side("Mentee", mentees, mentors, 3)
